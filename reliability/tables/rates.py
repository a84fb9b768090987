"""Counts of failures with their exposure, and published estimates of a failure rate."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reliability.language import N_, Words, _
from reliability.language.figures import listed
from reliability.numerics import Array
from reliability.tables import unused
from reliability.tables.grid import Grid
from reliability.tables.headings import UNITS, Column
from reliability.tables.schema import Schema
from reliability.tables.sheet import ReadError, quoted
from reliability.tables.table import Table

_PER_UNIT = re.compile(r"\b(per|each|pro|je|par|average|mean)\b|당|평균", re.IGNORECASE)
_SOURCE = Column(
    "source",
    "Source",
    "text",
    "name,plant,site,unit,system,component,pump,id,reference,handbook,출처,자료원,발전소,호기,"
    "장비,quelle,anlage",
    vague="year,연도,년도",
)
_COUNT_COLUMNS = (
    _SOURCE,
    Column(
        "failures",
        "Failures",
        "count",
        "failure,failed,events,count,faults,f,고장수,고장횟수,고장건수,실패수,실패횟수,ausfälle",
        adds_up=True,
    ),
    Column(
        "exposure",
        "Exposure",
        "amount",
        "exposure time,time,t,operating time,operating hours,hours,years,demands,starts,cycles,km,"
        "reactor years,plant years,unit years,service hours,running hours,run time,duration,"
        "운전시간,운용시간,가동시간,노출시간,관측시간,시간,기동횟수,요구횟수,betriebsstunden",
        adds_up=True,
    ),
    Column("multiplier", "Units that each had that exposure", "count", ""),
)


def _percentile_names(*levels: str) -> str:
    forms = (
        "{}%",
        "{}th",
        "{}th percentile",
        "{} percentile",
        "p{}",
        "q{}",
        "lower {}",
        "upper {}",
    )
    return ",".join(form.format(level) for level in levels for form in forms)


_ESTIMATE_COLUMNS = (
    _SOURCE,
    Column(
        "point",
        "Point estimate (median)",
        "amount",
        "median,estimate,point estimate,rate,failure rate,value,50%,p50,"
        "중앙값,중위수,점추정치,추정치,고장률",
    ),
    Column("mean", "Mean", "amount", "mean rate,average,평균,평균값,mittelwert"),
    Column(
        "lower",
        "Lower percentile",
        "amount",
        "low,lower bound,lower limit,하한,하한값," + _percentile_names("5", "05", "2.5", "10"),
    ),
    Column(
        "upper",
        "Upper percentile",
        "amount",
        "high,upper bound,upper limit,상한,상한값," + _percentile_names("95", "97.5", "90"),
    ),
    Column("error_factor", "Error factor", "amount", "ef,오차인자,오차계수,fehlerfaktor"),
    Column("percentile", "Which percentile the upper is", "amount", "upper percentile level"),
)


def _names(table: Table) -> Array:
    if "source" not in table:
        return np.arange(1, len(table.lines) + 1).astype(str).astype(object)
    blank = [cell == "" for cell in table.cells["source"]]
    if table.own_frame or all(blank):
        table.cells["source"] = [
            str(_("Row {row}", row=line)) if empty else cell
            for cell, empty, line in zip(table.cells["source"], blank, table.lines)
        ]
    return table.text("source")


def _counts_missing(keys: Collection[str]) -> list[str]:
    faults = Words(
        failures="No column gives the failures.", exposure="No column gives the exposure."
    )
    return [fault for key, fault in faults.items() if key not in keys]


def _account_for_counts(grid: Grid) -> None:
    """Hours for each unit, beside a number of units, are not yet the exposure."""
    for field in list(unused.loose(grid)) if not _counts_missing(grid.named) else []:
        values, exposure = field.values[np.isfinite(field.values)], grid.named["exposure"]
        per_unit = exposure.says(_PER_UNIT) and field.holds_counts
        if (
            (per_unit or (unused.could_count(grid, field) and values.max() < 5000))
            and values.min() > 0
            and values.max() > 1
        ):
            text = N_(
                "The column {column} could be a number of units. Is the exposure that of each?"
            )
            roles = Words(multiplier="Yes: multiply the exposure by it")
            if "multiplier" not in grid.named and unused.ask_role(grid, field, text, roles):
                field.column = _COUNT_COLUMNS[-1]


def _counts(table: Table) -> tuple[pd.DataFrame, str]:
    frame = pd.DataFrame(
        {"source": _names(table)} | {k: table.numbers(k) for k in ("failures", "exposure")}
    )
    if "multiplier" in table:
        frame["exposure"] *= table.numbers("multiplier")
        note = N_("The exposure is {exposure} times {units}.")
        table.notes.append(
            _(note, exposure=quoted(table.name("exposure")), units=quoted(table.name("multiplier")))
        )
    unit = table.unit("exposure") or "demands" * ("demand" in table.headings["exposure"].casefold())
    table.refuse(frame.exposure == 0, "{column} {value} must be above 0", "exposure")
    table.refuse(
        (frame.failures > frame.exposure) & (unit == "demands"),
        "{column} {value} exceeds the demands",
        "failures",
    )
    table.finish()
    if frame.source.duplicated().any():
        table.notes.append(_("Rows with the same source are added up."))
    frame = frame.groupby("source", as_index=False, sort=False).sum()
    return frame.astype({"failures": "int64"}), unit


def _estimates_missing(keys: Collection[str]) -> list[str]:
    faults = [] if "point" in keys or "mean" in keys else [_("No column gives the point estimate.")]
    if "upper" not in keys and "error_factor" not in keys:
        faults.append(_("No column gives the upper percentile or the error factor."))
    return faults


def _estimates(table: Table) -> tuple[pd.DataFrame, str]:
    key, blank = "point" if "point" in table else "mean", np.full(len(table.lines), np.nan)
    point = table.numbers(key)
    lower, upper, factor, stated = (
        table.numbers(name, optional=True) if name in table else blank
        for name in ("lower", "upper", "error_factor", "percentile")
    )
    percentile = np.where(np.isnan(stated), _percentile(table), stated)
    table.refuse((point == 0) | (lower == 0), "a rate must be above 0")
    table.refuse(
        (percentile <= 50) | (percentile >= 100), "the percentile must lie between 50 and 100"
    )
    table.refuse(factor <= 1, "the error factor must be above 1")
    table.refuse(
        np.isnan(upper) & np.isnan(factor), "give the upper percentile or the error factor"
    )
    disorder = (lower >= upper) | (point > upper) | ((point == upper) & np.isnan(lower))
    table.refuse(
        disorder | (point < lower),
        "out of order: the lower percentile, the point and the upper percentile must rise",
    )
    if key == "mean":
        table.refuse(
            np.isnan(lower * upper) & np.isnan(factor),
            "a mean needs both percentiles, or the error factor",
        )
    names = _names(table)
    table.finish()
    both = np.sqrt(upper / lower)
    table.refuse(
        np.abs(np.log(both / factor)) > 0.2, "the error factor does not match the percentiles"
    )
    table.finish()
    factor = np.where(np.isnan(both), np.where(np.isnan(factor), upper / point, factor), both)
    if key == "mean":
        point = point * np.exp(-((np.log(factor) / ndtri(percentile / 100)) ** 2) / 2)
        table.notes.append(_("The means are turned into the medians of their lognormals."))
    levels = [listed([f"{100 - level:g}", f"{level:g}"]) for level in np.unique(percentile)]
    table.notes.append(_("The ranges are read as the percentiles {levels}.", levels=levels))
    lower, upper = np.where(np.isnan(both), [point / factor, point * factor], [lower, upper])
    columns = {"lower": lower, "point": point, "upper": upper, "percentile": percentile}
    frame = pd.DataFrame({"source": names} | columns)
    frame["lower"], frame["upper"] = np.minimum(lower, point), np.maximum(upper, point)
    unit = re.sub(r"^(per |1? ?/ ?)", "", table.unit(key).casefold())
    return frame, UNITS.get(unit, unit)


def _percentile(table: Table) -> float:
    """Of the upper end, from headings such as "2.5%" and "97.5%"; 95 if they do not say."""
    numbers = (
        re.search(r"\d+(\.\d+)?", table.headings.get(key, "").split("(")[0])
        for key in ("lower", "upper")
    )
    levels = {max(float(found[0]), 100 - float(found[0])) for found in numbers if found}
    if len(levels) > 1:
        raise ReadError(
            _("The two percentiles must be equally far from the median, as 5 and 95 are.")
        )
    return levels.pop() if levels else 95.0


COUNTS = Schema(
    "counts",
    "Counts with exposure",
    _COUNT_COLUMNS,
    _counts_missing,
    _counts,
    N_("Source,Failures,Exposure (hours)\nPlant A,2,8000.0\nPlant B,0,5200.0"),
    _account_for_counts,
    ("source",),
)
ESTIMATES = Schema(
    "estimates",
    "Published estimates",
    _ESTIMATE_COLUMNS,
    _estimates_missing,
    _estimates,
    N_(
        "Source,Lower,Point,Upper\nHandbook A,0.0001,0.0003,0.0009\nHandbook B,0.0004,0.0008,0.0016"
    ),
    lambda grid: None,
    ("source",),
)
