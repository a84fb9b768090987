"""The stockpile, cut into items, each of which is computed again only when it changes."""

import datetime as dt
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from reliability.errors import InputError, require
from reliability.language import N_, _
from reliability.language.figures import listed
from reliability.questions.accelerated_ageing.settings import Settings as Storage
from reliability.questions.common.groups import without_groups
from reliability.questions.common.holdings import holdings, tested_lots
from reliability.questions.common.item import target_of
from reliability.questions.common.question import Pending, Question, Work, key_of
from reliability.questions.common.settings import LifePrior, Selection
from reliability.questions.lots.settings import Settings as Advice
from reliability.questions.measurements.settings import Settings as Limits
from reliability.questions.shelf_life.settings import Settings as Bound
from reliability.questions.yearly_review import items
from reliability.questions.yearly_review.items import Review, Reviewer
from reliability.questions.yearly_review.settings import Settings
from reliability.tables.kinds.inventory import INVENTORY
from reliability.tables.kinds.measured import MEASURED
from reliability.tables.kinds.passfail import PASS_FAIL
from reliability.tables.schema import MODE, Dataset
from reliability.tables.units import PER_YEAR
from reliability.tables.values import in_years
from reliability.workspace import Workspace

_MOST_ROWS_AT_ONCE, _MOST_ITEMS_AT_ONCE = 3000, 8


def _part(frame: pd.DataFrame, unit: str) -> Dataset:
    """Without whatever an edit to another item would change."""
    frame = frame.drop(columns=frame.filter(regex=f"^{MODE}").columns).reset_index(drop=True)
    return Dataset(without_groups(frame), unit, "", "")


