"""Totals and subtotals: they are set aside, and must be the sum of some rows."""

from collections import Counter

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.numerics import Array
from reliability.tables.grid import SAMPLE, Field, Grid, rough_numbers
from reliability.tables.headings import IS_AVERAGE, IS_TOTAL
from reliability.tables.sheet import as_text, quoted
from reliability.tables.values import FRACTION, looks_like_value

TOTAL = N_("a totals row")
_SUM = N_("a totals row: it is the sum of the rows above")


def set_aside_and_check(grid: Grid) -> None:
    is_total = np.array([title == (TOTAL,) for title in grid.titles], bool)
    for field in grid.fields:  # 소계 in an inner column
        if not field.column and (
            labels := {c for c in set(field.cells[:SAMPLE]) if _says_total(c)}
        ):
            is_total |= np.isin(np.array(field.cells, object), list(labels))
    unlabelled = _unlabelled(grid, is_total)
    if is_total.any():
        _check(grid, is_total, ~is_total & ~unlabelled)
    grid.set_aside += [(grid.lines[row], TOTAL) for row in np.flatnonzero(is_total)]
    grid.set_aside += [(grid.lines[row], _SUM) for row in np.flatnonzero(unlabelled)]
    if (is_total | unlabelled).any():
        grid.keep(np.flatnonzero(~is_total & ~unlabelled))


def _says_total(cell: object) -> bool:
    return (
        isinstance(cell, str)
        and cell.casefold() not in ("all", "전체", "합")
        and bool(IS_TOTAL.fullmatch(cell))
    )


def _summed(grid: Grid) -> list[Field]:
    return [
        f
        for f in grid.of_kind("count", "amount")
        if f.column and f.column.adds_up and not f.is_running
    ]


def counts_of(grid: Grid) -> Array:
    """A row for each column that adds up, and two for a column of cells such as 1/20."""
    rows = [rough_numbers(field.cells) for field in _summed(grid)]
    for field in grid.fields:
        if any(map(FRACTION.fullmatch, field.texts[:20])) and not (
            field.column and field.column.kind == "date"
        ):
            found = [FRACTION.fullmatch(as_text(cell)) for cell in field.cells]
            rows += [np.array([float(f[side]) if f else 0 for f in found]) for side in (1, 2)]
    return np.nan_to_num(np.reshape(rows, (len(rows), len(grid.lines))))


def _unlabelled(grid: Grid, is_total: Array) -> Array:
    """Rows that are sums without saying so in a language that we know."""
    found, counts = np.zeros(len(grid.lines), bool), counts_of(grid) * ~is_total
    if len(counts) < 2 or len(grid.lines) < 3:
        return found
    keys = [f for f in grid.of_kind("amount", "date") if f.column and not f.column.adds_up]
    suspects = []
    for field in keys:
        odd = {
            cell
            for cell in set(field.cells)
            if cell == "" or not looks_like_value(cell) or cell == "-"
        }
        suspects += [[row for row, cell in enumerate(field.cells) if cell in odd]] if odd else []
    for field in grid.fields if len(grid.lines) <= SAMPLE else []:
        repeated = [text for text, n in Counter(field.texts).most_common(10) if n > 1]
        words = [
            text for text in repeated if not looks_like_value(text) or (not text and field.column)
        ]
        for word in words:
            rows = [row for row, text in enumerate(field.texts) if text == word]
            if _sums_among(counts, rows) == rows:
                suspects.append(rows)
    for rows in suspects:
        found[_sums_among(counts * ~found, rows)] = True
    found[-1] |= not is_total[-1] and _ends_with_sums(grid, counts * ~found, keys)
    return found & ~is_total


def _sums_among(counts: Array, rows: list[int]) -> list[int]:
    """Those that are the sum of two or more rows since the one before, or of all rows so far."""
    so_far, sums, start, doubled = (
        np.c_[0 * counts[:, :1], counts.cumsum(axis=1)],
        [],
        0,
        0 * counts[:, 0],
    )
    for row in rows:
        since = row - start > 1 and _same(so_far[:, row] - so_far[:, start], counts[:, row])
        if counts[:, row].any() and (
            since or (row > 1 and _same(so_far[:, row] - doubled, counts[:, row]))
        ):
            sums.append(row)
            start, doubled = row + 1, doubled + counts[:, row]
    return sums


def _same(first: Array, second: Array) -> bool:
    return bool(np.allclose(first, second, 1e-6, 0))


def _ends_with_sums(grid: Grid, counts: Array, keys: list[Field]) -> bool:
    """A last row that has every cell filled may be a total, or a coincidence."""
    if len(grid.lines) < 4 or not (
        counts[:, -1].any() and _same(counts[:, :-1].sum(axis=1), counts[:, -1])
    ):
        return False
    if not keys and any(field.cells[-1] == "" for field in grid.of_kind("text")):
        return True
    names = [field.cells for field in grid.of_kind("text")]
    stands_alone = any(own.count(own[-1]) == 1 < own.count(own[0]) for own in names)
    for field in [] if stands_alone else keys:
        ways = [rough_numbers(field.cells, pick) for pick in (0, -1)]
        if not any(_same(values[:-1].sum(), values[-1]) for values in ways):
            return False
    text = _("Row {row} is the sum of the rows above. Is it a totals row?", row=grid.lines[-1])
    return grid.ask("last-row", text, Words(total="A totals row", data="Data")) == "total"


def _check(grid: Grid, is_total: Array, is_data: Array) -> None:
    for field in _summed(grid):
        # Whether 1,200 is 1.2 is not settled yet, so either reading may add up.
        first, second = (_unmatched(grid, field, pick, is_total, is_data) for pick in (0, -1))
        for row in sorted(first & second):
            if not any(IS_AVERAGE.fullmatch(as_text(other.cells[row])) for other in grid.fields):
                text = N_(
                    "Row {row}: the total {value} in {column} is not the sum of the rows. "
                    "Is a row missing or mistyped?"
                )
                value, column = quoted(field.cells[row]), quoted(field.heading)
                text = _(text, row=grid.lines[row], value=value, column=column)
                grid.ask("totals", text, {"ignore": _("The total is wrong: use the rows")})
                return


def _unmatched(grid: Grid, field: Field, pick: int, is_total: Array, is_data: Array) -> set[int]:
    """Totals that sum neither a run of rows next to them, nor one name's or one age's rows."""
    totals, titles = np.flatnonzero(is_total), grid.titles
    new_title = [row for row in range(1, len(titles)) if titles[row] != titles[row - 1]]
    edges = np.unique([0, len(titles), *new_title, *totals])
    values = rough_numbers(field.cells, pick)
    data = np.nan_to_num(values) * is_data
    so_far, rows_before = np.r_[0, data.cumsum()], np.r_[0, is_data.cumsum()]
    by_group = [
        np.bincount(pd.factorize(np.array(other.cells, object))[0], data)
        for other in grid.fields
        if other.column and not other.column.adds_up
    ]
    rounding = 0.005 if field in grid.of_kind("amount") else 0
    unmatched = set()
    for row in totals[:500]:
        ends = edges[rows_before[edges] != rows_before[row]]
        sums = np.concatenate([np.abs(so_far[ends] - so_far[row]), so_far[-1:], *by_group])
        if np.abs(sums - values[row]).min() > rounding * values[row] + 1e-6:
            unmatched.add(row)
    return unmatched
