"""Recognised columns of raw cells, read as typed values while every fault is collected."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from reliability.numerics import Array
from reliability.tables.headings import Column, name_and_unit
from reliability.tables.sheet import Cell, Question, ReadError, as_text, quoted
from reliability.tables.values import date_readings, number_readings

_DATE_ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
_LARGEST_COUNT = 1e12
_AMOUNT_RANGE = (1e-30, 1e30)


@dataclass
class Table:
    """A kind of data builds its frame from this. Unreadable cells come back as NaN or ""."""

    columns: dict[str, Column]
    headings: dict[str, str]
    cells: dict[str, list[Cell]]
    lines: list[int]
    answers: Mapping[str, str] = field(default_factory=dict)
    separator: str | None = None
    notes: list[str] = field(default_factory=list)
    problems: list[tuple[int, str]] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    unused: dict[str, list[str]] = field(default_factory=dict)
    """The first cells of each column that was not recognised, by its heading."""
    own_frame: bool = False
    """Whether the cells are a frame that was built before, so that its conventions hold."""
    _units: dict[str, str] = field(default_factory=dict)

    def __contains__(self, key: str) -> bool:
        return key in self.cells

    def unit(self, key: str) -> str:
        """From the heading, or from the cells once they have been read."""
        return self._units.get(key) or name_and_unit(self.headings[key])[1]

    def refuse(self, rows: Array, cause: str, key: str | None = None) -> None:
        """Report each marked row. With `key`, the cause follows that column's name and value."""
        for row in np.flatnonzero(rows):
            subject = f"{self.headings[key]} {quoted(self.cells[key][row])} " if key else ""
            self.problems.append((self.lines[row], subject + cause))

    def ask(self, key: str, text: str, options: dict[str, str]) -> str | None:
        """The user's answer; without one the question is put when the table is finished."""
        if (answer := self.answers.get(key)) in options:
            self.notes.append(f"{text} Answer: {options[answer]}.")
            return answer
        self.questions.setdefault(key, Question(key, text, options))
        return None

    def finish(self) -> None:
        if self.problems or self.questions:
            self.problems.sort(key=lambda problem: problem[0])
            problems = (f"Row {line}: {cause}." for line, cause in self.problems)
            raise ReadError(*problems, questions=tuple(self.questions.values()))

    def text(self, key: str) -> Array:
        codes, cells = self._distinct(key)
        names = np.array([as_text(cell) for cell in cells], object)[codes]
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
                faults[index] = "is not a number"
                continue
            value = self._settle(key, readings, codes, index)
            if unit and unit != self._units.setdefault(key, "rounds" if whole else stated or unit):
                faults[index] = f"is not in {self._units[key]} like the rest"
            elif value < 0 and not signed:
                faults[index] = "is negative"
            elif whole and value % 1 > 0:
                faults[index] = "is not a whole number"
            elif abs(value) > (_LARGEST_COUNT if whole else _AMOUNT_RANGE[1]):
                faults[index] = "is too large"
            elif 0 < abs(value) < _AMOUNT_RANGE[0]:
                faults[index] = "is too small"
            else:
                values[index] = value
        for cause in set(faults.values()):
            self.refuse(np.isin(codes, [i for i in faults if faults[i] == cause]), cause, key)
        if (
            not optional
            and "" in cells
            and not ("blanks" in self.questions and self._may_repeat(key))
        ):
            advice = "; write 0 if there were none" if whole else ""
            for row in np.flatnonzero(codes == cells.index("")):
                self.problems.append((self.lines[row], f"{self.headings[key]} is blank{advice}"))
        return values[codes]

    def dates(self, *keys: str) -> list[Array]:
        """ISO dates for each column. One order of day and month holds for all of them."""
        columns = [self._distinct(key) for key in keys]
        readings = [[date_readings(cell) for cell in cells] for _, cells in columns]
        readable = [options for column in readings for options in column if options]
        orders = [order for order in _DATE_ORDERS if all(order in dates for dates in readable)]
        order: str | None = orders[0] if orders else None
        for (codes, cells), column in zip(columns, readings):
            unclear = (len({dates.get(o) for o in orders or dates}) > 1 for dates in column)
            if (index := next((i for i, flag in enumerate(unclear) if flag), None)) is not None:
                text = (
                    f"Row {self.lines[np.argmax(codes == index)]}: is the day or the month first "
                    f"in dates such as {quoted(cells[index])}?"
                )
                order = self.ask(
                    "dates", text, {o: _DATE_ORDERS[o] for o in orders or _DATE_ORDERS}
                )
                break
        else:
            if order and any(len(set(dates.values())) > 1 for dates in readable):
                self.notes.append(f"Dates read {_DATE_ORDERS[order].lower()}: no other order fits.")
        result = []
        for key, (codes, _), column in zip(keys, columns, readings):
            values = np.array([dates.get(order or "", "") for dates in column], object)[codes]
            unreadable = np.array([not dates for dates in column])[codes]
            waiting = "dates" in self.questions
            self.refuse(
                unreadable if waiting else values == "", "is not a readable date or year", key
            )
            result.append(values)
        return result

    def _may_repeat(self, key: str) -> bool:
        return not self.columns[key].adds_up and self.cells[key][0] != ""

    def _distinct(self, key: str, *, optional: bool = False) -> tuple[Array, list[Cell]]:
        """Each row's place among the column's distinct cells, which are then read once each."""
        cells = self.cells[key]
        if not optional and "" in cells and self._may_repeat(key):
            text = (
                f"Row {self.lines[cells.index('')]}: {self.headings[key]} is blank. Do blank cells "
                "repeat the value above, as merged cells do? If not, fill them in."
            )
            options = {"above": "They repeat the value above"}
            if self.columns[key].kind == "text":
                options["unnamed"] = "They have no name"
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
            text = f"Row {self.lines[row]}: which number is {quoted(self.cells[key][row])}?"
            self.ask("decimal", text, {m: f"{v:g} (decimal {m})" for m, v in readings.items()})
        if (
            mark
            and (note := f"Numbers in {self.headings[key]} read with a decimal {mark}.")
            not in self.notes
        ):
            self.notes.append(note)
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
