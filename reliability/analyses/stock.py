"""The part of the loaded pass/fail records that the user has chosen to analyse."""

from dataclasses import dataclass

import pandas as pd

from reliability.analyses.finding import Finding, counted, given, listed, round_figure
from reliability.analyses.settings import AgePriors, LifePrior, Selection
from reliability.errors import require
from reliability.numerics import Array
from reliability.oneshot.lots import Lots, stored_lots
from reliability.oneshot.priors import (
    DEFAULT_PRIOR,
    MeanLifePrior,
    Priors,
    RangePrior,
    WeibullPrior,
)
from reliability.oneshot.trials import Trials, pool
from reliability.tables.reader import Dataset

_CLASSES = {
    "failed": ["failed"],
    "critical": ["critical"],
    "critical and major": ["critical", "major"],
    "major": ["major"],
    "minor": ["minor"],
}


@dataclass(frozen=True)
class Stock:
    trials: Trials
    unit: str
    scope: tuple[str, ...] = ()
    """What was left out or redefined, to be shown beside every result."""
    lots: Lots | None = None

    @property
    def oldest(self) -> float:
        return float(self.trials.age[-1])


def items(frame: pd.DataFrame) -> list[str]:
    return sorted(set(frame["item"])) if "item" in frame else []


def defect_classes(frame: pd.DataFrame) -> list[str]:
    return [name for name, columns in _CLASSES.items() if set(columns) <= set(frame)]


def temperatures(frame: pd.DataFrame) -> list[float]:
    aged = frame[(frame.tested > 0) & (frame.age > 0)]
    return sorted(set(aged.temp_k)) if "temp_k" in frame else []


def temperature_name(kelvin: float) -> str:
    return f"{kelvin - 273.15:.4g} °C ({kelvin:.5g} K)"


def chosen_rows(
    dataset: Dataset, selection: Selection, *, every_temperature: bool = False
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """One item at one temperature, with `failed` counting the chosen class; and that in words."""
    frame, scope = dataset.frame, []
    if len(kinds := items(frame)) > 1:
        item = selection.item if selection.item in kinds else kinds[0]
        frame = frame[frame["item"] == item]
        scope.append(f"Item {item} only, of {len(kinds)} in the data.")
    if selection.defects != "failed" and selection.defects in defect_classes(frame):
        frame = frame.assign(failed=frame[_CLASSES[selection.defects]].sum(axis=1))
        require(
            (frame.failed <= frame.tested).all(),
            "Critical and major defectives add up to more than were tested. Count each round "
            "in its worst class only, or analyse one class.",
        )
        scope.append(f"A failure is a {selection.defects.replace('and', 'or')} defective.")
    if len(levels := temperatures(frame)) > 1 and not every_temperature:
        level = selection.temperature if selection.temperature in levels else levels[0]
        frame = frame[frame.temp_k == level]
        scope.append(
            f"Rounds kept at {temperature_name(level)} only, of {len(levels)} temperatures."
        )
    return frame, tuple(scope)


def select(dataset: Dataset, selection: Selection) -> Stock:
    frame, scope = chosen_rows(dataset, selection)
    trials = pool(frame.age, frame.tested, frame.failed)
    return Stock(trials, dataset.unit, scope, lots_of(frame))


def lots_of(frame: pd.DataFrame, heat: Array | None = None) -> Lots | None:
    if "lot" not in frame:
        return None
    return stored_lots(frame.lot, frame.age, frame.tested, frame.failed, heat)


def describe(dataset: Dataset) -> Finding:
    frame = dataset.frame[dataset.frame.tested > 0]
    groups = {"lot": "lot", "item": "item type", "temp_k": "temperature"}
    parts = [counted(frame[key].nunique(), noun) for key, noun in groups.items() if key in frame]
    return Finding(
        f"{counted(frame.tested.sum(), 'round')} tested at {counted(frame.age.nunique(), 'age')}, "
        f"{frame.failed.sum():,} failed",
        f"Ages {given(frame.age.min())} to {given(frame.age.max(), dataset.unit)}"
        + (f"; {listed(parts)}." if parts else "."),
    )


def filled_in(prior: LifePrior, oldest: float) -> LifePrior:
    """With a starting value, in the data's unit, wherever the user has stated none."""
    mean = prior.mean_life or round_figure(2 * oldest)
    sd, age = prior.sd_life or round_figure(0.7 * mean), prior.age or round_figure(oldest / 2)
    return prior.model_copy(update={"mean_life": mean, "sd_life": sd, "age": age})


def weibull_prior(prior: LifePrior, oldest: float) -> WeibullPrior:
    values = dict(filled_in(prior, oldest))
    if prior.kind == "mean_life":
        return MeanLifePrior(values["mean_life"], values["sd_life"])
    if prior.kind == "ranges":
        return RangePrior(values["age"], prior.reliability, prior.shape)
    return DEFAULT_PRIOR


def all_priors(by_age: AgePriors, life: LifePrior, oldest: float) -> Priors:
    return Priors(**dict(by_age), weibull=weibull_prior(life, oldest))
