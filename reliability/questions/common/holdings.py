"""The inventory, matched to the results."""

import pandas as pd

from reliability.tables.kinds.inventory import INVENTORY, plain_name
from reliability.tables.kinds.measured import MEASURED
from reliability.tables.kinds.passfail import PASS_FAIL
from reliability.workspace import Workspace


def tested_lots(workspace: Workspace) -> pd.DataFrame:
    """Every item and lot that has results or measured values. A missing name is ""."""
    results, frames = workspace.datasets[PASS_FAIL.key], []
    for key in PASS_FAIL.key, MEASURED.key:
        if (dataset := workspace.datasets.get(key)) and results.goes_with(dataset):
            frames.append(dataset.frame.reindex(columns=["item", "lot"], fill_value=""))
    if len(frames) > 1 and not (frames[0]["item"].any() and frames[1]["item"].any()):
        named = frames[0]["item"].unique()
        frames[1:] = [frames[1].assign(item=named[0])] if len(named) == 1 else []
    return pd.concat(frames).drop_duplicates(ignore_index=True)


def holdings(workspace: Workspace) -> pd.DataFrame | None:
    """Its items and lots are spelt as in the results, where they match. Others stay as they are."""
    inventory, results = (workspace.datasets.get(s.key) for s in (INVENTORY, PASS_FAIL))
    if not (inventory and results and results.goes_with(inventory)):
        return None
    held, known = inventory.frame, tested_lots(workspace)
    items = _spellings(known["item"].unique())
    lots = {item: _spellings(own.lot) for item, own in known.groupby("item")}
    owners = known.groupby(known.lot.map(plain_name))["item"].agg(set)

    def owner(lot: str) -> str:
        """Of a lot, where one of the tables does not name the items."""
        found = owners.get(plain_name(lot), set(items.values()))
        return next(iter(found)) if len(found) == 1 else ""

    if "item" not in held:
        names = held.lot.map(owner)
    elif list(lots) == [""]:  # the results are of the item that holds most of their lots
        matches = held["item"][held.lot.map(plain_name).isin(owners.index)]
        likeliest = matches.mode() if len(matches) else held["item"].unique()
        names = held["item"].replace(likeliest[0], "") if len(likeliest) == 1 else held["item"]
    else:
        names = held["item"].map(lambda name: _spelt(name, items))
    spelt = [_spelt(lot, lots.get(item, {})) for item, lot in zip(names, held.lot)]
    return held.assign(item=names, lot=spelt)


def _spellings(names: pd.Series) -> dict[str, str]:
    return {plain_name(name): name for name in names} | {name: name for name in names}


def _spelt(name: str, spellings: dict[str, str]) -> str:
    return spellings.get(name) or spellings.get(plain_name(name), name)
