"""Titles that differ from one block of rows to the next are a column in disguise."""

import re
from dataclasses import replace

from reliability.language import N_, _
from reliability.tables.grid import Field, Grid
from reliability.tables.naming import Namer
from reliability.tables.reshaping.labels import A_YEAR, statements
from reliability.tables.sheet import quoted

UNEXPLAINED = "\0title"
DEFAULT_NAME = re.compile(r"(sheet|tabelle|feuil|hoja|시트) ?\d+", re.I)
_PAGE = re.compile(r"\bpage\b|continued|cont'd|계속|페이지", re.I)


def as_columns(grid: Grid, namer: Namer) -> None:
    """What a title says holds until another says otherwise."""
    name = (grid.sheet.name,) if grid.sheet.name else ()
    headings: dict[str, str] = {}
    said: dict[tuple[str, ...], dict[str, str]] = {}
    current: dict[str, str] = {}
    for title in dict.fromkeys(grid.titles):
        for text in (*name, *title):
            found = statements(text, namer)
            current = current | {key: value for key, (_heading, value) in found.items()}
            headings = {key: heading for key, (heading, _value) in found.items()} | headings
            rest = found[A_YEAR][0] if A_YEAR in found else "" if found else text
            if rest and text in title and not _PAGE.search(rest):
                current[UNEXPLAINED] = rest
        said[title] = current
    for key in sorted(
        {key for values in said.values() for key in values}, key=lambda k: k == A_YEAR
    ):
        cells = [said[title].get(key, "") for title in grid.titles]
        column = namer.columns.get(_meaning_of_year(grid, namer) if key == A_YEAR else key)
        own = grid.named.get(column.key) if column else None
        if own and not any(own.texts):
            grid.fields[grid.fields.index(own)] = replace(own, cells=cells, from_title=True)
        elif key == UNEXPLAINED:
            grid.fields.append(Field(key, cells, settled=True, from_title=True))
        elif column and not own and column.key not in namer.chosen:
            heading = (
                headings[key]
                if namer.column(headings[key]) == column and key != A_YEAR
                else column.key
            )
            grid.fields.append(Field(heading, cells, column, (heading,), from_title=True))


def _meaning_of_year(grid: Grid, namer: Namer) -> str:
    """It is used only where the age cannot be had without it."""
    if {"age"} & set(grid.named) or {"made", "test_date"} <= set(grid.named):
        return ""
    return "made" if "test_date" in grid.named else "test_date"


def settle(grid: Grid, namer: Namer) -> None:
    """Once the blocks are stacked: drop what all titles share, and ask about the unexplained."""
    for field in [field for field in grid.fields if field.from_title]:
        values = list(dict.fromkeys(field.cells))
        rest = [other for other in grid.fields if other is not field]
        if field.heading == UNEXPLAINED:
            grid.fields.remove(field)
            if len(values) > 1 and not _repeats_a_column(field, rest):
                _ask(grid, namer, field, values)
        elif len(values) == 1 and not namer.lacks(rest) and not _dates_the_lots(field, grid):
            grid.fields.remove(field)
        elif field.column:
            note = N_("{meaning} comes from the titles or labels, such as {value}.")
            grid.notes.append(_(note, meaning=_(field.column.label), value=quoted(values[-1])))


def _dates_the_lots(field: Field, grid: Grid) -> bool:
    return field.key in ("made", "lot") and "age" not in grid.named


def _repeats_a_column(field: Field, others: list[Field]) -> bool:
    """Whether the rows are told apart already: each name in a column stands under one title."""
    return any(
        other.key == "item"
        or (
            other.column
            and other.column.kind == "text"
            and all(
                str(name) and str(name) in title
                for name, title in set(zip(other.cells, field.cells))
            )
        )
        for other in others
    )


def _ask(grid: Grid, namer: Namer, field: Field, values: list[str]) -> None:
    names = [c for c in namer.schema.columns if c.kind == "text" and c.key not in grid.named]
    options = {column.key: _(column.label) for column in names}
    options["ignore"] = _("Nothing: the rows are one table")
    text = N_("The rows stand under different titles, such as {titles}. What do those name?")
    text = _(text, titles=[quoted(value) for value in values if value][:3])
    if names and (answer := grid.ask("titles", text, options)) not in (None, "ignore"):
        cells = [cell or "(unnamed)" for cell in field.cells]
        grid.fields.append(Field(str(answer), cells, namer.columns[str(answer)], settled=True))
