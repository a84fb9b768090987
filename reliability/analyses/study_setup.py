"""From the settings, and perhaps the loaded data, to a Monte Carlo study."""

import numpy as np

from reliability.analyses import stock as stocks
from reliability.analyses.estimates import MOST_AGES
from reliability.analyses.finding import number
from reliability.analyses.settings import CustomStudy, Settings
from reliability.analyses.typed import typed_numbers, typed_rows
from reliability.errors import require
from reliability.oneshot.life import LifeModel
from reliability.oneshot.posterior import draws, posterior_of
from reliability.oneshot.priors import Priors
from reliability.simulation import truths
from reliability.simulation.design import Case, Study, require_size, stretched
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


def require_interactive(study: Study) -> None:
    require_size(study, 10**8, "save the study and run it with the shelfwise command")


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
    rows = typed_rows(custom.table, "the true curve", "an age, then a reliability")
    for row, (_, reliability) in rows:
        require(reliability <= 1, f"Row {row} of the true curve needs a reliability from 0 to 1.")
    points = [point for _, point in rows]
    require(len(points) > 1, "The true curve needs at least two rows.")
    return truths.TableTruth(points=tuple(points))
