"""What each column means, by its heading and by what the user has said."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

import numpy as np

from reliability.language import N_, _
from reliability.tables.grid import Field, Grid
from reliability.tables.headings import (
    IS_TOTAL,
    MODE,
    PLANNED,
    UNITS,
    Column,
    mode_column,
    name_and_unit,
)
from reliability.tables.schema import Schema
from reliability.tables.sheet import Cell, Choices, quoted, tidy
from reliability.tables.values import looks_like_value


def is_unit(text: str) -> bool:
    return text.casefold() in UNITS or bool(re.fullmatch(r"[(\[].*[)\]]|%", text))


class Namer:
    """For one reading, so that nothing of a user's file is remembered after it."""

    def __init__(self, schema: Schema, choices: Choices, others: Sequence[Schema] = ()) -> None:
        """A choice of column that only the `others` have is left to them."""
        self.schema, self.columns, self.answers = schema, schema.vocabulary.by_key, choices.answers
        self._recognise = cache(schema.vocabulary.recognise)
        asked = {key[7:]: answer for key, answer in choices.answers.items() if key[:7] == "column "}
        theirs = {column.key for other in others for column in other.columns} - set(self.columns)
        chosen = asked | dict(choices.columns)
        self.chosen = {key: tidy(heading) for key, heading in chosen.items() if key not in theirs}

    def column(self, heading: Cell) -> Column | None:
        return found[0] if (found := self._recognise(heading)) else None

    def adds_up(self, key: str) -> bool:
        return key.startswith(MODE) or (key in self.columns and self.columns[key].adds_up)

    def known(self, row: list[Cell]) -> int:
        return len({self.column(cell) for cell in row[:300]} - {None})

    def fields(self, headings: list[tuple[str, ...]], left: int = 0) -> list[Field]:
        """Without cells yet. Each heading is its rows, from the top."""
        fields = [self._field(parts) for parts in headings]
        counts = Counter(field.heading for field in fields)
        for number, field in enumerate(fields, left + 1):
            names = {field.heading, " ".join(field.parts), f"#{number}"}
            if counts[field.heading] > 1 and len(field.parts) > 1:
                field.heading = " ".join(field.parts)
            if not field.heading or counts[field.heading] > 1:
                field.heading = f"{field.heading} #{number}".strip()
            names = {name.casefold() for name in (*names, field.heading, *field.parts[-1:]) if name}
            keys = [key for key, heading in self.chosen.items() if heading.casefold() in names]
            if keys and keys[0] in self.columns:
                field.column, field.vague, field.settled = self.columns[keys[0]], False, True
            elif field.key.replace("mode", "failed") in self.chosen:
                field.leave_out()
            if field.key == "mode":
                field.column = mode_column(field.parts[-1])
        return fields

    def _field(self, parts: tuple[str, ...]) -> Field:
        *upper, own = parts or ("",)
        top = next((text for text in upper[::-1] if self.column(text)), "")
        here, above, heading = self._recognise(own), self._recognise(top), own
        counts = here and here[0].kind == "count" and (not above or (above[0].adds_up and above[1]))
        if upper and is_unit(own) and not counts:
            heading = f"{top or upper[-1]} ({own.strip('()[]')})"
            heading = heading if self.column(heading) or not here else own
        elif upper and (not here or here[1]) and self.column(f"{upper[-1]} {own}"):
            heading = f"{upper[-1]} {own}"
        elif above and (
            not here or (here[1] and above[0].adds_up) or (here == above and name_and_unit(top)[1])
        ):
            heading = top
        column, vague = self._recognise(heading) or (None, False)
        return Field(heading, [], column, parts, vague=vague)

    def lacks(self, fields: list[Field]) -> list[str]:
        return self.schema.missing({field.key for field in fields})

    def faults(self, grid: Grid) -> list[str]:
        """In the user's own choices."""
        faults, headings = [], [heading.casefold() for heading in self.chosen.values() if heading]
        for key, heading in self.chosen.items():
            if key not in self.columns:
                text = N_("Unknown column {column}. Choose from {names}.")
                faults.append(_(text, column=quoted(key), names=list(self.columns)))
            elif headings.count(heading.casefold()) > 1:
                faults.append(
                    _("The column {column} cannot have two meanings.", column=quoted(heading))
                )
            elif heading and not any(f.settled and f.key.startswith(key) for f in grid.fields):
                faults.append(_("There is no column {column}.", column=quoted(heading)))
        return list(dict.fromkeys(faults))


