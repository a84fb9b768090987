"""Cells as people type them, and as spreadsheets leave them."""

import re

from xlsxwriter.utility import xl_col_to_name

from reliability.language import N_, Words, _
from reliability.tables.grid import Grid
from reliability.tables.sheet import UNCALCULATED, Cell, quoted
from reliability.tables.values import DASHES, DITTOS, ERROR, without_mark

_ERROR, _FORMULA = (
    N_("{column} {value} is a spreadsheet's error, in cell {cell}"),
    N_(
        "{column} is a formula with no stored value, in cell {cell}. "
        "Open the file and save it again"
    ),
)


def _texts(cells: list[Cell]) -> set[str]:
    return {cell for cell in set(cells) if isinstance(cell, str)}


def without_marks(grid: Grid) -> None:
    for field in grid.fields:
        plain = {text: bare for text in _texts(field.cells) if (bare := without_mark(text)) != text}
        if plain:
            field.cells = [plain.get(cell, cell) for cell in field.cells]
            text, bare = min(plain.items())
            note = N_("Footnote marks are left out: {value} is read as {bare}.")
            grid.notes += [_(note, value=quoted(text), bare=quoted(bare))] if field.column else []


def repeat_dittos(grid: Grid) -> None:
    for field in grid.fields:
        if marks := {text for text in _texts(field.cells[1:]) if text.casefold() in DITTOS}:
            for row, cell in enumerate(field.cells[1:]):
                field.cells[row + 1] = field.cells[row] if cell in marks else cell
            note = N_("{mark} in {column} repeats the cell above.")
            grid.notes.append(_(note, mark=quoted(min(marks)), column=quoted(field.heading)))


def ask_about_hidden_rows(grid: Grid) -> None:
    hidden = grid.sheet.hidden
    if rows := [row for row, line in enumerate(grid.lines) if line in hidden] if hidden else []:
        text = N_("Row {row} is hidden or filtered out ({count:,} row(s) in all). Do they count?")
        options = Words(skip="No: leave them out", use="Yes: use them")
        if grid.ask("hidden", _(text, row=grid.lines[rows[0]], count=len(rows)), options) == "skip":
            grid.set_rows_aside(rows, N_("hidden"))


def read_dashes(grid: Grid) -> None:
    """A dash means none, unless the same column writes 0 for that."""
    if tested := grid.named.get("tested"):
        blank = {"", *DASHES}
        rows = [row for row, cell in enumerate(tested.cells) if cell in DASHES]
        untested = [
            row for row in rows if all(f.cells[row] in blank for f in grid.of_kind("count"))
        ]
        grid.set_rows_aside(untested, N_("nothing was tested"))
    for key in [field.key for field in grid.of_kind("count") if field.key != "tested"]:
        field, answer = grid.named[key], "zero"
        if not (rows := [row for row, cell in enumerate(field.cells) if cell in DASHES]):
            continue
        if key == "passed" or {0, "0"} & set(field.cells):
            text = N_("Row {row}: {column} {value} is not a number. What does a dash mean?")
            text = _(
                text,
                row=grid.lines[rows[0]],
                column=field.heading,
                value=quoted(field.cells[rows[0]]),
            )
            answer = (
                grid.ask("dashes", text, Words(zero="None", skip="Not known: leave the row out"))
                or ""
            )
        if answer == "skip":
            grid.set_rows_aside(rows, N_("its count is not known"))
        elif answer:
            field.cells = [0.0 if cell in DASHES else cell for cell in field.cells]
            grid.notes.append(_("A dash in {column} is read as 0.", column=quoted(field.heading)))


def refuse_errors(grid: Grid) -> bool:
    """In a column that is used, an error is never taken for a blank or a name."""
    before = len(grid.problems)
    for field in grid.named.values():
        if errors := {text for text in _texts(field.cells) if ERROR.fullmatch(text)}:
            letter = (
                xl_col_to_name(int(field.number[1:]) - 1)
                if re.fullmatch(r"#\d+", field.number)
                else ""
            )
            for cell, line in zip(field.cells, grid.lines):
                if cell in errors:
                    place = (
                        f"{line}{field.number[1:]}"
                        if grid.sheet.is_turned
                        else f"{letter}{int(line)}"
                    )
                    blanks = {"column": field.heading, "value": quoted(cell), "cell": place}
                    grid.problems.append(
                        (line, _(_FORMULA if cell == UNCALCULATED else _ERROR, **blanks))
                    )
    return len(grid.problems) > before
