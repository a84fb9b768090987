"""One item's part of the yearly review. It depends on that item's records and policy alone."""

import zlib
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from reliability.errors import Caution, InputError
from reliability.numerics import Array, Progress
from reliability.oneshot.lots.draws import Draws, draws_of, measured_lives, quantity_left
from reliability.oneshot.lots.firing import posteriors
from reliability.stockpile.advice import Rules
from reliability.stockpile.item import Item
from reliability.stockpile.lots import ItemLots
from reliability.tables.units import PER_YEAR

YEARS = np.arange(16)
_WORTH_A_PROCESS = 25  # items


@dataclass(frozen=True)
class ItemReview:
    """`lots` has the advice on every lot, held or tested, and the rows of `draws` and `posterior`.

    `serviceable` is (YEARS, draws). From `evidence_ends` years ahead, it counts lots that are past
    the limit on extrapolation. An item that could not be fitted has only its `error`.
    """

    life: dict[str, Any] = field(default_factory=dict)
    lots: pd.DataFrame = field(default_factory=pd.DataFrame)
    rules: Rules | None = None
    target: float = np.nan
    draws: Draws | None = None
    posterior: Array | None = None
    serviceable: Array | None = None
    evidence_ends: float = np.inf
    error: InputError | None = None
    cautions: tuple[Caution, ...] = ()


Reviewer = Callable[[Item], ItemReview]


def attempt(function: Reviewer, item: Item) -> ItemReview:
    try:
        return function(item)
    except InputError as error:
        return ItemReview(error=error)


def each(
    function: Reviewer, items: list[Item], executor: Executor | None, progress: Progress | None
) -> list[ItemReview]:
    found = []
    apply = executor.map if executor and len(items) >= _WORTH_A_PROCESS else map
    # A copy is reviewed, so that its fitted models are freed as soon as it is done.
    for result in apply(partial(attempt, function), map(replace, items)):
        found.append(result)
        if progress:
            progress(len(found) / len(items))
    return found


def life_alone(item: Item) -> ItemReview:
    return ItemReview(item.life())


def in_full(item: Item) -> ItemReview:
    return replace(lots_alone(item), life=item.life())


def lots_alone(item: Item) -> ItemReview:
    own, terms = ItemLots(item), item.policy.terms
    held, untested = own.held, own.untested
    advised = [own.advice, own.advice_on_untested()] if len(untested) else [own.advice]
    lots = pd.concat(advised).set_index("lot").loc[[*own.model.totals.index, *untested]]
    lots["quantity"] = 1 if held is None else held.quantity.reindex(lots.index, fill_value=0)
    lots["is_held"] = True if held is None else lots.index.isin(held.index)
    lots["undated"] |= not own.dated
    lots["made"] = own.made

    rng = np.random.default_rng(zlib.crc32(str(item.records.name or None).encode()))
    draws, age = draws_of(own.population_curves, len(untested), rng), lots.age.to_numpy()
    posterior = posteriors(draws.z(age), terms.target)
    result = ItemReview({}, lots.reset_index(), own.rules, terms.target, draws, posterior)
    result = replace(result, cautions=tuple(item.unused_values()))
    if not own.date:
        return result
    life = np.minimum(draws.life(terms.target), _measured_lives(item, lots.index, rng))
    quantity = (lots.quantity * ~lots.undated * (lots.critical == 0)).to_numpy(float)
    year = PER_YEAR[item.records.unit]
    serviceable = quantity_left(life, age, quantity, YEARS * year)
    limit = terms.extrapolation * item.results.oldest
    outlast = (np.median(life, axis=1) > np.maximum(limit, age)) & (quantity > 0)
    ends = np.maximum(limit - age[outlast], 0).min(initial=np.inf) / year
    return replace(result, serviceable=serviceable, evidence_ends=float(ends))


def _measured_lives(item: Item, names: pd.Index, rng: np.random.Generator) -> Array | float:
    """Draws of the age at which each lot first drifts out of any limit."""
    least: Array | float = np.inf
    for one in item.measured.characteristics if item.measured else []:
        if one.ceiling < np.inf:
            known = pd.DataFrame(one.life.by_lot or {"": (0, 0, 0)}).T
            known = known.reindex(names.append(known.index.difference(names))).to_numpy(float)
            lives = measured_lives(known[:, :2], item.policy.terms.confidence, rng)
            least = np.minimum(least, item.factor * lives[: len(names)])
    return least
