"""The possible readings of one cell, as a number or as a date."""

import calendar
import datetime as dt
import math
import re

from reliability.tables.headings import UNITS
from reliability.tables.sheet import Cell, as_text

_WITH_UNIT = re.compile(r"(.*\d) ?(°?[^\W\d_]+)\.?")
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?")
_FORMS = {
    name: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:{group}\d{{3}})+(?:{mark}\d*)?"
        rf"|(?:\d+(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?)",
        re.ASCII,
    )
    for name, mark, group in (("point", r"\.", ","), ("comma", ",", r"\."))
}
_COUNTERS = {"ea", "pcs", "개", "회", "건", "rounds"}
_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan",
            "feb",
            "mar mär mrz",
            "apr",
            "may mai",
            "jun",
            "jul",
            "aug",
            "sep",
            "oct okt",
            "nov",
            "dec dez",
        ],
        1,
    )
    for name in names.split()
}
_CLOCK = re.compile(r"[ T]+(오[전후] )?\d{1,2}:\d{2}.*$")


def looks_like_value(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    return len(cell) < 40 and bool(number_readings(cell)[0] or date_readings(cell))


def number_readings(cell: Cell) -> tuple[dict[str, float], str]:
    """The cell's value with a decimal "point" and with a decimal "comma", and a unit in it."""
    if not isinstance(cell, str):
        usable = type(cell) in (int, float) and math.isfinite(cell)
        return dict.fromkeys(_FORMS, float(cell)) if usable else {}, ""
    text, unit = cell[:400].replace("−", "-").removeprefix("'"), ""
    if (suffixed := _WITH_UNIT.fullmatch(text)) and len(text) < 40:
        spelling = suffixed[2].casefold()
        if spelling in UNITS or spelling in _COUNTERS:
            text, unit = suffixed[1], UNITS.get(spelling, "rounds")
    if _SPACED.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    readings = {}
    for name, plain in (("point", text.replace(",", "")), ("comma", text.replace(".", ""))):
        if _FORMS[name].fullmatch(text) and math.isfinite(value := float(plain.replace(",", "."))):
            readings[name] = value
    return readings, unit


def date_readings(cell: Cell) -> dict[str, str]:
    """The date in ISO form, as precise as it was given, under each order that makes it valid."""
    if isinstance(cell, dt.date):
        return dict.fromkeys(("dmy", "mdy", "ymd"), cell.isoformat()[:10])
    text = _CLOCK.sub("", as_text(cell)[:60]).casefold().strip(" .'")
    whole = [v for v in number_readings(text)[0].values() if v.is_integer()]
    if whole and not re.fullmatch(r"\d{1,2}\.\d{4}", text) and max(whole) > 1000:
        text = f"{max(whole):.0f}"
    if re.fullmatch(r"[1-7]\d{4}", text, re.ASCII):  # a spreadsheet's day number
        return date_readings(dt.date(1899, 12, 30) + dt.timedelta(int(text)))
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)?", text):
        text = "-".join(filter(None, packed.groups()))
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"년도?|[월일]|(?<=\d)(st|nd|rd|th)", " ", text))
    named = [_MONTHS[part[:3]] for part in parts if part[:3] in _MONTHS]
    digits = [part for part in parts if part.isascii() and part.isdigit()]
    if len(named) > 1 or len(named) + len(digits) != len(parts) or not 0 < len(parts) < 4:
        return {}
    long_year = [len(part) == 4 for part in digits]
    if isinstance(cell, float) and len(parts) > 1:  # 2010.1 may be January, October or a fraction
        return {}
    if named and len(digits) == 2 and not any(long_year):
        layouts = {"dmy": "dy", "mdy": "dy", "ymd": "dy"}
    elif named or len(digits) < 3:
        rest = "d" if named else "m"
        layout = "".join("y" if is_year else rest for is_year in long_year)
        layouts = dict.fromkeys(("dmy", "mdy", "ymd"), layout) if sum(long_year) == 1 else {}
    elif long_year[0]:
        layouts = dict.fromkeys(("dmy", "mdy", "ymd"), "ymd")
    else:
        layouts = {order: order for order in ("dmy", "mdy", "ymd")[: 3 - long_year[2]]}
    readings = {
        order: _iso({**({"m": str(named[0])} if named else {}), **dict(zip(layout, digits))})
        for order, layout in layouts.items()
    }
    return {order: date for order, date in readings.items() if date}


def _iso(parts: dict[str, str]) -> str:
    year, month, day = int(parts["y"]), int(parts.get("m", 1)), int(parts.get("d", 1))
    if len(parts["y"]) == 2:  # the latest such year that is not in the future
        year += 2000 if year + 2000 <= dt.date.today().year else 1900
    if not (1850 <= year <= 2200 and 1 <= month <= 12):
        return ""
    valid = 1 <= day <= calendar.monthrange(year, month)[1]
    return f"{year}-{month:02}-{day:02}"[: 1 + 3 * len(parts)] if valid else ""


PER_YEAR = {"years": 1, "months": 12, "weeks": 365.25 / 7, "days": 365.25, "hours": 8766}


def date_at(years: float) -> str:
    """The ISO date of a year with a fraction, to within three days: `in_years` turned round."""
    months, within = divmod(years * 12 + 1e-9, 1)
    year, month = divmod(int(months), 12)
    return f"{year}-{month + 1:02}-{min(int(within * 31) + 1, 28):02}"


def in_years(date: str) -> float:
    """An ISO date as a year with a fraction; a bare year or month counts from its middle.

    Months count as twelfths, so that anniversaries are whole years apart.
    """
    year, *rest = map(int, date.split("-"))
    if not rest:
        return year + 0.5
    within = (rest[1] - 1) / 31 if rest[1:] else 0.5
    return year + (rest[0] - 1 + within) / 12
