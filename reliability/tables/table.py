"""Recognised columns of raw cells, read as typed values while every fault is collected."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.language.figures import unit_name
from reliability.numerics import Array
from reliability.tables.account import Account
from reliability.tables.headings import Column, name_and_unit
from reliability.tables.sheet import Cell, as_text, quoted
from reliability.tables.values import date_at, date_readings, number_readings, year_shown_as_a_date

_DATE_ORDERS = Words(dmy="Day first", mdy="Month first", ymd="Year first")
_MARKS = Words(point="decimal point", comma="decimal comma")
_LARGEST_COUNT = 1e12
_AMOUNT_RANGE = (1e-30, 1e30)


@dataclass
class Table(Account):
    """A kind of data builds its frame from this. Unreadable cells come back as NaN or ""."""

    columns: dict[str, Column]
    headings: dict[str, str]
    cells: dict[str, list[Cell]]
    lines: list[int]
    separator: str | None = None
    vague: set[str] = field(default_factory=set)
    """The keys whose headings often mean something else."""
    own_frame: bool = False
    """Whether the cells are a frame that was built before, so that its conventions hold."""
    units: dict[str, str] = field(default_factory=dict)

    def __contains__(self, key: str) -> bool:
        return key in self.cells

    def unit(self, key: str) -> str:
        """From the heading, or from the cells once they have been read."""
        return self.units.get(key) or name_and_unit(self.headings[key])[1]

    def name(self, key: str) -> str:
        """What the user sees at the head of the column."""
        return _(self.columns[key].label) if self.own_frame else self.headings[key]

    def refuse(self, rows: Array, cause: str, key: str | None = None, **blanks: object) -> None:
        """Report each marked row. With `key`, the message may have a {column} and a {value}."""
        for row in np.flatnonzero(rows):
            cell = {"column": self.name(key), "value": quoted(self.cells[key][row])} if key else {}
            self.problems.append((self.lines[row], _(cause, **cell, **blanks)))

    def text(self, key: str, *, optional: bool = False) -> Array:
        codes, cells = self._distinct(key, optional=optional)
        texts = [as_text(cell) for cell in cells]
        if self.separator:  # a CSV file guards text that starts like a formula with an apostrophe
            texts = [re.sub(r"^'(?='*\s*[=+\-@])", "", text) for text in texts]
        names = np.array(texts, object)[codes]
        return np.where(names == "", "(unnamed)", names)

    def numbers(self, key: str, *, optional: bool = False, signed: bool = False) -> Array:
        codes, cells = self._distinct(key, optional=optional)
        whole = self.columns[key].kind == "count"
        stated = self.unit(key)
        values, faults = np.full(len(cells), np.nan), {}
        for index, cell in enumerate(cells):
            readings, unit = number_readings(cell)
            if cell == "":
                continue
            if not readings:
                faults[index] = N_("{column} {value} is not a number")
                continue
            value = self._settle(key, readings, codes, index)
            if unit and unit != self.units.setdefault(key, "rounds" if whole else stated or unit):
                faults[index] = N_("{column} {value} is not in {unit} like the rest")
            elif value < 0 and not signed:
                faults[index] = N_("{column} {value} is negative")
            elif whole and value % 1 > 0:
                faults[index] = N_("{column} {value} is not a whole number")
            elif abs(value) > (_LARGEST_COUNT if whole else _AMOUNT_RANGE[1]):
                faults[index] = N_("{column} {value} is too large")
            elif 0 < abs(value) < _AMOUNT_RANGE[0]:
                faults[index] = N_("{column} {value} is too small")
            else:
                values[index] = value
        for cause in set(faults.values()):
            rows = np.isin(codes, [i for i in faults if faults[i] == cause])
            self.refuse(rows, cause, key, unit=unit_name(self.unit(key)))
        if (
            not optional
            and "" in cells
            and not ("blanks" in self.questions and self._may_repeat(key))
        ):
            cause = N_("{column} is blank")
            if whole:
                cause = N_("{column} is blank; write 0 if there were none")
            self.refuse(codes == cells.index(""), cause, key)
        return values[codes]

    def dates(self, *keys: str, optional: bool = False) -> list[Array]:
        """ISO dates for each column. One order of day and month holds for all of them."""
        columns = [self._distinct(key, optional=optional) for key in keys]
        columns = [
            (codes, self._plain_dates(key, cells)) for key, (codes, cells) in zip(keys, columns)
        ]
        readings = [[date_readings(cell) for cell in cells] for _codes, cells in columns]
        readable = [options for column in readings for options in column if options]
        orders = [order for order in _DATE_ORDERS if all(order in dates for dates in readable)]
        order: str | None = orders[0] if orders else None
        for (codes, cells), column in zip(columns, readings):
            unclear = (len({dates.get(o) for o in orders or dates}) > 1 for dates in column)
            if (index := next((i for i, flag in enumerate(unclear) if flag), None)) is not None:
                text = _(
                    "Row {row}: is the day or the month first in dates such as {value}?",
                    row=self.lines[np.argmax(codes == index)],
                    value=quoted(cells[index]),
                )
                order = self.ask(
                    "dates", text, {o: _DATE_ORDERS[o] for o in orders or _DATE_ORDERS}
                )
                break
        else:
            if order and any(len(set(dates.values())) > 1 for dates in readable):
                self.notes.append(
                    _("Only one order fits the dates: {order}.", order=_DATE_ORDERS[order])
                )
        result = []
        for key, (codes, cells), column in zip(keys, columns, readings):
            values = np.array([dates.get(order or "", "") for dates in column], object)
            unread = [not dates for dates in column] if "dates" in self.questions else values == ""
            given = [cell != "" or not optional for cell in cells]
            self.refuse(
                np.logical_and(unread, given)[codes],
                "{column} {value} is not a readable date or year",
                key,
            )
            early = np.array(["" < value < "1920" for value in values])[codes]
            self.refuse(early, "{column} {value} is before 1920. Check the cell's format", key)
            result.append(values[codes])
        return result

    def _plain_dates(self, key: str, cells: list[Cell]) -> list[Cell]:
        """A number such as 2008.4 is a year and a month, unless some other has no such month."""
        column = quoted(self.name(key))
        if shown := next(filter(year_shown_as_a_date, cells), None):
            note = N_("{column} has years in cells formatted as dates: {value} is read as {year}.")
            self.notes.append(
                _(note, column=column, value=quoted(shown), year=year_shown_as_a_date(shown))
            )
        decimals = {c: m[1] for c in cells if (m := re.fullmatch(r"\d{4}\.(\d+)", as_text(c)))}
        if not decimals:
            return cells
        if not all(0 < int(part) <= 12 and len(part) < 3 for part in decimals.values()):
            self.notes.append(_("{column} is read as years with a fraction.", column=column))
            years = {c: float(c) for c in cells if re.fullmatch(r"\d{4}(\.\d+)?", as_text(c))}
            return [date_at(years[cell]) if cell in years else cell for cell in cells]
        self.notes.append(_("{column} is read as year.month.", column=column))
        month: str | None = "10"  # where other cells have a leading zero
        if unclear := [c for c, part in decimals.items() if part == "1" and not isinstance(c, str)]:
            text = _(
                "Is {value} in {column} January or October?",
                value=quoted(unclear[0]),
                column=column,
            )
            if not any(part.startswith("0") for part in decimals.values()):
                month = self.ask("month", text, Words({"1": "January", "10": "October"}))
        return [f"{cell:.0f}-{month or 1}" if cell in unclear else cell for cell in cells]

    def _may_repeat(self, key: str) -> bool:
        return not self.columns[key].adds_up and self.cells[key][0] != ""

    def _distinct(self, key: str, *, optional: bool = False) -> tuple[Array, list[Cell]]:
        """Each row's place among the column's distinct cells, which are then read once each."""
        cells = self.cells[key]
        if not optional and "" in cells and self._may_repeat(key):
            text = _(
                "Row {row}: {column} is blank. Do blank cells repeat the value above, as merged "
                "cells do? If not, fill them in.",
                row=self.lines[cells.index("")],
                column=self.name(key),
            )
            options = {"above": _("They repeat the value above")}
            if self.columns[key].kind == "text":
                options["unnamed"] = _("They have no name")
            if self.ask("blanks", text, options) == "above":
                for row in range(1, len(cells)):
                    cells[row] = cells[row - 1] if cells[row] == "" else cells[row]
        # True would otherwise be the same key as 1.
        marked = np.array([str(cell) if type(cell) is bool else cell for cell in cells], object)
        codes, distinct = pd.factorize(marked, use_na_sentinel=False)
        return codes, list(distinct)

    def _settle(self, key: str, readings: dict[str, float], codes: Array, index: int) -> float:
        """One value for a cell such as 1,250, which may be 1250 or 1.25."""
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if self.answers.get("decimal") in readings:
            return readings[self.answers["decimal"]]
        mark = self._decimal_mark
        if self.columns[key].kind == "count" and (
            self._has_bare_counts or min(readings.values()) % 1
        ):
            mark = max(readings, key=lambda name: readings[name])
        elif not mark and self.separator == "," and readings["point"] < readings["comma"]:
            mark = "point"
        if not mark and "decimal" not in self.questions:
            row = int(np.argmax(codes == index))
            value = quoted(self.cells[key][row])
            text = _("Row {row}: which number is {value}?", row=self.lines[row], value=value)
            options = {
                m: _("{value:g} ({mark})", value=v, mark=_MARKS[m]) for m, v in readings.items()
            }
            self.ask("decimal", text, options)
        if mark:
            note = N_("Numbers in {column} read with a {mark}.")
            self.notes.append(_(note, column=self.name(key), mark=_MARKS[mark]))
        return readings.get(mark, np.nan)

    def _texts(self, *kinds: str) -> set[str]:
        columns = (cells for key, cells in self.cells.items() if self.columns[key].kind in kinds)
        return {cell for cells in columns for cell in cells if isinstance(cell, str)}

    @cached_property
    def _has_bare_counts(self) -> bool:
        return any(cell.isdigit() for cell in self._texts("count"))

    @cached_property
    def _decimal_mark(self) -> str:
        """The mark that the table's unambiguous numbers use, if they agree."""
        readings = (number_readings(cell)[0] for cell in self._texts("amount", "count"))
        marks = {next(iter(options)) for options in readings if len(options) == 1}
        return marks.pop() if len(marks) == 1 else ""
