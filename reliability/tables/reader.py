"""The one reader. A kind of data declares its columns, and turns a Table of them into a frame."""

import hashlib
import io
import json
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _, said
from reliability.language.figures import with_unit
from reliability.tables import delimited, workbook
from reliability.tables.decoding import decode
from reliability.tables.headings import Column, Vocabulary
from reliability.tables.layout import Body, Header, find_body, find_header
from reliability.tables.sheet import (
    MOST_BYTES,
    MOST_ROWS,
    Cell,
    Choices,
    Question,
    ReadError,
    Sheet,
    as_text,
    in_row,
    quoted,
    tidy,
    too_many_rows,
)
from reliability.tables.table import Table
from reliability.tables.values import number_readings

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

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.columns)

    @property
    def labels(self) -> dict[str, str]:
        return {column.key: with_unit(_(column.label), column.unit) for column in self.columns}

    def empty(self) -> pd.DataFrame:
        """With the columns of the template."""
        frame = pd.read_csv(io.StringIO(self.template)).iloc[:0]
        return frame.rename(columns=lambda heading: heading.split()[0].lower())

    def labelled(self, frame: pd.DataFrame) -> pd.DataFrame:
        return self.in_words(frame).rename(columns=self.labels)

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
    """Each row's number, and the reason in English."""

    @property
    def title(self) -> str:
        """An example's name is translated, and a file's is not."""
        return _(self.name) if self.origin in ("example", "simulated") else said(self.name)

    @property
    def how_read(self) -> list[str]:
        aside = [
            _("Row {row} set aside: {why}.", row=row, why=_(why)) for row, why in self.set_aside
        ]
        return [*map(said, self.notes), *aside]


@dataclass(frozen=True)
class Reading:
    """A file's dataset, and what the user could have chosen differently."""

    dataset: Dataset
    headings: tuple[str, ...]
    found: dict[str, str]
    sheets: tuple[str, ...]


def read(data: bytes, name: str, schema: Schema, choices: Choices | None = None) -> Reading:
    """Raises ReadError, with every fault and question that could be found."""
    choices = choices or Choices()
    sheets = _sheets(data, schema, choices)
    names = tuple(sheet.name for sheet in sheets if sheet.name)
    headings: list[str] = []
    found: dict[str, str] = {}
    try:
        sheet, header = _pick_sheet(sheets, schema, choices)
        headings = _distinct_headings(header.headings)
        places, faults = _place_columns(header, headings, schema, choices)
        found = {column.key: headings[place] for column, place in places.items()}
        if faults:
            shown = list(map(quoted, headings[:20]))
            where = _("There are no headings: {headings}.", headings=shown)
            if header.row >= 0:
                where = _(
                    "Row {row} has headings: {headings}.",
                    row=sheet.lines[header.row],
                    headings=shown,
                )
            error = ReadError(*faults, where)
            error.needs_columns = True
            raise error
        body = find_body(sheet, header, places)
        table = _table(sheet, body, places, found, choices)
        _note_unused(table, body, header, places)
        frame, unit = schema.build(table)
    except ReadError as error:
        error.headings, error.found, error.sheets = tuple(headings), found, names
        raise
    checksum = hashlib.sha256(data).hexdigest()
    notes, set_aside = tuple(dict.fromkeys(table.notes)), tuple(sorted(body.set_aside))
    dataset = Dataset(frame, unit, name, checksum, "own", notes, set_aside)
    return Reading(dataset, tuple(headings), found, names)


def read_any(
    data: bytes, name: str, schemas: list[Schema], choices: Choices
) -> tuple[Schema, Reading]:
    """As the kind of data that knows the most of the file's headings; on a tie, the first."""
    outcomes: list[Reading | ReadError] = []
    for schema in schemas:
        try:
            outcomes.append(read(data, name, schema, choices))
        except ReadError as error:
            outcomes.append(error)
    schema, outcome = max(
        zip(schemas, outcomes),
        key=lambda pair: (len(pair[1].found), not getattr(pair[1], "needs_columns", False)),
    )
    if isinstance(outcome, ReadError):
        raise outcome
    return schema, outcome


