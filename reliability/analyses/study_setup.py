"""From the settings, and perhaps the loaded data, to a Monte Carlo study."""

import re

import numpy as np

from reliability.analyses import stock as stocks
from reliability.analyses.estimates import MOST_AGES
from reliability.analyses.finding import number
from reliability.analyses.settings import CustomStudy, Settings
from reliability.errors import InputError, require
from reliability.oneshot.life import LifeModel
from reliability.oneshot.posterior import draws, posterior_of
from reliability.oneshot.priors import Priors
from reliability.simulation import truths
from reliability.simulation.design import Case, Study, stretched
from reliability.simulation.presets import PRESETS

NAMES = {
    "programme": "My programme",
    "ryu": "Ryu 2010",
    "son": "Son 2011",
    "mun": "Mun 2013",
    "custom": "Custom",
}
TRENDS = {"constant": (1.0,), "rising": (1.0, 3.0), "falling": (3.0, 1.0)}
_ABOUT = {
    "ryu": "Weibull truth of scale 25 and shape 1.4, 2.8 or 4.2 (cases A, B, C); ages 11 to 20.",
    "son": "Reliability 0.8 at age 1, falling by 0.005, 0.015 or 0.025 a year (cases a, b, c).",
    "mun": "Weibull truth of scale 30 and shape 1.5. The case is the prior's scale, and the error "
    "is that of R(50).",
    "custom": "",
}
_RANGE = re.compile(r"(\S+) to (\S+)(?: by (\S+))?")


def build(settings: Settings, stock: stocks.Stock | None) -> tuple[Study, str]:
    """The chosen study, and a line on its truth. Only "programme" needs the stock."""
    run = settings.simulation
    if run.study == "programme":
        assert stock
        study, about = _programme(stock, settings)
    else:
        study = _custom(settings) if run.study == "custom" else PRESETS[run.study]
        about = _ABOUT[run.study]
    return rerun(study, run.replications, run.seed), about


def usual_replications(name: str) -> int:
    return (
        PRESETS[name].replications
        if name in PRESETS
        else Study.model_fields["replications"].default
    )


def rerun(study: Study, replications: int | None, seed: int | None) -> Study:
    changes = {"replications": replications, "seed": seed}
    return Study(**{**dict(study), **{key: v for key, v in changes.items() if v is not None}})


def _programme(stock: stocks.Stock, settings: Settings) -> tuple[Study, str]:
    """The programme as it is, and with twice the rounds, twice the ages, or both."""
    trials, priors = stock.trials.grouped(MOST_AGES), _priors(settings, stock.oldest)
    fit, source = LifeModel().fit(stock.trials), "fitted Weibull"
    scale, shape, initial = fit.scale, fit.shape, fit.initial_reliability
    if fit.status != "ok":
        scale, shape = np.median(draws(posterior_of(trials, priors.weibull), 1001), axis=1)
        initial, source = 1.0, "Bayesian Weibull, as the fit has no maximum"
    ages, level = [tuple(trials.age)], trials.tested.mean()
    if len(trials.age) > 1:
        ages.append(tuple(stretched(ages[0], 2 * len(trials.age))))
    truth = truths.WeibullTruth(scale=scale, shape=shape, initial=initial)
    study = Study(
        cases=(Case(name="Fitted", truth=truth),),
        ages=tuple(ages),
        tested=(level, 2 * level),
        shares=tuple(trials.tested),
        priors=priors,
    )
    about = f"The truth is the {source} (scale {number(scale)}, shape {number(shape)}), "
    about += "which suits P and BW."
    return study, " ".join([*stock.scope, about])


def _priors(settings: Settings, oldest: float) -> Priors:
    return stocks.all_priors(settings.age_priors, settings.life_prior, oldest)


def _custom_ages(custom: CustomStudy) -> tuple[tuple[float, ...], ...]:
    lines = filter(str.strip, custom.ages.splitlines())
    ages = tuple(tuple(sorted(typed_numbers(line, "Ages"))) for line in lines)
    require(
        ages and all(map(any, ages)), "Give one or more sets of ages, each with an age above 0."
    )
    return ages


def _custom(settings: Settings) -> Study:
    custom = settings.custom_study
    ages = _custom_ages(custom)
    return Study(
        cases=(Case(name="Custom", truth=_truth(custom)),),
        ages=ages,
        tested=tuple(sorted(typed_numbers(custom.tested, "Rounds per age"))),
        shares=TRENDS[custom.trend],
        priors=_priors(settings, max(map(max, ages))),
    )


def _truth(custom: CustomStudy) -> truths.Truth:
    if custom.truth == "weibull":
        return truths.WeibullTruth(scale=custom.scale, shape=custom.shape)
    if custom.truth == "lognormal":
        return truths.LognormalTruth(median=custom.median, sigma=custom.sigma)
    if custom.truth == "line":
        return truths.LineTruth(start=custom.start, drop=custom.drop)
    points = []
    for row, line in enumerate(custom.table.splitlines(), 1):
        if point := typed_numbers(line, f"Row {row} of the true curve"):
            require(
                len(point) == 2 and 0 <= point[1] <= 1,
                f"Row {row} of the true curve needs an age, then a reliability from 0 to 1.",
            )
            points.append((point[0], point[1]))
    require(len(points) > 1, "The true curve needs at least two rows.")
    return truths.TableTruth(points=tuple(points))


def typed_numbers(text: str, where: str) -> list[float]:
    """From a list such as "1, 2.5, 4 to 20 by 4"."""
    values: list[float] = []
    for part in map(str.strip, re.split("[,;]", text)):
        try:
            if span := _RANGE.fullmatch(part):
                first, last, step = (float(item or 1) for item in span.groups())
                count = int((last - first) / step + 1e-9) + 1
                if not (step > 0 and 0 < count <= 1000):
                    raise ValueError
                found = np.round(first + step * np.arange(count), 12).tolist()
            else:
                found = list(map(float, part.split()))
            if not all(0 <= value < np.inf for value in found):
                raise ValueError
        except (ValueError, ArithmeticError):
            raise InputError(
                f"{where}: '{part}' is not a number of 0 or more, or a range of up to 1,000 steps "
                "such as '2 to 20 by 2'."
            ) from None
        values += found
    return values
