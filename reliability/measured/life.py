"""The life of one characteristic: the choice of a path, the worst lot, and what may be claimed."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import ndtr, ndtri

from reliability.errors import Cautions, require, require_among
from reliability.heat import BOLTZMANN
from reliability.measured.bounds import Bounds, Demand
from reliability.measured.checks import cautions_on
from reliability.measured.drift import Drift, fit_drift
from reliability.measured.paths import PATHS, Path
from reliability.measured.sample import Sample
from reliability.numerics import Array

AS_GOOD, RULED_OUT = 4, 10
"""In AIC, behind the best path."""
_AS_SHORT = 1.02  # of lives this close, the simpler path is named
_MOST_CELLS_FOR_AN_ORDER = 5000


@dataclass(frozen=True)
class MeasuredLife:
    """`claim` is the bound `lower`, held to `limit`. A figure that `status` rules out is NaN.

    `lot` gets there first, and is None where the lots share a line; `params` are its path's.
    `by_lot` has each lot's estimate, bound and claim. `warnings` puts `cautions` in words.
    """

    estimate: float
    lower: float
    claim: float
    limit: float
    status: str
    path: str | None = None
    pooling: str | None = None
    lot: str | None = None
    params: dict[str, float] = field(default_factory=dict)
    by_lot: dict[str, tuple[float, float, float]] = field(default_factory=dict, repr=False)
    warnings: tuple[str, ...] = ()
    cautions: Cautions = field(default_factory=dict, repr=False, compare=False)


def fit_paths(sample: Sample, key: str | None, criterion: str) -> dict[str, Drift]:
    """Every path that suits the values; none where the ages cannot show a drift."""
    require_among(PATHS, key or "linear", "Unknown choice {name!r}. Choose from {names}.")
    drifts: dict[str, Drift] = {}
    if _points(sample) > 1 + sample.is_heated:
        for path in PATHS.values():
            if _suits(path, sample, key, drifts):
                drifts[path.key] = fit_drift(sample, path, criterion)
        richest = drifts[key if key in drifts else "linear"].richest  # or their fits do not compare
        drifts = {name: drift for name, drift in drifts.items() if drift.richest == richest}
    require(
        not (key and drifts) or key in drifts,
        "This path needs values above 0, and a reaction also needs falling values at enough ages.",
    )
    return drifts


def _points(sample: Sample) -> int:
    return len(set(zip(sample.cells.age, sample.cells.kelvin)))


def _suits(path: Path, sample: Sample, key: str | None, drifts: dict[str, Drift]) -> bool:
    positive, cells = bool((sample.value > 0).all()), sample.cells
    if path.power > 1 and cells.is_heated:  # its coverage in oven trials has not been measured
        return key == path.key
    if not path.has_order:
        return positive or not path.logged
    wanted = key == path.key or (cells.is_heated and len(cells.age) <= _MOST_CELLS_FOR_AN_ORDER)
    if not (wanted and positive and _points(sample) > 3 + cells.is_heated):
        return False
    return drifts["linear"].model.fit.lines.slope.mean() < 0


def life_of(
    sample: Sample, drifts: dict[str, Drift], key: str | None, demand: Demand
) -> MeasuredLife:
    """By the named path, or else by the most cautious of those that fit."""
    low, high = demand.limits
    outside, notes = (sample.value < low) | (sample.value > high), Cautions()
    outside &= sample.kelvin < sample.storage + 0.5  # an oven is meant to drive them out
    if outside.any():
        notes["values_outside"] = {"count": int(outside.sum()), "age": sample.age[outside].min()}
    if not drifts:
        return replace(_without_a_path(sample, demand), cautions=notes)
    best = min(drifts, key=lambda name: drifts[name].aic)
    behind = {name: drift.aic - drifts[best].aic for name, drift in drifts.items()}
    close = [name for name in drifts if behind[name] < (RULED_OUT if name == "linear" else AS_GOOD)]
    lives = {name: life_on(drifts[name], demand) for name in {*close, key or best}}
    # Chance often makes a curve fit a little better than a true line, so the line stays in.
    # A path that speeds up stays in until a likelihood-ratio test at the confidence rejects it.
    as_the_line, not_rejected = behind.get("linear", np.inf), ndtri(demand.confidence) ** 2
    likely = [
        name
        for name in close
        if behind[name] <= as_the_line or (PATHS[name].power > 1 and behind[name] < not_rejected)
    ]
    shortest = np.min([lives[name].lower for name in likely])
    life = lives[key or next(n for n in likely if not lives[n].lower > _AS_SHORT * shortest)]
    drift = drifts[str(life.path)].final
    if drift.has_scatter:
        notes |= cautions_on(drift, demand) | _of_occasions(sample, life, demand)
    if life.claim > 0:
        ranked = sorted((lives[name] for name in close), key=lambda other: other.claim)
        least, most = ranked[0], ranked[-1]
        if least.claim < 0.8 * life.claim:
            notes["shorter_path"] = {"path": least.path, "life": least.claim}
        elif 0.8 * most.claim > life.claim:
            notes["longer_path"] = {"path": most.path, "life": most.claim}
        if life.path not in close:
            notes["better_path"] = {"path": best}
        notes |= _of_reach(life, drift)
    return replace(life, cautions=notes)


def _of_occasions(sample: Sample, life: MeasuredLife, demand: Demand) -> Cautions:
    """ICH Q1E takes rounds to be independent. This is the claim if those of an occasion are not."""
    if demand.criterion != "mean" or sample.is_heated:
        return {}
    guarded = fit_drift(sample, PATHS[str(life.path)], demand.criterion, guard=True)
    claim = life.claim if guarded.allows_for == "rounds" else life_on(guarded, demand).claim
    return {"occasions_shorten": {"life": claim}} if claim < life.claim else {}


def _of_reach(life: MeasuredLife, drift: Drift) -> Cautions:
    oldest, cells = drift.age_in_store.max(), drift.sample.cells
    found: Cautions = {}
    if life.lower > life.limit:
        found["measured_limited"] = {"factor": life.limit / oldest, "oldest": oldest}
    if life.claim > oldest:
        found["path_extrapolated"] = {"oldest": oldest}
    if cells.is_heated and life.claim > cells.age[cells.heat <= 0.02].max(initial=0):
        found["rests_on_arrhenius"] = {}
    return found


def _without_a_path(sample: Sample, demand: Demand) -> MeasuredLife:
    """One age shows no drift, but it can show that the demand is not met."""
    (low, high), count = demand.limits, sample.count.sum()
    mean = np.average(sample.value, weights=sample.count)
    squares = sample.squares.sum() + sample.count @ (sample.value - mean) ** 2
    meets = low <= mean <= high
    if demand.criterion == "rounds" and squares:
        share = np.diff(ndtr((np.array([low, high]) - mean) / np.sqrt(squares / (count - 1))))
        meets = share[0] >= demand.target
    claim, limit = np.nan if meets else 0.0, demand.extrapolation * sample.age.max()
    return MeasuredLife(np.nan, claim, claim, limit, "one_age" if meets else "outside")


def life_on(drift: Drift, demand: Demand) -> MeasuredLife:
    drift = drift.final
    bounds, limit = Bounds(drift, demand), demand.extrapolation * float(drift.age_in_store.max())
    has_limits = np.isfinite(demand.limits).any()
    unknown = np.full(len(bounds.youngest), np.nan)
    estimates, lowers = (bounds.estimates, bounds.lowers) if has_limits else (unknown, unknown)
    worst = bounds.worst if has_limits else 0
    if not has_limits:
        status = "no_limit"
    elif (estimates < bounds.youngest[:, 0]).any() or not estimates.all():
        status = "outside"
    elif not drift.has_scatter:
        status = "no_scatter"
    elif not drift.tests["drift"] < 0.05:
        status = "no_drift"
    else:
        status = "drifts_away" if np.isinf(estimates).all() else "ok"
    claims, lots, pooling = np.minimum(lowers, limit), drift.sample.lots, drift.model.pooling
    each: Array = np.broadcast_to(np.c_[estimates, lowers, claims], (len(lots), 3))
    return MeasuredLife(
        float(estimates.min()),
        float(lowers.min()),
        float(claims.min()),
        limit,
        status,
        drift.path.key,
        pooling,
        None if pooling == "one_line" else str(lots[worst]),
        parameters(drift, worst),
        dict(zip(lots.tolist(), map(tuple, each.tolist()))),
    )


def parameters(drift: Drift, line: int) -> dict[str, float]:
    """Of intercept + slope * age ** power, or of c0 (1 - (1 - n) k age) ** (1 / (1 - n)).

    They hold at the storage temperature, where k = exp(k1 - k2 / T).
    """
    clock, lines = drift.model.clock, drift.model.fit.lines
    energy, order, log_rate = drift.model.kinetics
    level, slope, centre = (values[line, 0] for values in (lines.level, lines.slope, lines.centre))
    start, speed = level - slope * centre, np.exp(-energy * clock.hottest)
    speed /= clock.span**drift.path.power
    found = {"intercept": start, "slope": slope * speed}
    if drift.path.has_order:
        found = {"c0": start, "n": order, "k": np.exp(log_rate + slope / start) * speed}
    elif drift.path.key == "linear" and drift.sample.is_heated and slope < 0 < start:
        found |= {"c0": start, "n": 0, "k": -slope * speed / start}
    if drift.sample.is_heated:
        found |= {"activation_energy": energy, "temperature": drift.sample.storage}
        if found.get("k"):
            k2 = energy / BOLTZMANN
            found |= {"k1": np.log(found["k"]) + k2 / drift.sample.storage, "k2": k2}
    return {name: float(value) for name, value in (found | {"sigma": drift.sigma}).items()}
