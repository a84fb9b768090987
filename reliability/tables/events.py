"""Failure records of repairable systems.

They become rows of (system, time, event), where the event is "failure", "start" or "end"; or, for
counts per interval, rows of (system, start, end, failures).
"""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.language.figures import unit_name
from reliability.numerics import Array
from reliability.tables import event_dates, event_windows
from reliability.tables.event_columns import COLUMNS
from reliability.tables.event_doubts import account_for
from reliability.tables.schema import Schema
from reliability.tables.sheet import MOST_ROWS, ReadError, as_text, quoted, too_many_rows
from reliability.tables.table import Table
from reliability.tables.words import FLAGS, event_of

_SAYS_CUMULATIVE = re.compile(r"cum|odometer|mileage|\bage\b|누적|시점", re.IGNORECASE)
_TIMES = Words(cumulative="Cumulative times", gaps="Gaps between failures")
_COUNTS = Words(
    interval="Failures since the row above; the times are cumulative",
    lengths="Failures in that much time; each row has a length of its own",
    at="Failures at that time (0 is the end)",
    running="The number of the failure: each row is one",
)
_RUNS = Words(
    runs="Each row is a run: 1 if it stopped in a failure, 0 if not",
    interval="Failures at unknown times within each interval",
)
_MEANINGS = Words(
    failure="A failure",
    end="The end of observation",
    start="The start of observation",
    ignore="Neither: leave those rows out",
)
_MOST_WORDS = 12


def _missing(keys: Collection[str]) -> list[str]:
    has = set(keys)
    if has & {"time", "gap", "date"} or (
        has & {"end", "until_date"} and has & {"failures", "so_far", "event", "censored"}
    ):
        return []
    return [_("No column gives the failure times, or the end of each interval and its failures.")]


def _build(table: Table) -> tuple[pd.DataFrame, str]:
    system = table.text("system") if "system" in table else np.full(len(table.lines), "1", object)
    event_dates.as_days(table, system, _kinds)
    key = next(key for key in ("time", "gap", "end") if key in table)
    counts, failures = _counts(table, system, key)
    if counts in ("interval", "lengths", "runs"):
        frame = _intervals(table, system, key, failures, summed=key == "gap" or counts == "lengths")
        if counts == "runs":
            frame = event_windows.of_runs(frame).reset_index(drop=True)
            table.notes.append(_("Each row is a run, which stops in a failure or without one."))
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


def _counts(table: Table, system: Array, key: str) -> tuple[str | None, Array]:
    """What the column of failures counts, if there is one, and its numbers."""
    if "failures" not in table and key == "end" and "so_far" not in table:
        return "runs", 1.0 * (_kinds(table) == "failure")
    if "failures" not in table and ("so_far" not in table or "event" in table):
        return None, np.ones(len(system))
    failures = table.numbers("failures") if "failures" in table else None
    if "so_far" in table:
        total = pd.Series(table.numbers("so_far"))
        steps = (total - total.groupby(system).shift(fill_value=0)).to_numpy()
        if failures is None:
            cause = N_("{column} {value} must be a whole number that never falls")
            table.refuse((steps < 0) | (steps % 1 > 0), cause, "so_far")
            return "running" if key != "end" and (steps == 1).all() else "interval", steps
        wrong = (np.abs(steps - failures) > 0) & (total != failures.cumsum())
        table.refuse(wrong, "{column} {value} is not the running total of the failures", "so_far")
        rising = (pd.Series(table.numbers(key)).groupby(system).diff().dropna() > 0).all()
        if key == "time" and rising and (failures != 1).any():
            return table.answers.get("counts", "interval"), failures
    assert failures is not None
    options: Mapping[str, str] = _COUNTS
    if key == "end":
        lengths = table.numbers("end") - table.numbers("start") if "start" in table else np.zeros(1)
        if table.own_frame or failures.max() != 1 or np.ptp(lengths) <= 0.15 * lengths.max():
            return "interval", failures
        options = _RUNS
    counts = table.ask(
        "counts", _("What does '{column}' count?", column=table.name("failures")), options
    )
    table.finish()
    return counts, failures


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
    if (skipped := (rows.event == "ignore").to_numpy()).any():
        table.refuse(skipped & (key == "gap"), "a gap cannot be left out: add it to the next one")
        table.set_aside += [
            (table.lines[row], N_("neither a failure nor an end"))
            for row in np.flatnonzero(skipped)
        ]
    rows = rows[~blank & ~skipped]
    limits = [
        pd.DataFrame({"system": system, "time": table.numbers(edge, optional=True), "event": edge})
        .dropna()
        .drop_duplicates()
        for edge in ("start", "end")
        if edge in table
    ]
    if len(limits) == 2:
        early = table.numbers("end", optional=True) <= table.numbers("start", optional=True)
        table.refuse(early, "this system needs an end of observation after its start")
    table.finish()
    rows = pd.concat([*limits[: "start" in table], rows, *limits["start" in table :]])
    if key == "gap" or _holds_gaps(table, rows):
        own_end = (rows.event == "end") & ("end" in table)  # a column of ends holds ages, not gaps
        summed = rows.time.groupby(rows.system).cumsum().map("{:.12g}".format).astype(float)
        rows["time"] = np.where(own_end, rows.time, summed)
        table.notes.append(_("The gaps between failures are added up, in the order of the rows."))
    event_windows.check(table, rows, system)
    copies = np.where(rows.event == "failure", repeats[rows.index], 1).astype(int)
    if copies.sum() > MOST_ROWS:
        raise too_many_rows()
    return rows.iloc[np.repeat(np.arange(len(rows)), copies)].reset_index(drop=True)


def _kinds(table: Table) -> Array:
    key = next((key for key in ("event", "censored") if key in table), None)
    if not key:
        return np.full(len(table.lines), "failure", object)
    words = [re.sub(r"[.,]0*$", "", as_text(cell).casefold()) for cell in table.cells[key]]
    meaning = {word: event_of(word) for word in dict.fromkeys(words)}
    unknown = [word for word in meaning if not meaning[word]]
    for word in unknown if len(unknown) <= _MOST_WORDS and not table.own_frame else []:
        row = words.index(word)
        text = N_("Row {row}: {column} {value} is not a known word. What does it mean?")
        text = _(
            text, row=table.lines[row], column=table.name(key), value=quoted(table.cells[key][row])
        )
        meaning[word] = table.ask("word", text, _MEANINGS, word or "(blank)") or "failure"
    kinds = np.array([meaning[word] for word in words], object)
    table.refuse(kinds == "", "{column} {value} is not a known word for failure, start or end", key)
    flags = np.isin(words, FLAGS)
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


_TEMPLATE = N_(
    "System,Time (hours),Event\nA,120,failure\nA,410,failure\nA,900,end\nB,260,failure\nB,750,end"
)
EVENTS = Schema(
    "events",
    "Failure history",
    COLUMNS,
    _missing,
    _build,
    _TEMPLATE,
    account_for,
    ("system", "time", "event", "start", "end"),
)
