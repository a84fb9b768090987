"""The weighted intensity over the whole history, with its band."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from reliability.numerics import Array
from reliability.repairable.averaging import Average, Member
from reliability.repairable.forecast import intensities

_SHARES = np.linspace(0, 1, 14)[1:] ** 1.5  # of the time; closest at first, where curves bend most
_STEPS, _MOST_CHANGE_POINTS = 6, 4
_FLOOR, _CEILING = 1e-300, 1e300


@dataclass(frozen=True)
class IntensityBand:
    """The limits are two-sided at each time, and do not hold for the whole curve at once."""

    time: Array
    estimate: Array
    lower: Array
    upper: Array

    @property
    def as_mtbf(self) -> "IntensityBand":
        return IntensityBand(self.time, 1 / self.estimate, 1 / self.upper, 1 / self.lower)


def intensity_band(models: Average, confidence: float) -> IntensityBand:
    """It is found at a few times, and drawn smoothly between. Its end is the headline's MTBF."""
    first, span = models.history.start.min(), models.history.span
    time = first + (span - first) * _SHARES
    quick = replace(models, members=list(map(_with_fewer_change_points, models.members)))
    found = intensities(quick, time[:-1], confidence) + intensities(models, time[-1:], confidence)
    logs = np.log(np.clip([list(vars(each).values()) for each in found], _FLOOR, _CEILING))
    between = np.r_[np.linspace(time[:-1], time[1:], _STEPS, endpoint=False).T.ravel(), span]
    return IntensityBand(between, *np.exp(PchipInterpolator(time, logs)(between)).T)


def _with_fewer_change_points(member: Member) -> Member:
    """The best comes first, and is kept."""
    others = np.linspace(1, len(member.change) - 1, _MOST_CHANGE_POINTS).round().astype(int)
    kept = np.unique(np.r_[0, others]) if len(member.change) > 1 else [0]
    return replace(member, change=member.change[kept], start=member.start[kept])
