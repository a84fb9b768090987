"""Cells of measured values that are no plain numbers, and columns that could change the answer."""

import re
from dataclasses import replace

import numpy as np

from reliability.language import N_, Words, _
from reliability.tables import doubts, unused
from reliability.tables.grid import Field, Grid, rough_numbers
from reliability.tables.measured_columns import COLUMNS
from reliability.tables.reshaping.characteristics import MEAN
from reliability.tables.sheet import Cell, as_text, quoted
from reliability.tables.values import DASHES, LIMITED, NOT_MEASURED
from reliability.tables.words import outcome_of

_COLUMNS = {column.key: column for column in COLUMNS}
_N, _UNIT = r"([-+]?\d[\d.,]*)", r" ?(?:%|[a-z][a-z/]{0,5}|초)?"
_BETWEEN = re.compile(rf"{_N}{_UNIT} ?(?:[~–-]|to|\.\.) ?{_N}{_UNIT}", re.I)
_AROUND = re.compile(rf"{_N} ?(?:±|\+/?-) ?{_N} ?(?:[a-z][a-z/]{{0,5}}|초)?", re.I)
_AT_LEAST = re.compile(rf"(?:[>≥]=?|min\.?|nlt) ?{_N}{_UNIT}|{_N}{_UNIT} ?(?:이상|min\.?)", re.I)
_AT_MOST = re.compile(rf"(?:[<≤]=?|max\.?|nmt) ?{_N}{_UNIT}|{_N}{_UNIT} ?(?:이하|max\.?)", re.I)


def account_for(grid: Grid) -> None:
    doubts.temperature(grid)
    doubts.lot_numbers(grid)
    if "value" not in grid.named:
        return
    doubts.void_rows(grid)
    for field in list(unused.loose(grid)):
        verdicts = all(outcome_of(text) for text in set(field.texts) - {""})
        if not (field.holds_counts or verdicts or unused.is_harmless(field)):
            doubts.groups(grid, field, _COLUMNS)
    if grid.named["value"].says(MEAN) and "count" not in grid.named:
        grid.fields.append(Field("count", [""] * len(grid.lines), _COLUMNS["count"]))
    _stated_limits(grid)
    _not_measured(grid)
    _beyond_the_instrument(grid)
    for key in {"value", "sd", "count", "lower_limit", "upper_limit"} & set(grid.named):
        plain = {c: "" if c in DASHES else c.removesuffix("%").strip() for c in _texts(grid, key)}
        grid.named[key].cells = [plain.get(cell, cell) for cell in grid.named[key].cells]


def _texts(grid: Grid, key: str) -> set[str]:
    return {cell for cell in set(grid.named[key].cells) if isinstance(cell, str)}


def _rows_with(grid: Grid, cue: re.Pattern[str]) -> list[int]:
    found = set(filter(cue.fullmatch, _texts(grid, "value")))
    return [row for row, cell in enumerate(grid.named["value"].cells) if cell in found]


def _pass_on_limits(grid: Grid, dropped: set[int]) -> None:
    """A limit may be stated just once, and in a row that has no value."""
    named = grid.named
    columns = [named[key].cells for key in ("item", "characteristic") if key in named]
    names = list(zip(*columns)) or [()] * len(grid.lines)
    kept = {name: row for row, name in enumerate(names) if row not in dropped}
    for cells in (named[key].cells for key in ("lower_limit", "upper_limit") if key in named):
        for row in dropped:
            if names[row] in kept and cells[kept[names[row]]] in ("", *DASHES):
                cells[kept[names[row]]] = cells[row]


def _drop(grid: Grid, rows: list[int], why: str) -> None:
    """A row of the sheet is set aside only if none of its characteristics is left."""
    dropped, lines = set(rows), dict.fromkeys(grid.lines[row] for row in rows)
    _pass_on_limits(grid, dropped)
    grid.keep(row for row in range(len(grid.lines)) if row not in dropped)
    kept = set(grid.lines)
    grid.set_aside += [(line, why) for line in lines if line not in kept]


def _not_measured(grid: Grid) -> None:
    if rows := _rows_with(grid, NOT_MEASURED):
        cells = grid.named["value"].cells
        row = next((row for row in rows if cells[row]), rows[0])
        note = N_(
            "{count:,} cell(s) hold no measurement, such as {value} in row {row}. They are left "
            "out: a dud counts only among pass/fail results."
        )
        grid.notes.append(_(note, count=len(rows), value=quoted(cells[row]), row=grid.lines[row]))
        _drop(grid, rows, N_("nothing was measured"))


def _beyond_the_instrument(grid: Grid) -> None:
    if not (rows := _rows_with(grid, LIMITED)):
        return
    field = grid.named["value"]
    text = N_(
        "Row {row}: {value} is no exact value ({count:,} such cell(s)). Either choice hides some "
        "drift, so enter the true values if they lie near a limit."
    )
    text = _(text, row=grid.lines[rows[0]], value=quoted(field.cells[rows[0]]), count=len(rows))
    options = Words(figure="Use the figure that is written", skip="Leave them out")
    if grid.ask("inexact", text, options) == "skip":
        return _drop(grid, rows, N_("no exact value"))
    for row in rows:
        field.cells[row] = "".join(LIMITED.findall(field.cells[row])[0])


def _ends(cell: Cell) -> tuple[Cell, Cell] | None:
    text = as_text(cell)[:60]
    if text in ("", *DASHES):
        return "", ""
    if found := _AROUND.fullmatch(text):
        middle, half = rough_numbers(list(found.groups()), 0).tolist()
        clear = (
            np.array_equal([middle, half], rough_numbers(list(found.groups()))) or "," not in text
        )
        return (round(middle - half, 12), round(middle + half, 12)) if clear else None
    if found := _AT_LEAST.fullmatch(text):
        return found[1] or found[2], ""
    if found := _AT_MOST.fullmatch(text):
        return "", found[1] or found[2]
    return (found[1], found[2]) if (found := _BETWEEN.fullmatch(text)) else None


def _stated_limits(grid: Grid) -> None:
    """Such as 800~830, 815±15 or ≥0.2."""
    if not (field := grid.named.get("limits")):
        return
    ends, field.column = {cell: _ends(cell) for cell in set(field.cells)}, None
    grid.fields.remove(field)
    if rows := [row for row, cell in enumerate(field.cells) if not ends[cell]]:
        cause = N_("write the limit {value} as 800~830, 815±15, ≥800 or ≤830")
        grid.problems.append((grid.lines[rows[0]], _(cause, value=quoted(field.cells[rows[0]]))))
    for side, key in enumerate(("lower_limit", "upper_limit")):
        cells = [(ends[cell] or ("", ""))[side] for cell in field.cells]
        if own := grid.named.get(key):
            own.cells = [new if old == "" else old for old, new in zip(own.cells, cells)]
        else:
            grid.fields.append(replace(field, cells=cells, column=_COLUMNS[key]))
