"""What questions about stored items share: a table, and the one item of it that is chosen."""

from functools import cached_property
from typing import Any

import pandas as pd

from reliability.errors import require
from reliability.language import N_, _
from reliability.questions.common.question import Question
from reliability.questions.common.settings import Selection
from reliability.tables.schema import Dataset


class ItemQuestion(Question):
    section = N_("Stockpile")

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
        return sorted(set(self.dataset.frame.get("item", [])))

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
        """The settings that pick a part of the data, each with the names of its options."""
        return {Selection.item: dict(zip(self.items, self.items))}

    def scope(self) -> list[str]:
        """What was left out or redefined, to be shown beside every result."""
        text = N_("Item {item} only, of {count} in the data.")
        return [_(text, item=self.item, count=len(self.items))] if len(self.items) > 1 else []
