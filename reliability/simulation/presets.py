"""The studies of the three papers, and the study of a programme that has been run."""

import math

import numpy as np

from reliability.language import N_
from reliability.numerics import Array
from reliability.oneshot.bayes.posterior import draws, mean_parameters, posterior_of
from reliability.oneshot.bayes.priors import MeanLifePrior, Priors
from reliability.oneshot.fitting.life import LifeModel
from reliability.oneshot.fitting.trials import Trials
from reliability.simulation.design import CURVE_ESTIMATORS, Case, Study, stretched
from reliability.simulation.study import blocks, simulate
from reliability.simulation.truths import LineTruth, WeibullTruth


def _muns_prior(scale: float, shape: float = 1.5) -> Priors:
    first, second = math.gamma(1 + 1 / shape), math.gamma(1 + 2 / shape)
    return Priors(weibull=MeanLifePrior(scale * first, scale * math.sqrt(second - first**2)))


PRESETS = {
    "ryu": Study(
        cases=tuple(
            Case(name=name, truth=WeibullTruth(scale=25, shape=shape))
            for name, shape in zip("ABC", (1.4, 2.8, 4.2))
        ),
        ages=(tuple(range(11, 21)),),
        tested=(1, 4, 8, 10, 40, 80),
        replications=15_000,
    ),
    "son": Study(
        cases=tuple(
            Case(name=name, truth=LineTruth(start=0.8 + drop, drop=drop))
            for name, drop in zip("abc", (0.005, 0.015, 0.025))
        ),
        ages=tuple(tuple(range(gap, 21, gap)) for gap in (5, 2, 1)),
        tested=(1, 4, 20, 40, 80),
        priors=Priors(ceiling=0.8),
    ),
    "mun": Study(
        cases=tuple(
            Case(
                name=str(scale), truth=WeibullTruth(scale=30, shape=1.5), priors=_muns_prior(scale)
            )
            for scale in (20, 30, 40)
        ),
        ages=(tuple(range(2, 13, 2)),),
        tested=(5,),
        error_at=(50,),
        estimators=CURVE_ESTIMATORS,
    ),
}


def programme_study(trials: Trials, most_ages: int, priors: Priors) -> Study:
    """The programme as it is, and with more rounds, more ages, or both.

    The truth is the fitted Weibull, or the posterior median where the fit has no maximum.
    """
    fit, trials = LifeModel().fit(trials), trials.grouped(most_ages)
    scale, shape, initial = fit.scale, fit.shape, fit.initial_reliability
    if fit.status != "ok":
        scale, shape = np.median(draws(posterior_of(trials, priors.weibull), 1001), axis=1)
        initial = 1.0
    ages, level = [tuple(trials.age)], trials.tested.mean()
    if len(trials.age) > 1:
        ages += [tuple(stretched(ages[0], times * len(trials.age))) for times in (2, 3)]
    return Study(
        cases=(
            Case(name=N_("Fitted"), truth=WeibullTruth(scale=scale, shape=shape, initial=initial)),
        ),
        ages=tuple(ages),
        tested=(level, 2 * level, 4 * level),
        shares=tuple(trials.tested),
        priors=priors,
    )


def plug_in(study: Study, case: Case) -> Array:
    """Mun's own summary, on the study's datasets: the mean shape, and the MSE of the curve that
    has the posterior means of 1 / scale and of the shape as its parameters."""
    (age,), sums = study.error_at, np.zeros(2)
    for block in blocks(study):
        batch, weight = simulate(study, (case, study.ages[0], study.tested[0]), block)
        rate, shape = mean_parameters(batch, (case.priors or study.priors).weibull)
        error = np.exp(-((age * rate) ** shape)) - case.truth.reliability(age)
        sums += np.array([shape, error**2]) @ weight
    return sums / study.replications
