from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from reliability.errors import require
from reliability.language import N_, Words, _
from reliability.language.codes import estimator_label
from reliability.language.figures import chance, listed, number
from reliability.oneshot.fitting.life import LifeModel
from reliability.questions.common.curves import MOST_AGES
from reliability.questions.common.question import Finding, Findings, View, chart, table
from reliability.questions.common.stock import StockQuestion
from reliability.questions.monte_carlo import charts, custom, tables
from reliability.questions.monte_carlo.papers import BESIDE_THE_PAPER
from reliability.questions.monte_carlo.settings import PARAMETERS, CustomStudy, Settings
from reliability.simulation import contrasts
from reliability.simulation.design import Study
from reliability.simulation.presets import PRESETS, programme_study
from reliability.simulation.study import Cell, StudyResult, run_study
from reliability.tables.schema import Dataset

_RUN_AT_ONCE, _MOST_ON_A_PAGE = 3 * 10**6, 10**8  # between these, a study waits for a click
_ABOUT = Words(
    ryu="Weibull truth of scale 25 and shape 1.4, 2.8 or 4.2 (cases A, B, C); ages 11 to 20.",
    son="Reliability 0.8 at age 1, falling by 0.005, 0.015 or 0.025 a year (cases a, b, c).",
    mun="Weibull truth of scale 30 and shape 1.5. The case is the prior's scale, and the error is "
    "that of R(50).",
    fitted="The truth is the fitted Weibull (scale {scale}, shape {shape}), which suits P and BW.",
    unfitted="The truth is the Bayesian Weibull, as the fit has no maximum (scale {scale}, shape "
    "{shape}), which suits P and BW.",
)
_DOUBLING = Words(
    tested="Twice the rounds per age changes {code}'s error per age by about {change:+.0%}.",
    ages="Twice the ages changes {code}'s error per age by about {change:+.0%}.",
)


