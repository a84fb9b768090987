"""Failure records of repairable systems.

They become rows of (system, time, event), where the event is "failure", "start" or "end"; or, for
counts per interval, rows of (system, start, end, failures).
"""

import re
from collections.abc import Collection
from itertools import pairwise

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.language.figures import unit_name
from reliability.numerics import Array
from reliability.tables.event_columns import COLUMNS
from reliability.tables.reader import Schema
from reliability.tables.sheet import MOST_ROWS, ReadError, as_text, quoted, too_many_rows
from reliability.tables.table import Table
from reliability.tables.values import number_readings

_WORDS = {
    word: meaning
    for meaning, words in {
        "failure": "1 yes true f fail failed failure fault repair 고장 ausfall",
        "end": "0 no false e end ended stop c censored suspended suspension 종료 관측종료 ende",
        "start": "start begin entry 시작 관측시작",
    }.items()
    for word in words.split()
}
_SAYS_CUMULATIVE = re.compile(r"cum|odometer|mileage|\bage\b|누적|시점", re.IGNORECASE)
_TIMES = Words(cumulative="Cumulative times", gaps="Gaps between failures")
_COUNTS = Words(
    interval="Failures since the row above; the times are cumulative",
    lengths="Failures in that much time; each row has a length of its own",
    at="Failures at that time (0 is the end)",
    running="The number of the failure: each row is one",
)


def _missing(keys: Collection[str]) -> list[str]:
    if (
        "time" in keys
        or "gap" in keys
        or ("end" in keys and ("failures" in keys or "so_far" in keys))
    ):
        return []
    return [_("No column gives the failure times, or the end of each interval and its failures.")]


def _build(table: Table) -> tuple[pd.DataFrame, str]:
    system = table.text("system") if "system" in table else np.full(len(table.lines), "1", object)
    key = next(key for key in ("time", "gap", "end") if key in table)
    _question_unused(table, key)
    counts, failures = "interval" if key == "end" else None, np.ones(len(system))
    if "failures" in table:
        failures = table.numbers("failures")
        counts = counts or table.ask(
            "counts", _("What does '{column}' count?", column=table.name("failures")), _COUNTS
        )
        table.finish()
    elif "so_far" in table and "event" not in table:
        total = pd.Series(table.numbers("so_far"))
        failures = (total - total.groupby(system).shift(fill_value=0)).to_numpy()
        table.refuse(
            (failures < 0) | (failures % 1 > 0),
            "{column} {value} must be a whole number that never falls",
            "so_far",
        )
        counts = counts or ("running" if (failures == 1).all() else "interval")
    if counts in ("interval", "lengths"):
        frame = _intervals(table, system, key, failures, summed=key == "gap" or counts == "lengths")
    else:
        frame = _events(table, system, key, failures if counts == "at" else np.ones(len(system)))
    units = {table.unit(key) for key in ("time", "gap", "start", "end") if key in table} - {""}
    if len(units) > 1:
        raise ReadError(
            _(
                "The times are in different units: {units}.",
                units=[unit_name(u) for u in sorted(units)],
            )
        )
    return frame, units.pop() if units else ""


def _question_unused(table: Table, key: str) -> None:
    """A column of systems or of counts that went unnoticed would change every figure."""
    for heading, texts in table.unused.items():
        whole = all(text.isascii() and text.isdigit() and len(text) < 10 for text in texts)
        serial = whole and all(int(b) in (1, int(a) + 1) for a, b in pairwise(texts))
        counts = (
            whole and not serial and not any(k in table for k in ("failures", "so_far", "event"))
        )
        names = "system" not in table and 1 < len(set(texts)) < len(texts)
        if names and key != "gap" and not any(map(re.compile(r"\d").search, texts)):
            times = (min(number_readings(c)[0].values(), default=np.nan) for c in table.cells[key])
            names = any(later < earlier for earlier, later in pairwise(times))
        if counts or names:
            text = _(
                "Does the column {column} name the systems, or count failures? If so, name it as "
                "that column.",
                column=quoted(heading),
            )
            if not table.ask("unused", text, Words(ignore="No: ignore the unknown columns")):
                error = ReadError(questions=tuple(table.questions.values()))
                error.needs_columns = True
                raise error
            return


def _intervals(
    table: Table, system: Array, key: str, failures: Array, *, summed: bool
) -> pd.DataFrame:
    frame = pd.DataFrame(
        {"system": system, "start": 0.0, "end": table.numbers(key), "failures": failures}
    )
    if summed:
        frame["end"] = frame.groupby("system").end.cumsum()
    if "start" in table:
        frame["start"] = table.numbers("start")
    else:
        frame["start"] = frame.groupby("system").end.shift(fill_value=0)
        table.notes.append(_("Each interval starts where the one above ends, and the first at 0."))
    table.refuse(
        frame.end <= frame.start, "{column} {value} is not after the interval's start", key
    )
    reached = frame.sort_values("start", kind="stable").groupby("system").end.shift()
    table.refuse(
        frame.start < reached.sort_index(), "the interval overlaps another of the same system"
    )
    table.finish()
    if (frame.start > reached.sort_index()).any():
        table.notes.append(
            _("Some intervals leave a gap. The time in a gap counts as not observed.")
        )
    return frame.astype({"failures": "int64"})


