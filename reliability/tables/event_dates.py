"""Calendar dates in a failure history become days in service."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from reliability.language import _
from reliability.numerics import Array
from reliability.tables.headings import Column
from reliability.tables.sheet import Cell, ReadError, filled
from reliability.tables.table import Table
from reliability.tables.values import date_readings, number_readings

_STANDS_FOR = {"date": "time", "since_date": "start", "until_date": "end"}


def holds_dates(cells: list[Cell]) -> bool:
    given = filled(cells[:200])
    dates = [cell for cell in given if date_readings(cell) and not number_readings(cell)[0]]
    return len(dates) > len(given) / 2


def as_days(table: Table, system: Array, kinds: Callable[[Table], Array]) -> None:
    key = next(key for key in ("time", "gap", "date", "end", "until_date") if key in table)
    if key not in ("date", "until_date") and not holds_dates(table.cells[key]):
        return
    keys = [key for key in ("time", "start", "end", "service", *_STANDS_FOR) if key in table]
    dates = table.dates(*keys, optional=True)
    table.finish()
    days = pd.DataFrame({key: _day_numbers(column) for key, column in zip(keys, dates)})
    for name, key in _STANDS_FOR.items():
        if name in days:
            days[key], table.headings[key], table.cells[key] = (
                days.pop(name),
                table.headings[name],
                table.cells[name],
            )
    origin = _origins(table, days, kinds).groupby(system).transform("min")
    table.refuse(
        origin.isna() & ~pd.Series(system).duplicated(),
        "this system has no date of entry into service",
    )
    for key in set(days) - {"service"}:
        table.refuse(days[key] < origin, "{column} {value} is before the entry into service", key)
        table.cells[key] = ["" if np.isnan(day) else day for day in days[key] - origin]
        table.columns[key], table.units[key] = Column(key, table.name(key), "amount", ""), "days"
    table.finish()
    table.answers = {**table.answers, "times": "cumulative"}
    table.notes.append(_("The dates are turned into days since each system's entry into service."))


def _day_numbers(dates: Array) -> pd.Series:
    """A bare month or year counts from its middle."""
    whole = [date + {4: "-07-02", 7: "-15"}.get(len(date), "") for date in dates]
    return (pd.Series(pd.to_datetime(whole)) - pd.Timestamp(0)).dt.days


def _origins(table: Table, days: pd.DataFrame, kinds: Callable[[Table], Array]) -> pd.Series:
    if "service" in days or "start" in days:
        return days["service" if "service" in days else "start"]
    if "event" in table and "time" in days:
        starts = kinds(table) == "start"
        table.finish()
        return days.time.where(starts)
    problem = _("Dates of failure need each system's date of entry into service. Add that column.")
    raise ReadError(problem, needs_columns=True)
