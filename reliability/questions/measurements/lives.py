"""The life of each characteristic of the chosen item."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from reliability.errors import InputError, require
from reliability.language import N_, Words, _
from reliability.language.codes import ranked
from reliability.language.figures import temperature
from reliability.measured.bounds import Demand
from reliability.measured.drift import Drift
from reliability.measured.life import MeasuredLife, fit_paths, life_of
from reliability.measured.sample import Sample, sample_of
from reliability.questions.accelerated_ageing.settings import Settings as Storage
from reliability.questions.common.item import ItemQuestion
from reliability.questions.measurements.settings import Settings
from reliability.tables.kinds.measured import LIMITS, MEASURED
from reliability.tables.units import PER_YEAR
from reliability.tables.values import in_years

MOST_CHARACTERISTICS = 30
_COULD_SHORTEN = "values_outside", "outliers", "growing_scatter", "shorter_path", "better_path"
STATEMENTS = Words(
    no_drift="{name} shows no clear drift.",
    drifts_away="{name} drifts away from its limit.",
    outside="{name} is already out of its limits at the youngest age measured.",
    one_age="{name} was measured at too few ages to show a drift, so it gives no life.",
    no_scatter="{name} shows no scatter about its path, so no bound can be put on its life.",
    no_limit="{name} has no limit, so it gives no life. Enter one.",
)


@dataclass(frozen=True)
class Characteristic:
    """`label` is its `name`, translated if it is an example's."""

    name: str
    label: str
    sample: Sample
    drifts: dict[str, Drift]
    demand: Demand
    life: MeasuredLife

    @property
    def drift(self) -> Drift:
        return self.drifts[str(self.life.path)]

    @property
    def ceiling(self) -> float:
        """The most that the item may claim. Without a bound, that is the estimate at best."""
        known = [age for age in (self.life.claim, self.life.estimate) if not np.isnan(age)]
        return min(known, default=np.inf)


def _fitted(
    rows: pd.DataFrame, unit: str, storage: float | None, path: str | None, criterion: str
) -> tuple[Sample, dict[str, Drift], Callable[[Demand], MeasuredLife]]:
    """The last keeps its latest result, which a page asks for more than once."""
    options: dict[str, Any] = {"lot": rows.get("lot"), "kelvin": rows.get("temp_k")}
    if "count" in rows:
        bare = rows["count"].isna() | (rows.sd.isna() & (rows["count"] > 1))
        require(
            criterion == "mean" or not bare.any(),
            "Means without their sd and count do not show the scatter of rounds. Add those, or "
            "ask for the bound on the mean.",
        )
        options |= {"count": rows["count"].mask(bare, 1), "sd": rows.sd.fillna(0)}
    if "made" in rows and unit in PER_YEAR and "temp_k" not in rows:
        made = rows.made.map({date: in_years(date) for date in set(rows.made)})
        options["date"] = np.floor(12 * (made + rows.age / PER_YEAR[unit]) + 1e-3)  # the month
    if "temp_k" in rows and rows.temp_k[rows.age > 0].nunique() > 1:
        options["storage"] = storage
    sample = sample_of(rows.age, rows.value, **options)
    drifts = fit_paths(sample, path, criterion)
    return sample, drifts, lru_cache(maxsize=1)(partial(life_of, sample, drifts, path))


class Lives(ItemQuestion):
    reads = (MEASURED,)

    @property
    def settings(self) -> Settings:
        return self.workspace[Settings]

    @cached_property
    def labels(self) -> dict[str, str]:
        return {name: self.dataset.label(name) for name in self.item_rows.characteristic.unique()}

    def limit_settings(self, name: str) -> list[Any]:
        """The lower and the upper. Each item has its own."""
        key = f"{self.item}: {name}" if self.item else name
        both: list[Any] = [Settings.lower_limits, Settings.upper_limits]
        return [replace(setting, item=key) for setting in both]

    @cached_property
    def limits_in_file(self) -> pd.DataFrame:
        return self.item_rows.groupby("characteristic")[list(LIMITS)].first()

    def limits(self, name: str) -> list[float | None]:
        stated = map(self.workspace.value, self.limit_settings(name))
        in_file = (None if np.isnan(v) else float(v) for v in self.limits_in_file.loc[name])
        return [other if own is None else own for own, other in zip(stated, in_file)]

    @cached_property
    def temperatures(self) -> list[float]:
        return sorted(set(self.item_rows[self.item_rows.age > 0].get("temp_k", [])))

    @property
    def storage(self) -> float | None:
        if len(self.temperatures) > 1 and (stated := self.workspace[Storage].kelvin):
            return stated
        return min(self.temperatures, default=None)

    def _characteristic(self, name: str, rows: pd.DataFrame) -> Characteristic:
        criterion, path = self.settings.criterion, self.settings.path
        key, (low, high) = None if path == "best" else path, self.limits(name)
        demand = Demand(low, high, criterion, **dict(self.goal))
        sample, drifts, life = self.cached(_fitted, rows, self.unit, self.storage, key, criterion)
        return Characteristic(name, self.labels[name], sample, drifts, demand, life(demand))

    @cached_property
    def _outcomes(self) -> tuple[list[Characteristic], dict[str, InputError]]:
        require(
            len(self.labels) <= MOST_CHARACTERISTICS,
            "There are {count:,} characteristics; the limit is {most}.",
            count=len(self.labels),
            most=MOST_CHARACTERISTICS,
        )
        found, refused = [], {}
        for name, rows in self.item_rows.groupby("characteristic", sort=False):
            try:
                found.append(self._characteristic(name, rows.drop(columns="characteristic")))
            except InputError as error:
                refused[name] = error
        return sorted(found, key=lambda one: (one.ceiling, np.nan_to_num(one.life.lower))), refused

    @property
    def characteristics(self) -> list[Characteristic]:
        """The shortest life first."""
        found, refused = self._outcomes
        if not found:
            raise InputError(*dict.fromkeys(p for e in refused.values() for p in e.problems))
        return found

    def in_order(self) -> dict[str, str]:
        """The labels by name: the shortest life first, and those that were refused last."""
        found, refused = self._outcomes
        return {name: self.labels[name] for name in [*(one.name for one in found), *refused]}

    @property
    def limiting(self) -> Characteristic | None:
        return next((one for one in self.characteristics if one.ceiling < np.inf), None)

    def cautions(self, *, in_full: bool = True) -> list[str]:
        """Whatever could make a life shorter; `in_full`, all on the limiting one too."""
        text = N_("{name} could not be analysed, and may limit the life. {why}")
        refused = self._outcomes[1].items()
        lines = [_(text, name=self.labels[n], why=str(error)) for n, error in refused]
        for one in self.characteristics:
            if one.life.status in ("outside", "one_age", "no_scatter", "no_limit"):
                lines.append(STATEMENTS.filled(one.life.status, name=one.label))
            if self.storage and abs(one.sample.storage - self.storage) > 0.5:
                lines.append(
                    _(
                        "{name} was aged at {level} only, and its life is for that temperature.",
                        name=one.label,
                        level=temperature(one.sample.storage),
                    )
                )
            codes = one.life.cautions
            if not (in_full and one is self.limiting):
                codes = {code: codes[code] for code in _COULD_SHORTEN if code in codes}
            lines += [f"{one.label}: {line}" for line in ranked(codes)]
        return lines
