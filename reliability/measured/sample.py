"""The values of one characteristic, and their cells: the rounds of one lot on one occasion."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reliability.errors import InputError, require
from reliability.heat import heat_of
from reliability.language import _
from reliability.numerics import Array

MOST_LOTS = 5000


@dataclass(frozen=True)
class Sample:
    """A row stands for `count` rounds, whose mean is `value` and whose sum of squares is `squares`.

    `lot` is a place in `lots`. Rows with the same `date` were measured together, or unless
    `is_dated` may have been: they have the same age and temperature.
    """

    lots: Array
    lot: Array
    age: Array
    kelvin: Array
    date: Array
    value: Array
    count: Array
    squares: Array
    storage: float
    is_dated: bool

    @cached_property
    def heat(self) -> Array:
        return heat_of(self.kelvin, self.storage)

    @property
    def is_heated(self) -> bool:
        return len(np.unique(self.kelvin[self.age > 0])) > 1

    @cached_property
    def cell(self) -> Array:
        """Each row's place among the cells."""
        keys = pd.DataFrame({"lot": self.lot, "kelvin": self.kelvin, "age": self.age})
        return keys.groupby(list(keys)).ngroup().to_numpy()

    @cached_property
    def cells(self) -> "Sample":
        count, first = np.bincount(self.cell, self.count), np.unique(self.cell, True)[1]
        mean = np.bincount(self.cell, self.count * self.value) / count
        squares = self.squares + self.count * (self.value - mean[self.cell]) ** 2
        kept = {name: getattr(self, name)[first] for name in ("lot", "age", "kelvin", "date")}
        return replace(
            self, value=mean, count=count, squares=np.bincount(self.cell, squares), **kept
        )

    def logged(self) -> "Sample":
        """A mean and its scatter are taken to be those of lognormal values."""
        variance = np.log1p(self.squares / self.count / self.value**2)
        return replace(self, value=np.log(self.value) - variance / 2, squares=self.count * variance)


def sample_of(
    age: ArrayLike,
    value: ArrayLike,
    *,
    lot: ArrayLike | None = None,
    kelvin: ArrayLike | None = None,
    storage: float | None = None,
    date: ArrayLike | None = None,
    count: ArrayLike = 1,
    sd: ArrayLike = 0,
) -> Sample:
    given = age, value, 293.15 if kelvin is None else kelvin, count, sd
    try:
        numbers = [np.asarray(column, float) for column in given]
        names, *columns = np.broadcast_arrays(np.asarray("" if lot is None else lot), *numbers)
    except (TypeError, ValueError):
        raise InputError(_("Give numbers, with one age for each value.")) from None
    ages, values, kelvins, counts, sds = columns
    require(ages.ndim == 1 and ages.size, "Give numbers, with one age for each value.")
    require(numbers[0].shape == numbers[1].shape, "Give numbers, with one age for each value.")
    for wrong, problem in (
        (~((ages >= 0) & (ages < 1e30)), _("the age is missing, negative or too large")),
        (~(np.abs(values) < 1e30), _("the value is missing or too large")),
        (~((kelvins >= 150) & (kelvins <= 1000)), _("the temperature is not in kelvin")),
        (pd.isna(names), _("the lot has no name")),
    ):
        require(not wrong.any(), "Row {row}: {cause}.", row=wrong.argmax() + 1, cause=problem)
    lots, place = np.unique(names.astype(str), return_inverse=True)
    require(
        len(lots) <= MOST_LOTS,
        "There are {count:,} lots; the limit is {most:,}.",
        count=len(lots),
        most=MOST_LOTS,
    )
    stored = np.unique(kelvins[ages > 0] if ages.any() else kelvins)
    if storage is not None:
        require(150 <= storage <= 1000, "Give the storage temperature in kelvin: 20 °C is 293.15.")
        require(
            len(stored) > 1 or (kelvin is not None and abs(storage - stored[0]) < 0.5),
            "A life at another storage temperature needs values from two or more temperatures.",
        )
    storage = float(stored[0] if storage is None or len(stored) == 1 else storage)
    kelvins = np.where(ages > 0, kelvins, storage)  # a new round has been in no oven
    require(date is None or np.shape(date) == ages.shape, "Give one occasion for each value.")
    when = pd.DataFrame(
        {"age": ages, "kelvin": kelvins} if date is None else {"date": np.asarray(date)}
    )
    dates = when.groupby(list(when), dropna=False).ngroup().to_numpy()
    squares = (counts - 1) * sds**2
    return Sample(
        lots, place, ages, kelvins, dates, values, counts, squares, storage, date is not None
    )
