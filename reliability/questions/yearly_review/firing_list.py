"""This year's firing list, and the sheet on which its results come back."""

import pandas as pd

from reliability.language import N_, _
from reliability.language.figures import chance, with_unit
from reliability.questions.common.question import Finding, Findings, table
from reliability.questions.yearly_review import charts
from reliability.questions.yearly_review.stock import Stock
from reliability.tables.kinds.passfail import CLASSES, PASS_FAIL
from reliability.tables.schema import GROUP
from reliability.tables.values import date_at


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
    missed = planned[(planned.rounds == 0) & planned.due]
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
