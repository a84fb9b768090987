"""The public functions whose results hold sentences as well as numbers and codes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from reliability.errors import require_among
from reliability.groups import CONFIDENCE, GroupComparison
from reliability.language.codes import worded
from reliability.measured import life as measured
from reliability.measured.bounds import Demand
from reliability.measured.sample import sample_of
from reliability.oneshot.bayes.priors import DEFAULT_PRIOR, WeibullPrior
from reliability.oneshot.bounds.shelf import (
    EXTRAPOLATION,
    METHODS,
    ShelfLife,
    Terms,
    life_of,
    pooled_life,
)
from reliability.oneshot.fitting.trials import pool_one
from reliability.oneshot.lots.groups import compare_lives
from reliability.oneshot.lots.model import stored_lots
from reliability.oneshot.lots.populations import populations_of
from reliability.repairable.fitting import IntensityFit, Segments, fit_model
from reliability.repairable.history import of_systems
from reliability.repairable.models import model_named


def shelf_life(
    age: ArrayLike,
    tested: ArrayLike,
    failed: ArrayLike,
    *,
    lot: ArrayLike | None = None,
    target: float = 0.9,
    confidence: float = 0.9,
    extrapolation: float = EXTRAPOLATION,
    method: str = "calibrated",
    prior: WeibullPrior = DEFAULT_PRIOR,
    initial_duds: bool = False,
) -> ShelfLife:
    """The age at which reliability falls to a target, with a one-sided lower bound.

    Parameters
    ----------
    age, tested, failed
        For each row of results: the age at the test, the rounds tested, and those that failed.
        Rows may share an age. `tested` may be one number for all.
    lot
        Each row's lot. The bound is then for a round from a lot drawn at random.
    target, confidence
        The share of rounds that must be sound, and how sure the one-sided bound is.
    extrapolation
        No life is claimed beyond this multiple of the oldest age tested.
    method
        "calibrated" is the guarded likelihood ratio. "posterior" uses `prior`. "likelihood_ratio"
        and "wald" are the textbooks' bounds, which take the lots to be alike.
    prior
        For the method "posterior" alone.
    initial_duds
        Whether rounds may already have been close to the target when new.

    Returns
    -------
    ShelfLife
        `claim` is the figure to quote: the bound `lower`, held to `limit`. It also has `estimate`,
        `nine_in_ten`, `method`, `status`, `supported` and `warnings`. Read the warnings.

    Examples
    --------
    >>> age, failed = [2, 4, 6, 8, 10, 12], [0, 0, 1, 0, 1, 2]
    >>> life = shelf_life(age, 5, failed, method="likelihood_ratio")
    >>> round(life.estimate, 2), round(life.claim, 2)
    (7.1, 3.62)
    """
    terms = Terms(target, confidence, extrapolation)
    require_among(METHODS, method, "Unknown method {name!r}. Choose from {names}.")
    trials, prior = pool_one(age, tested, failed), prior if method == "posterior" else DEFAULT_PRIOR
    lots = None if lot is None else populations_of(stored_lots(lot, age, tested, failed), prior)
    lots = lots and lots.sound_when_new(target, confidence)
    found = pooled_life(trials, lots, target, confidence, method, prior, initial_duds)
    life = life_of(trials, lots, terms, method, initial_duds, found)
    return replace(life, warnings=tuple(worded(life.cautions)))


def compare_groups(
    age: ArrayLike,
    tested: ArrayLike,
    failed: ArrayLike,
    group: ArrayLike,
    *,
    lot: ArrayLike | None = None,
    confidence: float = CONFIDENCE,
) -> GroupComparison:
    """Test whether groups, such as makers, differ in life, and by what ratio.

    The groups share a Weibull shape. The test and the intervals are by the likelihood ratio.
    Rounds tested at age 0 do not enter.

    Parameters
    ----------
    age, tested, failed : array_like
        For each row, the age, and the numbers of rounds tested and failed.
    group : array_like
        Each row's group, of which there may be 2 to 12.
    lot : array_like, optional
        Each row's lot. Give it if there are lots, or chance differences between them will read as
        a difference between the groups.
    confidence : float, optional
        Of the two-sided intervals. The default is 0.95.

    Returns
    -------
    GroupComparison
        status : str
            "ok"; "no_ratio", with a p-value alone, if the results fix no shape; or, with neither,
            "confounded" (no ages in common), "too_few" (lots) or "no_failures" (or no passes).
        p_value : float
            Of all groups having one life. `differ` is whether it is below 1 - `confidence`.
        reference : str
            The first group by name that has both failures and passes.
        ratio, lower, upper : dict
            By each group's name, as text: its life over the reference's, and the interval.
        shape, shape_p_value : float
            The shared shape, and the p-value of its being shared.
        left_out : dict
            The groups that could not be compared, each with its status.

    Examples
    --------
    >>> from reliability import compare_groups
    >>> age, maker = [5, 10, 15, 20] * 2, ["A"] * 4 + ["B"] * 4
    >>> found = compare_groups(age, [50] * 8, [0, 2, 5, 9, 1, 5, 12, 21], maker)
    >>> print(f"p = {found.p_value:.4f}")
    p = 0.0004
    >>> print(f"{found.ratio['B']:.2f} ({found.lower['B']:.2f} to {found.upper['B']:.2f})")
    0.66 (0.46 to 0.84)
    """
    return compare_lives(age, tested, failed, group, lot, confidence=confidence)


def measured_life(
    age: ArrayLike,
    value: ArrayLike,
    *,
    lower_limit: float | None = None,
    upper_limit: float | None = None,
    lot: ArrayLike | None = None,
    occasion: ArrayLike | None = None,
    temperature: ArrayLike | None = None,
    use_temperature: float | None = None,
    path: str | None = None,
    criterion: str = "rounds",
    target: float = 0.9,
    confidence: float = 0.9,
    extrapolation: float = EXTRAPOLATION,
) -> measured.MeasuredLife:
    """The age until which the target share of the worst lot's rounds is within the limits.

    Parameters
    ----------
    age, value
        For each round: its age, and the value that was measured.
    lower_limit, upper_limit
        Of the specification. Give one or both.
    lot, occasion
        Each round's lot, and the name of the day on which it was measured.
    temperature, use_temperature
        In kelvin: that at which each round was aged, and that of the store, by default the coolest.
    path
        "linear", "exponential", "root", "log_root", "square", "cube" or "nth_order". By default it
        is the one with the shortest life among those that fit.
    criterion
        "rounds" for the target share, or "mean" for ICH Q1E's bound on the mean.
    target, confidence
        The share of rounds that must be sound, and how sure the one-sided bound is.
    extrapolation
        No life is claimed beyond this multiple of the oldest age tested.

    Returns
    -------
    MeasuredLife
        With `claim`, `lower`, `estimate`, `status`, `params`, `path`, `pooling`, the limiting `lot`
        and `warnings`.

    Examples
    --------
    >>> age, value = [0, 0, 5, 5, 10, 10], [101, 99, 96, 94, 91, 89]
    >>> life = measured_life(age, value, lower_limit=92, path="linear", criterion="mean")
    >>> round(life.estimate, 2), bool(life.claim < life.estimate)
    (8.0, True)
    """
    demand = Demand(lower_limit, upper_limit, criterion, target, confidence, extrapolation)
    sample = sample_of(
        age, value, lot=lot, kelvin=temperature, storage=use_temperature, date=occasion
    )
    life = measured.life_of(sample, measured.fit_paths(sample, path, criterion), path, demand)
    return replace(life, warnings=tuple(worded(life.cautions)))


def fit_intensity(
    time: ArrayLike,
    *,
    model: str = "power_law",
    end: float | Mapping[Any, float] | None = None,
    system: ArrayLike | None = None,
) -> IntensityFit:
    """Fit one model of a repairable system's failure intensity, by maximum likelihood.

    Parameters
    ----------
    time
        The cumulative times of the failures. Every system is watched from time 0.
    model
        "power_law", "ggo", "yamada", "nn", "two_segment", "splp_lip", "constant", "goel_okumoto",
        "log_linear", "bathtub" or "plateau".
    end
        The end of observation: one time for all, or a time for each system by name, those without
        failures included. A system with no end stops at its last failure.
    system
        The name of each failure's system, for a fleet.

    Returns
    -------
    IntensityFit
        With `status`, `params`, `loglik`, `aicc`, `intensity(time)` and `cumulative(time)`. Unless
        `status` is "ok", `reason` says why there is no fit.

    Examples
    --------
    >>> time = [3, 9, 20, 25, 41, 50, 69, 91, 128, 151]
    >>> fit_intensity(time, model="constant", end=200).params
    {'rate': 0.05}
    """
    fit = fit_model(model_named(model), of_systems(time, end, system), Segments())
    return replace(fit, reason="".join(worded(fit.obstacle)))
