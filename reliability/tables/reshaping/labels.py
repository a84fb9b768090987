"""What a title, a sheet's name or the label over some columns says about its rows."""

import re

from reliability.tables.naming import Namer
from reliability.tables.values import (
    LOT_NUMBER,
    PER_YEAR,
    YEAR,
    date_readings,
    looks_like_value,
    number_readings,
)

A_YEAR = "year"
"""Stands for a year that the label does not explain."""
_YEAR_WITHIN = re.compile(
    r"(?<![\w.-])(?:FY ?)?((?:19|20)\d\d|'\d\d)(?:년도?|年度?)?(?![\d.-]|\w)", re.I
)
_ROUND = re.compile(
    r"(round|shot|rd|sample|no|x|#|시료|탄)\W*\d+|\d+ ?(발|회|차|번|st|nd|rd|th)", re.I
)
_NUMBERED = re.compile(r"(\D+?)[\s#_-]*(\d+)|(\d+)\s*(\D+)")


def statements(label: str, namer: Namer) -> dict[str, tuple[str, str]]:
    """For each key that it gives a value to: a heading for that column, and the value."""
    pieces = re.split(r"[;|,] | / ", label)
    if label.count(":") > len(pieces):
        pieces = re.split(r"[;|,]? (?=\S+ ?:)", label)
    found = [_statement(piece.strip(" []<>■□●○▶-"), namer) for piece in pieces]
    known = {key: (heading, value) for key, heading, value in filter(None, found)}
    return known if all(found) or ":" in label else {}


def runs_across(parts: tuple[str, ...], namer: Namer) -> bool:
    """Whether a heading is an age, a lot or a round's number, and not the name of a column."""
    return any(looks_like_value(p) or _ROUND.fullmatch(p) or statements(p, namer) for p in parts)


def _statement(text: str, namer: Namer) -> tuple[str, str, str] | None:
    text = re.sub(r"^\d{1,2}[.)] (?=\D)", "", text)
    name, colon, value = (part.strip() for part in re.sub(" ?= ?", ":", text).partition(":"))
    if colon:
        column = namer.column(name)
        return (column.key, name, value) if column and value and not column.adds_up else None
    readings, unit = number_readings(text)
    if YEAR.fullmatch(text) or (not readings and date_readings(text)):
        return A_YEAR, "", text
    if readings and unit in (*PER_YEAR, "°C", "°F", "K"):
        key = "age" if unit in PER_YEAR else "temp_k"
        return (key, unit, text) if key in namer.columns else None
    if LOT_NUMBER.fullmatch(text) and "lot" in namer.columns:
        return "lot", "", text
    words, numbered = text.split(), _NUMBERED.fullmatch(text)
    pairs = (
        [(" ".join(words[:-1]), words[-1]), (words[-1], " ".join(words[:-1]))]
        if 1 < len(words) < 4
        else []
    )
    if numbered:
        pairs.append((numbered[1] or numbered[4], numbered[2] or numbered[3]))
    for name, value in pairs:
        column = namer.column(name)
        fits = column and (column.kind == "text" or number_readings(value)[0])
        if column and fits and not column.adds_up and " " not in value:
            return column.key, name, value
    if len(years := _YEAR_WITHIN.findall(text)) == 1:
        rest = _YEAR_WITHIN.sub("", text).strip()
        column = namer.column(rest)
        return column.key if column and column.kind == "date" else A_YEAR, rest, years[0]
    return None
