"""What questions about stored items share: a table, and the one item of it that is chosen."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from reliability.errors import require
from reliability.language import N_, _
from reliability.questions.common.question import Question, Work
from reliability.questions.common.settings import Goal, Selection
from reliability.tables.schema import Dataset
from reliability.workspace import Workspace


def target_of(item: str | None) -> Any:
    """The setting of an item's own target."""
    targets: Any = Selection.targets
    return replace(targets, item=item or "-")


class ItemQuestion(Question):
    section = N_("Stockpile")

    def __init__(self, workspace: Workspace, work: Work | None = None) -> None:
        super().__init__(workspace, work)
        if self.datasets and (target := workspace.value(self.own_target)):
            super().__init__(workspace.changed({Goal.target: target}), work)

    @property
    def own_target(self) -> Any:
        return target_of(self.item)

    @property
    def dataset(self) -> Dataset:
        schema = self.reads[0]
        require(self.datasets, "There are no data of this kind: {kind}.", kind=_(schema.title))
        return self.datasets[schema.key]

    @property
    def unit(self) -> str:
        return self.dataset.unit if self.datasets else ""

    @cached_property
    def items(self) -> list[str]:
        return sorted(self.dataset.frame["item"].unique()) if "item" in self.dataset.frame else []

    @property
    def item(self) -> str | None:
        return self.chosen(Selection.item, self.items) if self.items else None

    @cached_property
    def item_rows(self) -> pd.DataFrame:
        rows = self.dataset.frame
        return rows[rows["item"] == self.item] if len(self.items) > 1 else rows

    def chosen(self, setting: Any, options: list[Any]) -> Any:
        """A choice that the loaded data do not offer gives way to the first."""
        return value if (value := self.workspace.value(setting)) in options else options[0]

    def choices(self) -> dict[Any, dict[Any, str]]:
        return {Selection.item: dict(zip(self.items, self.items))}

    def rows_used(self) -> list[pd.DataFrame]:
        return [self.item_rows]

    def selection(self) -> list[str]:
        if self.items and (wanted := self.workspace[Selection].item) not in (None, *self.items):
            text = N_("Item {item} only, as there are no such data for {wanted}.")
            return [_(text, item=self.item, wanted=wanted)]
        text = N_("Item {item} only, of {count} in the data.")
        return [_(text, item=self.item, count=len(self.items))] if len(self.items) > 1 else []
