"""A kind of data, and validated data of that kind."""

import io
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import pandas as pd

from reliability.language import Words, _, said
from reliability.language.figures import with_unit
from reliability.tables.grid import Grid
from reliability.tables.headings import MODE, Column, Vocabulary
from reliability.tables.table import Table

Origin = Literal["own", "example", "simulated", "edited example"]
ORIGINS = Words(
    {
        "own": "Your data",
        "example": "Example",
        "simulated": "Simulated example",
        "edited example": "Edited example",
    }
)


@dataclass(frozen=True)
class Schema:
    key: str
    title: str
    columns: tuple[Column, ...]
    missing: Callable[[Collection[str]], list[str]]
    """From the keys of the columns found: what is still needed, in words."""
    build: Callable[[Table], tuple[pd.DataFrame, str]]
    """The validated frame and its unit of time. It must be able to read its own frames."""
    template: str
    """A small file to start from, as CSV. The catalogue has its translation."""
    account_for: Callable[[Grid], None]
    """Uses, sets aside or asks about each column that is unknown or could mean two things."""
    identity: tuple[str, ...]
    """The keys that tell one record from another."""
    shares_sheets_with: str = ""
    """The key of a kind that may stand in the same rows. This one then gives way on a tie."""

    def goes_with(self, other: "Schema") -> bool:
        return self.key == other.shares_sheets_with or other.key == self.shares_sheets_with

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.columns)

    @property
    def labels(self) -> dict[str, str]:
        return {column.key: with_unit(_(column.label), column.unit) for column in self.columns}

    def labels_of(self, frame: pd.DataFrame) -> dict[str, str]:
        modes = [key for key in frame if key.startswith(MODE)]
        return self.labels | {key: _("Mode: {name}", name=key[len(MODE) :]) for key in modes}

    def empty(self) -> pd.DataFrame:
        """With the columns of the template."""
        frame = pd.read_csv(io.StringIO(self.template)).iloc[:0]
        known = {heading: self.vocabulary.recognise(heading) for heading in frame}
        return frame.rename(columns={h: found[0].key for h, found in known.items() if found})

    def labelled(self, frame: pd.DataFrame) -> pd.DataFrame:
        return self.in_words(frame).rename(columns=self.labels_of(frame))

    def in_words(self, frame: pd.DataFrame) -> pd.DataFrame:
        """With words for its codes. `from_columns` reads it back."""
        coded = [column for column in self.columns if column.words and column.key in frame]
        return frame.replace({column.key: dict(column.words or {}) for column in coded})


@dataclass(frozen=True)
class Dataset:
    """Validated data, with where it came from and how it was read."""

    frame: pd.DataFrame
    unit: str
    name: str
    checksum: str
    origin: Origin = "own"
    notes: tuple[str, ...] = ()
    set_aside: tuple[tuple[int, str], ...] = ()
    """Each row's number, and the reason."""

    @property
    def title(self) -> str:
        """An example's name is translated, and a file's is not."""
        return _(self.name) if self.origin in ("example", "simulated") else said(self.name)

    def label(self, name: str) -> str:
        """The names within an example are translated too."""
        return name if self.origin == "own" else _(name)

    def goes_with(self, other: "Dataset") -> bool:
        """An example is joined only with another table of the same example."""
        return self.origin == other.origin == "own" or self.name == other.name

    @property
    def how_read(self) -> list[str]:
        aside = [
            _("Row {row} set aside: {why}.", row=row, why=_(said(why)))
            for row, why in self.set_aside
        ]
        return [*map(said, self.notes), *aside]
