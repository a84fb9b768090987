"""Turnbull's estimate of reliability, which takes no distribution for granted."""

import numpy as np

from reliability.numerics import Array
from reliability.oneshot.fitting.trials import Trials

_MOST_AGES = 300


def turnbull(trials: Trials) -> tuple[Array, Array]:
    """The ages at which the estimate is defined, and R at each. Many ages are grouped."""
    trials = trials.aged().grouped(_MOST_AGES)
    age, none = trials.age, np.zeros(0)
    left, right, count = vars(trials.spans).values() if trials.spans else (none, none, none)
    left = np.r_[0 * age, age, np.where(left == right, np.nextafter(left, 0), left)]
    right, count = np.r_[age, np.inf + age, right], np.r_[trials.unseen, trials.passed, count]
    left, right, count = left[count > 0], right[count > 0], count[count > 0]
    # The mass lies in the gaps that start at a left end and stop at the next right end.
    ends = np.unique(np.r_[left, right])
    gap = np.isin(ends[:-1], left) & np.isin(ends[1:], right)
    starts, stops = ends[:-1][gap], ends[1:][gap]
    first, last = np.searchsorted(starts, left), np.searchsorted(stops, right, "right")
    mass = np.full(len(stops), 1 / len(stops))
    for _ in range(5000):
        so_far = np.r_[0, mass.cumsum()]
        share = count / count.sum() / np.maximum(so_far[last] - so_far[first], 1e-300)
        edges = np.bincount(first, share, len(so_far)) - np.bincount(last, share, len(so_far))
        change = mass * (edges.cumsum()[:-1] - 1)
        mass += change
        if np.abs(change).max() < 1e-8:
            break
    known = ends[(ends > 0) & (ends < np.inf)]
    return known, np.clip(1 - np.r_[0, mass.cumsum()][np.searchsorted(stops, known, "right")], 0, 1)
