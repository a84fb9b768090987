from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reliability.examples import known_truth
from reliability.language import N_, Words, _
from reliability.language.codes import ESTIMATOR_NAMES, NO_MAXIMUM, estimator_label, worded
from reliability.language.figures import given, listed, percent, round_figure, with_unit
from reliability.numerics import Array
from reliability.oneshot.bayes.priors import Priors
from reliability.oneshot.estimators import (
    ESTIMATORS,
    Limits,
    applicable,
    estimate_by,
    exact_limits,
    interval_by,
    monotone,
)
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.trials import Trials
from reliability.questions.common.curves import MOST_AGES
from reliability.questions.common.question import Finding, Findings, View, chart, table
from reliability.questions.common.settings import Goal
from reliability.questions.common.stock import StockQuestion
from reliability.questions.estimators import charts
from reliability.questions.estimators.settings import Settings
from reliability.simulation.truths import Truth, WeibullTruth, draw_failures

_TENDENCIES = Words(
    N="Unbiased but noisy: each age stands alone.",
    C="Reads high on an ageing stock, because young rounds keep their full weight.",
    P="Little bias if the life is Weibull; unsteady, or without an answer, on few failures.",
    B="Lags an ageing stock and so reads high, much as the cumulative rate does.",
    NB="Stays near its prior, then lags an ageing stock and so reads high.",
    SB="Reads low: it must fall at every age, even when every round passes.",
    BW="Always answers; leans towards its prior when failures are few.",
)


