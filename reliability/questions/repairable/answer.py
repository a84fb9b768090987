from collections.abc import Iterator
from dataclasses import asdict
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from reliability.errors import require, require_among
from reliability.language import N_, Words, _
from reliability.language.codes import MODEL_NAMES, worded
from reliability.language.figures import (
    amount,
    duration,
    listed,
    number,
    per,
    percent,
    round_figure,
)
from reliability.questions.common import comparing
from reliability.questions.common.question import Finding, Findings, Question, View, chart, table
from reliability.questions.common.settings import Goal, Selection
from reliability.questions.repairable import charts, coming, models, simulation
from reliability.questions.repairable.groups import Fleets
from reliability.questions.repairable.history import history_of
from reliability.questions.repairable.settings import Settings, SimulatedSystem
from reliability.repairable import comparison, forecast, frailty, observed
from reliability.repairable.averaging import Average
from reliability.repairable.fitting import Segments, found
from reliability.repairable.goodness import Goodness
from reliability.repairable.history import History
from reliability.tables.kinds.events import EVENTS
from reliability.tables.schema import Dataset

_HEADLINES = Words(
    rising="MTBF now {mtbf}, getting worse",
    falling="MTBF now {mtbf}, improving",
    none="MTBF now {mtbf}, with no clear trend",
)
_WARNINGS = Words(
    at_zero="A failure at time 0 has an infinite or a zero likelihood under the power law and its "
    "kin, so they are not fitted. Give its true time, or remove it if it came before service.",
    one_model="This takes one model as given, {model}, so the interval is too narrow unless you "
    "knew that model before seeing the failures.",
    few="With {count} failure(s), a trend is hard to see, and the interval may not hold if there "
    "is one.",
    standing_out="This MTBF does not describe the systems that stand out: {names}.",
    poor_fit="{model} fails its test of fit (p = {p:.2g}). Treat its answers with care.",
    at_edge="{model}: the change point lies at the edge of its allowed range.",
    not_best="Other models fit better than this one.",
)


