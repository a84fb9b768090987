"""The one reader. A kind of data declares its columns, and turns a Table of them into a frame."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as a_field

import pandas as pd

from reliability.language import N_, _, said
from reliability.tables import opening, reshaping
from reliability.tables.grid import Field, Grid
from reliability.tables.headings import MODE, mode_column
from reliability.tables.kinds import Fit, fit_of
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


@dataclass(frozen=True)
class Reading:
    dataset: Dataset
    survey: Survey
    beside: Mapping[str, Dataset] = a_field(default_factory=dict)
    """Data of another kind from the same rows."""

    @property
    def datasets(self) -> dict[str, Dataset]:
        return {self.survey.kind: self.dataset, **self.beside}

    def joined(self, other: "Reading") -> "Reading":
        for block, same in zip(self.survey.blocks, other.survey.blocks):
            block.roles = same.roles | block.roles
        note = _("This sheet holds both verdicts and measured values. Each is read on its own.")
        first, second = (replace(d, notes=(note, *d.notes)) for d in (self.dataset, other.dataset))
        return Reading(first, self.survey, {other.survey.kind: second})


def read(data: bytes, name: str, schema: Schema, choices: Choices | None = None) -> Reading:
    """Raises ReadError, with every fault and question that could be found."""
    return read_any(data, name, [schema], choices or Choices())[1]


def read_any(
    data: bytes,
    name: str,
    schemas: Sequence[Schema],
    choices: Choices,
    beside: Sequence[Schema] = (),
) -> tuple[Schema, Reading]:
    """As the kind of data that knows the most of the file's headings; on a tie, the first.

    Where verdicts and measured values share the rows, the other kind is read too. A kind in
    `beside` is read only so.
    """
    namers = [Namer(schema, choices, [*schemas, *beside]) for schema in [*schemas, *beside]]
    sheets = opening.sheets_of(data, name, choices, lambda row: max(n.known(row) for n in namers))
    fits = {namer: fit_of(sheets, namer) if len(namers) > 1 else Fit() for namer in namers}
    first = max(namers[: len(schemas)], key=lambda namer: fits[namer].rank)
    reading = _read_as(first, sheets, data, name)
    for other in namers:
        if not (first.schema.goes_with(other.schema) and fits[other].is_clear):
            continue
        if fits[other].first_row != fits[first].first_row:
            continue
        if fits[first].by_name and first.schema.shares_sheets_with:
            continue  # a verdict on each characteristic is not one on each round
        try:
            reading = reading.joined(_read_as(other, sheets, data, name))
        except ReadError as error:
            if fits[other].could_limit:
                raise
            note = N_("Some columns look like measured values, but are not used: {why}")
            notes = (*reading.dataset.notes, _(note, why=error.problems[0]))
            reading = replace(reading, dataset=replace(reading.dataset, notes=notes))
    return first.schema, reading


def _read_as(namer: Namer, sheets: list[Sheet], data: bytes, name: str) -> Reading:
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
    return Reading(Dataset(frame, unit, name, checksum, "own", notes, set_aside), survey)


def kinds_that_fit(survey: Survey, schemas: Sequence[Schema]) -> list[Schema]:
    """More than one, where the headings do not show which kind of data it is."""
    fits = [fit_of(survey.sheets, Namer(schema, Choices())) for schema in schemas]
    best = max(fit.rank for fit in fits)
    fitting = [schema for schema, fit in zip(schemas, fits) if fit.rank == best and fit.is_whole]
    return [schema for schema in fitting if not schema.shares_sheets_with] or fitting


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
