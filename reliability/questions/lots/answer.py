import datetime as dt
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.language.figures import (
    amount,
    duration,
    given,
    listed,
    percent,
    round_figure,
    with_unit,
)
from reliability.oneshot import advice
from reliability.oneshot.lots.model import LEAST_LOTS
from reliability.questions.common.holdings import holdings
from reliability.questions.common.question import Finding, Findings, View, chart
from reliability.questions.common.settings import Goal
from reliability.questions.common.stock import StockQuestion
from reliability.questions.lots import charts
from reliability.questions.lots.charts import ADVICE, MOST_LOTS
from reliability.questions.lots.settings import Settings
from reliability.questions.shelf_life.answer import ShelfLife
from reliability.tables.schema import Dataset
from reliability.tables.units import PER_YEAR
from reliability.tables.values import in_years
from reliability.workspace import Workspace

_RULES = Words(
    critical="A critical defective was found",
    estimate_low="The estimate is below {floor}",
    below_target="Very probably below {target}",
    bound_low="The bound is below {target}",
    failed_when_new="A round failed when new, which the model leaves out",
    undated="Its age today is not known",
    untested="Never tested, and over {interval} old",
    overdue="Untested for over {interval}",
    past_limit="Past the limit on extrapolation",
    drifted="{cause} is estimated to be out of its limits",
    may_have_drifted="{cause} is not shown to be within its limits",
    drifting="{cause} may leave its limits within {soon}",
    little_left="Less than {soon} remain",
    enough_left="At least {soon} remain",
)
_WARNINGS = Words(
    no_lots="The data have no lot column, so all rounds count as one lot.",
    heated="The stock's shelf life uses every temperature, so it may differ from these.",
    poor_fit="A Weibull fits these results poorly (p = {p:.2g}), so the bounds may not hold.",
    alone="With fewer than three lots, no spread can be estimated. Each lot stands alone, by the "
    "Bayesian Weibull.",
    critical="Critical defectives in {count:,} lot(s): {names}.",
    undated="This is not advice for today: the lots have aged since their last test. For today's, "
    "add the dates of manufacture and the unit of age.",
    used_up="By today, {count:,} lot(s) had used up the life left shown here. Ask for today's "
    "advice.",
    failed_new="Rounds that failed when new are not in the model, so it reads high for their lots.",
    beyond="For {count:,} lot(s), this is beyond the oldest age tested: an extrapolation.",
    only_measured="{count:,} lot(s) have measured values but no pass/fail results. The "
    "Measurements page gives their lives.",
    few="With {failures:,} failure(s) in all, the life remaining leans on the prior's shape.",
)
_ONE_BY_ONE = Words(
    longer="Judged one by one, {longer:,} lot(s) may be kept longer.",
    sooner="Judged one by one, {sooner:,} lot(s) must be tested or restricted sooner.",
    both="Judged one by one, {longer:,} lot(s) may be kept longer and {sooner:,} lot(s) must be "
    "tested or restricted sooner.",
)
_COLUMNS = Words(
    lot="Lot",
    recommendation="Advice",
    reliability="Reliability",
    lower="Lower bound",
    own_lower="Own bound",
    age="Age",
    life_remaining="Life left",
    next_test_age="Next test age",
    reason="Reason",
    tested="Tested",
    failed="Failed",
)


def reasons(lots: pd.DataFrame, rules: advice.Rules, target: float, data: Dataset) -> list[str]:
    blanks = {"floor": percent(rules.restrict_below), "target": percent(target)}
    blanks["soon"] = given(rules.issue_within, data.unit)
    blanks["interval"] = duration(rules.test_interval, data.unit)
    cases = list(zip(lots.rule, lots.cause))
    words = {
        (r, cause): _RULES.filled(r, cause=data.label(cause), **blanks) for r, cause in set(cases)
    }
    return [words[case] for case in cases]


