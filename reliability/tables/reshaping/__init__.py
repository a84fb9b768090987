"""From sheets laid out for people to one grid with a record on each row, in small steps."""

from collections.abc import Iterator

from reliability.language import _
from reliability.tables.grid import Grid
from reliability.tables.naming import Namer, one_column_each
from reliability.tables.reshaping import (
    cells,
    characteristics,
    crosstab,
    fractions,
    stacking,
    titles,
    totals,
)
from reliability.tables.reshaping.blocks import blocks_under, side_by_side
from reliability.tables.reshaping.header import Header, crosstab_header, find_header
from reliability.tables.sheet import ReadError, Sheet, quoted

_MOST_ROWS_TO_TURN = 300


def one_grid(sheets: list[Sheet], namer: Namer) -> Grid:
    wanted, names = namer.answers.get("sheet"), [sheet.name for sheet in sheets if sheet.name]
    if wanted and wanted not in (*names, stacking.ALL):
        shown = list(map(quoted, names)) or _("none")
        text = _(
            "There is no sheet {sheet} with data. Sheets: {names}.",
            sheet=quoted(wanted),
            names=shown,
        )
        raise ReadError(text)
    chosen = [sheet for sheet in sheets if sheet.name == wanted] or sheets
    grid = stacking.stacked([grid for sheet in chosen for grid in grids_on(sheet, namer)], namer)
    used = list(dict.fromkeys(block.sheet.name for block in grid.blocks if block.sheet.name))
    opening = [_("Read from sheet {sheet}.", sheet=quoted(name)) for name in used[:1]]
    if len(used) > 1:
        opening = [_("These sheets are read as one table: {names}.", names=list(map(quoted, used)))]
    if others := [quoted(name) for name in names if name not in used]:
        opening.append(_("Sheets not used: {names}.", names=others))
    grid.notes[:0] = [*opening, *grid.sheet.notes]
    return grid


def grids_on(sheet: Sheet, namer: Namer) -> list[Grid]:
    """By the first view of it that gives a whole table, or else by the one that knows most."""
    tried = []
    for view, header in _views(sheet, namer):
        grids = [
            _reshaped(grid, namer)
            for part in side_by_side(view, header, namer)
            for grid in blocks_under(*part, namer)
        ]
        if any(stacking.is_whole(grid, namer) for grid in grids):
            return grids
        tried.append(grids)
    return max(tried, key=lambda grids: max(len(grid.named) for grid in grids))


def _views(sheet: Sheet, namer: Namer) -> Iterator[tuple[Sheet, Header]]:
    yield sheet, find_header(sheet, namer)
    if (
        len(sheet.rows) <= _MOST_ROWS_TO_TURN
        and max(map(len, sheet.rows)) * len(sheet.rows) < 10**6
    ):
        turned = sheet.turned()
        if (header := find_header(turned, namer)).known > 1:
            yield turned, header
    if across := crosstab_header(sheet, namer):
        yield sheet, across


def _reshaped(grid: Grid, namer: Namer) -> Grid:
    if grid.sheet.is_turned:
        grid.notes.append(_("The headings run down the first column, and the records across."))
    cells.without_marks(grid)
    cells.repeat_dittos(grid)
    totals.set_aside_and_check(grid)
    cells.ask_about_hidden_rows(grid)
    characteristics.melt(grid, namer)
    crosstab.pivot(grid, namer)
    crosstab.melt(grid, namer)
    fractions.split(grid, namer)
    one_column_each(grid, namer)
    titles.as_columns(grid, namer)
    return grid
