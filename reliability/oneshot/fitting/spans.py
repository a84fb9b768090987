"""What failures between two inspections, or at exact times, add to a likelihood."""

import numpy as np

from reliability.numerics import Array
from reliability.oneshot.fitting.families import Family

THIN = 1e-7
"""In log age: an exact time, where a formula needs an interval."""


def span_terms(family: Family, ends: Array, count: Array, point: Array) -> Array:
    """The log-likelihood, its gradient in (level, shape), and the three entries of the information.

    `ends` holds the centred log ages as (2, spans), and `count` is (spans, datasets). The density
    of an exact time is that of its log.
    """
    exact, total = ends[0] == ends[1], np.zeros((6, point.shape[1]))
    with np.errstate(all="ignore"):
        if exact.any():
            total += _exact(family, ends[0, exact], count[exact], point)
        if not exact.all():
            total += _between(family, ends[:, ~exact], count[~exact], point)
    return total


def powers_of(log_age: Array) -> Array:
    return np.array([np.ones(len(log_age)), log_age, log_age**2])


def _exact(family: Family, log_age: Array, count: Array, point: Array) -> Array:
    powers, shape, failures = powers_of(log_age), point[1], count.sum(axis=0)
    log, slope, bend = (count * part for part in family.density(powers[:2].T @ point))
    total = np.vstack([log.sum(axis=0), powers[:2] @ slope, powers @ bend])
    total[[0, 2, 5]] += failures * np.array([np.log(shape), 1 / shape, shape**-2])
    return total


def _between(family: Family, ends: Array, count: Array, point: Array) -> Array:
    first, last = map(powers_of, ends)
    early, late = first[:2].T @ point, last[:2].T @ point
    # From whichever tail keeps its digits.
    larger, smaller = family.log_fail(late), family.log_fail(early)
    if (upper := early > 0).any():
        larger[upper], smaller[upper] = family.log_pass(early[upper]), family.log_pass(late[upper])
    log = np.where(count > 0, larger + np.log(-np.expm1(smaller - larger)), 0)
    (log_in, slope_in, _), (log_out, slope_out, _) = family.density(early), family.density(late)
    enters, leaves = np.exp(log_in - log), np.exp(log_out - log)
    # In the later z and the gap between the two, so that a thin span loses no digits.
    gap, net = ends[1] - ends[0], leaves - enters
    slopes = count * net, count * enters
    bends = (
        count * (net**2 - leaves * slope_out + enters * slope_in),
        count * enters * (net - slope_in),
        count * enters * (enters + slope_in),
    )
    gradient, information = last[:2] @ slopes[0], last @ bends[0]
    gradient[1] += gap @ slopes[1]
    information[1] += gap @ bends[1]
    information[2] += 2 * gap * ends[1] @ bends[1] + gap**2 @ bends[2]
    return np.vstack([np.sum(count * log, axis=0), gradient, information])


def weibull_ageing(log_left: Array, log_right: Array, shape: Array) -> Array:
    """ln(right ** shape - left ** shape).

    Under a Weibull, a span is a pass at its left end and a failure after so much more ageing.
    """
    gap = np.maximum(log_right - log_left, THIN)
    return shape * log_right + np.log(-np.expm1(-shape * gap))