class Lots(StockQuestion):
    key, icon, groups = "lots", "inventory_2", (Settings,)
    title, asks = N_("Lots"), N_("What should be done with each lot?")
    uses_measured_values = True
    method = N_(
        "Weibull with a common shape and a normal effect on each lot's log scale, by quadrature. "
        "The default Weibull prior; shape times spread is half-normal, of scale 1.5."
    )

    @property
    def settings(self) -> Settings:
        return self.workspace[Settings]

    def suits(self) -> bool:
        return super().suits() and "lot" in self.dataset.frame

    @cached_property
    def held(self) -> pd.DataFrame | None:
        """This item's part of the inventory, by lot."""
        if (held := self.cached(holdings, Workspace(self.workspace.datasets))) is None:
            return None
        return held[held["item"] == (self.item or "")].set_index("lot")

    @cached_property
    def made(self) -> pd.Series:
        """The year of each lot that has a date: in the results, or else in the inventory."""
        rows = self._by_lot(self.rows)
        dates = [rows.groupby("lot").made.min()] if "made" in rows else []
        dates += [] if self.held is None else [self.held.made[self.held.made != ""]]
        known = pd.concat(dates) if dates else pd.Series(dtype=str)
        return known[~known.index.duplicated()].map(in_years).astype(float)

    @property
    def dated(self) -> bool:
        """Whether a calendar date can be turned into the lots' ages."""
        return self.unit in PER_YEAR and not self.made.empty

    def _by_lot(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[rows.tested > 0].assign(lot=rows.get("lot", _("All rounds")))

    @cached_property
    def model(self) -> advice.LotModel:
        return self.cached(advice.lot_model, self._by_lot(self.rows))

    @property
    def rules(self) -> advice.Rules:
        chosen, target = self.settings, self.goal.target
        return advice.Rules(
            chosen.restrict_below or max(round(1 - 2 * (1 - target), 3), target / 2),
            chosen.issue_within or round_figure(self.oldest / 7.5),
            chosen.test_interval or round_figure(self.oldest / 4.5),
        )

    @cached_property
    def date(self) -> dt.date | None:
        """Of the advice. None where each lot is judged by its last test."""
        today = dt.date.today() if self.settings.as_of == "today" else None
        return (self.settings.date or today) if self.dated else None

    @property
    def when(self) -> str:
        if self.settings.later and not self.dated:
            return _("{time} after the last test", time=duration(self.settings.later, self.unit))
        return str(self.date or _("the last test"))

    def _ages_on(self, date: dt.date) -> pd.Series:
        return np.maximum(in_years(date.isoformat()) - self.made, 0) * PER_YEAR[self.unit]

    def standing(self, records: pd.DataFrame) -> pd.DataFrame:
        """The records of some lots, with what `advise` needs to know of them now."""
        last = records["last"]
        age = self._ages_on(self.date).reindex(last.index) if self.date else last
        undated, age = (
            age.isna() | (last == 0) & (not self.date) & (records.tested == 0),
            age.fillna(last),
        )
        if not self.dated:
            age = last + self.settings.later
        elif not self.settings.date:  # a bare year of manufacture can put today before a test
            age = np.maximum(age, last)
        every = self._by_lot(self.all_rows)
        critical = every.groupby("lot").critical.sum() if "critical" in every else pd.Series()
        critical = critical.reindex(last.index, fill_value=0).astype(int)
        lots = records.assign(age=age, undated=undated, critical=critical)
        return lots.join(self.measured.by_lot(last.index))

    @cached_property
    def advice(self) -> pd.DataFrame:
        """In codes."""
        records, curves = self.model.records, self.model.curves
        # Lots that stand alone borrow nothing, not even each other's ages.
        oldest = records["last"].max() if len(records) >= LEAST_LOTS else records["last"]
        return advice.advise(self.standing(records), curves, self.goal.terms, self.rules, oldest)

    @cached_property
    def lots(self) -> pd.DataFrame:
        lots = self.advice
        own = self.model.own_lower(lots.set_index("lot").age, self.goal.confidence)
        why = reasons(lots, self.rules, self.goal.target, self.dataset)
        return lots.assign(own_lower=lots.lot.map(own), reason=why)

    def answer(self) -> Finding:
        lots, counts = self.lots, self.lots.recommendation.value_counts()
        parts = [f"{ADVICE[action]} {counts[action]:,}" for action in ADVICE if action in counts]
        text = N_("{count:,} lot(s): {parts} (as of {when})")
        opening = N_("Advice for the responsible specialist, from {level} credible bounds.")
        detail = [
            _(opening, level=percent(self.goal.confidence)),
            *self._spread(),
            *([_("It takes account of the measured values.")] if self.measured.limiting else []),
            *self._against_the_stock(),
        ]
        shown = lots.assign(
            recommendation=lots.recommendation.map(dict(ADVICE)),
            next_test_age=lots.next_test_age.mask(lots.recommendation == advice.RESTRICT),
        )
        names = dict(_COLUMNS, age=with_unit(_("Age"), self.unit))
        table = shown[list(names)].rename(columns=names).assign(**{_("As of"): self.when})
        caption = _(
            "Life left is the time until the lower bound falls to the target, or until the limit "
            "on extrapolation. Own bound is from the lot's own rounds alone."
        )
        headline = _(text, count=len(lots), parts=parts, when=self.when)
        tables = {_("Lots, worst first"): table}
        worst = lots.loc[lots.reliability.idxmin()]
        figures = {_("Lowest reliability"): f"{worst.reliability:.3f}", _("In lot"): worst.lot}
        warnings, notes = self._warnings(), self.scope() + self._borrowing()
        return Finding(headline, " ".join(detail), warnings, tables, {}, caption, notes, figures)

    def _spread(self) -> list[str]:
        if len(self.lots) < LEAST_LOTS:
            return []
        if np.isnan(p_value := self.model.spread.p_value):
            return [_("The results are too few to test whether the lots differ.")]
        text = N_("The lots are not shown to differ ({p}); the bounds allow for it all the same.")
        if p_value < 0.05:
            text = N_("The lots differ ({p}).")
        return [_(text, p=f"p = {p_value:.2g}" if p_value >= 1e-4 else "p < 0.0001")]

    def _borrowing(self) -> list[str]:
        text = _(
            "Each lot is drawn towards the rest, so an unusually poor one with few rounds tested "
            "reads high: check the bound from its own rounds."
        )
        return [text] if len(self.lots) >= LEAST_LOTS else []

    def _against_the_stock(self) -> list[str]:
        """Why the advice on some lots is not what the stock's shelf life would suggest."""
        if self.heated:
            return []
        lots, life = self.lots, ShelfLife(self.workspace, self.work).life_from(self.rows)
        if (claim := self.measured.claim(life.claim)) < life.claim:
            life = replace(life, claim=claim, supported=claim > 0)
        usable = lots.recommendation.isin([advice.KEEP, advice.ISSUE_FIRST])
        if not life.supported:
            text = N_(
                "No shelf life can be claimed for the stock, yet {count:,} lot(s) may stay in "
                "use: each is judged by its own results, and by a prior that expects ageing."
            )
            return [_(text, count=usable.sum())] if usable.any() else []
        longer = (usable & (lots.age + lots.life_remaining > life.claim)).sum()
        sooner = (~usable & (lots.age < life.claim)).sum()
        way = "both" if longer and sooner else "longer" if longer else "sooner"
        shown = amount(life.claim, self.unit, down=True)
        whole = _("The shelf life of {life} is for the stock as a whole.", life=shown)
        each = _ONE_BY_ONE.filled(way, longer=longer, sooner=sooner)
        return [f"{whole} {each}"] if longer or sooner else []

    def _warnings(self) -> list[str]:
        lots, used_up = self.lots, 0
        if self.dated and not self.date:
            today = lots.lot.map(self._ages_on(dt.date.today()))
            used_up = np.sum((today > lots.age + lots.life_remaining) & (lots.life_remaining > 0))
        critical, failures = list(lots.lot[lots.critical > 0]), lots.failed.sum()
        counts = {
            "critical": len(critical),
            "undated": not self.dated,
            "no_lots": "lot" not in self.rows,
            "heated": self.heated,
            "poor_fit": self.model.fit_p_value < 0.05,
            "alone": len(lots) < LEAST_LOTS,
            "used_up": used_up,
            "failed_new": lots.failed_new.any(),
            "beyond": np.sum(lots.age > self.oldest),
            "only_measured": len(self.measured.lots - set(lots.lot)),
            "few": failures < 10,
        }
        blanks = {"p": self.model.fit_p_value, "failures": failures, "names": listed(critical, 10)}
        found = [_WARNINGS.filled(code, count=n, **blanks) for code, n in counts.items() if n]
        return found + self.measured.warnings

    def views(self) -> dict[str, View]:
        return {self.title: self.each_lot}

    def each_lot(self) -> Findings:
        caption = _("Each bar reaches down to the lower bound.")
        if len(self.lots) > MOST_LOTS:
            caption += " " + _("These are the worst {count} lots.", count=MOST_LOTS)
        figure = charts.lots(self.lots, self.when, self.goal)
        yield chart(_("Each lot's reliability and lower bound"), figure, caption)

    def json(self) -> dict[str, Any]:
        fields = [name for name in _COLUMNS if name not in ("tested", "failed")]
        return {
            "as_of": self.date.isoformat() if self.date else "last-test",
            "lots": self.lots[[*fields, "critical"]].to_dict("records"),
            "lot_spread": asdict(self.model.spread),
            "warnings": self._against_the_stock() + self._borrowing(),
        }

    def used(self) -> dict[Any, object]:
        rules = {getattr(Settings, name): value for name, value in asdict(self.rules).items()}
        goal = self.values(Goal.target, Goal.confidence, Goal.extrapolation)
        return goal | {_("As of"): self.when} | rules
