"""Which lots to fire: each batch goes where it most lowers the cost of wrong decisions.

Withholding a good round costs 1, and keeping a bad one confidence / (1 - confidence). So a lot is
best kept when the chance that it is below the target is at most 1 - confidence, as in the advice.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from reliability.numerics import Array
from reliability.oneshot.fitting.families import WEIBULL

_STEP, _HALF = 0.1, 50
_OFFSETS = _STEP * (np.arange(-_HALF, _HALF) + 0.5)  # in ln(-ln R), from the target
MOST_BATCHES = 10
"""For one lot."""


def posteriors(z: Array, target: float) -> Array:
    """From draws of ln(-ln R), (lots, draws): each lot's chance of lying in each narrow range."""
    offset = (z - WEIBULL.z_at(np.array(1 - target))) / _STEP
    place = np.clip(np.floor(offset), -_HALF, _HALF - 1).astype(int) + _HALF
    cells = place + 2 * _HALF * np.arange(len(z))[:, None]
    return (
        np.bincount(cells.ravel(), minlength=2 * _HALF * len(z)).reshape(-1, 2 * _HALF) / z.shape[1]
    )


@dataclass(frozen=True)
class Candidates:
    """`posterior` is as from `posteriors`, and `target` has an entry for each lot."""

    posterior: Array
    target: Array
    quantity: Array
    confidence: float

    @property
    def chance_below(self) -> Array:
        return self.posterior[:, _HALF:].sum(axis=1)

    def costs(self, rounds: int, lots: Array) -> tuple[Array, Array]:
        """Of keeping and of withholding a round, times the chance of each count of failures."""
        keep, withhold = np.zeros((2, len(lots), rounds + 1))
        failed = np.arange(rounds + 1)
        ways = gammaln(rounds + 1) - gammaln(failed + 1) - gammaln(rounds - failed + 1)
        for target in np.unique(self.target[lots]):
            z, own = (
                WEIBULL.z_at(np.array(1 - target)) + _OFFSETS[:, None],
                self.target[lots] == target,
            )
            chance = np.exp(
                ways + failed * WEIBULL.log_fail(z) + (rounds - failed) * WEIBULL.log_pass(z)
            )
            posterior = self.posterior[lots[own]]
            keep[own] = (
                posterior[:, _HALF:] @ chance[_HALF:] * self.confidence / (1 - self.confidence)
            )
            withhold[own] = posterior[:, :_HALF] @ chance[:_HALF]
        return keep, withhold

    def risk(self, rounds: int) -> Array:
        """The expected cost of the decision on each lot after so many rounds."""
        blocks = np.array_split(
            np.arange(len(self.posterior)), 1 + len(self.posterior) * rounds // 10**6
        )
        least = [np.minimum(*self.costs(rounds, lots)).sum(axis=1) for lots in blocks]
        return self.quantity * np.concatenate(least)

    def most_failures(self, lot: int, rounds: int) -> int:
        """With which the lot is shown to meet the target; -1 if none would show it."""
        keep, withhold = (each[0] for each in self.costs(rounds, np.array([lot])))
        return int(np.argmax(np.r_[keep > withhold, True])) - 1


def allocate(lots: Candidates, budget: int, batch: int, forced: Array, room: Array) -> Array:
    """The rounds for each lot. `forced` lots get a batch first, and none gets more than its `room`.

    One batch may be too few to change a decision that three would, so runs of batches compete.
    Rounds that would change no decision are not handed out.
    """
    most = min(budget // batch, MOST_BATCHES)
    risk = np.array([lots.risk(batches * batch) for batches in range(most + 1)]).T
    given, counts, rows = forced.astype(int), np.arange(most + 1), np.arange(len(forced))
    left = budget // batch - given.sum()
    while left > 0:
        more = counts - given[:, None]
        possible = (more > 0) & (more <= left) & (counts * batch <= room[:, None])
        gain = np.where(possible, (risk[rows, given][:, None] - risk) / np.maximum(more, 1), 0)
        lot, count = np.unravel_index(gain.argmax(), gain.shape)
        if gain[lot, count] <= 1e-6 * lots.quantity[lot]:
            break
        left, given[lot] = left - more[lot, count], count
    return given * batch
