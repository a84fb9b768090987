"""The plain demonstration test: fire n rounds, accept on at most c failures."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, betaincinv

from reliability.errors import require, require_fraction
from reliability.numerics import Array, bisect


def acceptance(rounds: ArrayLike, failures: int, reliability: ArrayLike) -> Array:
    """The chance of at most `failures` among `rounds`: the test's operating curve."""
    return betainc(np.asarray(rounds) - failures, failures + 1, reliability)


def demonstration_rounds(
    reliability: float = 0.9, *, confidence: float = 0.9, failures: int = 0
) -> int:
    """The fewest rounds that show a reliability, by the exact binomial test.

    Parameters
    ----------
    reliability, confidence
        What is to be shown, and how surely.
    failures
        The most failures with which the test still passes.

    Returns
    -------
    int
        The rounds to fire.

    Examples
    --------
    >>> demonstration_rounds(0.9, confidence=0.9)
    22
    """
    require_fraction("reliability", reliability)
    require_fraction("confidence", confidence)
    require(failures >= 0 and failures % 1 == 0, "Failures allowed must be a whole number.")
    most = 100 * (failures + 1) / (1 - reliability)
    rounds = bisect(
        lambda n: 1 - confidence - acceptance(n, failures, reliability), failures, most, 70
    )
    return int(np.ceil(rounds - 1e-9))


def most_allowed(tested: ArrayLike, target: ArrayLike) -> Array:
    """The most failures whose share the target allows: 2 in 20 for 0.9, despite rounding."""
    return np.floor(np.round(np.multiply(tested, np.subtract(1, target)), 9))


def exceeds(tested: ArrayLike, failed: ArrayLike, target: float) -> Array:
    """Whether a larger share failed than the target allows."""
    return np.greater(failed, most_allowed(tested, target))


def chance_of_so_many(tested: ArrayLike, failed: ArrayLike, target: ArrayLike) -> Array:
    """Of that many failures or more, in a lot that just meets the target."""
    rounds, failures = np.asarray(tested, np.int64), np.asarray(failed, np.int64)
    tail = betainc(np.maximum(failures, 1), rounds - failures + 1, np.subtract(1, target))
    return np.where(failures > 0, tail, 1.0)


def shows_below(tested: ArrayLike, failed: ArrayLike, target: float, confidence: float) -> Array:
    """Whether the exact one-sided binomial test rejects the target at that confidence."""
    chance = np.round(chance_of_so_many(tested, failed, target) / (1 - confidence), 9)
    return exceeds(tested, failed, target) & (chance < 1)


def exact_lower(tested: ArrayLike, failed: ArrayLike, confidence: float) -> Array:
    """Clopper and Pearson's lower bound on reliability."""
    passed = np.subtract(tested, failed)
    bound = betaincinv(np.maximum(passed, 1), np.add(failed, 1), 1 - confidence)
    return np.where(passed > 0, bound, 0.0)
