"""Whether the results are ones that the prior could be expected to produce."""

from dataclasses import replace

import numpy as np

from reliability.errors import Cautions
from reliability.numerics import Array
from reliability.oneshot.bayes.posterior import Posterior, draws, prior_alone
from reliability.oneshot.bayes.priors import EarlierResultsPrior
from reliability.oneshot.fitting.trials import Trials
from reliability.oneshot.fitting.visits import visits_of

_TAIL = 0.0125  # four ways to conflict, so a sound prior is questioned at most 5% of the time


def conflict(trials: Trials, prior: Posterior) -> Cautions:
    """How the results contradict `prior`, judged against programmes simulated from it."""
    aged, rng = trials.aged().grouped(30), np.random.default_rng(0)
    scale, shape = (values[:, None] for values in draws(prior, 5000))
    visits = visits_of(trials) if trials.spans else None
    age = visits.age if visits else aged.age
    failing = -np.expm1(-np.exp(np.minimum(shape * np.log(age / scale), 10)))
    if visits:
        replays = visits.replay(1 - failing, rng.uniform(1e-12, 1, failing.shape))
        failed = np.vstack([visits.found, replays.failed])
    else:
        failed = np.vstack([aged.failed, rng.binomial(aged.tested.astype(np.int64), failing)])
    totals = failed.sum(axis=1)
    if _side(totals):
        low, high = np.quantile(totals[1:], [0.05, 0.95])
        return {"conflict_in_number": {"low": low, "high": high, "failures": totals[0]}}
    # Among programmes with about as many failures: at what mean log age did they come?
    alike = np.argsort(np.abs(totals - totals[0]), kind="stable")[:1000]
    alike = alike[totals[alike] > 0]
    if totals[0] and (side := _side(np.round(failed[alike] @ np.log(age) / totals[alike], 9))):
        return {"conflict_steeper" if side > 0 else "conflict_slower": {}}
    return {}


def conflict_with_earlier(trials: Trials, prior: EarlierResultsPrior) -> Cautions:
    """Whether the two sets of results disagree, whatever weight the earlier ones are given."""
    found = conflict(trials, prior_alone(trials, replace(prior, weight=1.0)))
    return {"conflict_with_earlier": {}} if found else {}


def _side(values: Array) -> int:
    """1 or -1 if the first value is in the far upper or lower tail of them all."""
    return int(np.mean(values >= values[0]) < _TAIL) - int(np.mean(values <= values[0]) < _TAIL)