def _events(table: Table, system: Array, key: str, repeats: Array) -> pd.DataFrame:
    time = table.numbers(key, optional="end" in table or key == "gap")
    blank = np.array([cell == "" for cell in table.cells[key]])
    table.refuse(blank & ("end" not in table and key == "gap"), "{column} is blank", key)
    rows = pd.DataFrame({"system": system, "time": time, "event": _kinds(table)})
    rows.loc[(repeats == 0) & (rows.event == "failure"), "event"] = "end"
    table.refuse(
        np.cumsum(repeats) > MOST_ROWS,
        "{column} {value} brings the failures past {most:,}",
        key,
        most=MOST_ROWS,
    )
    rows = rows[~blank]
    limits = [
        pd.DataFrame({"system": system, "time": table.numbers(edge, optional=True), "event": edge})
        .dropna()
        .drop_duplicates()
        for edge in ("start", "end")
        if edge in table
    ]
    table.finish()
    rows = pd.concat([*limits[: "start" in table], rows, *limits["start" in table :]])
    if key == "gap" or _holds_gaps(table, rows):
        own_end = (rows.event == "end") & ("end" in table)  # a column of ends holds ages, not gaps
        summed = rows.time.groupby(rows.system).cumsum().map("{:.12g}".format).astype(float)
        rows["time"] = np.where(own_end, rows.time, summed)
        table.notes.append(_("The gaps between failures are added up, in the order of the rows."))
    _check(table, rows, system)
    copies = np.where(rows.event == "failure", repeats[rows.index], 1).astype(int)
    if copies.sum() > MOST_ROWS:
        raise too_many_rows()
    return rows.iloc[np.repeat(np.arange(len(rows)), copies)].reset_index(drop=True)


def _kinds(table: Table) -> Array:
    key = next((key for key in ("event", "censored") if key in table), None)
    if not key:
        return np.full(len(table.lines), "failure", object)
    words = [re.sub(r"[.,]0*$", "", as_text(cell).casefold()) for cell in table.cells[key]]
    kinds = np.array([_WORDS.get(word, "end" if word == "s" else "") for word in words], object)
    table.refuse(kinds == "", "{column} {value} is not a known word for failure, start or end", key)
    flags = np.isin(words, ["0", "1", "yes", "no", "true", "false"])
    if key == "censored":
        kinds[flags] = np.where(kinds[flags] == "end", "failure", "end")
    if flags.any():
        note = N_("In '{column}', 1 or yes means a failure.")
        if key == "censored":
            note = N_("In '{column}', 1 or yes means the end of observation.")
        table.notes.append(_(note, column=table.name(key)))
    return kinds


def _holds_gaps(table: Table, rows: pd.DataFrame) -> bool:
    """Ask, unless the heading or the order of the rows shows that the times are cumulative."""
    if "times" not in table.answers:
        by_system = rows[rows.event != "start"].groupby("system")
        steps = by_system.time.diff().dropna()
        ordered = (steps >= 0).all() or ((steps <= 0).all() and len(steps) > 5)
        end_before_others = (by_system.event.shift() == "end").any()
        stated = table.own_frame or _SAYS_CUMULATIVE.search(table.headings["time"])
        if stated or ordered or end_before_others or "gap" in table:
            table.notes.append(_("The times are read as cumulative, not as gaps between failures."))
            return False
    text = _(
        "The values in '{column}' do not rise from row to row. What are they?",
        column=table.name("time"),
    )
    answer = table.ask("times", text, _TIMES)
    table.finish()
    return answer == "gaps"


def _check(table: Table, rows: pd.DataFrame, system: Array) -> None:
    def each(event: str, how: str, names: object) -> Array:
        return rows[rows.event == event].groupby("system").time.agg(how).reindex(names).to_numpy()

    def refuse(bad: Array, cause: str) -> None:
        table.refuse(np.isin(np.arange(len(system)), rows.index[bad]), cause)

    start, end = np.nan_to_num(each("start", "max", rows.system)), each("end", "max", rows.system)
    failure, time = (rows.event == "failure").to_numpy(), rows.time.to_numpy()
    again = rows.duplicated(["system", "event"]).to_numpy() & ~failure
    refuse(again, "this system already has a start or an end; 1 marks a failure and 0 the end")
    refuse(failure & (time > end), "the failure is after this system's end of observation")
    refuse(failure & (time <= start) & (start > 0), "the failure is not after this system's start")
    last = np.fmax(each("end", "max", system), each("failure", "max", system))
    unwatched = ~(last > np.nan_to_num(each("start", "max", system)))
    table.refuse(unwatched, "this system needs an end of observation after its start")
    table.finish()


_TEMPLATE = N_(
    "System,Time (hours),Event\nA,120,failure\nA,410,failure\nA,900,end\nB,260,failure\nB,750,end"
)
EVENTS = Schema("events", "Failure history", COLUMNS, _missing, _build, _TEMPLATE)
