"""The fitted models, each refitted to allow for systems that differ, and weighted by its AICc."""

from dataclasses import dataclass

import numpy as np

from reliability.numerics import Array, akaike_weights
from reliability.repairable.fitting import Curve, Found, IntensityFit, found
from reliability.repairable.frailty import Fleet, fleet_of
from reliability.repairable.history import History
from reliability.repairable.likelihood import Problems, Sample, box, sample_of, values_at

_LEAST_WEIGHT, _MOST_CHANGE_POINTS = 0.005, 12
_CLEAR = 0.9  # the weight of the models that must agree on a trend
LATELY = 0.25
"""The trend now is the change over this last share of the time. A slope at the very end could never
be shown: any curve may have levelled off since its last few failures."""


@dataclass(frozen=True)
class Member:
    """`start` holds the best search point at each of the plausible `change` points."""

    curve: Curve
    change: Array
    start: Array


@dataclass(frozen=True)
class Average:
    """The members run from the heaviest down."""

    history: History
    sample: Sample
    fleet: Fleet
    members: list[Member]
    weight: Array

    @property
    def trend(self) -> str:
        """Of the intensity lately: "rising", "falling", or "none" where the models do not agree."""
        rates = [
            m.curve.model.log_rate(np.array([1 - LATELY, 1]), *m.curve.values) for m in self.members
        ]
        slope = np.diff(rates)[:, 0]
        if self.weight @ (slope > 0) >= _CLEAR:
            return "rising"
        return "falling" if self.weight @ (slope < 0) >= _CLEAR else "none"


def average(history: History, fits: list[IntensityFit]) -> Average:
    """`fits` all have a maximum, and the best comes first. Without an AICc, it stands alone."""
    fits = [fit for fit in fits if np.isfinite(fit.aicc)] or fits[:1]
    if any(fit.model == "log_linear" for fit in fits):  # which is Goel-Okumoto where it falls
        fits = [fit for fit in fits if fit.model != "goel_okumoto"]
    sample, fleet = sample_of(history).coarse(), fleet_of(history, found(fits[0]).curve)
    refits = [_refit(found(fit), sample, fleet) for fit in fits]
    criteria = [np.nan_to_num(fit.aicc) - 2 * gain for fit, (_, gain) in zip(fits, refits)]
    weight = akaike_weights(criteria)
    kept = [i for i in np.argsort(-weight, kind="stable") if weight[i] >= _LEAST_WEIGHT]
    members = [refits[i][0] for i in kept]
    return Average(history, sample, fleet, members, weight[kept] / weight[kept].sum())


def _refit(fit: Found, sample: Sample, fleet: Fleet) -> tuple[Member, float]:
    """With what the frailty adds to the log-likelihood, up to a constant that all models share."""
    model, count = fit.curve.model, sample.failures
    near = np.flatnonzero(fit.profile.height[0] >= fit.profile.height.max() - 3)
    near = near[np.unique(np.linspace(0, len(near) - 1, _MOST_CHANGE_POINTS).round().astype(int))]
    near = near if model.change_point else near[:0]
    change = np.r_[fit.best.change[0], fit.profile.change[0, near]]
    start = np.vstack([fit.best.point[0], fit.profile.point[0, near]])
    if len(fleet.group) == 1:
        return Member(fit.curve, change, start), 0.0
    dataset = np.zeros(len(change), int)
    alike = Problems(model, sample, dataset, change).climb(start)[1].max()

    # The last coordinate is the log of the failures expected over those seen.
    def multiplier(points: Array, expected: Array) -> Array:
        return count * np.exp(points[..., -1]) / (expected @ fleet.systems)

    def loglik(own: Array, values: list[Array], points: Array, rows: Array) -> Array:
        expected = fleet.expected(model, values)
        factor = multiplier(points, expected)
        return own + count * np.log(factor) + fleet.loglik(factor[..., None] * expected)

    limits = np.column_stack([box(model), [-10, 10]])
    points, heights = Problems(model, sample, dataset, change, loglik).climb(
        np.column_stack([start, np.zeros(len(start))]), limits
    )
    best = heights.argmax()
    values = values_at(model, points[[best], None], change[[best]])
    with np.errstate(all="ignore"):
        factor = multiplier(points[best], fleet.expected(model, values)).item()
    curve = Curve(model, fit.curve.span, factor, tuple(value.item() for value in values))
    return Member(curve, change, points[:, :-1]), float(heights[best] - alike)
