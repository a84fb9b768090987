"""Measured values, with a row for each value or for each mean."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from reliability.language import N_, _
from reliability.tables.ages import lacks_age, when_and_where
from reliability.tables.measured_columns import COLUMNS
from reliability.tables.measured_doubts import account_for
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.schema import Schema
from reliability.tables.sheet import as_text
from reliability.tables.table import Table

LIMITS = ("lower_limit", "upper_limit")


def _missing(keys: Collection[str]) -> list[str]:
    return lacks_age(keys) + ([] if "value" in keys else [_("No column holds measured values.")])


def _build(table: Table) -> tuple[pd.DataFrame, str]:
    """Without `count`, a row is one round. A blank `sd` or `count` marks a bare mean."""
    frame, unit = when_and_where(table)
    frame["characteristic"] = _names(table)
    frame["value"] = table.numbers("value", optional=True, signed=True)
    table.refuse(np.array([c == "" for c in table.cells["value"]]), "{column} is blank", "value")
    if "sd" in table or "count" in table:
        for key in "sd", "count":
            frame[key] = table.numbers(key, optional=True) if key in table else np.nan
        if "count" in table:
            table.refuse(frame["count"] == 0, "{column} is 0, yet there is a value", "count")
    groups = [frame[key] for key in ("item", "characteristic") if key in frame]
    for key in LIMITS:
        frame[key] = table.numbers(key, optional=True, signed=True) if key in table else np.nan
        differs = frame[key].notna() & (frame[key] != frame[key].groupby(groups).transform("first"))
        if differs.any():
            table.refuse(differs, "{column} {value} differs from the limit in an earlier row", key)
    low, high = (frame[key].groupby(groups).transform("first") for key in LIMITS)
    crossed = (low >= high) & frame.lower_limit.notna()
    table.refuse(crossed, "the lower limit is not below the upper limit")
    table.finish()
    return frame, unit


def _names(table: Table) -> list[str]:
    """With their units, so that values in different units are never mixed."""
    names = [table.headings["value"]] * len(table.lines)
    if "characteristic" in table:
        names = list(table.text("characteristic"))
    if "unit" not in table:
        return names
    units: dict[str, str] = {}  # a blank is the unit given before
    for name, cell in zip(names, table.cells["unit"]):
        units[name] = units.get(name) or as_text(cell)
    stated = [as_text(cell) or units[name] for name, cell in zip(names, table.cells["unit"])]
    return [f"{name} ({unit})" if unit else name for name, unit in zip(names, stated)]


_TEMPLATE = N_(
    "Lot,Age (years),Characteristic,Value,Lower limit,Upper limit\n"
    "A,5,V0 (m/s),821,800,840\nA,10,V0 (m/s),818,,\nA,15,V0 (m/s),813,,"
)
MEASURED = Schema(
    "measured",
    "Measured values",
    COLUMNS,
    _missing,
    _build,
    _TEMPLATE,
    account_for,
    ("item", "lot", "age", "temp_k", "characteristic"),
    shares_sheets_with=PASS_FAIL.key,
)
