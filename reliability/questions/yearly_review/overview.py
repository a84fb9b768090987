"""A row for each item, and for each lot, and what the inventory and the results do not share."""

import numpy as np
import pandas as pd

from reliability.language import Words, _
from reliability.language.figures import rounded_down, with_unit
from reliability.oneshot.advice import ACTIONS
from reliability.questions.lots.answer import reasons
from reliability.questions.lots.charts import ADVICE
from reliability.questions.measurements.shortest import FAILURES
from reliability.questions.yearly_review.firing_list import is_due
from reliability.questions.yearly_review.items import Review
from reliability.questions.yearly_review.stock import Stock

_EVIDENCE = Words(none="No results", weak="Weak", fair="Fair", strong="Strong")
_UNMATCHED = Words(
    no_results="The item has no pass/fail results, so it gets no number",
    not_held="It has results, but is not in the inventory",
    untested="It has no results, and is judged by the item's other lots",
    undated="It has no date of manufacture, and is left out of the forecast",
)


def _evidence(lots: pd.DataFrame) -> str:
    tested, failures = (lots.tested > 0).sum(), lots.failed.sum()
    if tested < 4 or failures < 5:
        return "weak"
    return "strong" if tested >= 10 and failures >= 20 else "fair"


def by_item(stock: Stock) -> pd.DataFrame:
    """Worst first: by the share restricted, and then by the share to be tested again."""
    held = stock.known.assign(quantity=1) if stock.held is None else stock.held
    totals = held.groupby("item").quantity.agg(["sum", "size"])
    advised = dict(list(stock.lots.groupby("item")))
    rows = []
    for name in sorted({*stock.items, *totals.index}):
        review, lots = stock.reviews.get(name, Review()), advised.get(name, stock.lots[:0])
        quantity, count = totals.loc[name] if name in totals.index else (0, 0)
        row = {"item": name, "quantity": quantity, "lots": count, "target": review.target}
        row |= dict.fromkeys(("estimate", "lower", "claim", "limit"), np.nan) | review.life
        row |= {action: lots.quantity[lots.recommendation == action].sum() for action in ACTIONS}
        row["unjudged"] = 0 if name in stock.fitted else quantity
        row["overdue"], row["untested"] = is_due(lots).sum(), (lots.tested == 0).sum()
        rows.append(row | {"evidence": _evidence(review.lots) if name in stock.fitted else "none"})
    frame = pd.DataFrame(rows)
    shares = frame[["test again", "restrict"]].div(frame.quantity.clip(lower=1), axis=0)
    return frame.iloc[np.lexsort(-shares.to_numpy().T)].reset_index(drop=True)


def _limited_by(stock: Stock, row: pd.Series) -> str:
    if np.isnan(row.claim):
        return ""
    if row.claim < row.lower:
        return _("Oldest age tested")
    return _("Failed rounds") if row.limited_by == FAILURES else stock.results.label(row.limited_by)


def items_table(stock: Stock, items: pd.DataFrame) -> pd.DataFrame:
    judged = items.evidence != "none"
    return pd.DataFrame(
        {
            _("Item"): items["item"],
            with_unit(_("Shelf life"), stock.results.unit): rounded_down(items.claim),
            _("Limited by"): [_limited_by(stock, row) for _index, row in items.iterrows()],
            _("Target"): items.target,
            **{ADVICE[action].capitalize(): items[action].where(judged) for action in ACTIONS},
            _("Lots overdue"): items.overdue.where(judged),
            _("Evidence"): items.evidence.map(dict(_EVIDENCE)),
        }
    )


def with_reasons(stock: Stock) -> pd.DataFrame:
    lots = stock.lots.assign(reason="")
    for name, own in lots.groupby("item"):
        review = stock.fitted[name]
        assert review.rules
        lots.loc[own.index, "reason"] = reasons(own, review.rules, review.target, stock.results)
    return lots.iloc[np.lexsort((lots.lower, lots.recommendation.map(ACTIONS.index)))]


def lots_table(stock: Stock) -> pd.DataFrame:
    lots = with_reasons(stock)
    return pd.DataFrame(
        {
            _("Item"): lots["item"],
            _("Lot"): lots.lot,
            _("Quantity in store"): lots.quantity,
            _("Advice"): lots.recommendation.map(dict(ADVICE)),
            _("Reason"): lots.reason,
            with_unit(_("Age"), stock.results.unit): lots.age.mask(lots.undated),
            _("Reliability"): lots.reliability.mask(lots.undated & (lots.tested == 0)),
            _("Lower bound"): lots.lower.mask(lots.undated & (lots.tested == 0)),
            _("Judged by"): np.where(
                lots.tested > 0, _("Its own tests"), _("Other lots (untested)")
            ),
        }
    )


def unmatched(stock: Stock) -> pd.DataFrame:
    """Rows of item, lot and a code."""
    lots, names = stock.lots, ["item", "lot"]
    found = {"untested": lots[lots.tested == 0], "undated": lots[lots.undated]}
    if stock.held is not None:
        both = stock.known.merge(stock.held[names], how="left", indicator=True)
        absent = both[(both._merge == "left_only") & (both.lot != "")]
        found = {
            "no_results": stock.held[~stock.held["item"].isin(stock.items)],
            "not_held": absent,
        } | found
    return pd.concat(
        [rows[names].assign(code=code) for code, rows in found.items()], ignore_index=True
    )


def unmatched_table(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(code=rows.code.map(dict(_UNMATCHED)))
    return rows.set_axis([_("Item"), _("Lot"), _("Finding")], axis=1)
