"""What the reader's stages share: raw sheets, the user's choices, and refusals."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from reliability.errors import InputError
from reliability.language import _

MOST_BYTES = 20 * 2**20
MOST_ROWS = 200_000
MOST_LINES = MOST_ROWS + 1_000  # with room for titles, blank rows and notes
MOST_CELLS = 5_000_000
MOST_UNPACKED_BYTES = 120 * 2**20

Cell = Any  # text, a number, a truth value or a date; "" when blank
Merge = tuple[tuple[int, int], tuple[int, int]]
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\ufeff]")


@dataclass
class Sheet:
    rows: list[list[Cell]]
    lines: list[int]
    """Each row's number in the user's file."""
    name: str = ""
    separator: str | None = None
    """None for a workbook's sheet."""
    merges: list[Merge] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Choices:
    """Answers to the reader's questions, and headings for columns whose names it does not know."""

    answers: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    """An ambiguity. `key` is also the name of the flag that answers it."""

    key: str
    text: str
    options: Mapping[str, str]


class ReadError(InputError):
    """A file that cannot be read as it is, with what the user could say to get further."""

    def __init__(self, *problems: str, questions: tuple[Question, ...] = ()) -> None:
        super().__init__(*(question.text for question in questions), *problems)
        self.questions = questions
        self.headings: tuple[str, ...] = ()
        self.found: dict[str, str] = {}
        self.sheets: tuple[str, ...] = ()
        self.needs_columns = False


def too_many_rows() -> ReadError:
    return ReadError(
        _(
            "The table has more than {most:,} rows, which is the limit. "
            "Add up rows that belong together, or split the file.",
            most=MOST_ROWS,
        )
    )


def in_row(row: int, cause: str) -> str:
    return _("Row {row}: {cause}.", row=row, cause=cause)


def tidy(text: str) -> str:
    """One spelling for text that looks the same: composed, ordinary width, single spaces."""
    return " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFKC", text)).split())


def as_text(cell: Cell) -> str:
    return f"{cell:.0f}" if isinstance(cell, float) and cell.is_integer() else str(cell)


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return f"'{text[:40]}{'...' * (len(text) > 40)}'"
