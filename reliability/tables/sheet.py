"""What the reader's stages share: raw sheets, the user's choices, and refusals."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from reliability.errors import InputError
from reliability.language import N_, _

MOST_BYTES = 20 * 2**20
MOST_ROWS = 200_000
MOST_LINES = MOST_ROWS + 1_000  # with room for titles, blank rows and notes
MOST_CELLS = 5_000_000
MOST_UNPACKED_BYTES = 120 * 2**20
UNCALCULATED = "#FORMULA!"
"""Stands in a cell whose formula has no stored value."""

Cell = Any  # text, a number, a truth value or a date; "" when blank
Merge = tuple[tuple[int, int], tuple[int, int]]
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\ufeff]")
_RAISED = re.compile("[⁽⁻]?[⁰¹²³⁴-⁹]+⁾?|(?<=\\d) ?[①-⑳]")


@dataclass(eq=False)
class Sheet:
    rows: list[list[Cell]]
    lines: list[int]
    """Each row's number in the user's file."""
    name: str = ""
    separator: str | None = None
    """None for a workbook's sheet."""
    merges: list[Merge] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    """The numbers of its hidden rows."""
    is_turned: bool = False
    left: int = 0
    """For one of several tables side by side: the column of the whole sheet at which it starts."""

    def turned(self) -> "Sheet":
        """With its columns as rows."""
        rows = [list(row) for row in zip_longest(*self.rows, fillvalue="")]
        lines: list[int] = [Line(n, is_column=True) for n in range(1, len(rows) + 1)]
        merges = [(first[::-1], last[::-1]) for first, last in self.merges]
        return Sheet(rows, lines, self.name, None, merges, self.notes, is_turned=True)

    def between(self, left: int, right: int) -> "Sheet":
        rows = [row[left:right] for row in self.rows]
        merges = [
            ((a, b - left), (c, d - left)) for (a, b), (c, d) in self.merges if left <= b < right
        ]
        return Sheet(
            rows, self.lines, self.name, None, merges, self.notes, self.hidden, self.is_turned, left
        )


class Line(int):
    """A row's number on one of several sheets, or a column's where records run across."""

    sheet: str
    is_column: bool

    def __new__(cls, number: int, sheet: str = "", is_column: bool = False) -> "Line":
        line = super().__new__(cls, number)
        line.sheet, line.is_column = sheet, is_column
        return line

    def __format__(self, style: str) -> str:
        own = xl_col_to_name(self - 1) if self.is_column else str(int(self))
        return f"'{self.sheet}'!{own}" if self.sheet else own


def place_of(line: int) -> tuple[str, int]:
    return getattr(line, "sheet", ""), int(line)


@dataclass(frozen=True)
class Choices:
    """Answers to the reader's questions, and headings for columns whose names it does not know."""

    answers: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Question:
    """An ambiguity. `key` is also the flag that answers it; `subject` tells several apart."""

    key: str
    text: str
    options: Mapping[str, str]
    subject: str = ""

    @property
    def name(self) -> str:
        return f"{self.key} {self.subject}".strip()


@dataclass
class Survey:
    """What is known of a file, whether it was read or refused."""

    kind: str = ""
    headings: tuple[str, ...] = ()
    found: dict[str, str] = field(default_factory=dict)
    """The heading of each key."""
    sheets: list[Sheet] = field(default_factory=list)
    blocks: list[Any] = field(default_factory=list)
    """The parts of those sheets that hold the table."""
    set_aside: list[tuple[int, str]] = field(default_factory=list)


class ReadError(InputError):
    """A file that cannot be read as it is, with what the user could say to get further."""

    def __init__(
        self, *problems: str, questions: tuple[Question, ...] = (), needs_columns: bool = False
    ) -> None:
        super().__init__(*(question.text for question in questions), *problems)
        self.questions, self.needs_columns = questions, needs_columns
        self.survey = Survey()
        self.rows: set[tuple[str, int]] = set()


def too_many_rows() -> ReadError:
    problem = N_(
        "The table has more than {most:,} rows, which is the limit. "
        "Add up rows that belong together, or split the file."
    )
    return ReadError(_(problem, most=MOST_ROWS))


def check_extent(rows: int, cells: int) -> None:
    if rows > MOST_LINES or cells > MOST_CELLS:
        problem = N_(
            "The workbook is over the limit of {rows:,} rows a sheet or {cells:,} cells, counted "
            "from A1 to the last filled row (here {last:,}) and column. Clear any stray cells, or "
            "save the table alone."
        )
        raise ReadError(_(problem, rows=MOST_ROWS, cells=MOST_CELLS, last=rows))


def in_row(row: int, cause: str) -> str:
    if getattr(row, "is_column", False):
        return _("Column {row}: {cause}.", row=row, cause=cause)
    return _("Row {row}: {cause}.", row=row, cause=cause)


def tidy(text: str) -> str:
    """One spelling for text that looks the same. A raised digit gets a ^, so 1¹ is never 11."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _RAISED.sub(lambda mark: "^" + mark[0].strip(), text))
    return " ".join(_INVISIBLE.sub("", text).split())


def as_text(cell: Cell) -> str:
    return f"{cell:.0f}" if isinstance(cell, float) and cell.is_integer() else str(cell)


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return f"'{text[:40]}...'" if len(text) > 40 else f"'{text}'"


def filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]
