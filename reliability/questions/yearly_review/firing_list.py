"""This year's firing list, and the sheet on which its results come back."""

import numpy as np
import pandas as pd

from reliability.errors import require
from reliability.language import N_, _
from reliability.language.figures import chance, with_unit
from reliability.oneshot.lots import firing
from reliability.questions.common.question import Finding, Findings, table
from reliability.questions.yearly_review import charts
from reliability.questions.yearly_review.stock import Stock
from reliability.tables.kinds.passfail import CLASSES, PASS_FAIL
from reliability.tables.schema import GROUP
from reliability.tables.values import date_at


def plan(stock: Stock) -> pd.DataFrame:
    """Every lot in store with its `rounds`, the most useful first."""
    lots, chosen = stock.lots, stock.settings
    reviews = [stock.fitted[name] for name in lots["item"]]
    belief = np.reshape([r.belief[i] for r, i in zip(reviews, lots.place)], (len(lots), -1))  # type: ignore[index]
    targets, quantity = np.array([r.target for r in reviews]), lots.quantity.to_numpy(float)
    candidates = firing.Candidates(belief, targets, quantity, stock.goal.confidence)
    forced, barred = lots.key.isin(chosen.include), lots.key.isin(chosen.exclude)
    both = list(lots.key[forced & barred])
    require(not both, "These lots are set to be fired and not to be fired: {names}.", names=both)
    batch = max(min(chosen.batch, chosen.rounds), 1)
    require(
        forced.sum() * batch <= chosen.rounds,
        "The lots that must be fired need {count:,} rounds, which is more than the budget.",
        count=forced.sum() * batch,
    )
    # No result of firing would clear these, and a lot of unknown age cannot be judged.
    settled = lots.rule.isin(["critical", "drifted"]) | (lots.undated & (lots.tested == 0))
    room = np.where(barred | settled, 0, np.inf if stock.held is None else quantity)
    rounds = firing.allocate(candidates, chosen.rounds, batch, forced.to_numpy(), room)
    lots = lots.assign(why=np.select([forced, rounds > 0], ["forced", "in_doubt"], "overdue"))
    spare = np.flatnonzero((rounds == 0) & (room >= batch) & is_due(lots))
    spare = spare[np.argsort((lots["last"] - lots.age).to_numpy()[spare], kind="stable")]
    rounds[spare[: (chosen.rounds - rounds.sum()) // batch]] = batch
    most = [candidates.most_failures(i, n) if n else -1 for i, n in enumerate(rounds)]
    lots = lots.assign(rounds=rounds, chance=candidates.chance_below, most=most)
    return lots.iloc[np.lexsort((-candidates.risk(0), -rounds))]


def is_due(lots: pd.DataFrame) -> pd.Series:
    return lots.overdue & (lots.recommendation != "restrict")


def reason(lot: pd.Series) -> str:
    if lot.why == "in_doubt":
        return _("Chance of being below the target: {chance}", chance=chance(lot.chance))
    return _("You asked for it") if lot.why == "forced" else _("Overdue for a test")


def turning_point(lot: pd.Series, confidence: float) -> str:
    if lot.chance <= 1 - confidence:
        if lot.most >= lot.rounds:
            return _("No result would put it in doubt")
        return _("{count:,} failure(s) or more would put it in doubt", count=lot.most + 1)
    if lot.most < 0:
        return _("These rounds alone cannot clear it")
    if lot.most == 0:
        return _("It is cleared only if none fails")
    return _("At most {count:,} failure(s) would clear it", count=lot.most)


def findings(stock: Stock, planned: pd.DataFrame) -> Findings:
    fire, budget = planned[planned.rounds > 0], stock.settings.rounds
    text = N_("Fire {rounds:,} round(s) from {count:,} lot(s) this year")
    detail = _(
        "Each batch goes where a wrong decision would cost the most, and firing can mend it."
    )
    if (spare := budget - fire.rounds.sum()) > 0:
        detail += " " + _(
            "{count:,} round(s) are left over: they fill no batch that would help.", count=spare
        )
    missed = planned[(planned.rounds == 0) & is_due(planned)]
    warning = N_("{count:,} overdue lot(s) get no rounds. Raise the budget, or force them in.")
    rows = [
        (
            lot["item"],
            lot.lot,
            lot.quantity,
            lot.rounds,
            reason(lot),
            turning_point(lot, stock.goal.confidence),
        )
        for _index, lot in fire.iterrows()
    ]
    columns = [
        _("Item"),
        _("Lot"),
        _("Quantity in store"),
        _("Rounds"),
        _("Reason"),
        _("What would change"),
    ]
    yield Finding(
        _(text, rounds=fire.rounds.sum(), count=len(fire)),
        detail,
        [_(warning, count=len(missed))] if len(missed) else [],
        {_("Firing list"): pd.DataFrame(rows, columns=columns)},
        {_("The lots to fire"): charts.firing(fire)} if len(fire) else {},
        notes=stock.scope(),
    )
    caption = _("Download it, enter the failures, and add it to your data on the Data page.")
    yield table(_("Sheet to fill in"), sheet(stock, fire), caption)
    if len(missed):
        names = {
            "item": _("Item"),
            "lot": _("Lot"),
            "quantity": _("Quantity in store"),
            "age": _("Age"),
        }
        overdue = missed.assign(last=missed["last"].mask(missed.tested == 0))
        names["last"] = _("Age at the last test")
        yield table(_("Overdue lots that are left out"), overdue[list(names)].rename(columns=names))


def sheet(stock: Stock, fire: pd.DataFrame) -> pd.DataFrame:
    """With the columns of the loaded results."""
    results = stock.results.frame
    columns = {_("Item"): fire["item"]} if "item" in results else {}
    columns[_("Lot")] = fire.lot
    if "made" in results and fire.made.notna().all():
        stated = dict(
            zip(zip(results.get("item", [""] * len(results)), results.get("lot", [])), results.made)
        )
        columns[_("Manufactured")] = [
            stated.get((item, lot)) or date_at(made)
            for item, lot, made in zip(fire["item"], fire.lot, fire.made)
        ]
    columns |= _groups(results, fire)
    if "temp_k" in results:
        columns[with_unit(_("Storage temperature"), "K")] = results.temp_k.min()
    age = fire.age.round(2).mask(fire.undated)
    columns |= {with_unit(_("Age"), stock.results.unit): age, _("Tested"): fire.rounds}
    blank = [_("Failed"), *(PASS_FAIL.labels[key] for key in CLASSES if key in results)]
    return pd.DataFrame(columns).assign(**dict.fromkeys(blank, ""))


def _groups(results: pd.DataFrame, fire: pd.DataFrame) -> dict[str, list[str]]:
    """Each lot's groups at its last test, so that its new results stay in them."""
    lots = results.reindex(columns=["item", "lot"], fill_value="")
    latest = results.assign(**lots).sort_values("age").groupby(["item", "lot"]).last()
    known = latest.filter(regex=f"^{GROUP}").reindex(zip(fire["item"], fire.lot), fill_value="")
    return {key.removeprefix(GROUP): list(names) for key, names in known.items()}
