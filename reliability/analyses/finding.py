"""The answer to one question, and the rounding that all answers share."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from reliability.tables.headings import UNITS

_PLURALS = {*UNITS.values(), "demands"}


@dataclass(frozen=True)
class Finding:
    """Plain text throughout: whoever shows it escapes it."""

    headline: str
    detail: str = ""
    warnings: tuple[str, ...] = ()
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)


Cached = Callable[..., Any]
"""Calls a function with arguments. The dashboard passes one that remembers the results."""


def call(function: Callable[..., Any], *arguments: object) -> Any:
    return function(*arguments)


def number(value: float, *, down: bool = False) -> str:
    """Three significant digits. A lower bound is rounded `down`, so that it never gains."""
    if not math.isfinite(value):
        return "none" if math.isnan(value) else "unlimited"
    if value == 0:
        return "0"
    places = 2 - math.floor(math.log10(abs(value)))
    if not -7 < places < 7:
        return f"{value:.2e}"
    scaled = value * 10.0**places
    rounded = math.floor(scaled + 1e-9) if down else round(scaled)
    return f"{rounded / 10.0**places:,.{max(places, 0)}f}"


def significant(value: float) -> str:
    """For a parameter, which others may want to compute with."""
    return f"{value:.5g}" if math.isfinite(value) else "none"


def per(unit: str) -> str:
    return f"per {unit.removesuffix('s') if unit in _PLURALS else unit or 'time unit'}"


def amount(value: float, unit: str, *, down: bool = False) -> str:
    return f"{number(value, down=down)} {unit or 'time units'}"


def given(value: float, unit: str = "") -> str:
    """A value from the data or a setting, without the zeros that rounding would add."""
    return f"{value:,.{4 if abs(value) < 1e3 else 10}g} {unit}".strip()


def duration(value: float, unit: str) -> str:
    return given(value, unit or "time units")


def percent(fraction: float) -> str:
    """For a setting, which is exact."""
    return f"{100 * fraction:.6g}%"


def chance(fraction: float) -> str:
    """For an estimate, which is never shown as a certainty."""
    if fraction > 0.999:
        return "over 99.9%"
    if fraction < 0.001:
        return "under 0.1%"
    return f"{fraction:.0%}" if 0.05 <= fraction <= 0.95 else f"{fraction:.1%}"


def survival(fraction: float) -> str:
    """A reliability, with enough digits to show how far it is from 1."""
    if fraction > 1 - 1e-9:
        return "over 0.999999999"
    return f"{fraction:.{max(3, 1 - math.floor(math.log10(1 - fraction)))}f}"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'s' * int(count != 1)}"


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def round_figure(value: float) -> float:
    """Two significant digits, for a default that the user will see in a control."""
    return float(f"{value:.2g}")


def column_format(values: pd.Series) -> str:
    """A printf format that gives a column of numbers about three useful digits."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)].to_numpy(float))
    if np.all(sizes % 1 == 0) and np.all(sizes < 1e12):
        return "%.0f"
    typical = np.median(sizes)
    if typical < 1e-4 or sizes.max() >= 1e9:
        return "%.2e"
    places = 2 - math.floor(math.log10(typical))
    return f"%.{max(places, 2 if typical < 1e3 and sizes.min() < 1e3 else 0)}f"


def formatted(frame: pd.DataFrame) -> pd.DataFrame:
    """The table with its numbers as rounded text, and a dash where there is none."""
    text = frame.astype(object)
    for name in frame.select_dtypes("number"):
        style = column_format(frame[name])
        text[name] = ["-" if np.isnan(value) else style % value for value in frame[name]]
    return text