def one_column_each(grid: Grid, namer: Namer) -> None:
    """Where several columns claim one meaning, leave it to one of them, or ask."""
    spare = [f for f in grid.fields if f.column and f.column.spare and not f.settled]
    if not namer.lacks([field for field in grid.fields if field not in spare]):
        for field in spare:
            field.column = None
    _modes_under_one_heading(grid)
    for key in dict.fromkeys(field.key for field in grid.fields if field.column):
        rivals = [field for field in grid.fields if field.key == key]
        for gives_way in (
            lambda field: not any(cell != "" for cell in field.cells),
            lambda field: field.says(PLANNED),
            lambda field: field.is_running,
            lambda field: field.vague,
            lambda field: not field.settled,
        ):
            if kept := [field for field in rivals if not gives_way(field)]:
                for field in set(rivals) - set(kept):
                    _check_running(grid, kept[0], field)
                    field.leave_out()
                rivals = kept
        if any(field.cells != rivals[0].cells for field in rivals):
            _ask_which(grid, rivals)
        for field in rivals[1:]:
            field.leave_out()


def _ask_which(grid: Grid, rivals: list[Field]) -> None:
    first, second, *_others = rivals
    assert first.column
    text = N_(
        "Both {first} and {second} could be the column for {meaning} ({key}). Say which it is."
    )
    names = {"first": quoted(first.heading), "second": quoted(second.heading)}
    text = _(text, **names, meaning=_(first.column.label), key=first.key)
    grid.ask("column", text, {field.number: field.heading for field in rivals}, first.key)


def _check_running(grid: Grid, plain: Field, running: Field) -> None:
    """A running total beside its counts either starts afresh or grows by each row's count."""
    if running.is_running and not plain.is_running:
        step = np.diff(running.values, prepend=0)
        wrong = (np.abs(step - plain.values) > 1e-6) & (running.values - plain.values > 1e-6)
        earlier = np.isin(running.values - plain.values, running.values)  # lots may be interleaved
        if (wrong := wrong & ~earlier).any():
            text = N_("Row {row}: the running total in {column} does not match the counts.")
            text = _(text, row=grid.lines[wrong.argmax()], column=quoted(running.heading))
            grid.ask("totals", text, {"ignore": _("The total is wrong: use the rows")})


def _modes_under_one_heading(grid: Grid) -> None:
    """Several columns under "Failed" are its modes, with or without their total."""
    under = [f for f in grid.fields if f.key == "failed" and len(f.parts) > 1 and not f.settled]
    under = [
        f for f in under if not (f.says(PLANNED) or f.is_running or looks_like_value(f.parts[-1]))
    ]
    modes = [field for field in grid.fields if field.is_mode and len(field.parts) > 1]
    if len(under + modes) < 2 or len({field.parts[0] for field in under + modes}) > 1:
        return
    everything = np.nansum([field.values for field in under + modes], axis=0)
    totals = [f for f in under if IS_TOTAL.fullmatch(f.parts[-1])]
    if len(under + modes) > 2:
        totals += [f for f in under if np.array_equal(2 * np.nan_to_num(f.values), everything)]
    if not (totals or modes):
        text = N_("{heading} stands over several columns: {names}. What do they count?")
        text = _(
            text, heading=quoted(under[0].parts[0]), names=[quoted(f.parts[-1]) for f in under]
        )
        options = {
            "modes": _("Different modes of failure: add them up"),
            "one": _("Only one counts"),
        }
        if grid.ask("split", text, options) == "one":
            return
    for field in set(under) - set(totals[:1]):
        field.column = mode_column(field.parts[-1])
