"""Which lots to fire this year, and how many rounds of each."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from reliability.errors import require
from reliability.oneshot.lots.firing import Candidates, allocate
from reliability.stockpile.review import Review


def plan(
    review: Review, budget: int, batch: int, include: Collection[str], exclude: Collection[str]
) -> pd.DataFrame:
    """Every lot in store with its `rounds`, the most useful first."""
    lots = review.lots
    candidates = candidates_of(review)
    forced, barred = lots.key.isin(include), lots.key.isin(exclude)
    both = list(lots.key[forced & barred])
    require(not both, "These lots are set to be fired and not to be fired: {names}.", names=both)
    batch = max(min(batch, budget), 1)
    require(
        forced.sum() * batch <= budget,
        "The lots that must be fired need {count:,} rounds, which is more than the budget.",
        count=forced.sum() * batch,
    )
    # No result of firing would clear these, and a lot of unknown age cannot be judged.
    settled = lots.rule.isin(["critical", "drifted"]) | (lots.undated & (lots.tested == 0))
    counted = review.stockpile.holdings is not None
    room = np.where(barred | settled, 0, lots.quantity if counted else np.inf)
    rounds = allocate(candidates, budget, batch, forced.to_numpy(), room)
    lots = lots.assign(why=np.select([forced, rounds > 0], ["forced", "in_doubt"], "overdue"))
    spare = np.flatnonzero((rounds == 0) & (room >= batch) & lots.due)
    spare = spare[np.argsort((lots["last"] - lots.age).to_numpy()[spare], kind="stable")]
    rounds[spare[: (budget - rounds.sum()) // batch]] = batch
    most = [candidates.most_failures(i, n) if n else -1 for i, n in enumerate(rounds)]
    lots = lots.assign(rounds=rounds, chance=candidates.chance_below, most=most)
    return lots.iloc[np.lexsort((-candidates.risk(0), -rounds))]


def candidates_of(review: Review) -> Candidates:
    lots = review.lots
    reviews = [review.fitted[name] for name in lots["item"]]
    posterior = np.array([own.posterior[place] for own, place in zip(reviews, lots.place)])  # type: ignore[index]
    targets = np.array([own.target for own in reviews])
    return Candidates(posterior, targets, lots.quantity.to_numpy(float), review.confidence)
