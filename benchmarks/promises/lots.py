"""Stocks whose lots differ: the shelf life, accelerated ageing, and the advice on each lot."""

import datetime as dt
from itertools import product

import numpy as np

from benchmarks.promises import Check
from benchmarks.promises.pooled import one_more_failure
from reliability import shelf_life
from reliability.heat import heat_of
from reliability.oneshot.bounds.calibration import calibrated_life
from reliability.oneshot.bounds.monotone import LEAST_SHAPE
from reliability.oneshot.bounds.profile import Profile
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.trials import pool
from reliability.oneshot.lots.curves import lot_curves, own_curves
from reliability.questions import AcceleratedAgeing, Lots
from reliability.questions.common.settings import Goal
from reliability.questions.lots.settings import Settings
from tests.stocks import ask, records, simulated, stock_life, surveyed

DESIGNS = [(4, 3, 50), (4, 1, 40), (10, 3, 20), (12, 1, 40), (40, 2, 20)]  # lots, tests, rounds


def stock(count, tests, rounds, sigma, shape, seed):
    lot, age, failed, _ = surveyed(np.random.default_rng(seed), count, tests, rounds, sigma, shape)
    life = shelf_life(age, rounds, failed, lot=lot)
    tenth_lot = stock_life(0, shape) * np.exp(-1.28155 * sigma)
    return {
        "The bound holds": life.lower <= stock_life(sigma, shape),
        "The age for 9 lots in 10 holds": life.nine_in_ten <= tenth_lot,
    }


def alike(count, tests, rounds, seed):
    lot, age, failed, _ = surveyed(np.random.default_rng(seed), count, tests, rounds, 0)
    pooled = calibrated_life(Profile(LifeModel(), pool(age, rounds, failed), LEAST_SHAPE), 0.9, 0.9)
    lower = shelf_life(age, rounds, failed, lot=lot).lower
    return {"Median bound / the unguarded pooled one": lower / pooled if pooled else np.nan}


def bad_news(count, tests, rounds, seed):
    rng = np.random.default_rng(seed)
    lot, age, failed, _ = surveyed(rng, count, tests, rounds, 0.3)
    before, after = (
        shelf_life(age, rounds, counts, lot=lot).lower
        for counts in (failed, one_more_failure(failed, rounds, rng))
    )
    return {"One more failure lengthens it": after - before > 0.05 * age.max()}


def _ovens(count, crossed, sigma, rng):
    """Three ages in the store and in each of three ovens: shape 2.5, scale 30 years, 0.7 eV."""
    kelvin = np.repeat([293.15, 323.15, 333.15, 343.15], 3)
    age = np.array([4, 8, 12, 0.5, 1, 2, 0.25, 0.5, 1, 0.1, 0.25, 0.5])
    lot = np.arange(12) % count if crossed else np.arange(12) * count // 12
    scale = 30 * np.exp(sigma * rng.normal(size=count))[lot]
    hazard = (age * np.exp(0.7 * heat_of(kelvin, 293.15)) / scale) ** 2.5
    failed = rng.binomial(30, -np.expm1(-hazard))
    return {"lot": lot, "age": age, "temp_k": kelvin, "tested": 30, "failed": failed}


def _heated_life(columns):
    return ask(AcceleratedAgeing, records(**columns)).result.life


def ovens(count, crossed, sigma, seed):
    life = _heated_life(_ovens(count, crossed, sigma, np.random.default_rng(seed)))
    return {"The bound holds": life.lower <= stock_life(sigma)}


def bad_news_in_ovens(count, seed):
    rng = np.random.default_rng(seed)
    columns = _ovens(count, True, 0, rng)
    before = _heated_life(columns)
    after = _heated_life(columns | {"failed": one_more_failure(columns["failed"], 30, rng)})
    oldest = before.limit / Goal().extrapolation
    return {"One more failure lengthens it": after.lower - before.lower > 0.05 * oldest}


def each_lot(count, sigma, seed):
    lots, scale = simulated(np.random.default_rng(seed), count, sigma)
    age, true = np.full(count, 20.0), np.exp(-((20 / scale) ** 2.5))
    lower = lot_curves(lots).reliability(age, 0.9)[1]
    own = own_curves(lots).reliability(age, 0.9)[1]
    worst = true <= np.quantile(true, 0.1)
    return {
        "A lot's bound holds": np.mean(lower <= true),
        "The same for the worst tenth of lots": np.mean((lower <= true)[worst]),
        "Their bound from own rounds holds": np.mean((own <= true)[worst]),
    }


def advice(sigma, seed):
    """Thirty lots, each last tested up to fifteen years before the date of the advice."""
    rng = np.random.default_rng(seed)
    lot, age, failed, scale = surveyed(rng, 30, 2, 20, sigma, oldest=14)
    now = np.maximum.reduceat(age, np.arange(0, 60, 2)) + rng.integers(0, 16, 30)
    made = [f"{2026 - years:.0f}-07-01" for years in now[lot]]
    dataset = records(lot=lot, made=made, age=age, tested=20, failed=failed)
    told = ask(Lots, dataset, Settings(date=dt.date(2026, 7, 1))).lots
    below = np.exp(-((now / scale) ** 2.5))[told.lot.astype(int)] < 0.9
    words = told.recommendation[below]
    return {
        "A lot below the target is told keep": words.eq("keep").mean(),
        "It is told keep or issue first": words.isin(["keep", "issue first"]).mean(),
    }


CHECKS = [
    Check(
        "lots",
        "4 to 40 lots, spread 0 to 0.6",
        stock,
        [(*d, sigma, 2.5) for d, sigma in product(DESIGNS, (0, 0.3, 0.6))]
        + [(*d, sigma, 1.2) for d, sigma in product(DESIGNS[::2], (0.3, 0.6))],
        120,
    ),
    Check("alike", "10 to 40 lots, all alike", alike, [*DESIGNS[2:], (10, 1, 10)], 51),
    Check("lots_news", "4 to 12 lots, spread 0.3", bad_news, [*DESIGNS[:4], (8, 2, 5)], 60),
    Check("ovens", "Ovens, one lot", ovens, [(1, True, 0)], 100),
    Check("ovens", "Ovens, lots in several", ovens, [(4, True, 0.3), (6, True, 0.6)], 50),
    Check("ovens", "Ovens, each lot in one", ovens, [(4, False, 0.3), (12, False, 0.6)], 50),
    Check("ovens_news", "Ovens, 1 or 4 lots", bad_news_in_ovens, [(1,), (4,)], 30),
    Check(
        "each_lot",
        "4 to 40 lots of 20 rounds, spread 0.15 to 0.5",
        each_lot,
        [(40, 0.15), (40, 0.25), (40, 0.5), (10, 0.25), (4, 0.25)],
        200,
    ),
    Check("advice", "30 lots last tested up to 15 years ago", advice, [(0.15,), (0.35,)], 100),
]
