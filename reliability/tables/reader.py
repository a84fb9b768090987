"""The one reader. A kind of data declares its columns, and turns a Table of them into a frame."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from reliability.language import _, said
from reliability.tables import opening, reshaping
from reliability.tables.grid import Field, Grid
from reliability.tables.headings import MODE, mode_column
from reliability.tables.naming import Namer
from reliability.tables.reshaping import cells, running, titles
from reliability.tables.schema import Dataset, Schema
from reliability.tables.sheet import (
    MOST_ROWS,
    Cell,
    Choices,
    ReadError,
    Sheet,
    Survey,
    place_of,
    quoted,
    tidy,
    too_many_rows,
)
from reliability.tables.table import Table

_ROWS_THAT_SHOW_THE_KIND = 300


@dataclass(frozen=True)
class Reading:
    dataset: Dataset
    survey: Survey


def read(data: bytes, name: str, schema: Schema, choices: Choices | None = None) -> Reading:
    """Raises ReadError, with every fault and question that could be found."""
    return read_any(data, name, [schema], choices or Choices())[1]


def read_any(
    data: bytes, name: str, schemas: Sequence[Schema], choices: Choices
) -> tuple[Schema, Reading]:
    """As the kind of data that knows the most of the file's headings; on a tie, the first."""
    namers = [Namer(schema, choices) for schema in schemas]
    sheets = opening.sheets_of(data, name, choices, lambda row: max(n.known(row) for n in namers))
    namer = max(namers, key=lambda namer: _fit(sheets, namer)) if len(namers) > 1 else namers[0]
    survey = Survey(namer.schema.key, sheets=sheets)
    try:
        table = _table(sheets, namer, survey)
        frame, unit = namer.schema.build(table)
    except ReadError as error:
        error.survey = survey
        raise
    survey.set_aside = sorted(table.set_aside, key=lambda entry: place_of(entry[0]))
    several = len({block.sheet.name for block in survey.blocks}) > 1
    set_aside = tuple(
        (
            int(line),
            _("{why}, on sheet {sheet}", why=_(said(why)), sheet=quoted(place_of(line)[0]))
            if several
            else why,
        )
        for line, why in survey.set_aside
    )
    notes, checksum = tuple(dict.fromkeys(table.notes)), hashlib.sha256(data).hexdigest()
    return namer.schema, Reading(
        Dataset(frame, unit, name, checksum, "own", notes, set_aside), survey
    )


def kinds_that_fit(survey: Survey, schemas: Sequence[Schema]) -> list[Schema]:
    """More than one, where the headings do not show which kind of data it is."""
    fits = [_fit(survey.sheets, Namer(schema, Choices())) for schema in schemas]
    return [schema for schema, fit in zip(schemas, fits) if fit == max(fits) and fit[1]]


def _fit(sheets: list[Sheet], namer: Namer) -> tuple[int, bool]:
    """The headings that it knows, and whether they are enough."""
    tops = [replace(s, rows=s.rows[:_ROWS_THAT_SHOW_THE_KIND]) for s in sheets[:20]]
    grids = [grid for sheet in tops for grid in reshaping.grids_on(sheet, namer)]
    fits = [(0, False)]
    for grid in grids:
        known = {f.column or namer.column(f.heading) for f in grid.fields if not f.from_title}
        fits.append((len(known - {None}), not namer.lacks(grid.fields)))
    return max(fits)


def _table(sheets: list[Sheet], namer: Namer, survey: Survey) -> Table:
    grid = reshaping.one_grid(sheets, namer)
    survey.blocks, survey.set_aside = grid.blocks, grid.set_aside
    survey.headings = tuple(field.heading for field in grid.fields if field.sources)
    _check_length(len(grid.lines) + len(grid.problems))
    titles.settle(grid, namer)
    faults = namer.faults(grid)
    namer.schema.account_for(grid)
    _record(grid, survey)
    on_offer = {option for question in grid.questions.values() for option in question.options}
    if faults := faults + namer.schema.missing(on_offer | set(grid.named)):
        raise ReadError(*faults, _headings_seen(grid), needs_columns=True)
    if cells.refuse_errors(grid) or grid.questions or not grid.lines:
        grid.finish()
    cells.read_dashes(grid)
    if grid.questions:
        grid.finish()
    _check_length(len(grid.lines))
    running.differences(grid)
    named = grid.named
    meanings = [
        _("{heading} as {meaning}", heading=quoted(field.heading), meaning=role_of(field))
        for field in named.values()
    ]
    grid.notes.append(_("Columns: {meanings}.", meanings=meanings))
    if unused := [quoted(f.heading) for f in grid.fields if not f.column and any(f.texts)]:
        grid.notes.append(_("Columns not used: {names}.", names=unused[:20]))
    table = Table(
        {key: field.column for key, field in named.items() if field.column},
        {key: field.heading for key, field in named.items()},
        {key: field.cells for key, field in named.items()},
        grid.lines,
        grid.sheet.separator,
        {key for key, field in named.items() if field.vague},
        answers=grid.answers,
    )
    table.absorb(grid)
    return table


def role_of(field: Field) -> str:
    assert field.column
    return _("Failed (one mode)") if field.is_mode else _(field.column.label)


def _record(grid: Grid, survey: Survey) -> None:
    survey.found = {key: field.heading for key, field in grid.named.items()}
    for field in grid.named.values():
        for block, place in field.sources:
            block.roles[place] = role_of(field)


def _headings_seen(grid: Grid) -> str:
    block, shown = grid.blocks[0], [quoted(field.heading) for field in grid.fields[:20]]
    if not block.heading_rows:
        return _("There are no headings: {headings}.", headings=shown)
    row = block.sheet.lines[block.heading_rows[-1]]
    return _("Row {row} has headings: {headings}.", row=row, headings=shown)


def from_columns(
    columns: Mapping[str, list[Cell]], schema: Schema, name: str, unit: str
) -> Dataset:
    """Validate data that is already in columns named by their keys: a grid, or a workspace."""
    declared = dict(schema.vocabulary.by_key)
    if "mode" in declared:
        declared |= {key: mode_column(key) for key in columns if key.startswith(MODE)}
    unknown = [key for key in columns if key not in declared]
    faults = [_("Unknown column {column}.", column=quoted(key)) for key in unknown]
    if faults := faults + schema.missing(columns):
        raise ReadError(*faults)
    if len({len(column) for column in columns.values()}) > 1:
        raise ReadError(_("The columns differ in length."))
    rows = [
        ["" if pd.isna(cell) else tidy(cell) if isinstance(cell, str) else cell for cell in row]
        for row in zip(*columns.values())
    ]
    lines = [line for line, row in enumerate(rows, 1) if any(cell != "" for cell in row)]
    _check_length(len(lines))
    kept = {key: [rows[line - 1][i] for line in lines] for i, key in enumerate(columns)}
    headings = {key: key for key in columns}
    frame, _unit = schema.build(
        Table(declared, headings, kept, lines, own_frame=True, answers={"decimal": "point"})
    )
    checksum = hashlib.sha256(json.dumps(frame.to_dict("list")).encode()).hexdigest()
    return Dataset(frame, unit, name, checksum)


def _check_length(rows: int) -> None:
    if not rows:
        raise ReadError(_("The table has headings but no data rows."))
    if rows > MOST_ROWS:
        raise too_many_rows()
