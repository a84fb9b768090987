"""Populations of rates fitted to counts by marginal likelihood, and a test that they differ."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaln, gammainc, gammaincinv, gammaln, logsumexp, xlogy

from reliability.numerics import Array, Seed, maximize, simulated_p_value
from reliability.rates.lognormal import Lognormal, peak

_STEPS = np.linspace(-3.6, 2.4, 61)
_LEAST_SPREAD = -7.0  # the log of a coefficient of variation that is none for every purpose


@dataclass(frozen=True)
class Gamma:
    shape: float
    rate: float

    @property
    def mean(self) -> float:
        return self.shape / self.rate

    def quantile(self, level: ArrayLike) -> Array:
        return gammaincinv(self.shape, level) / self.rate

    def below(self, rate: ArrayLike) -> Array:
        return gammainc(self.shape, np.multiply(rate, self.rate))


def expected_counts(failures: Array, exposure: Array) -> Array:
    return exposure * failures.sum() / exposure.sum()


def gamma_loglik(failures: Array, expected: Array, level: Array, spread: Array) -> Array:
    """Against one common rate, at ln(mean / that rate) and ln(coefficient of variation)."""
    shape, mean = np.exp(-2 * spread)[..., None], np.exp(level)[..., None] * expected
    some = np.maximum(failures, 1)
    ways = np.where(failures > 0, -betaln(shape, some) - np.log(some), 0)
    terms = ways - shape * np.log1p(mean / shape) - failures * np.log1p(shape / mean)
    return np.sum(terms - xlogy(failures, expected) + expected + gammaln(failures + 1), axis=-1)


def lognormal_loglik(failures: Array, expected: Array, level: Array, spread: Array) -> Array:
    """The same, at ln(median / the common rate) and ln(sigma)."""
    level, variance = level[..., None], np.exp(2 * spread)[..., None]
    mode, width = peak(level, variance, failures, expected)
    x = mode[..., None] + width[..., None] * np.sinh(_STEPS)
    log = failures[:, None] * x - expected[:, None] * np.expm1(x)
    log -= (x - level[..., None]) ** 2 / (2 * variance[..., None])
    cell = np.cosh(_STEPS) * (_STEPS[1] - _STEPS[0]) / np.sqrt(2 * np.pi)
    return np.sum(logsumexp(log, axis=-1, b=cell) + np.log(width / np.sqrt(variance)), axis=-1)


def _fit(loglik: Callable[..., Array], failures: Array, exposure: Array) -> Array | None:
    """Level and spread; None if a common rate is as likely as any spread."""
    expected = expected_counts(failures, exposure)
    points, heights = maximize(
        lambda p, rows: loglik(failures, expected, p[..., 0], p[..., 1]),
        np.array([[0, -2.0], [0, 0.5]]),
        [-80, _LEAST_SPREAD],
        [80, 3.5],
    )
    return points[heights.argmax()] if heights.max() > 1e-4 else None


def fit_gamma(failures: Array, exposure: Array) -> Gamma | None:
    """None where the counts show no spread: the shape would be infinite."""
    if (point := _fit(gamma_loglik, failures, exposure)) is None:
        return None
    shape = float(np.exp(-2 * point[1]))
    return Gamma(shape, float(shape * exposure.sum() / failures.sum() / np.exp(point[0])))


def fit_lognormal(failures: Array, exposure: Array) -> Lognormal:
    point = _fit(lognormal_loglik, failures, exposure)
    factor, variance = (1.0, 0.0) if point is None else np.exp(point * [1, 2])
    return Lognormal(float(factor * failures.sum() / exposure.sum()), float(variance))


def same_rate_p_value(failures: Array, exposure: Array, *, rng: Seed = 0) -> float:
    """Pearson's statistic against simulated shares of the same failures, valid for small counts."""
    expected, count = expected_counts(failures, exposure), min(9999, 2 * 10**6 // len(failures))
    simulated = np.random.default_rng(rng).multinomial(
        int(failures.sum()), exposure / exposure.sum(), count
    )
    values = np.sum((np.vstack([failures, simulated]) - expected) ** 2 / expected, axis=1)
    return simulated_p_value(values[0], values[1:])
