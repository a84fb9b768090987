"""One item's part of the review. It holds no words, and depends on that item's data alone."""

import zlib
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from reliability.errors import InputError
from reliability.numerics import Array, Progress
from reliability.oneshot import advice
from reliability.oneshot.lots import draws as stockpile
from reliability.oneshot.lots import firing
from reliability.oneshot.lots.curves import pooled_curves
from reliability.questions.accelerated_ageing.answer import AcceleratedAgeing
from reliability.questions.common.question import Work
from reliability.questions.lots.answer import Lots
from reliability.questions.shelf_life.answer import ShelfLife
from reliability.tables.units import PER_YEAR
from reliability.workspace import Workspace

YEARS = np.arange(16)
_WORTH_A_PROCESS = 25  # items


@dataclass(frozen=True)
class Review:
    """`lots` has the advice on every lot, held or tested, and the rows of `draws` and `belief`.

    `left` is (YEARS, draws). From `evidence_ends` years ahead, it counts lots that are past the
    limit on extrapolation. An item that could not be fitted has only its `error`.
    """

    life: dict[str, object] = field(default_factory=dict)
    lots: pd.DataFrame = field(default_factory=pd.DataFrame)
    rules: advice.Rules | None = None
    target: float = np.nan
    draws: stockpile.Draws | None = None
    belief: Array | None = None
    left: Array | None = None
    evidence_ends: float = np.inf
    error: InputError | None = None
    doubts: tuple[str, ...] = ()
    """Why its measured values were not used. Like the error, they can be said again."""


Reviewer = Callable[[Workspace, Work], Review]


def attempt(function: Reviewer, part: Workspace, work: Work | None = None) -> Review:
    try:
        return function(part, work or Work())
    except InputError as error:
        return Review(error=error)


def each(
    function: Reviewer, parts: list[Workspace], executor: Executor | None, progress: Progress | None
) -> list[Review]:
    found = []
    apply = executor.map if executor and len(parts) >= _WORTH_A_PROCESS else map
    for result in apply(partial(attempt, function), parts):
        found.append(result)
        if progress:
            progress(len(found) / len(parts))
    return found


def life_alone(part: Workspace, work: Work) -> Review:
    stock = AcceleratedAgeing(part, work)
    life = (stock if stock.suits() else ShelfLife(part, work)).life_json()
    return Review(
        {
            key: life[key]
            for key in ("estimate", "lower", "claim", "limit", "supported", "limited_by")
        }
    )


def review(part: Workspace, work: Work) -> Review:
    return replace(lots_alone(part, work), life=life_alone(part, work).life)


def lots_alone(part: Workspace, work: Work) -> Review:
    stock = Lots(part, work)
    model, goal, held = stock.model, stock.goal, stock.held
    curves = model.curves if model.curves.population is not None else pooled_curves(model.lots)
    others = pd.Index(sorted(stock.measured.lots) if held is None else held.index, name="lot")
    others = others.difference(model.records.index)
    advised = [stock.advice]
    if len(others):
        records = stock.standing(model.records[:0].reindex(others, fill_value=0))
        unknown = stockpile.untested_curves(curves, len(others))
        advised.append(advice.advise(records, unknown, goal.terms, stock.rules, stock.oldest))
    lots = pd.concat(advised).set_index("lot").loc[[*model.records.index, *others]]
    lots["quantity"] = 1 if held is None else held.quantity.reindex(lots.index, fill_value=0)
    lots["is_held"] = True if held is None else lots.index.isin(held.index)
    lots["undated"] |= not stock.dated
    lots["made"] = stock.made

    rng = np.random.default_rng(zlib.crc32(str(stock.item).encode()))
    draws, age = stockpile.draws_of(curves, len(others), rng), lots.age.to_numpy()
    belief = firing.beliefs(draws.z(age), goal.target)
    result = Review({}, lots.reset_index(), stock.rules, goal.target, draws, belief)
    result = replace(result, doubts=tuple(stock.measured.warnings))
    if not stock.date:
        return result
    life = np.minimum(draws.life(goal.target), _measured(stock, lots.index, rng))
    quantity = (lots.quantity * ~lots.undated * (lots.critical == 0)).to_numpy(float)
    year = PER_YEAR[stock.unit]
    left = stockpile.quantity_left(life, age, quantity, YEARS * year)
    limit = goal.extrapolation * stock.oldest
    outlast = (np.median(life, axis=1) > np.maximum(limit, age)) & (quantity > 0)
    ends = np.maximum(limit - age[outlast], 0).min(initial=np.inf) / year
    return replace(result, left=left, evidence_ends=float(ends))


def _measured(stock: Lots, names: pd.Index, rng: np.random.Generator) -> Array | float:
    least: Array | float = np.inf
    for one in stock.measured.lives.characteristics if stock.measured.lives else []:
        if one.ceiling < np.inf:
            known = pd.DataFrame(one.life.by_lot or {"": (0, 0, 0)}).T
            known = known.reindex(names.append(known.index.difference(names))).to_numpy(float)
            lives = stockpile.measured_lives(known[:, :2], stock.goal.confidence, rng)
            least = np.minimum(least, stock.measured.factor * lives[: len(names)])
    return least
