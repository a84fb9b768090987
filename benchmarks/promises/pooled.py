"""The shelf life of a stock whose lots are alike."""

from functools import cache, lru_cache
from itertools import product

import numpy as np
from scipy.optimize import brentq

from benchmarks import coverage
from benchmarks.promises import Check
from reliability import shelf_life
from reliability.oneshot.bounds.calibration import calibrated_life
from reliability.oneshot.bounds.monotone import LEAST_SHAPE, monotone_life
from reliability.oneshot.bounds.profile import Profile
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.trials import pool

CELLS = list(product(coverage.DESIGNS, coverage.ROUNDS, coverage.SHAPES, coverage.TARGETS))
AGES = np.arange(4.0, 21, 4)
DATASETS = 2000


@lru_cache(maxsize=1)
def _cell(ages, rounds, shape, target):
    """Its datasets, and functions of their failures that remember their answers."""
    age, truth, failed = coverage.simulated(ages, rounds, shape, target, DATASETS)

    def remembering(function):
        return cache(lambda counts: function(pool(age, rounds, counts)))

    return (
        age,
        failed,
        remembering(lambda trials: coverage.default_holds(trials, truth, target)),
        remembering(lambda trials: monotone_life(LifeModel(), trials, target, 0.9)),
        remembering(lambda t: calibrated_life(Profile(LifeModel(), t, LEAST_SHAPE), target, 0.9)),
        truth,
    )


def holds(ages, rounds, shape, target, seed):
    _, failed, covers, *_ = _cell(ages, rounds, shape, target)
    return {"The bound holds": covers(tuple(failed[seed]))}


def one_more_failure(failed, rounds, rng):
    """With a pass turned into a failure, in a row drawn at random; unchanged if there is none."""
    worse = failed.copy()
    if (rows := np.flatnonzero(failed < rounds)).size:
        worse[rng.choice(rows)] += 1
    return worse


def bad_news(ages, rounds, shape, target, seed):
    age, failed, _, guarded, unguarded, truth = _cell(ages, rounds, shape, target)
    before = tuple(failed[seed])
    after = tuple(one_more_failure(failed[seed], rounds, np.random.default_rng(seed)))
    return {
        "One more failure lengthens it": guarded(after) - guarded(before) > 0.05 * age[-1],
        "Median guarded": guarded(before) / truth,
        "Median unguarded": unguarded(before) / truth,
    }


def cost_of_the_guard(table):
    """Cases whose unguarded median is under a twentieth of the true life give no ratio."""
    guarded, unguarded = table.pop("Median guarded"), table.pop("Median unguarded")
    ratio = guarded / unguarded.where(unguarded > 0.05)
    table["Ratio of the median bound to the unguarded one"] = ratio
    table["That median is over a tenth lower"] = 1.0 * (ratio < 0.9)
    return table


def _claim(reliability, age, rounds, seed, **options):
    failed = np.random.default_rng(seed).binomial(rounds, 1 - reliability(age))
    life = shelf_life(age, rounds, failed, **options)
    if reliability(0) <= 0.9:
        return {"No life is claimed": not life.supported, "Median claim, years": life.claim}
    return {"The claim holds": life.claim <= brentq(lambda t: reliability(t) - 0.9, 0, 1e3)}


def low_shape(rounds, seed):
    return _claim(lambda t: np.exp(-((t / 500) ** 0.5)), AGES, rounds, seed)


def late_ageing(onset, rounds, seed):
    """Slow ageing, and then a wear-out that takes the stock to the target at about that age."""

    def reliability(t):
        return np.exp(-((t / 150) ** 1.5) - 0.05 * (np.maximum(t - 20, 0) / (onset - 20)) ** 2)

    return _claim(reliability, AGES, rounds, seed)


def duds(share, rounds, tested_when_new, seed):
    age = np.r_[0, AGES] if tested_when_new else AGES
    return _claim(lambda t: (1 - share) * np.exp(-((t / 35) ** 2.5)), age, rounds, seed)


def duds_allowed_for(share, rounds, seed):
    return _claim(
        lambda t: (1 - share) * np.exp(-((t / 35) ** 2.5)), AGES, rounds, seed, initial_duds=True
    )


CHECKS = [
    Check("cells", "Weibull stock, lots alike", holds, CELLS, DATASETS),
    Check("bad_news", "The same", bad_news, CELLS, 17, cost_of_the_guard),
    Check("shape", "A true shape of 0.5", low_shape, [(1,), (5,), (20,), (80,)], 200),
    Check(
        "late",
        "Ageing sets in after the last test, at 20 years",
        late_ageing,
        list(product((21, 23, 26), (20, 200))),
        100,
    ),
    Check(
        "duds",
        "3% or 7% duds from new, default settings",
        duds,
        list(product((0.03, 0.07), (10, 50), (False, True))),
        50,
    ),
    Check(
        "duds",
        "The same with `initial_duds`",
        duds_allowed_for,
        list(product((0.03, 0.07), (10, 50))),
        30,
    ),
    Check("duds", "15% duds: below the target from new", duds, [(0.15, 10, 0), (0.15, 50, 0)], 50),
]
