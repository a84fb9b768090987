"""The one reader. A kind of data declares its columns, and turns a Table of them into a frame."""

import hashlib
import json
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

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
    quoted,
    tidy,
    too_many_rows,
)
from reliability.tables.table import Table
from reliability.tables.values import number_readings

Origin = Literal["own", "example", "simulated", "edited example"]
ORIGINS = {
    "own": "Your data",
    "example": "Example",
    "simulated": "Simulated example",
    "edited example": "Edited example",
}


@dataclass(frozen=True)
class Schema:
    key: str
    title: str
    columns: tuple[Column, ...]
    missing: Callable[[Collection[str]], list[str]]
    """From the keys of the columns found: what is still needed, in words."""
    build: Callable[[Table], tuple[pd.DataFrame, str]]
    """The validated frame and its unit of time. It must be able to read its own frames."""

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.columns)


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
            shown = ", ".join(map(quoted, headings[:20]))
            where = f"Row {sheet.lines[header.row]} has" if header.row >= 0 else "There are no"
            error = ReadError(*faults, f"{where} headings: {shown}.")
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
    faults = [f"Unknown column {quoted(key)}." for key in columns if key not in declared]
    if faults := faults + schema.missing(columns):
        raise ReadError(*faults)
    if len({len(cells) for cells in columns.values()}) > 1:
        raise ReadError("The columns differ in length.")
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
    frame, _ = schema.build(table)
    checksum = hashlib.sha256(json.dumps(frame.to_dict("list")).encode()).hexdigest()
    return Dataset(frame, unit, name, checksum)


def _check_length(rows: int) -> None:
    if not rows:
        raise ReadError("The table has headings but no data rows.")
    if rows > MOST_ROWS:
        raise too_many_rows()


def _sheets(data: bytes, schema: Schema, choices: Choices) -> list[Sheet]:
    if len(data) > MOST_BYTES:
        raise ReadError(f"The file is larger than {MOST_BYTES // 2**20} MB, which is the limit.")
    if workbook.is_workbook(data):
        sheets = workbook.sheets(data, choices.answers.get("sheet"))
        for sheet in sheets:
            sheet.notes.append(f"Read from sheet {quoted(sheet.name)}.")
    else:
        text, encoding = decode(data, choices.answers.get("encoding"))
        sheets = [delimited.split(text, schema.vocabulary.known)]
        sheets[0].notes = [f"Read as {encoding} text, {sheets[0].notes[0]}."]
    sheets = [sheet for sheet in sheets if any(cell != "" for row in sheet.rows for cell in row)]
    if not sheets:
        raise ReadError("The file is empty.")
    return sheets


def _pick_sheet(sheets: list[Sheet], schema: Schema, choices: Choices) -> tuple[Sheet, Header]:
    if wanted := choices.answers.get("sheet"):
        names = ", ".join(quoted(sheet.name) for sheet in sheets if sheet.name) or "none"
        if not (sheets := [sheet for sheet in sheets if sheet.name == wanted]):
            raise ReadError(f"There is no sheet {quoted(wanted)} with data. Sheets: {names}.")
    named = {tidy(heading).casefold() for heading in choices.columns.values()} - {""}
    candidates = [(sheet, find_header(sheet, schema.vocabulary, named)) for sheet in sheets]
    usable = [
        (sheet, header)
        for sheet, header in candidates
        if header.row + 1 < len(sheet.rows)
        and not _place_columns(header, _distinct_headings(header.headings), schema, choices)[1]
    ]
    if len(usable) > 1:
        options = {sheet.name: sheet.name for sheet, _ in usable}
        text = "Several sheets hold such a table. Which one should be read?"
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
            faults.append(f"Unknown column {quoted(key)}. Choose from {', '.join(declared)}.")
        elif place in places.values():
            faults.append(f"The column {quoted(heading)} cannot have two meanings.")
        elif place is not None:
            places[declared[key]] = place
        elif heading:
            faults.append(f"There is no column {quoted(heading)}.")
    chosen = set(places.values())
    for place, text in enumerate(header.headings):
        column = schema.vocabulary.recognise(text)
        if not column or column.key in choices.columns or place in chosen:
            continue
        if places.setdefault(column, place) != place:
            pair = f"{quoted(headings[places[column]])} and {quoted(headings[place])}"
            faults.append(f"Both {pair} could be the column for {column.key}. Say which it is.")
    return places, faults + schema.missing({column.key for column in places})


def _table(
    sheet: Sheet, body: Body, places: dict[Column, int], found: dict[str, str], choices: Choices
) -> Table:
    if body.problems and not body.rows:
        raise ReadError(*(f"Row {line}: {cause}." for line, cause in body.problems))
    _check_length(len(body.rows))
    cells = {column.key: [row[place] for row in body.rows] for column, place in places.items()}
    columns = {column.key: column for column in places}
    meanings = ", ".join(f"{quoted(heading)} as {key}" for key, heading in found.items())
    notes = [*sheet.notes, f"Columns: {meanings}."]
    table = Table(
        columns, found, cells, body.lines, choices.answers, sheet.separator, notes, body.problems
    )
    if _ends_with_sums(table):
        body.set_aside.append((table.lines.pop(), "a totals row: it is the sum of the rows above"))
        for column in cells.values():
            column.pop()
    return table


def _note_unused(table: Table, body: Body, header: Header, places: dict[Column, int]) -> None:
    unused = [i for i, text in enumerate(header.headings) if text and i not in places.values()]
    if unused:
        names = ", ".join(quoted(header.headings[place]) for place in unused[:20])
        table.notes.append(f"Columns not used: {names}.")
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
    text = f"Row {table.lines[-1]} is the sum of the rows above. Is it a totals row?"
    return table.ask("last-row", text, {"total": "A totals row", "data": "Data"}) == "total"
