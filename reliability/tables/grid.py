"""A table on its way from a sheet to its kind's layout: columns of raw cells, with their rows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reliability.numerics import Array
from reliability.tables.account import Account
from reliability.tables.headings import MODE, RUNNING, Column
from reliability.tables.sheet import Cell, Sheet, as_text
from reliability.tables.values import DASHES, number_readings

SAMPLE = 2000
"""So many rows show what a column holds."""


@dataclass(eq=False)
class Block:
    """Where a table lies on a sheet. `roles` says what each of its columns was used as."""

    sheet: Sheet
    heading_rows: range
    end: int = 0
    roles: dict[int, str] = field(default_factory=dict)


@dataclass(eq=False)
class Field:
    """`parts` are the rows of its heading, from the top. `column` is its meaning, if it has one."""

    heading: str
    cells: list[Cell]
    column: Column | None = None
    parts: tuple[str, ...] = ()
    sources: tuple[tuple[Block, int], ...] = ()
    vague: bool = False
    settled: bool = False
    """By the user, or knowingly set aside: nothing more is asked about it."""
    from_title: bool = False

    @property
    def key(self) -> str:
        return self.column.key if self.column else ""

    @property
    def number(self) -> str:
        """As the user names it in a flag."""
        return (
            f"#{self.sources[0][0].sheet.left + self.sources[0][1] + 1}"
            if self.sources
            else self.heading
        )

    @property
    def is_mode(self) -> bool:
        return self.key.startswith(MODE)

    @property
    def is_running(self) -> bool:
        return bool(self.column and self.column.adds_up) and self.says(RUNNING)

    def says(self, cue: re.Pattern[str]) -> bool:
        return any(map(cue.search, self.parts))

    def holding(self, cells: list[Cell]) -> "Field":
        return replace(self, cells=cells)

    def leave_out(self) -> None:
        self.column, self.settled = None, True

    @cached_property
    def texts(self) -> list[str]:
        return [as_text(cell).casefold() for cell in self.cells[:SAMPLE]]

    @cached_property
    def values(self) -> Array:
        """Of the first rows, as far as they are numbers."""
        return rough_numbers(self.cells[:SAMPLE])

    @property
    def holds_counts(self) -> bool:
        given = self.values[[text != "" for text in self.texts]]
        whole = np.isfinite(given) & (given >= 0) & (given == np.floor(given))
        return whole.sum() > 0.8 * len(given) and not (given % 1 > 0).any()


def rough_numbers(cells: list[Cell], pick: int = -1) -> Array:
    """Good enough to check a sum by. A dash is 0. Of 1.2 and 1,200, `pick` 0 takes the smaller."""
    values = {
        cell: 0.0
        if cell in DASHES
        else (sorted(number_readings(cell)[0].values()) or [np.nan])[pick]
        for cell in set(cells)
    }
    return np.array([values[cell] for cell in cells])


@dataclass(kw_only=True, eq=False)
class Grid(Account):
    fields: list[Field]
    lines: list[int]
    titles: list[tuple[str, ...]]
    """For each row, the titles and labels that it stands under."""
    blocks: list[Block]

    @property
    def sheet(self) -> Sheet:
        return self.blocks[0].sheet

    @property
    def named(self) -> dict[str, Field]:
        return {field.key: field for field in self.fields if field.column}

    def of_kind(self, *kinds: str) -> list[Field]:
        return [field for field in self.fields if field.column and field.column.kind in kinds]

    def keep(self, rows: Iterable[int]) -> None:
        rows = list(rows)
        self.fields = [field.holding([field.cells[row] for row in rows]) for field in self.fields]
        self.lines = [self.lines[row] for row in rows]
        self.titles = [self.titles[row] for row in rows]

    def set_rows_aside(self, rows: Iterable[int], why: str) -> None:
        if rows := set(rows):
            self.set_aside += [(self.lines[row], why) for row in sorted(rows)]
            self.keep(row for row in range(len(self.lines)) if row not in rows)
