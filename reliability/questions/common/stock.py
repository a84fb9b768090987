"""The part of the pass/fail results that the user has chosen to analyse."""

from functools import cached_property
from typing import Any

import pandas as pd

from reliability.errors import require
from reliability.language import N_, Words, _
from reliability.language.codes import worded
from reliability.language.figures import temperature
from reliability.oneshot.bayes.conflict import conflict
from reliability.oneshot.bayes.posterior import prior_alone
from reliability.oneshot.bayes.priors import Priors, WeibullPrior
from reliability.oneshot.fitting.trials import Trials, pool
from reliability.questions.common.item import ItemQuestion
from reliability.questions.common.settings import AgePriors, LifePrior, Selection
from reliability.questions.measurements.shortest import Beside, beside
from reliability.tables.kinds.passfail import PASS_FAIL

_A_FAILURE_IS = Words(
    {"critical and major": "A failure is a critical or major defective."},
    critical="A failure is a critical defective.",
    major="A failure is a major defective.",
    minor="A failure is a minor defective.",
)


class StockQuestion(ItemQuestion):
    reads, command = (PASS_FAIL,), "oneshot"
    every_temperature = False
    uses_measured_values = False
    needs = N_("It needs pass/fail results: the rounds tested and failed at each age.")

    @property
    def classes(self) -> list[str]:
        """Of defective, for which the data have counts."""
        names = ["failed", "critical", "critical and major", "major", "minor"]
        return [name for name in names if set(name.split(" and ")) <= set(self.dataset.frame)]

    def choices(self) -> dict[Any, dict[Any, str]]:
        names, found = Selection.declared("defects", "options"), super().choices()
        found[Selection.defects] = {name: names[name] for name in self.classes}
        if self.heated and not self.every_temperature:
            found[Selection.temperature] = {k: temperature(k) for k in self.temperatures}
        return found

    @cached_property
    def all_rows(self) -> pd.DataFrame:
        """Of one item at every temperature, with `failed` counting the chosen class."""
        rows = self.item_rows
        columns = self.chosen(Selection.defects, self.classes).split(" and ")
        rows = rows.assign(failed=rows[columns].sum(axis=1))
        require(
            (rows.failed <= rows.tested).all(),
            "Critical and major defectives add up to more than were tested. Count each round "
            "in its worst class only, or analyse one class.",
        )
        return rows

    @cached_property
    def temperatures(self) -> list[float]:
        rows = self.all_rows
        return sorted(set(rows[(rows.tested > 0) & (rows.age > 0)].get("temp_k", [])))

    @property
    def heated(self) -> bool:
        """Whether the shelf life comes from accelerated ageing."""
        return "temp_k" in self.dataset.frame and len(self.temperatures) > 1

    @cached_property
    def rows(self) -> pd.DataFrame:
        if not self.heated or self.every_temperature:
            return self.all_rows
        kelvin = self.chosen(Selection.temperature, self.temperatures)
        return self.all_rows[self.all_rows.temp_k == kelvin]

    def rows_used(self) -> list[pd.DataFrame]:
        lives = self.measured.lives if self.uses_measured_values else None
        return [self.rows, lives.item_rows] if lives else [self.rows]

    def selection(self) -> list[str]:
        if not self.datasets:
            return []
        lines = super().selection()
        if (defects := self.chosen(Selection.defects, self.classes)) != "failed":
            lines.append(_A_FAILURE_IS[defects])
        if self.heated and not self.every_temperature:
            line = N_("Rounds kept at {level} only, of {count} temperatures.")
            level = temperature(self.rows.temp_k.iloc[0])
            lines.append(_(line, level=level, count=len(self.temperatures)))
        return lines

    @cached_property
    def measured(self) -> Beside:
        """Results from an oven alone are not the item's, so nothing goes with them."""
        partial = self.heated and not self.every_temperature
        return (
            Beside()
            if partial and self.rows.temp_k.iloc[0] > self.temperatures[0]
            else beside(self)
        )

    @cached_property
    def trials(self) -> Trials:
        return pool(self.rows.age, self.rows.tested, self.rows.failed, self.rows.get("since"))

    @property
    def fired(self) -> Trials:
        """For what holds only for independent rounds."""
        require(
            not self.trials.spans,
            "This needs fired rounds, and the data are inspections of the same units.",
        )
        return self.trials

    @property
    def oldest(self) -> float:
        return float(self.trials.age[-1])

    @property
    def prior(self) -> WeibullPrior:
        return self.workspace[LifePrior].prior(self.oldest)

    @cached_property
    def priors(self) -> Priors:
        return Priors(**dict(self.workspace[AgePriors]), weibull=self.prior)

    def conflicts(self) -> list[str]:
        """The default prior states no belief to reconsider."""
        if self.workspace[LifePrior].kind == "default":
            return []
        return worded(conflict(self.trials, self.cached(prior_alone, self.trials, self.prior)))

    def priors_used(self, oldest: float) -> dict[Any, object]:
        by_age = [getattr(AgePriors, name) for name in AgePriors.model_fields]
        return self.values(*by_age) | self.prior_used(oldest)

    def prior_used(self, oldest: float) -> dict[Any, object]:
        stated = self.workspace[LifePrior]
        mean, sd, age = stated.filled_in(oldest)
        if stated.kind == "mean_life":
            return {LifePrior.kind: stated.kind, LifePrior.mean_life: mean, LifePrior.sd_life: sd}
        if stated.kind == "ranges":
            ranges = self.values(LifePrior.reliability, LifePrior.shape)
            return {LifePrior.kind: stated.kind, LifePrior.age: age} | ranges
        text = _("Default: R uniform at the geometric mean age, ln shape normal (ln 3, sd 0.75)")
        return {LifePrior.kind: text}
