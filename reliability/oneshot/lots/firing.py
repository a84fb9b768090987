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
_ROUNDING = 1e-6  # of a cost per round in stock: less is no saving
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


class Budget:
    """Hands out whole batches, and none beyond a lot's `room`.

    One batch may be too few to change a decision that three would, so runs of batches are valued.
    `enough` is the fewest batches that could clear a lot, and 0 if none within its reach could.
    `value` is the most that a batch of it saves, in the best run.
    """

    def __init__(self, lots: Candidates, rounds: int, batch: int, room: Array) -> None:
        self.left, self.batch, self.rounds = rounds, batch, np.zeros(len(room), int)
        self._runs = np.arange(MOST_BATCHES + 1)
        self._fits = self._runs * batch <= room[:, None]
        self._risk = np.array([lots.risk(run * batch) for run in range(MOST_BATCHES + 1)]).T
        self._quantity = lots.quantity
        saved = np.where(self._fits, self._risk[:, :1] - self._risk, 0)
        is_sound = lots.chance_below <= 1 - lots.confidence
        clears = (saved > _ROUNDING * lots.quantity[:, None]) | (is_sound[:, None] & self._fits)
        clears[:, 0] = False
        self.enough = clears.argmax(axis=1)
        self.value = np.round((saved[:, 1:] / self._runs[1:]).max(axis=1), 6)

    def give(self, rounds: Array) -> None:
        self.rounds += rounds.astype(int)
        self.left -= int(rounds.sum())

    def give_enough_to_clear(self, among: Array) -> None:
        """By value, and then by quantity."""
        waiting = np.flatnonzero(among & (self.rounds == 0) & (self.enough > 0))
        for lot in waiting[np.lexsort((-self._quantity[waiting], -self.value[waiting]))]:
            if (rounds := self.enough[lot] * self.batch) <= self.left:
                self.rounds[lot], self.left = rounds, self.left - rounds

    def give_while_it_pays(self, among: Array) -> None:
        """A round that is fired is lost, so it must save more than the 1 that it costs."""
        lots = np.flatnonzero(among & (self.value > self.batch))
        while len(lots) and self.left >= self.batch:
            given = self.rounds[lots] // self.batch
            more = (self._runs - given[:, None]) * self.batch
            possible = (more > 0) & (more <= self.left) & self._fits[lots]
            saved = self._risk[lots, given][:, None] - self._risk[lots]
            gain = np.where(possible, saved / np.maximum(more, 1), 0)
            best, run = np.unravel_index(gain.argmax(), gain.shape)
            if gain[best, run] <= 1:
                return
            self.rounds[lots[best]] += more[best, run]
            self.left -= more[best, run]
