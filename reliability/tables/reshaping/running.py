"""Running totals become each row's own count."""

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.tables.grid import Grid, rough_numbers
from reliability.tables.sheet import as_text, quoted
from reliability.tables.values import date_readings


def groups_of(grid: Grid) -> np.ndarray:
    """A number for each lot, system or source, at each temperature."""
    fields = [f for f in grid.named.values() if f.key == "temp_k" or f in grid.of_kind("text")]
    names = pd.DataFrame(
        {f.key: map(as_text, f.cells) for f in fields}, index=range(len(grid.lines))
    )
    return (
        names.replace("", None).ffill().groupby(list(names), dropna=False).ngroup().to_numpy()
        if fields
        else np.zeros(len(grid.lines), int)
    )


def order_of(grid: Grid) -> np.ndarray:
    """By age, or by the date of the test; otherwise as the rows stand."""
    if field := grid.named.get("age"):
        return np.argsort(rough_numbers(field.cells, 0), kind="stable")
    if field := grid.named.get("test_date"):
        return np.argsort(
            [min(date_readings(c).values(), default="") for c in field.cells], kind="stable"
        )
    return np.arange(len(grid.lines))


def differences(grid: Grid) -> None:
    fields = [field for field in grid.of_kind("count", "amount") if field.is_running]
    if not fields:
        return
    groups, order = groups_of(grid), order_of(grid)
    totals = pd.DataFrame({index: rough_numbers(field.cells) for index, field in enumerate(fields)})
    if len(grid.lines) > 2 and groups.any() and (totals.diff() >= 0)[1:].all(axis=None):
        text = N_("Does the running total in {column} start afresh for each name?")
        options = Words(
            each="Yes: each has a total of its own", all="No: it runs down the whole table"
        )
        if grid.ask("running", _(text, column=quoted(fields[0].heading)), options) == "all":
            groups, order = 0 * groups, np.arange(len(groups))
    for index, field in enumerate(fields):
        total = totals[index].iloc[order]
        own = (total - total.groupby(groups[order]).shift(fill_value=0)).sort_index()
        for row in np.flatnonzero(own < 0):
            cause = N_("{column} {value} is less than the running total before it")
            grid.problems.append(
                (grid.lines[row], _(cause, column=field.heading, value=quoted(field.cells[row])))
            )
        field.cells = [
            max(value, 0) if value == value else cell for value, cell in zip(own, field.cells)
        ]
        note = N_("{column} is a running total, so each row counts what it adds.")
        grid.notes.append(_(note, column=quoted(field.heading)))
