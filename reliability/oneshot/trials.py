"""Validated pass/fail counts, pooled by age."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from reliability.errors import InputError, require
from reliability.language import N_, _
from reliability.numerics import Array

MOST_ROUNDS = 1e12


@dataclass(frozen=True)
class Trials:
    """Counts at distinct, ascending ages. `failed` may be 2-D, one dataset a row."""

    age: Array
    tested: Array
    failed: Array

    @property
    def passed(self) -> Array:
        return self.tested - self.failed

    @property
    def failed_when_new(self) -> Array:
        return (self.age[0] == 0) & (self.failed[..., 0] > 0)

    @property
    def centre(self) -> float:
        """Mean log age. Fits measure log age from here, which frees them of the time unit."""
        return float(np.log(self.age[self.age > 0]).mean())

    def aged(self) -> "Trials":
        """Without the rounds tested when new, which say nothing about a plain life curve."""
        new = int(self.age[0] == 0)
        return Trials(self.age[new:], self.tested[new:], self.failed[..., new:])

    def with_failed(self, failed: Array) -> "Trials":
        return replace(self, failed=failed)

    def batch(self) -> "Trials":
        return self.with_failed(np.atleast_2d(self.failed))

    def grouped(self, most: int) -> "Trials":
        """At most `most` groups of neighbouring ages, each at its rounds' geometric mean age."""
        if len(self.age) <= most:
            return self
        new = int(self.age[0] == 0)
        edges = np.linspace(new, len(self.age), most - new, endpoint=False).astype(int)
        starts = np.r_[np.zeros(new, int), edges]
        tested = np.add.reduceat(self.tested, starts)
        with np.errstate(divide="ignore"):
            age = np.exp(np.add.reduceat(self.tested * np.log(self.age), starts) / tested)
        return Trials(age, tested, np.add.reduceat(self.failed, starts, axis=-1))


def pool(age: ArrayLike, tested: ArrayLike, failed: ArrayLike) -> Trials:
    """Check the counts, drop rows with nothing tested, and add up rows of the same age."""
    ages, rounds, failures = checked(age, tested, failed)
    order = np.argsort(ages, kind="stable")
    order = order[rounds[order] > 0]
    distinct, starts = np.unique(ages[order], return_index=True)
    require(distinct[-1] > 0, "Every round was tested at age 0. Add results from stored rounds.")
    failures = np.take(failures, order, axis=-1)
    if len(distinct) < len(order):
        failures = np.add.reduceat(failures, starts, axis=-1)
    return Trials(distinct, np.add.reduceat(rounds[order], starts), failures)


def pool_one(age: ArrayLike, tested: ArrayLike, failed: ArrayLike) -> Trials:
    """`pool`, for the functions that take no batch."""
    trials = pool(age, tested, failed)
    require(trials.failed.ndim == 1, "Give one dataset here: failed must be one-dimensional.")
    return trials


def checked(age: ArrayLike, tested: ArrayLike, failed: ArrayLike) -> tuple[Array, Array, Array]:
    """The three columns as float arrays, or an InputError that names every bad row."""
    try:
        ages, rounds, failures = (np.asarray(column, float) for column in (age, tested, failed))
    except (TypeError, ValueError) as error:
        raise InputError(
            _("Age, tested and failed must be numbers: {error}.", error=str(error))
        ) from None
    require(
        ages.ndim == 1
        and rounds.shape in (ages.shape, ())
        and failures.ndim in (1, 2)
        and failures.shape[-1] == len(ages),
        "Age, tested and failed must have one value for each age; "
        "their shapes are {age}, {tested} and {failed}.",
        age=ages.shape,
        tested=rounds.shape,
        failed=failures.shape,
    )
    rounds = np.broadcast_to(rounds, ages.shape)
    require(failures.size, "There are no results to analyse.")
    faults = {
        N_("Row {row}: age must be a number, 0 or more."): ~(np.isfinite(ages) & (ages >= 0)),
        N_("Row {row}: tested must be a whole number, 0 or more."): ~_whole(rounds)
        | (rounds > MOST_ROUNDS),
        N_("Row {row}: failed must be a whole number, 0 or more."): ~_whole(failures),
        N_("Row {row}: more failed than were tested."): failures > rounds,
    }
    problems = sorted(
        (row + 1, cause)
        for cause, bad in faults.items()
        if bad.any()
        for row in np.flatnonzero(np.atleast_2d(bad).any(axis=0))
    )
    if problems:
        raise InputError(*(_(cause, row=row) for row, cause in problems))
    require(rounds.any(), "No rounds were tested.")
    return ages, rounds, failures


def _whole(values: Array) -> Array:
    return (values >= 0) & (values == np.floor(values))
