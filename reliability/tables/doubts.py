"""Doubts that pass/fail results and measured values share: temperatures, lots and void rows."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.tables import unused
from reliability.tables.grid import SAMPLE, Field, Grid
from reliability.tables.headings import Column, name_and_unit
from reliability.tables.passfail_columns import COLUMNS
from reliability.tables.sheet import as_text, quoted
from reliability.tables.values import LOT_NUMBER, looks_like_value, number_readings

_COLUMNS = {column.key: column for column in COLUMNS}
_TEMPERATURE = re.compile(r"temp|온도|温度", re.I)
_IN_STORAGE = re.compile(r"stor|oven|ag(e?ing|ed)|lager|temp_k|저장|보관|노화|가속|貯蔵", re.I)
_AT_FIRING = re.compile(
    r"fir(ing|ed)|condition|ambient|\bair\b|schie|\btir\b|사격|발사|조건|기온|외기", re.I
)
_ORDINAL = re.compile(
    r"\d+ ?(차|회|일차|st|nd|rd|th)|(run|day|trial|test|series) ?\d+|first|second|am|pm|오[전후]"
)
_VALIDITY = re.compile(r"valid|exclu|void|gültig|유효|무효|제외", re.I)
IDENTITY = re.compile(r"unit|serial|s/?n\b|missile|일련|관리번호|\0unit", re.I)


def lot_numbers(grid: Grid) -> None:
    for field in unused.loose(grid):
        if "lot" not in grid.named and all(map(LOT_NUMBER.fullmatch, field.texts)):
            field.column = _COLUMNS["lot"]


def temperature(grid: Grid) -> None:
    """Rounds are often fired hot and cold. That is no accelerated ageing."""
    candidates = [
        f for f in unused.loose(grid) if f.says(_TEMPERATURE) and np.isfinite(f.values).all()
    ]
    field = grid.named.get("temp_k") or next(iter(candidates), None)
    if not field or field.settled or (field.column and field.says(_IN_STORAGE)):
        return
    unit = name_and_unit(field.heading)[1] or number_readings(field.cells[0])[1]
    celsius = (
        (field.values - 32) / 1.8 if unit == "°F" else field.values - 273.15 * (field.values > 200)
    )
    age = grid.named.get("age")
    in_years = not age or "years" in (
        name_and_unit(age.heading)[1],
        number_readings(age.cells[0])[1],
    )
    hot_for_years = in_years and ((celsius >= 45) & (age.values >= 5 if age else True)).any()
    doubtful = (celsius < 0).any() or hot_for_years or len(field.parts) > 1 or not field.column
    if field.says(_AT_FIRING) and (
        (celsius < 0).any() or (not field.column and not field.says(_IN_STORAGE))
    ):
        field.leave_out()
        note = N_("{column} is the temperature at firing, not in storage, and is not used.")
        grid.notes.append(_(note, column=quoted(field.heading)))
    elif len(set(field.texts)) > 1 and (doubtful or field.says(_AT_FIRING)):
        text = _(
            "Were the rounds stored at the temperatures in {column}?", column=quoted(field.heading)
        )
        options = Words(firing="No: they were only fired at them", storage="Yes: they aged at them")
        stored = grid.ask("temperature", text, options) == "storage"
        field.column, field.settled = _COLUMNS["temp_k"] if stored else None, True


def void_rows(grid: Grid) -> None:
    marking = (f for f in unused.loose(grid) if f.says(_VALIDITY) and len(set(f.texts)) == 2)
    if not (field := next(marking, None)):
        return
    words = {as_text(cell).casefold(): quoted(cell) for cell in field.cells[:SAMPLE]}
    roles = {
        word or "(blank)": _("Leave out the rows with {value}", value=shown)
        for word, shown in words.items()
    }
    text = N_("The column {column} may mark rows that do not count. Does it?")
    if void := unused.ask_role(grid, field, text, roles):
        marks = [as_text(cell).casefold() or "(blank)" for cell in field.cells]
        rows = [row for row, mark in enumerate(marks) if mark == void]
        grid.set_rows_aside(rows, N_("marked as not counting"))


def groups(grid: Grid, field: Field, columns: Mapping[str, Column]) -> None:
    """A column of a few repeated words may name the items or the lots."""
    named, counts = grid.named, Counter(field.texts)
    sparse = "" in counts and not (field.texts[0] and counts[""] >= len(field.texts) / 2)
    counts.pop("", None)
    repeated = len(counts) <= len(field.texts) / 2
    if (
        sparse
        or len(counts) < 2
        or not repeated
        or any(looks_like_value(t) or _ORDINAL.fullmatch(t) for t in counts)
    ):
        return
    names = pd.Series(field.texts).replace("", None).ffill()
    keys = ["item", "lot", "characteristic"]
    if "lot" in named and names.groupby(named["lot"].texts).nunique().max() > 1:
        keys = keys[2:]  # a lot is of one item
    known = {key for key, column in named.items() if column.sources or column.from_title}
    roles = {key: _(columns[key].label) for key in keys if key in columns and key not in known}
    if roles and not field.says(IDENTITY):
        text = N_("The column {column} sorts the rows into groups. What does it name?")
        if role := unused.ask_role(grid, field, text, roles):
            if role in named:
                named[role].leave_out()
            field.column = columns[role]