class Estimators(StockQuestion):
    key, icon, section, groups = "estimators", "stacked_line_chart", N_("Analysis"), (Settings,)
    title, asks = N_("Estimators"), N_("How reliable is the stock at each age?")
    method = N_("Seven estimators. Exact (Clopper-Pearson) intervals for N; credible for the rest.")

    @property
    def settings(self) -> Settings:
        return self.workspace[Settings]

    @property
    def true_scale(self) -> float:
        return self.settings.scale or round_figure(2 * self.oldest)

    @cached_property
    def truth(self) -> Truth | None:
        if self.settings.stated_truth:
            return WeibullTruth(scale=self.true_scale, shape=self.settings.shape)
        return known_truth(self.dataset, self.item)

    @cached_property
    def shown(self) -> Trials:
        """The results in few enough groups to chart, or a draw from the truth in their place."""
        trials = self.trials.grouped(MOST_AGES)
        if not (self.truth and self.settings.draw) or trials.spans:
            return trials
        return trials.with_failed(
            draw_failures(self.truth, trials.age, trials.tested, self.settings.draw, 1)[0] * 1.0
        )

    @cached_property
    def estimates(self) -> dict[str, Array]:
        return self._by_each(self.shown)

    def _priors_of(self, code: str) -> Priors:
        """Without the others', so that moving one prior leaves the rest in the cache."""
        return Priors(**{name: getattr(self.priors, name) for name in ESTIMATORS[code].priors})

    def _by_each(self, trials: Trials) -> dict[str, Array]:
        return {c: self.cached(estimate_by, c, trials, self._priors_of(c)) for c in ESTIMATOR_NAMES}

    @cached_property
    def limits(self) -> dict[str, Limits]:
        found = {
            code: self.cached(
                interval_by, code, self.shown, self._priors_of(code), self.goal.confidence
            )
            for code in applicable(self.shown)
        }
        return {code: limits for code, limits in found.items() if limits}

    @cached_property
    def columns(self) -> dict[str, Array]:
        named = {estimator_label(code): self.estimates[code] for code in applicable(self.shown)}
        name = _("Turnbull's estimate") if self.shown.spans else _("Monotone pass rate")
        return named | {name: monotone(self.shown)}

    def _ranking(self, truth: Truth) -> dict[str, Array]:
        """Each estimator's errors, the least in sum of squares first."""
        true = truth.reliability(self.shown.age)
        errors = [(name, v - true) for name, v in self.columns.items() if not np.isnan(v).any()]
        return dict(sorted(errors, key=lambda pair: np.sum(pair[1] ** 2)))

    def _errors(self, truth: Truth) -> pd.DataFrame:
        errors = pd.DataFrame(self._ranking(truth))
        squared = (errors**2).sum()
        columns = {
            _("Rank"): squared.rank(method="min"),
            _("Estimator"): squared.index,
            _("Squared error, summed over ages"): squared,
            _("Mean error (estimate minus truth)"): errors.mean(),
        }
        return pd.DataFrame(columns)

    def answer(self) -> Finding:
        last, (low, high) = [values[-1] for values in self.estimates.values()], self.limits["BW"]
        text = N_("By the Bayesian Weibull; {level} interval {low:.3f} to {high:.3f}.")
        detail = [_(text, level=percent(self.goal.confidence), low=low[-1], high=high[-1])]
        text = N_("The estimators range from {low:.3f} to {high:.3f}.")
        detail.append(_(text, low=np.nanmin(last), high=np.nanmax(last)))
        if self.truth:
            text = N_("Closest to the truth over all ages, on this one dataset: {name}.")
            detail.append(_(text, name=next(iter(self._ranking(self.truth)))))
        age, value = given(self.shown.age[-1], self.unit), self.estimates["BW"][-1]
        headline = _("Reliability at age {age} is about {value:.3f}", age=age, value=value)
        interval = "BW, " + _("{level} interval", level=percent(self.goal.confidence))
        figures = {interval: f"{low[-1]:.3f}–{high[-1]:.3f}"}
        if self.truth:
            figures[_("Truth")] = f"{self.truth.reliability(self.shown.age)[-1]:.3f}"
        return Finding(
            headline, " ".join(detail), self._warnings(), notes=self.scope(), figures=figures
        )

    def _not_applicable(self) -> list[str]:
        text = N_(
            "These are inspections of the same units. {codes} need independent rounds, and do "
            "not apply."
        )
        codes = [code for code in ESTIMATOR_NAMES if code not in applicable(self.trials)]
        return [_(text, codes=listed(codes))] if codes else []

    def _warnings(self) -> list[str]:
        warnings = []
        if len(self.trials.age) > MOST_AGES:
            text = N_(
                "The {count:,} distinct ages are shown in {groups} groups of neighbours. The Shelf "
                "life page uses every age."
            )
            warnings.append(_(text, count=len(self.trials.age), groups=MOST_AGES))
        if self.trials.spans:
            warnings += self._not_applicable()
        elif self.truth and self.settings.draw:
            text = N_("Simulated draw {draw} from the true curve, not the loaded results.")
            warnings.append(_(text, draw=self.settings.draw))
        if (status := LifeModel().fit(self.shown).status) != "ok":
            text = N_("{name} has no answer: {status}.")
            warnings.append(_(text, name=estimator_label("P"), status=NO_MAXIMUM[status]))
        if self.shown.failed_when_new:
            warnings.append(_("A round failed when new, so P allows for duds."))
            warnings += worded({"bayes_ignores_new": {}})
        return warnings

    def views(self) -> dict[str, View]:
        return {self.title: self.by_age}

    def _counts(self, trials: Trials) -> dict[str, Array]:
        age = with_unit(_("Age"), self.unit)
        return {age: trials.age, _("Tested"): trials.tested, _("Failed"): trials.failed}

    def by_age(self) -> Findings:
        shown, confidence, level = self.shown, self.goal.confidence, percent(self.goal.confidence)
        figure = charts.estimators(
            shown,
            self.estimates,
            self.limits,
            self.settings.band,
            self.truth,
            self.unit,
            confidence,
        )
        caption = _("Bars are exact {level} intervals of each age's pass rate.", level=level)
        yield chart(
            _("Reliability against age by each estimator"), figure, "" if shown.spans else caption
        )
        by_age = pd.DataFrame(self._counts(shown) | self.columns)
        if self.truth:
            by_age[_("Truth")] = self.truth.reliability(shown.age)
            yield table(_("Error against the truth"), self._errors(self.truth))
        yield table(_("Reliability by age"), by_age)
        rows = [(estimator_label(code), text) for code, text in _TENDENCIES.items()]
        yield table(
            _("Known tendencies"), pd.DataFrame(rows, columns=[_("Estimator"), _("Tendency")])
        )
        ends = {with_unit(_("Age"), self.unit): shown.age}
        for code, (low, high) in self.limits.items():
            ends |= {_("{code} low", code=code): low, _("{code} high", code=code): high}
        if not shown.spans:
            ends[_("N one-sided {level} bound", level=level)] = exact_limits(shown, 1 - confidence)[
                0
            ]
        caption = _("{level} intervals: exact for N, credible for the rest.", level=level)
        yield table(_("Intervals"), pd.DataFrame(ends), caption)

    def for_report(self) -> Findings:
        """Always of the loaded results, even while the page shows a simulated draw."""
        loaded = Estimators(self.workspace.changed({Settings.draw: 0}), self.work)
        return StockQuestion.for_report(loaded)

    def for_command(self) -> Findings:
        estimates = self._by_each(self.trials)
        key = "; ".join(f"{code}: {name}" for code, name in ESTIMATOR_NAMES.items())
        text = N_("For the estimators and the plain Weibull: {scope}")
        warnings = [_(text, scope=line) for line in self.selection() if self.heated]
        tables = {_("Reliability by age"): pd.DataFrame(self._counts(self.trials) | estimates)}
        yield Finding(_(self.title), key, warnings + self._not_applicable(), tables)

    def json(self) -> dict[str, Any]:
        trials, fit = self.trials, self.results.fit
        counts = {"tested": trials.tested.astype(int), "failed": trials.failed.astype(int)}
        return {
            "data": {"age": trials.age, **counts},
            "unit": self.unit,
            "estimates": self._by_each(trials),
            "weibull": {name: v for name, v in vars(fit).items() if not name.startswith("_")},
        }

    def used(self) -> dict[Any, object]:
        used = self.values(Goal.confidence) | self.priors_used(self.oldest)
        if self.settings.stated_truth:
            used |= {Settings.scale: self.true_scale, Settings.shape: self.settings.shape}
        return used