def from_columns(
    columns: Mapping[str, list[Cell]], schema: Schema, name: str, unit: str
) -> Dataset:
    """Validate data that is already in columns named by their keys: a grid, or a workspace."""
    declared = {column.key: column for column in schema.columns}
    faults = [
        _("Unknown column {column}.", column=quoted(key)) for key in columns if key not in declared
    ]
    if faults := faults + schema.missing(columns):
        raise ReadError(*faults)
    if len({len(cells) for cells in columns.values()}) > 1:
        raise ReadError(_("The columns differ in length."))
    rows = [
        ["" if pd.isna(cell) else tidy(cell) if isinstance(cell, str) else cell for cell in row]
        for row in zip(*columns.values())
    ]
    lines = [line for line, row in enumerate(rows, 1) if any(cell != "" for cell in row)]
    _check_length(len(lines))
    cells = {key: [rows[line - 1][i] for line in lines] for i, key in enumerate(columns)}
    table = Table(
        declared, {key: key for key in columns}, cells, lines, {"decimal": "point"}, own_frame=True
    )
    frame, _unit = schema.build(table)
    checksum = hashlib.sha256(json.dumps(frame.to_dict("list")).encode()).hexdigest()
    return Dataset(frame, unit, name, checksum)


def _check_length(rows: int) -> None:
    if not rows:
        raise ReadError(_("The table has headings but no data rows."))
    if rows > MOST_ROWS:
        raise too_many_rows()


