"""The model of lots on a plain grid, as the manual states it, for lots tested at AGES."""

from itertools import product

import numpy as np
from scipy import stats

from tests.stocks import AGES


class LotsOnAGrid:
    """`kernel` has a row for each mean and spread, with its share of lots at each `level`."""

    def __init__(self, lots):
        self.lots, self.level = lots, np.linspace(-20, 14, 681)
        axes = np.meshgrid(np.arange(-6, 3, 0.15), np.arange(0.05, 5, 0.1))
        mean, spread = (axis.ravel() for axis in axes)
        self.kernel = stats.norm.pdf(self.level, mean[:, None], spread[:, None])
        self.kernel /= self.kernel.sum(axis=1, keepdims=True)
        self.prior = stats.gumbel_l.pdf(mean) * stats.halfnorm.pdf(spread, scale=1.5)

    def hazard(self, age, shape, duds):
        return duds + np.exp(np.add.outer(self.level, shape * np.log(age / AGES[-1])))

    def cases(self):
        """Each shape and duds, with each lot's likelihood at each level, and the prior."""
        lots = self.lots
        for shape, root in product(np.geomspace(0.4, 16, 40), np.arange(0.015, 0.45, 0.03)):
            failing = -np.expm1(-self.hazard(lots.age, shape, root**2))
            own = stats.binom.pmf(lots.failed, lots.tested, failing)
            prior = stats.norm.pdf(np.log(shape / 3) / 0.75) * stats.norm.pdf(root / 0.15)
            yield shape, root**2, own.reshape(-1, lots.count, 4).prod(axis=2), self.prior * prior