class Repairable(Question):
    key, icon, section, groups = (
        "repairable",
        "build",
        N_("Analysis"),
        (Settings, SimulatedSystem),
    )
    title, asks = N_("Repairable systems"), N_("How often will a repaired system fail?")
    reads, command = (EVENTS,), "nhpp"
    flags: ClassVar = {
        "--end": Settings.end,
        "--bootstrap": Settings.refits,
        "--seed": Settings.seed,
        "--least-failures": Settings.least_failures,
        "--change-point": Settings.change_point,
        "--model": Settings.model,
        "--period": Settings.period,
        "--mission": Settings.mission,
        "--confidence": Goal.confidence,
        "--by": Selection.by,
    }
    method = N_(
        "Non-homogeneous Poisson processes by maximum likelihood, ranked by AICc. Tests of fit "
        "against refitted simulations. Likelihood-ratio intervals, averaged over the models by "
        "their AICc weights, with a gamma frailty for a fleet."
    )
    needs = N_("It needs a failure history: the times at which each system failed.")

    @property
    def settings(self) -> Settings:
        return self.workspace[Settings]

    @property
    def dataset(self) -> Dataset:
        require(self.datasets, "There is no failure history.")
        return self.datasets[EVENTS.key]

    @cached_property
    def watched(self) -> tuple[History, str]:
        return history_of(self.dataset, self.settings.end)

    @property
    def history(self) -> History:
        return self.result.history

    @cached_property
    def result(self) -> comparison.Comparison:
        segments = Segments(self.settings.least_failures, self.settings.change_point)
        return self.cached(comparison.compare, self.watched[0], segments)

    @cached_property
    def tests(self) -> dict[str, Goodness]:
        """Empty while a page waits for them."""
        job = comparison.tests_of_fit, self.result, self.settings.refits, self.settings.seed
        return self.work.long(N_("tests of fit"), *job, patience=0.02) or {}

    @property
    def model(self) -> str | None:
        """None stands for all of them, weighted by their fit."""
        return self.settings.model if self.settings.model in self.result.curves else None

    @property
    def period(self) -> float:
        return self.settings.period or round_figure(self.history.span / 5)

    @property
    def mission(self) -> float:
        return self.settings.mission or round_figure(self.history.span / 100)

    @cached_property
    def average(self) -> Average:
        return self.cached(comparison.averaged, self.result, self.model)

    @cached_property
    def mtbf(self) -> forecast.Interval:
        if not self.history.failures:
            return forecast.mtbf_without_failures(self.history, self.goal.confidence)
        return self.cached(forecast.mtbf, self.average, self.goal.confidence)

    @property
    def trend(self) -> str:
        """One model's slope is never exactly level, so only the models together can show one."""
        if not self.history.failures:
            return "none"
        return self.cached(comparison.averaged, self.result, None).trend

    @cached_property
    def systems(self) -> pd.DataFrame:
        """Worst first. Empty for one system, and without failures."""
        if len(self.history.last) < 2 or not self.history.failures:
            return pd.DataFrame(columns=["name", "failures", "ratio", "odd"]).astype({"odd": bool})
        curve, names = self.average.members[0].curve, sorted(set(self.dataset.frame.system))
        ratio, odd = frailty.standing_out(self.history, curve)
        failures = frailty.counts(self.history, curve)[0]
        frame = pd.DataFrame({"name": names, "failures": failures, "ratio": ratio, "odd": odd})
        return frame.sort_values("ratio", ascending=False, kind="stable")

    def answer(self) -> Finding:
        history, unit, mtbf = self.history, self.dataset.unit, self.mtbf
        level, systems = percent(self.goal.confidence), len(history.last)
        seen = _(
            "{count:,} failure(s) of {systems:,} system(s).",
            count=history.failures,
            systems=systems,
        )
        if not history.failures:
            text = N_(
                "If the rate is constant and the systems are alike, it is at most {rate} {per}."
            )
            detail = [_(text, rate=number(1 / mtbf.lower), per=per(unit)), seen, self.watched[1]]
            text, least = (
                N_("MTBF is at least {mtbf} ({level} confidence)"),
                amount(mtbf.lower, unit, down=True),
            )
            return Finding(_(text, mtbf=least, level=level), " ".join(detail), notes=self.scope())
        text = N_("The {level} interval is {low} to {high}, for the system at {time}.")
        if systems > 1:
            text = N_("The {level} interval is {low} to {high}, for an average system at {time}.")
        low, high, time = number(mtbf.lower), amount(mtbf.upper, unit), duration(history.span, unit)
        detail = [_(text, level=level, low=low, high=high, time=time)]
        if len(self.average.members) > 1:
            detail.append(_("It allows for the choice of model."))
        if systems > 1:
            detail.append(_("It allows for systems that differ."))
        headline = _HEADLINES.filled(self.trend, mtbf=amount(mtbf.estimate, unit))
        figures = {_("{level} interval", level=level): f"{low}–{high}"}
        detail, warnings = [*detail, seen], list(self._warnings())
        return Finding(
            headline,
            " ".join(detail),
            warnings,
            notes=[self.watched[1], *self.scope()],
            figures=figures,
        )

    def _warnings(self) -> Iterator[str]:
        if (self.history.time == 0).any():
            yield _WARNINGS["at_zero"]
        if self.model:
            yield _WARNINGS.filled("one_model", model=MODEL_NAMES[self.model])
        if self.history.failures < 10:
            yield _WARNINGS.filled("few", count=self.history.failures)
        if len(odd := self.systems[self.systems.odd]):
            text = N_("{name} ({ratio:.2g} times the fleet's rate)")
            names = [_(text, name=row.name, ratio=row.ratio) for row in odd.itertuples()]
            yield _WARNINGS.filled("standing_out", names=listed(names, 5))
        for key in [self.model] if self.model else self.result.equally_good:
            if (p_value := self.tests.get(key, Goodness()).p_value) < 0.05:
                yield _WARNINGS.filled("poor_fit", model=MODEL_NAMES[key], p=p_value)
            if found(self.result.fits[key]).at_edge:
                yield _WARNINGS.filled("at_edge", model=MODEL_NAMES[key])
        if self.model and self.model not in self.result.equally_good:
            yield _WARNINGS["not_best"]

    def views(self) -> dict[str, View]:
        return {
            N_("Cumulative failures"): self.cumulative,
            N_("Intensity"): self.intensity,
            N_("Answers"): self.answers,
            N_("Models"): self.models,
            N_("Checks"): self.checks,
            N_("Simulate"): self.simulate,
            **({comparing.VIEW: self.compared} if Fleets(self).columns else {}),
        }

    def compared(self) -> Findings:
        return Fleets(self).findings()

    def cumulative(self) -> Findings:
        shown = self.result, self.dataset.unit, self.model, self.period
        yield chart(_("Cumulative failures"), charts.cumulative(*shown, self.goal.confidence))

    def intensity(self) -> Findings:
        figure = charts.intensity(self.result, self.dataset.unit, self.model, self.period)
        yield chart(_("Fitted intensities over the observed rate"), figure)
        yield table(_("Observed rates"), models.rates(self.history, self.dataset.unit))

    def answers(self) -> Findings:
        if not self.history.failures:
            yield Finding(_("With no failures, there is nothing to forecast from"))
            return
        ahead = self.cached(
            forecast.ahead, self.average, self.period, self.mission, self.goal.confidence
        )
        yield coming.answers(self.result, ahead, self.dataset.unit)
        if len(self.systems):
            systems = self.systems.assign(odd=np.where(self.systems.odd, _("yes"), _("no")))
            columns = [_("System"), _("Failures"), _("Times the fleet's rate"), _("Stands out")]
            yield table(_("Each system"), systems.set_axis(columns, axis=1))

    def models(self) -> Findings:
        yield models.verdict(self.result, self.tests, self.settings.refits)

    def checks(self) -> Findings:
        for title, figure in charts.checks(self.result, self.dataset.unit, self.model).items():
            yield chart(title, figure)
        yield table(_("Trend tests"), models.trends(self.history))

    def simulate(self) -> Findings:
        yield simulation.simulated(
            self.workspace[SimulatedSystem], self.result, self.dataset.unit, self.work
        )

    def for_report(self) -> Findings:
        yield self.answer()
        for view in self.cumulative, self.intensity, self.answers, self.models, self.checks:
            yield from view()
        yield from Fleets(self).in_report()

    def for_command(self) -> Findings:
        if key := self.settings.model:
            require_among(MODEL_NAMES, key, "Unknown model {name!r}. Choose from {names}.")
            reason = worded(self.result.fits[key].obstacle)
            require(
                self.model,
                "{model} is not fitted: {reason}.",
                model=MODEL_NAMES[key],
                reason=reason,
            )
        yield self.answer()
        yield from [
            *self.answers(),
            *self.models(),
            table(_("Trend tests"), models.trends(self.history)),
            *Fleets(self).in_command(),
        ]

    def json(self) -> dict[str, Any]:
        history, result, fits = self.history, self.result, {}
        for key, fit in result.fits.items():
            fits[key] = {
                name: getattr(fit, name) for name in ("status", "params", "loglik", "aicc")
            }
            fits[key] |= {"reason": "".join(worded(fit.obstacle)), "cvm": None, "chi_square": None}
            fits[key]["chi_square" if history.grouped else "cvm"] = result.statistic(key)
            fits[key] |= asdict(self.tests.get(key, Goodness()))
        return {
            "mtbf": asdict(self.mtbf),
            "trend": self.trend,
            "standing_out": list(self.systems[self.systems.odd]["name"]),
            "models": fits,
            "best": next(iter(result.curves), None),
            "equally_good": result.equally_good,
            "failures": history.failures,
            "end": history.span,
            "ending": self.watched[1],
            "unit": self.dataset.unit,
            "laplace": asdict(observed.laplace(history)),
            "mil_hdbk_189": asdict(observed.military_handbook(history)),
            "unbiased_shape": observed.unbiased_shape(history),
            "mean_cumulative": asdict(observed.mean_cumulative(history)),
            **Fleets(self).json(),
        }

    def used(self) -> dict[Any, object]:
        chosen = Settings.least_failures, Settings.change_point, Settings.refits, Settings.seed
        lengths = {Settings.period: self.period, Settings.mission: self.mission}
        return self.values(Goal.confidence, Settings.end, *chosen) | lengths
