"""Whether the results are ones that the prior could be expected to produce."""

import numpy as np

from reliability.errors import Cautions
from reliability.numerics import Array
from reliability.oneshot.posterior import Posterior, draws
from reliability.oneshot.trials import Trials

_TAIL = 0.0125  # four ways to conflict, so a sound prior is questioned at most 5% of the time


def conflict(trials: Trials, prior: Posterior) -> Cautions:
    """How the results contradict `prior`, judged against programmes simulated from it."""
    aged = trials.aged().grouped(30)
    scale, shape = (values[:, None] for values in draws(prior, 5000))
    failing = -np.expm1(-np.exp(np.minimum(shape * np.log(aged.age / scale), 10)))
    simulated = np.random.default_rng(0).binomial(aged.tested.astype(np.int64), failing)
    failed = np.vstack([aged.failed, simulated])
    totals = failed.sum(axis=1)
    if _side(totals):
        low, high = np.quantile(totals[1:], [0.05, 0.95])
        return {"conflict_in_number": {"low": low, "high": high, "failures": totals[0]}}
    # Among programmes with about as many failures: at what mean log age did they come?
    alike = np.argsort(np.abs(totals - totals[0]), kind="stable")[:1000]
    alike = alike[totals[alike] > 0]
    if totals[0] and (side := _side(np.round(failed[alike] @ np.log(aged.age) / totals[alike], 9))):
        return {"conflict_steeper" if side > 0 else "conflict_slower": {}}
    return {}


def _side(values: Array) -> int:
    """1 or -1 if the first value is in the far upper or lower tail of them all."""
    return int(np.mean(values >= values[0]) < _TAIL) - int(np.mean(values <= values[0]) < _TAIL)