class Stock(Question):
    reads = PASS_FAIL, INVENTORY, MEASURED

    @property
    def settings(self) -> Settings:
        return self.workspace[Settings]

    @property
    def datasets(self) -> dict[str, Dataset]:
        loaded = super().datasets
        results = loaded.get(PASS_FAIL.key)
        return {key: data for key, data in loaded.items() if results and results.goes_with(data)}

    def rows_used(self, item: str | None = None) -> list[pd.DataFrame]:
        """Of one item, or of all. No estimate rests on the inventory, so it is not among them."""
        frames = [data.frame for key, data in self.datasets.items() if key != INVENTORY.key]
        return [rows[rows["item"] == item] if item and "item" in rows else rows for rows in frames]

    @cached_property
    def results(self) -> Dataset:
        """Ages without a unit count as years, if the dates allow it."""
        require(self.datasets, "There are no data of this kind: {kind}.", kind=_(PASS_FAIL.title))
        data = self.datasets[PASS_FAIL.key]
        years = self.years_of(replace(data, unit="years")).dropna()
        could_be = len(years) and years.max() <= dt.date.today().year + 1
        return replace(data, unit="years") if not data.unit and could_be else data

    @cached_property
    def held(self) -> pd.DataFrame | None:
        return holdings(self.workspace)

    @cached_property
    def known(self) -> pd.DataFrame:
        return tested_lots(self.workspace)

    @cached_property
    def items(self) -> list[str]:
        """Those with pass/fail results. "" is the one item of a table that names none."""
        return sorted(set(self.results.frame.get("item", [""])))

    @property
    def date(self) -> dt.date:
        return self.workspace[Advice].date or dt.date.today()

    def years_of(self, data: Dataset) -> pd.Series:
        """The calendar year of each row's test, where it can be told."""
        frame = data.frame
        made = frame.get("made", pd.Series("", frame.index))
        if "made" not in frame and "lot" in frame and self.held is not None:
            dates = dict(zip(zip(self.held["item"], self.held.lot), self.held.made))
            names = zip(frame.get("item", made), frame.lot)
            made = pd.Series([dates.get(name, "") for name in names], frame.index)
        years = made.map({date: in_years(date) if date else np.nan for date in set(made)})
        return np.floor(years + frame.age / PER_YEAR.get(data.unit, np.nan) + 1e-4)

    def parts(self, names: list[str], before: float = np.inf) -> dict[str, Workspace]:
        """A workspace for each item, with the tests before that year."""
        tables = {PASS_FAIL.key: self.results}
        if values := self.datasets.get(MEASURED.key):
            same = values.unit == self.datasets[PASS_FAIL.key].unit
            tables[MEASURED.key] = replace(values, unit=self.results.unit) if same else values
        if self.held is not None:
            tables[INVENTORY.key] = Dataset(self.held, "", "", "")
        datasets: dict[str, dict[str, Dataset]] = {name: {} for name in names}
        for key, data in tables.items():
            frame = data.frame
            if key != INVENTORY.key and before < np.inf:
                frame = frame[~(self.years_of(data) >= before)]
            by_item = "item" in frame and (key != MEASURED.key or self.items != [""])
            groups = dict(list(frame.groupby("item"))) if by_item else {}
            for name, own in datasets.items():
                rows = groups.get(name, frame[:0]) if by_item or len(self.items) > 1 else frame
                if len(rows) or key == INVENTORY.key:
                    own[key] = _part(rows, data.unit)
        return {name: self._with_settings(name, own) for name, own in datasets.items()}

    def _with_settings(self, item: str, datasets: dict[str, Dataset]) -> Workspace:
        whole = self.workspace
        limits = {
            side: {
                k: v
                for k, v in getattr(whole[Limits], side).items()
                if len(self.items) < 2 or k.startswith(f"{item}: ")
            }
            for side in ("lower_limits", "upper_limits")
        }
        groups = [
            self.goal.model_copy(
                update={"target": whole.value(target_of(item)) or self.goal.target}
            ),
            Selection(defects=whole[Selection].defects),
            whole[Advice].model_copy(update={"date": self.date, "later": 0}),
            whole[Limits].model_copy(update=limits | {"shown": None}),
            Bound(method=whole[Bound].method, initial_duds=whole[Bound].initial_duds),
            whole[LifePrior] if whole[Bound].method == "posterior" else LifePrior(),
            whole[Storage],
        ]
        return Workspace(datasets, tuple(groups))

    def computed(self, name: str, function: Reviewer, parts: dict) -> dict:
        """By the keys of `parts`. A few items share the page's cache, and many run as a job."""
        shelf, keys = self.work.shelf(name), {k: _key(part) for k, part in parts.items()}
        if stale := [k for k in parts if k not in shelf or shelf[k][0] != keys[k]]:
            waiting = [parts[k] for k in stale]
            rows = sum(len(data.frame) for part in waiting for data in part.datasets.values())
            if len(stale) <= _MOST_ITEMS_AT_ONCE and rows <= _MOST_ROWS_AT_ONCE:
                with self.work.waiting():
                    work = Work(results=self.work.results)
                    found = [items.attempt(function, part, work) for part in waiting]
            elif not (
                found := self.work.long(
                    N_("review"), items.each, function, waiting, self.work.executor
                )
            ):
                raise Pending
            shelf.update({k: (keys[k], result) for k, result in zip(stale, found)})
        for gone in set(shelf) - set(parts):
            del shelf[gone]
        return {k: shelf[k][1] for k in parts}

    @cached_property
    def reviews(self) -> dict[str, Review]:
        return self.computed("review", items.review, self.parts(self.items))

    @cached_property
    def fitted(self) -> dict[str, Review]:
        return {name: review for name, review in self.reviews.items() if not review.error}

    @cached_property
    def lots(self) -> pd.DataFrame:
        """Those in store, of the items that have numbers. `place` is a lot's row in its review."""
        if not self.fitted:
            raise InputError(*{str(review.error): None for review in self.reviews.values()})
        frames = {name: review.lots for name, review in self.fitted.items()}
        lots = pd.concat(frames, names=["item", "place"]).reset_index()
        lots["key"] = np.where(lots["item"] == "", lots.lot, lots["item"] + ": " + lots.lot)
        require(
            lots.is_held.any(),
            "No item of the inventory has results. The results are of: {names}.",
            names=listed(self.items, 10),
        )
        return lots[lots.is_held].reset_index(drop=True)


def _key(part: Workspace) -> bytes:
    tables = {key: (data.frame.to_dict("list"), data.unit) for key, data in part.datasets.items()}
    return key_of(tables, [dict(group) for group in part.settings])
