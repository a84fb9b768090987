"""Life distributions, each as a function of z = shape * ln(age / scale)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.errors import require_among
from reliability.numerics import Array, single


@dataclass(frozen=True)
class Family:
    key: str
    log_pass: Callable[[Array], Array]
    log_fail: Callable[[Array], Array]
    z_at: Callable[[Array], Array]
    """The z at which a given share has failed."""
    terms: Callable[[Array, Array, Array], tuple[Array, Array, Array]]
    """From z, passed and failed: the log-likelihood, its slope in z, and minus its curvature."""
    density: Callable[[Array], tuple[Array, Array, Array]]
    """The log density in z, its slope, and minus its curvature."""
    fixed_shape: bool = False


def _hazard(z: Array) -> Array:
    return np.exp(np.asarray(z).clip(-600, 200))


def _weibull_log_pass(z: Array) -> Array:
    return -_hazard(z)


def _weibull_log_fail(z: Array) -> Array:
    return np.log(-np.expm1(-_hazard(z))) + np.minimum(z + 600, 0)


def _weibull_z_at(share: Array) -> Array:
    return np.log(-np.log1p(-share))


def _weibull_terms(z: Array, passed: Array, failed: Array) -> tuple[Array, Array, Array]:
    hazard = _hazard(z)
    share = -np.expm1(-hazard)
    ratio = hazard / share
    survivors, failures = passed * hazard, failed * (ratio - hazard)
    return (
        failed * np.log(share) - survivors,
        failures - survivors,
        survivors + failures * (ratio - 1),
    )


def rough_weibull_z_at(share: Array) -> Array:
    return np.log(np.maximum(-np.log(single(1 - share)), single(share)))


def rough_weibull_slopes(z: Array, passed: Array, failed: Array) -> tuple[Array, Array]:
    """The last two of the Weibull's terms, to the few digits that single precision keeps."""
    hazard = np.exp(z)
    held = hazard.clip(1e-4, 80)
    odds = held / (np.exp(held) - 1)
    survivors, failures = passed * hazard, failed * odds
    return failures - survivors, survivors + failures * (odds + held - 1)


def _weibull_density(z: Array) -> tuple[Array, Array, Array]:
    hazard = _hazard(z)
    return z - hazard, 1 - hazard, hazard


def _normal_density(z: Array) -> tuple[Array, Array, Array]:
    return -(z**2 + np.log(2 * np.pi)) / 2, -z, np.ones_like(z)


def _logistic_density(z: Array) -> tuple[Array, Array, Array]:
    log_density = special.log_expit(z) + special.log_expit(-z)
    return log_density, -np.tanh(z / 2), 2 * np.exp(log_density)


def _normal_log_pass(z: Array) -> Array:
    return special.log_ndtr(-z)


def _normal_terms(z: Array, passed: Array, failed: Array) -> tuple[Array, Array, Array]:
    log_pass, log_fail = special.log_ndtr(-z), special.log_ndtr(z)
    log_density = -(z**2 + np.log(2 * np.pi)) / 2
    down, up = np.exp(log_density - log_pass), np.exp(log_density - log_fail)
    return (
        passed * log_pass + failed * log_fail,
        failed * up - passed * down,
        passed * down * (down - z) + failed * up * (up + z),
    )


def _logistic_log_pass(z: Array) -> Array:
    return special.log_expit(-z)


def _logistic_terms(z: Array, passed: Array, failed: Array) -> tuple[Array, Array, Array]:
    log_pass, log_fail = special.log_expit(-z), special.log_expit(z)
    return (
        passed * log_pass + failed * log_fail,
        failed * np.exp(log_pass) - passed * np.exp(log_fail),
        (passed + failed) * np.exp(log_pass + log_fail),
    )


_WEIBULL = (_weibull_log_pass, _weibull_log_fail, _weibull_z_at, _weibull_terms, _weibull_density)
WEIBULL = Family("weibull", *_WEIBULL)
FAMILIES = {
    "weibull": WEIBULL,
    "exponential": Family("exponential", *_WEIBULL, fixed_shape=True),
    "lognormal": Family(
        "lognormal",
        _normal_log_pass,
        special.log_ndtr,
        special.ndtri,
        _normal_terms,
        _normal_density,
    ),
    "loglogistic": Family(
        "loglogistic",
        _logistic_log_pass,
        special.log_expit,
        special.logit,
        _logistic_terms,
        _logistic_density,
    ),
}


def family_named(key: str) -> Family:
    require_among(FAMILIES, key, "Unknown distribution {name!r}. Choose from {names}.")
    return FAMILIES[key]