def _sheets(data: bytes, schema: Schema, choices: Choices) -> list[Sheet]:
    if len(data) > MOST_BYTES:
        raise ReadError(
            _("The file is larger than {most} MB, which is the limit.", most=MOST_BYTES // 2**20)
        )
    if workbook.is_workbook(data):
        sheets = workbook.sheets(data, choices.answers.get("sheet"))
        for sheet in sheets:
            sheet.notes.append(_("Read from sheet {sheet}.", sheet=quoted(sheet.name)))
    else:
        text, encoding = decode(data, choices.answers.get("encoding"))
        sheets = [delimited.split(text, encoding, schema.vocabulary.known)]
    sheets = [sheet for sheet in sheets if any(cell != "" for row in sheet.rows for cell in row)]
    if not sheets:
        raise ReadError(_("The file is empty."))
    return sheets


def _pick_sheet(sheets: list[Sheet], schema: Schema, choices: Choices) -> tuple[Sheet, Header]:
    if wanted := choices.answers.get("sheet"):
        names = [quoted(sheet.name) for sheet in sheets if sheet.name] or _("none")
        if not (sheets := [sheet for sheet in sheets if sheet.name == wanted]):
            raise ReadError(
                _(
                    "There is no sheet {sheet} with data. Sheets: {names}.",
                    sheet=quoted(wanted),
                    names=names,
                )
            )
    named = {tidy(heading).casefold() for heading in choices.columns.values()} - {""}
    candidates = [(sheet, find_header(sheet, schema.vocabulary, named)) for sheet in sheets]
    usable = [
        (sheet, header)
        for sheet, header in candidates
        if header.row + 1 < len(sheet.rows)
        and not _place_columns(header, _distinct_headings(header.headings), schema, choices)[1]
    ]
    if len(usable) > 1:
        options = {sheet.name: sheet.name for sheet, _header in usable}
        text = _("Several sheets hold such a table. Which one should be read?")
        raise ReadError(questions=(Question("sheet", text, options),))
    return max(usable or candidates, key=lambda pair: (pair[1].known, len(pair[0].rows)))


def _distinct_headings(headings: list[str]) -> list[str]:
    counts = pd.Series(headings).value_counts()
    return [
        text if text and counts[text] == 1 else f"{text} #{number}".strip()
        for number, text in enumerate(headings, 1)
    ]


def _place_columns(
    header: Header, headings: list[str], schema: Schema, choices: Choices
) -> tuple[dict[Column, int], list[str]]:
    """Where each column stands, and what is missing or unclear. The user's choices come first."""
    declared = {column.key: column for column in schema.columns}
    numbered = {f"#{place + 1}": place for place in range(len(headings))}
    by_heading = numbered | {text.casefold(): place for place, text in enumerate(headings)}
    places: dict[Column, int] = {}
    faults = []
    for key, heading in choices.columns.items():
        place = by_heading.get(tidy(heading).casefold())
        if key not in declared:
            faults.append(
                _(
                    "Unknown column {column}. Choose from {names}.",
                    column=quoted(key),
                    names=list(declared),
                )
            )
        elif place in places.values():
            faults.append(
                _("The column {column} cannot have two meanings.", column=quoted(heading))
            )
        elif place is not None:
            places[declared[key]] = place
        elif heading:
            faults.append(_("There is no column {column}.", column=quoted(heading)))
    chosen = set(places.values())
    for place, text in enumerate(header.headings):
        column = schema.vocabulary.recognise(text)
        if not column or column.key in choices.columns or place in chosen:
            continue
        if places.setdefault(column, place) != place:
            first, second = quoted(headings[places[column]]), quoted(headings[place])
            fault = N_(
                "Both {first} and {second} could be the column for {meaning} ({key}). Say "
                "which it is."
            )
            faults.append(
                _(fault, first=first, second=second, meaning=_(column.label), key=column.key)
            )
    return places, faults + schema.missing({column.key for column in places})


def _table(
    sheet: Sheet, body: Body, places: dict[Column, int], found: dict[str, str], choices: Choices
) -> Table:
    if body.problems and not body.rows:
        raise ReadError(*(in_row(*problem) for problem in body.problems))
    _check_length(len(body.rows))
    cells = {column.key: [row[place] for row in body.rows] for column, place in places.items()}
    columns = {column.key: column for column in places}
    meanings = [
        _("{heading} as {meaning}", heading=quoted(heading), meaning=_(columns[key].label))
        for key, heading in found.items()
    ]
    notes = [*sheet.notes, _("Columns: {meanings}.", meanings=meanings)]
    table = Table(
        columns, found, cells, body.lines, choices.answers, sheet.separator, notes, body.problems
    )
    if _ends_with_sums(table):
        body.set_aside.append(
            (table.lines.pop(), N_("a totals row: it is the sum of the rows above"))
        )
        for column in cells.values():
            column.pop()
    return table


def _note_unused(table: Table, body: Body, header: Header, places: dict[Column, int]) -> None:
    unused = [i for i, text in enumerate(header.headings) if text and i not in places.values()]
    if unused:
        names = [quoted(header.headings[place]) for place in unused[:20]]
        table.notes.append(_("Columns not used: {names}.", names=names))
    for place in unused:
        table.unused[header.headings[place]] = [as_text(row[place]) for row in body.rows[:200]]


def _ends_with_sums(table: Table) -> bool:
    """Whether the last row is a totals row that does not say so."""

    def is_sum(key: str) -> bool:
        cells = table.cells[key]
        values = {cell: [*number_readings(cell)[0].values(), np.nan] for cell in set(cells)}
        return any(
            np.isclose(sum(values[c][pick] for c in cells[:-1]), values[cells[-1]][pick], 1e-6, 0)
            for pick in (0, -2)
            if all(len(options) > 1 for options in values.values())
        )

    columns = table.columns.values()
    sums = [column.key for column in columns if column.adds_up and column.kind != "word"]
    if len(sums) < 2 or len(table.lines) < 3 or not all(map(is_sum, sums)):
        return False
    others = [c.key for c in columns if not c.adds_up and c.kind in ("amount", "date")]
    names = [c.key for c in columns if c.kind == "text"]
    if (others or names) and not any(
        number_readings(table.cells[key][-1])[0] if others else table.cells[key][-1] != ""
        for key in others or names
    ):
        return all(table.cells[key][-1] in ("", "-") for key in others) or len(table.lines) > 3
    if len(table.lines) < 4 or not all(map(is_sum, others)):
        return False
    text = _("Row {row} is the sum of the rows above. Is it a totals row?", row=table.lines[-1])
    return table.ask("last-row", text, Words(total="A totals row", data="Data")) == "total"
