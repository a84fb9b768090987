"""What a fitted intensity says about now and the near future, with likelihood-ratio limits."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from reliability.numerics import Array
from reliability.repairable.fitting import Curve, Found
from reliability.repairable.history import History
from reliability.repairable.likelihood import Problems, sample_of

_REACH = 0.004 * 3.0 ** np.arange(9)  # how far from the estimate a limit is sought, in logs
_MOST_CHANGE_POINTS = 16
_Quantity = Callable[[list[Array]], Array]


@dataclass(frozen=True)
class Interval:
    estimate: float
    lower: float
    upper: float


def current_intensity(history: History, fit: Found, confidence: float) -> Interval:
    """At the greatest age observed."""

    def rate(values: list[Array]) -> Array:
        return np.exp(fit.curve.model.log_rate(np.ones(1), *values))[..., 0] / history.span

    return _interval(history, fit, rate, float(fit.curve.intensity(history.span)), confidence)


def mission_success(history: History, fit: Found, length: float, confidence: float) -> Interval:
    """The chance that a system at the greatest age observed runs this long without failure."""
    mean = _interval(
        history, fit, *_coming(fit.curve, np.array([history.span]), length), confidence
    )
    return Interval(*np.exp([-mean.estimate, -mean.upper, -mean.lower]))


def coming_failures(history: History, fit: Found, length: float, confidence: float) -> Interval:
    """The failures of all systems if each runs this much longer, with a prediction interval."""
    count = _interval(history, fit, *_coming(fit.curve, history.last, length), confidence, True)
    return Interval(count.estimate, np.round(count.lower), np.round(count.upper))


def _coming(curve: Curve, ages: Array, length: float) -> tuple[_Quantity, float]:
    estimate = float(curve.between(ages, ages + length).sum())
    parts = np.array_split(np.sort(ages), min(len(ages), 50))
    age, systems = np.transpose([(part.mean() / curve.span, len(part)) for part in parts])
    return (
        lambda values: curve.model.between(age, age + length / curve.span, *values) @ systems,
        estimate,
    )


def _interval(
    history: History,
    fit: Found,
    quantity: _Quantity,
    estimate: float,
    confidence: float,
    predicted: bool = False,
) -> Interval:
    """Two-sided limits on the multiplier times `quantity`, or on a future count with that mean.

    A future count is plausible if pooling it with the data costs little likelihood.
    """
    if not 0 < estimate < np.inf:
        return Interval(estimate, np.nan, np.nan)
    model, sample, count = fit.curve.model, sample_of(history).coarse(), history.failures
    score = ndtri((1 + confidence) / 2)
    near = np.flatnonzero(fit.profile.height[0] >= fit.profile.height.max() - score**2 / 2 - 0.5)
    near = near[np.unique(np.linspace(0, len(near) - 1, _MOST_CHANGE_POINTS).round().astype(int))]
    near = near if model.change_point else near[:0]
    change = np.r_[fit.best.change[0], fit.profile.change[0, near]]
    start = np.vstack([fit.best.point[0], fit.profile.point[0, near]])
    peak = Problems(model, sample, np.zeros(len(change), int), change).climb(start)[1].max()

    def roots(shifts: Array) -> Array:
        """The root of the deviance at the estimate times exp(shifts)."""
        value = np.repeat(estimate * np.exp(shifts), len(change))[:, None]

        def loglik(own: Array, expected: Array, values: list[Array], rows: Array) -> Array:
            x, unit = value[rows], quantity(values)
            if not predicted:
                return own + count * np.log(x / unit) - x / unit * expected
            multiplier = (count + x) / (expected + unit)
            return own + count * (np.log(multiplier) - 1) + x * np.log(multiplier * unit / x)

        every = np.tile(np.arange(len(change)), shifts.size)
        heights = Problems(model, sample, 0 * every, change[every], loglik).climb(start[every])[1]
        drop = peak - heights.reshape(*shifts.shape, -1).max(axis=-1)
        return np.maximum.accumulate(np.sqrt(2 * np.clip(drop, 0, 1e6)), axis=1)

    reach = np.r_[0, _REACH]
    shifts = np.array([-reach, reach])
    beyond = (roots(shifts) < score).sum(axis=1)
    ends = np.take_along_axis(shifts, np.clip(beyond[:, None] + [-1, 0], 0, len(reach) - 1), 1)
    shifts = np.linspace(ends[:, 0], ends[:, 1], 7, axis=1)
    limits = estimate * np.exp([np.interp(score, *side) for side in zip(roots(shifts), shifts)])
    return Interval(estimate, *np.where(beyond < len(reach), limits, [0, np.inf]))


def peak_time(curve: Curve) -> float:
    """When the intensity turns from rising to falling; NaN if it never does."""
    time = curve.span * np.geomspace(1e-9, 1e3, 2000)
    for _ in range(3):
        with np.errstate(over="ignore"):  # in logs, since the intensity itself may overflow
            rate = curve.model.log_rate(time / curve.span, *curve.values)
        top = np.flatnonzero((rate[1:-1] > rate[:-2]) & (rate[1:-1] >= rate[2:]))
        if not top.size:
            return np.nan
        time = np.linspace(time[top[0]], time[top[0] + 2], 101)
    return float(time[50])
