"""What the latest year's tests changed, and whether the earlier ones foresaw them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reliability.language import N_, _
from reliability.language.figures import percent
from reliability.oneshot.lots import draws as stockpile
from reliability.questions.common.question import Finding, Findings, table
from reliability.questions.lots.answer import Lots
from reliability.questions.lots.charts import ADVICE
from reliability.questions.yearly_review import charts, items
from reliability.questions.yearly_review.items import Review
from reliability.questions.yearly_review.stock import Stock

MOST_YEARS = 8


@dataclass(frozen=True)
class Changes:
    """`advice` has each lot whose advice changed, and `checks` each item that was tested."""

    year: int
    advice: pd.DataFrame
    checks: pd.DataFrame


def _years(stock: Stock) -> pd.DataFrame:
    """Of the tests. An inspected unit's row holds only its last visit, so it has no past."""
    frame = stock.results.frame
    years = pd.DataFrame({"item": frame.get("item", ""), "year": stock.years_of(stock.results)})
    if "since" in frame:
        years = years[~years["item"].isin(years["item"][frame.since > 0])]
    return years.dropna()


def changes(stock: Stock) -> Changes | None:
    if (years := _years(stock)).year.nunique() < 2:
        return None
    latest = years[years.year == years.year.max()]
    year, names = int(years.year.max()), sorted(set(latest["item"]) & set(stock.fitted))
    earlier: dict[str, Review] = stock.computed(
        "earlier", items.lots_alone, stock.parts(names, year)
    )
    parts, advice, checks = stock.parts(names), [], []
    for name, before in earlier.items():
        if before.error:
            continue
        now = stock.lots[stock.lots["item"] == name]
        was = now.lot.map(before.lots.set_index("lot").recommendation)
        advice.append(now.assign(before=was)[was.notna() & (was != now.recommendation)])
        rows = Lots(parts[name]).rows
        rows = rows[stock.years_of(replace(stock.results, frame=rows)) == year]
        checks.append({"item": name, **_check(before, rows, stock.goal.confidence)})
    if not checks:
        return None
    return Changes(year, pd.concat(advice), pd.DataFrame(checks))


def _check(before: Review, rows: pd.DataFrame, confidence: float) -> dict[str, float]:
    """A lot that was not known before is predicted by a lot drawn from those that were."""
    assert before.draws
    rng = np.random.default_rng(0)
    places = pd.Index(before.lots.lot).get_indexer(rows.get("lot", [""] * len(rows)))
    age = rows.age.to_numpy(float)
    z = before.draws.z(age, places)
    for row in np.flatnonzero(places < 0):
        anyone = before.draws.z(np.full(len(before.lots), age[row]))
        z[row] = anyone[rng.integers(len(anyone), size=z.shape[1]), np.arange(z.shape[1])]
    predicted = stockpile.predicted_failures(z, rows.tested.to_numpy(), rng)
    _middle, low, high = stockpile.interval(predicted, confidence)
    return {"tested": rows.tested.sum(), "failed": rows.failed.sum(), "lower": low, "upper": high}


def history(stock: Stock, item: str) -> pd.Series:
    """The item's shelf life as it stood after each year's tests."""
    years = _years(stock)
    years = sorted(set(years.year[years["item"] == item]))[-MOST_YEARS:]
    parts = {int(year): stock.parts([item], year + 1)[item] for year in years}
    lives = stock.computed("history", items.life_alone, parts)
    return pd.Series({year: review.life.get("claim", np.nan) for year, review in lives.items()})


def findings(stock: Stock, item: str) -> Findings:
    if not (found := changes(stock)):
        yield Finding(
            _("There is no earlier year to compare with"),
            _("That needs fired rounds with their dates, from two or more years."),
        )
        return
    checks, lives = found.checks, history(stock, item)
    text = N_("The tests of {year} changed the advice on {count:,} lot(s)")
    headline = _(text, year=found.year, count=len(found.advice))
    side = np.sign(checks.failed - checks.failed.clip(checks.lower, checks.upper))
    detail = _(
        "For {within} of {count} item(s), the failures fell within the {level} range that the "
        "earlier tests predicted.",
        within=(side == 0).sum(),
        count=len(checks),
        level=percent(stock.goal.confidence),
    )
    warnings = []
    if worse := [name or _("All rounds") for name in checks["item"][side > 0]]:
        text = N_("More failed than predicted: {names}. Test them again soon.")
        warnings.append(_(text, names=worse))
    title = " ".join([item, _("Shelf life after each year's tests")]).strip()
    figure = {title: charts.history(lives, stock.results.unit, item)} if len(lives) else {}
    outcomes = {-1: _("Fewer than predicted"), 0: _("As predicted"), 1: _("More than predicted")}
    names = [_("Item"), _("Tested"), _("Failed"), _("Predicted from"), _("Predicted to")]
    checked = checks.set_axis(names, axis=1).assign(**{_("Finding"): side.map(outcomes)})
    yield Finding(
        headline,
        "",
        warnings,
        {_("The latest results against the prediction"): checked},
        figure,
        notes=[detail, *stock.scope()],
    )
    lots = found.advice[["item", "lot", "quantity", "before", "recommendation"]]
    lots = lots.assign(**{k: lots[k].map(dict(ADVICE)) for k in ("before", "recommendation")})
    names = [_("Item"), _("Lot"), _("Quantity in store"), _("Without them"), _("With them")]
    caption = _("Both are advice for the same date, so the change comes from the tests alone.")
    yield table(_("Lots whose advice changed"), lots.set_axis(names, axis=1), caption)
