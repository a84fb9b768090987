"""The default bound on units that are inspected again and again."""

from itertools import product

import numpy as np

from benchmarks.promises import Check
from reliability.oneshot.bounds.calibration import shows
from reliability.oneshot.bounds.monotone import monotone_life, profile_of
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.trials import pool
from reliability.questions import ShelfLife
from tests.stocks import ask, inspected, records, stock_life


def holds(units, visits, shape, failing, seed):
    """Without the guard against bad news, which can only lower the bound."""
    rng = np.random.default_rng(seed)
    since, age, failed, _, scale = inspected(rng, units, visits, shape, failing, leaving=0.3)
    profile, truth = (
        profile_of(LifeModel(), pool(age, 1, failed, since)),
        scale * 0.10536 ** (1 / shape),
    )
    return {"The bound holds": not shows(profile, truth, 0.9, 0.9)}


def bad_news(units, visits, shape, failing, seed):
    rng = np.random.default_rng(seed)
    since, age, failed, *_ = inspected(rng, units, visits, shape, failing)
    before = monotone_life(LifeModel(), pool(age, 1, failed, since), 0.9, 0.9)
    unit, visit = failed.argmin(), rng.integers(visits or 400) + 1
    age[unit], failed[unit] = 20 * visit / (visits or 400), 1
    since[unit] = 20 * (visit - 1) / visits if visits else age[unit]
    after = monotone_life(LifeModel(), pool(age, 1, failed, since), 0.9, 0.9)
    return {"One more failure lengthens it": after - before > 1}


def with_lots(units, lots, sigma, seed):
    rng = np.random.default_rng(seed)
    since, age, failed, lot, scale = inspected(rng, units, 5, 2.5, 0.3, sigma=sigma, lots=lots)
    life = ask(ShelfLife, records(lot=lot, age=age, since=since, tested=1, failed=failed)).life
    return {"The bound holds": life.lower <= stock_life(sigma) * scale / 30}


CHECKS = [
    Check(
        "inspections",
        "10 to 500 inspected units, 3% to 60% failing",
        holds,
        list(product((10, 40, 500), (0, 5), (1, 3), (0.03, 0.2, 0.6))),
        400,
    ),
    Check(
        "inspections",
        "The same, 10 or 100 units",
        bad_news,
        list(product((10, 100), (0, 5), [2], (0.03, 0.3))),
        25,
    ),
    Check("inspections", "Their lots differ", with_lots, [(60, 4, 0.3), (200, 10, 0.6)], 60),
]
