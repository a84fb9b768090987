"""What is in store: the quantity of each lot."""

import datetime as dt
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.tables import doubts, passfail_columns, unused
from reliability.tables.ages import FROM_LOT, from_lot_numbers
from reliability.tables.grid import Grid
from reliability.tables.headings import Column
from reliability.tables.schema import Schema
from reliability.tables.table import Table
from reliability.tables.values import in_years

_SHARED = {column.key: column for column in passfail_columns.COLUMNS}
_COLUMNS = (
    *(_SHARED[key] for key in ("item", "lot", "made")),
    Column(
        "quantity",
        "Quantity in store",
        "count",
        "qty,stock,in stock,on hand,in store,inventory,holding,holdings,balance,lot size,"
        "수량,재고,재고량,재고수량,보유량,보유수량,저장량,저장수량,bestand,menge",
        adds_up=True,
        vague="rounds,units,count,발수",
    ),
)


def plain_name(name: str) -> str:
    """Case, spaces and hyphens do not tell names apart."""
    return re.sub(r"[\s\-‐-―−_]", "", name).casefold()


def _missing(keys: Collection[str]) -> list[str]:
    faults = Words(lot="No column names the lots.", quantity="No column gives the quantity.")
    return [fault for key, fault in faults.items() if key not in keys]


def _account_for(grid: Grid) -> None:
    doubts.lot_numbers(grid)
    for field in list(unused.loose(grid)):
        if not (field.holds_counts or unused.is_harmless(field)):
            doubts.groups(grid, field, _SHARED)


def _build(table: Table) -> tuple[pd.DataFrame, str]:
    names = [key for key in ("item", "lot") if key in table]
    frame = pd.DataFrame({key: table.text(key) for key in names})
    frame["made"], frame["quantity"] = _made(table), table.numbers("quantity")
    table.refuse(frame.lot == "(unnamed)", "the lot has no name")
    keys = [frame[key].map(plain_name) for key in names]
    first = pd.Series(range(len(frame))).groupby(keys).transform("first")
    if (again := np.flatnonzero(first != frame.index)).size:
        cause = N_("row {row} repeats lot {lot} of row {first}")
        rows = [
            _(cause, row=table.lines[row], lot=frame.lot[row], first=table.lines[first[row]])
            for row in again[:20]
        ]
        text = _(
            "Is a lot held in several places? If not, remove the extra rows: {rows}.",
            rows=rows,
        )
        table.ask("duplicates", text, Words(add="Yes: add the quantities"))
    table.finish()
    frame["quantity"] = frame.quantity.groupby(first).transform("sum").astype("int64")
    return frame[first == frame.index].reset_index(drop=True), ""


def _made(table: Table) -> list[str]:
    """Blank where neither a cell nor the lot number gives it. The results may yet."""
    today = dt.date.today().isoformat()
    stated = table.dates("made", optional=True)[0] if "made" in table else [""] * len(table.lines)
    late = np.array([date > today for date in stated])
    table.refuse(late, "{column} {value} is in the future", "made")
    numbered = from_lot_numbers(table, np.full(len(stated), in_years(today)))
    if any(other and not own for own, other in zip(stated, numbered)):
        table.notes.append(_(FROM_LOT))
    return [own or other for own, other in zip(stated, numbered)]


_TEMPLATE = N_("Item,Lot,Manufactured,Quantity\nM1,A,2008-04,1200\nM1,B,2011-09,800")
INVENTORY = Schema(
    "inventory", "Inventory", _COLUMNS, _missing, _build, _TEMPLATE, _account_for, ("item", "lot")
)