class MonteCarlo(StockQuestion):
    key, icon, section, groups = "monte_carlo", "casino", N_("Analysis"), (Settings, CustomStudy)
    title, asks, command = N_("Monte Carlo"), N_("Which estimator should I trust?"), "study"
    method = N_("Simulated datasets shared by all estimators; paired t intervals.")
    without_data: ClassVar = {Settings.study: next(iter(PRESETS))}

    @property
    def lacks_data(self) -> bool:
        return self.settings.study == "programme" and not self.datasets

    @property
    def settings(self) -> Settings:
        return self.workspace[Settings]

    @property
    def datasets(self) -> dict[str, Dataset]:
        return super().datasets if self.settings.study == "programme" else {}

    def suits(self) -> bool:
        return False

    @property
    def from_a_paper(self) -> bool:
        return self.settings.study in PRESETS

    @property
    def oldest(self) -> float:
        if self.settings.study == "custom":
            return max(map(max, custom.ages(self.workspace[CustomStudy])))
        return super().oldest

    @cached_property
    def study(self) -> Study:
        if self.from_a_paper:
            study = PRESETS[self.settings.study]
        elif self.settings.study == "custom":
            study = custom.study(self.workspace[CustomStudy], self.priors)
        else:
            study = programme_study(self.fired, MOST_AGES, self.priors)
        return study.rerun(self.settings.replications, self.settings.seed)

    def open(self, content: bytes) -> None:
        """Take a saved study in place of the chosen one."""
        self.study = Study.from_json(content)

    def about(self) -> list[str]:
        if not self.datasets:
            return [_ABOUT[self.settings.study]] if self.from_a_paper else []
        figures = {n: number(getattr(self.study.cases[0].truth, n)) for n in ("scale", "shape")}
        source = "fitted" if LifeModel().fit(self.trials).status == "ok" else "unfitted"
        return [*self.scope(), _ABOUT.filled(source, **figures)]

    def require_small_enough(self) -> None:
        require(
            self.study.size <= _MOST_ON_A_PAGE,
            "The study would simulate {count:,} counts (datasets times ages); the limit is "
            "{most:,}. Use fewer replications, or save the study and run it with the shelfwise "
            "command.",
            count=self.study.size,
            most=_MOST_ON_A_PAGE,
        )

    @cached_property
    def outcome(self) -> StudyResult | None:
        """None while a page waits for the study."""
        at_once = self.study.size <= _RUN_AT_ONCE
        return self.work.long(N_("study"), run_study, self.study, at_once=at_once)

    @property
    def result(self) -> StudyResult:
        assert self.outcome
        return self.outcome

    @cached_property
    def cell(self) -> Cell:
        chosen = self.settings
        return contrasts.nearest_cell(self.result, chosen.case, chosen.ages, chosen.tested)

    @property
    def best_first(self) -> list[str]:
        return [code for group in contrasts.ranking(self.cell) for code in group]

    def answer(self) -> Finding:
        cell, (winners, *others) = self.cell, contrasts.ranking(self.cell)
        headline = _("{name} is the most accurate", name=estimator_label(winners[0]))
        if len(winners) > 1:
            headline = _("{codes} are tied as the most accurate", codes=listed(winners))
        detail = [_("Case {case}.", case=cell.case)] if len(self.study.cases) > 1 else []
        text = N_(
            "For {ages} age(s) with {most:,} round(s) each, in {count:,} simulated programmes."
        )
        if cell.rounds.min() < cell.rounds.max():
            text = N_(
                "For {ages} ages with {least:,} to {most:,} rounds each, in {count:,} simulated "
                "programmes."
            )
        least, most = int(cell.rounds.min()), int(cell.rounds.max())
        detail.append(_(text, ages=cell.ages, least=least, most=most, count=cell.replications))
        if others:
            saving = chance(1 - cell.sse[winners[0]] / cell.sse[others[0][0]])
            text = N_("It has {saving} less squared error than {name}.")
            detail.append(_(text, saving=saving, name=estimator_label(others[0][0])))
        text = N_(
            "The Weibull fit has no maximum in {share} of the datasets. They are kept, with the "
            "shape held between 0.05 and 30."
        )
        warnings = [_(text, share=chance(cell.no_maximum))] if cell.no_maximum >= 0.01 else []
        helps, error = self._what_helps(winners[0]), cell.typical_error(winners[0])
        figures = {
            _("Its typical error"): number(error),
            _("Simulated programmes"): f"{cell.replications:,}",
        }
        detail += helps[1:]
        return Finding(
            headline, " ".join(detail), warnings, notes=self.about() + helps[:1], figures=figures
        )

    def _what_helps(self, code: str) -> list[str]:
        found = {f: contrasts.step_from(self.result, self.cell, f) for f in contrasts.FACTORS}
        ratios = {factor: step.doubling(code) for factor, step in found.items() if step}
        if not np.isfinite(list(ratios.values())).all():
            return []
        changes = [_DOUBLING.filled(f, code=code, change=r[0] - 1) for f, r in ratios.items()]
        if len(ratios) < 2:
            return changes
        (rounds, ages), errors = np.transpose(list(ratios.values()))
        if abs(rounds - ages) < 2 * np.hypot(*errors):
            return [_("More rounds and more ages would help about equally."), *changes]
        if rounds < ages:
            return [_("More rounds would help most."), *changes]
        return [_("More ages would help most."), *changes]

    def views(self) -> dict[str, View]:
        views: dict[str, View] = {
            N_("Mean curves"): self.mean_curves,
            N_("Rounds and ages"): self.rounds_and_ages,
            N_("Error by age"): self.error_by_age,
            N_("Pairs"): self.pairs,
            N_("All cells"): self.all_cells,
        }
        if paper := BESIDE_THE_PAPER.get(self.settings.study):
            views[N_("Beside the paper")] = lambda: [paper(self.result)]
        return views

    def mean_curves(self) -> Findings:
        figure = charts.mean_curves(
            self.cell, self.unit, self.chosen(Settings.spread_of, self.best_first)
        )
        yield chart(_("Mean estimates against the truth"), figure)
        yield table(_("Ranking"), tables.ranking(self.cell))

    def rounds_and_ages(self) -> Findings:
        errors, changes = {}, {}
        for factor in contrasts.FACTORS:
            if contrasts.steps(self.result, self.cell, factor):
                name, where = tables.FACTOR_NAMES[factor], (self.result, self.cell, factor)
                errors[_("{factor}: error", factor=name)] = charts.error_against(*where)
                changes[_("{factor}: sensitivity", factor=name)] = charts.sensitivities(*where)
        caption = _("Bars on the SSE are two Monte Carlo standard errors.")
        if not errors:
            caption = _("This study has one sample size and one set of ages.")
        yield Finding(charts=errors, caption=caption)
        yield Finding(charts=changes)

    def error_by_age(self) -> Findings:
        for measure in tables.errors_of(self.cell, self.best_first[0]):
            yield chart(measure, charts.error_by_age(self.cell, self.unit, measure))
        yield table(_("Error by age"), tables.by_age(self.cell))

    def pairs(self) -> Findings:
        yield table(_("Paired 90% t intervals of the SSE"), tables.pairs(self.cell))

    def all_cells(self) -> Findings:
        text, study = N_("{count:,} simulated datasets in {cells} cell(s), seed {seed}"), self.study
        headline = _(text, count=study.datasets, cells=len(self.result.cells), seed=study.seed)
        detail = _(
            "SSE is the squared error summed over the ages, averaged over the datasets, which all "
            "estimators share. A sensitivity is the relative change in the SSE per age, divided by "
            "the relative change that caused it."
        )
        yield Finding(
            headline, detail, tables={_("SSE in every cell"): tables.every_cell(self.result)}
        )
        if len(changes := tables.sensitivities(self.result)):
            yield table(_("Sensitivities of the SSE per age"), changes)

    def for_report(self) -> Findings:
        self.require_small_enough()
        return super().for_report()

    def for_command(self) -> Findings:
        yield next(self.all_cells())
        if self.from_a_paper:
            yield BESIDE_THE_PAPER[self.settings.study](self.result)
        else:
            yield from [self.answer(), *self.mean_curves()]

    def json(self) -> dict[str, Any]:
        cells = [
            {key: value for key, value in vars(cell).items() if not key.startswith("_")}
            | {"ranking": contrasts.ranking_text(cell)}
            for cell in self.result.cells
        ]
        return {"replications": self.study.replications, "seed": self.study.seed, "cells": cells}

    def used(self) -> dict[Any, object]:
        used = self.values(Settings.study, Settings.seed)
        used[Settings.replications] = self.study.replications
        if self.settings.study == "custom":
            truth = CustomStudy.truth, *PARAMETERS[self.workspace[CustomStudy].truth]
            used |= self.values(*truth, CustomStudy.ages, CustomStudy.tested, CustomStudy.trend)
        return used if self.from_a_paper else used | self.priors_used(self.oldest)
