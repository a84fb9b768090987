"""How often the other bounds and tests hold, on simulated data with a known truth.

python -m benchmarks.calibration [lots | arrhenius | repairable]
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from reliability.oneshot.arrhenius import by_temperature, heat_of, stacked
from reliability.oneshot.calibration import MOST_AGES, calibrated_life
from reliability.oneshot.lots import fit_spread, lot_curves
from reliability.oneshot.profile import Profile
from reliability.oneshot.shelf import LEAST_SHAPE
from reliability.repairable import forecast
from reliability.repairable.fitting import Segments, fit_model, found
from reliability.repairable.goodness import goodness
from reliability.repairable.models import MODELS
from reliability.repairable.simulate import curve_of, draw_history
from tests.oneshot.test_lots import simulated
from tests.repairable.test_fitting import TRUE


def lots(count, sigma, seed):
    """Lots of 20 rounds, five at each of ages 5, 10, 15 and 20; scale 30, shape 2.5."""
    data, scale = simulated(np.random.default_rng(seed), count, sigma)
    curves, true = lot_curves(data), np.exp(-((20 / scale) ** 2.5))
    estimate, lower = curves.reliability(np.full(count, 20.0), 0.9)
    worst = true <= np.quantile(true, 0.1)
    return {
        "squared error": np.mean((estimate - true) ** 2),
        "of own rate": np.mean((1 - data.failed[3::4] / 5 - true) ** 2),
        "R bound holds": np.mean(lower <= true),
        "life bound holds": np.mean(curves.lower_life(0.9, 0.9) <= scale * (-np.log(0.9)) ** 0.4),
        "R bound holds, worst tenth": np.mean((lower <= true)[worst]),
    }


def arrhenius(rounds, seed):
    """The electro-explosive devices' design, with their fit as the truth."""
    age, kelvin = np.tile([10.0, 20, 30], 3), np.repeat([308.0, 318, 328], 3)
    hazard = (age * np.exp(0.342 * heat_of(kelvin, 298)) / 54.1) ** 1.21
    failed = np.random.default_rng(seed).binomial(rounds, -np.expm1(-hazard))
    groups = by_temperature(age, np.full(9, rounds), failed, kelvin)
    profile = Profile(*stacked(groups, 298, MOST_AGES), LEAST_SHAPE)
    return {
        "holds": calibrated_life(profile, 0.9, 0.9, profile) <= 54.1 * (-np.log(0.9)) ** (1 / 1.21)
    }


def repairable(key, seed):
    """One system with 40 failures expected. Histories whose fit has no maximum are left out."""
    truth, rng = curve_of(MODELS[key], TRUE[key], 100, 40), np.random.default_rng(seed)
    history = draw_history(truth, 1, rng=rng)
    if (fit := fit_model(MODELS[key], history, Segments())).status != "ok":
        return {"fitted": 0}
    now = forecast.current_intensity(history, found(fit), 0.9)
    coming, count = (
        forecast.coming_failures(history, found(fit), 20, 0.9),
        rng.poisson(truth.between(100, 120)),
    )
    return {
        "fitted": 1,
        "rejected at 5%": goodness(history, found(fit).curve, Segments(), 99, rng=rng).p_value
        <= 0.05,
        "intensity interval holds": now.lower <= truth.intensity(100) <= now.upper,
        "prediction holds": coming.lower <= count <= coming.upper,
    }


def time_a_thousand_lots():
    data, start = simulated(np.random.default_rng(0), 1000, 0.25)[0], time.perf_counter()
    curves, _ = lot_curves(data), fit_spread(data)
    fitted = time.perf_counter()
    curves.reliability(np.full(1000, 20.0), 0.9), curves.lower_life(0.9, 0.9)
    print(
        f"1,000 lots: fit {fitted - start:.2f} s, new thresholds "
        f"{time.perf_counter() - fitted:.2f} s"
    )


RUNS = {
    lots: ([(40, 0), (40, 0.15), (40, 0.25), (40, 0.5), (10, 0.25), (4, 0.25)], 400),
    arrhenius: ([(3,), (10,)], 500),
    repairable: ([(key,) for key in MODELS], 400),
}

if __name__ == "__main__":
    time_a_thousand_lots()
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as executor:
        for trial, (settings, count) in RUNS.items():
            for setting in settings if trial.__name__ in (sys.argv[1:] or [trial.__name__]) else ():
                rows = list(executor.map(partial(trial, *setting), range(count), chunksize=10))
                means = {
                    name: np.mean([r[name] for r in rows if name in r])
                    for name in max(rows, key=len)
                }
                print(
                    trial.__name__,
                    *setting,
                    f"({count} runs):",
                    *(f"{n} {v:.3g};" for n, v in means.items()),
                    flush=True,
                )
