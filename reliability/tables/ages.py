"""Each row's lot, temperature and age. An age may come from dates, and a date from a lot number."""

import datetime as dt
from collections.abc import Collection

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.numerics import Array
from reliability.tables.grid import rough_numbers
from reliability.tables.sheet import ReadError, as_text, quoted
from reliability.tables.table import Table
from reliability.tables.values import (
    LOT_NUMBER,
    PER_YEAR,
    date_at,
    date_readings,
    in_years,
    number_readings,
)

NO_AGE = N_("No column gives the age, or both the date of manufacture and of the test.")
FROM_LOT = N_("The dates of manufacture are read from the lot numbers (MIL-STD-1168).")
_SLACK = 1.05  # years between an age and its dates, which may be bare years


def lacks_age(keys: Collection[str]) -> list[str]:
    dated = "test_date" in keys and ("made" in keys or "lot" in keys)
    return [] if "age" in keys or dated else [_(NO_AGE)]


def when_and_where(table: Table) -> tuple[pd.DataFrame, str]:
    """A frame of whichever of item, lot, age, made and temp_k there are, and the unit of age."""
    frame = pd.DataFrame({key: table.text(key) for key in ("item", "lot") if key in table})
    unit = _add_age(table, frame)
    if "temp_k" in table:
        frame["temp_k"] = _kelvin(table)
    return frame, unit


def _kelvin(table: Table) -> Array:
    values = table.numbers("temp_k", signed=True)
    unit: str | None = table.unit("temp_k").strip("°")
    if unit not in ("K", "C", "F"):
        known = values[~np.isnan(values)]
        unit = "K" if np.all(known >= 230) else "C" if np.all(known <= 100) else None
        if unit and "temperature-unit" not in table.answers:
            name = _("kelvin") if unit == "K" else "°C"
            table.notes.append(
                _("The temperatures have no unit; by their size they are {unit}.", unit=name)
            )
        else:
            options = {"C": "°C", "K": _("Kelvin"), "F": "°F"}
            unit = table.ask("temperature-unit", _("Which unit are the temperatures in?"), options)
    kelvin = {"K": values, "C": values + 273.15, "F": (values + 459.67) / 1.8}
    result = np.round(kelvin.get(unit or "", values * np.nan), 6)
    table.refuse(
        (result < 150) | (result > 1000),
        "{column} {value} is no storage temperature in that unit",
        "temp_k",
    )
    return result


def _add_age(table: Table, frame: pd.DataFrame) -> str:
    """Returns the unit."""
    if "age" in table and not _dates_overrule(table):
        frame["age"], unit = table.numbers("age"), table.unit("age")
        if unit in ("", "years") and frame.age.between(1950, 2100).all():
            table.notes.append(_("The ages look like calendar years. Check that they are ages."))
        _add_made(table, frame, unit)
        return unit
    if "made" in table:
        made, fired = table.dates("made", "test_date")
    else:
        (fired,) = table.dates("test_date")
        table.finish()
        made = np.array(from_lot_numbers(table, _years(list(fired))), object)
        if not any(made):
            raise ReadError(_(NO_AGE), needs_columns=True)
        table.refuse(made == "", "{column} {value} holds no date of manufacture", "lot")
        table.notes.append(_(FROM_LOT))
    age = _years(list(fired)) - _years(list(made))
    same_period = np.array([a.startswith(b) or b.startswith(a) for a, b in zip(made, fired)])
    cause = N_("{column} {value} is before the date of manufacture")
    table.refuse((age < 0) & ~same_period, cause, "test_date")
    frame["age"], frame["made"] = np.round(np.maximum(age, 0), 6), made
    table.notes.append(_("Age is the years from manufacture to test."))
    if len({len(date) for date in {*made, *fired}}) > 1:
        table.notes.append(_("A bare year or month counts from its middle."))
    return "years"


def _years(dates: list[str]) -> np.ndarray:
    years = {date: in_years(date) if date else np.nan for date in set(dates)}
    return np.array([years[date] for date in dates])


def _clear_dates(table: Table, key: str) -> list[str]:
    """With a blank for each that cannot be read without asking."""
    readings = {cell: set(date_readings(cell).values()) for cell in set(table.cells[key])}
    return [min(readings[cell]) if len(readings[cell]) == 1 else "" for cell in table.cells[key]]


def from_lot_numbers(table: Table, latest: np.ndarray) -> list[str]:
    """In the last century that is not after `latest`; blank where a number holds no date."""
    found = {cell: LOT_NUMBER.fullmatch(as_text(cell)) for cell in set(table.cells["lot"])}
    dates = []
    for cell, limit in zip(table.cells["lot"], latest):
        if number := found[cell]:
            year, month = 2000 + int(number[1]), "ABCDEFGHJKLM".index(number[2].upper()) + 1
            dates.append(f"{year - 100 if year > limit else year}-{month:02}")
        else:
            dates.append("")
    return dates


def _dates_overrule(table: Table) -> bool:
    """Ages that the dates contradict may be mistyped, or no ages at all."""
    vague = "age" in table.vague
    if "test_date" not in table or not ("made" in table or (vague and "lot" in table)):
        return False
    fired = _years(_clear_dates(table, "test_date"))
    made = _clear_dates(table, "made") if "made" in table else from_lot_numbers(table, fired)
    between, age = fired - _years(made), rough_numbers(table.cells["age"], 0)
    unit = table.unit("age") or number_readings(table.cells["age"][0])[1]
    if vague and unit in ("seconds", "ms") and np.isfinite(between).any():
        note = N_("{column} is too short for an age, and is not used.")
        table.notes.append(_(note, column=quoted(table.name("age"))))
        return True
    if (unit and unit not in PER_YEAR) or ("temp_k" in table and not vague):
        return False  # wear, and time in an oven, do not follow the calendar
    units = [unit] if unit else PER_YEAR
    wrong = min((np.abs(age / PER_YEAR[each] - between) > _SLACK for each in units), key=np.sum)
    if not wrong.any():
        return False
    row = wrong.argmax()
    text = _(
        "Row {row}: {column} is {value}, but the dates are {years:.1f} years apart (rows that "
        "disagree: {count:,}). Which give the age?",
        row=table.lines[row],
        column=table.name("age"),
        value=quoted(table.cells["age"][row]),
        years=between[row],
        count=wrong.sum(),
    )
    return table.ask("ages", text, Words(dates="The dates", column="That column")) == "dates"


def _add_made(table: Table, frame: pd.DataFrame, unit: str) -> None:
    """Beside ages, only the Lots page needs a date, so a bad one never stops a file."""
    age = frame.age.to_numpy() / PER_YEAR.get(unit, np.inf)
    if "made" in table:
        made, note = _clear_dates(table, "made"), ""
    elif "test_date" in table and unit in PER_YEAR:
        years = _years(_clear_dates(table, "test_date")) - age
        made = [date_at(year) if 1850 < year < 2200 else "" for year in years]
        note = _("The date of manufacture is the test date less the age.")
    elif (
        "lot" in table
        and not table.own_frame
        and LOT_NUMBER.fullmatch(as_text(table.cells["lot"][0]))
    ):
        today = np.full(len(age), in_years(dt.date.today().isoformat()))
        made, note = from_lot_numbers(table, today), _(FROM_LOT)
        made = made if not (_years(made) + age > today + _SLACK).any() else [""]
    else:
        return
    if all(made):
        frame["made"] = made
        table.notes += [note] if note else []
    else:
        table.notes.append(_("The dates of manufacture are blank or unclear, and not used."))
