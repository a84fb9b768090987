"""Shelfwise's library. The names in `__all__` are its public interface; the modules are not."""

from reliability.errors import InputError
from reliability.library import compare_groups, fit_intensity, measured_life, shelf_life
from reliability.oneshot.bayes.posterior import bayes_weibull
from reliability.oneshot.bayes.priors import (
    DefaultPrior,
    EarlierResultsPrior,
    MeanLifePrior,
    Priors,
    RangePrior,
)
from reliability.oneshot.bounds.demonstration import demonstration_rounds
from reliability.oneshot.estimators import estimate_reliability
from reliability.oneshot.fitting.life import fit_inspections, fit_life, fit_weibull
from reliability.questions.yearly_review.library import review_stock
from reliability.rates.pooling import pool_rates
from reliability.repairable.forecast import current_mtbf
from reliability.simulation.design import Case, Study
from reliability.simulation.study import run_study
from reliability.simulation.truths import LineTruth, LognormalTruth, TableTruth, WeibullTruth
from reliability.tables.library import read_table

__version__ = "0.3.0"

__all__ = [
    "Case",
    "DefaultPrior",
    "EarlierResultsPrior",
    "InputError",
    "LineTruth",
    "LognormalTruth",
    "MeanLifePrior",
    "Priors",
    "RangePrior",
    "Study",
    "TableTruth",
    "WeibullTruth",
    "bayes_weibull",
    "compare_groups",
    "current_mtbf",
    "demonstration_rounds",
    "estimate_reliability",
    "fit_inspections",
    "fit_intensity",
    "fit_life",
    "fit_weibull",
    "measured_life",
    "pool_rates",
    "read_table",
    "review_stock",
    "run_study",
    "shelf_life",
]
