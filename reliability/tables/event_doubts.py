"""Columns of failure histories that are unknown. One of systems or ends changes every figure."""

import re
from collections import Counter

import numpy as np

from reliability.language import N_, Words, _
from reliability.tables import unused
from reliability.tables.event_columns import COLUMNS
from reliability.tables.event_dates import holds_dates
from reliability.tables.grid import Field, Grid
from reliability.tables.headings import Vocabulary
from reliability.tables.sheet import quoted
from reliability.tables.values import CLOCK
from reliability.tables.words import event_of

_VOCABULARY = Vocabulary(COLUMNS)
_ROLES = Words(
    system="The name of the system",
    event="What happened: a failure (or 1), or the end (or 0)",
    censored="Whether observation ended: 1 is an end",
    failures="A number of failures",
)
_SAYS_END = re.compile(r"\b(end(ed)?|suspen\w+|censor\w*|no fail\w*)\b|종료|중단|고장 ?없")


def account_for(grid: Grid) -> None:
    _dates(grid)
    _running_totals(grid)
    named = grid.named
    for field in list(unused.loose(grid)) if {"time", "gap", "end", "date"} & set(named) else []:
        words = set(field.texts)
        if not {"event", "censored"} & set(grid.named) and _plainly_events(words):
            field.column = _VOCABULARY.by_key["event"]
        elif roles := _roles(grid, field):
            text = N_(
                "Does the column {column} name the systems, or count failures, or mark the ends?"
            )
            role = unused.ask_role(grid, field, text, {role: _ROLES[role] for role in roles})
            field.column = _VOCABULARY.by_key[role] if role else None


def _dates(grid: Grid) -> None:
    """The columns of dates are needed after all if the "time" is a date, or a time of day."""
    if not (time := grid.named.get("time")):
        return
    spare = [
        (f, found[0])
        for f in grid.fields
        if not f.column and (found := _VOCABULARY.recognise(f.heading)) and found[0].spare
    ]
    of_day = (
        all(CLOCK.fullmatch(text) for text in time.texts if text) and not (time.values >= 24).any()
    )
    if of_day and any(column.key == "date" for _field, column in spare):
        time.leave_out()
    elif not holds_dates(time.cells):
        return
    for field, column in spare:
        field.column = (
            None if column.key in grid.named or (column.key == "date" and time.column) else column
        )


def _running_totals(grid: Grid) -> None:
    """A column and its running total are counts beside a time, or else gaps and times."""
    named, loose = grid.named, [f for f in unused.loose(grid) if np.isfinite(f.values).all()]
    if (counted := named.get("failures")) and counted.is_running and "so_far" not in named:
        counted.column, counted.parts = _VOCABULARY.by_key["so_far"], ()
    for field in [*loose, *filter(None, [named.get("failures"), named.get("gap")])]:
        for total in [*loose, *filter(None, [named.get("time"), named.get("so_far")])]:
            step = np.diff(total.values, prepend=0)
            adds_up = (np.isclose(step, field.values) | (total.values == field.values)).all()
            if (
                field is total
                or not adds_up
                or len(step) < 3
                or np.array_equal(field.values, total.values)
                or (field.column and total.column)
            ):
                continue
            if total.key == "time" or field.key == "gap":
                (total if field.column else field).settled = True
            elif {"time", "end"} & set(named) and field.holds_counts:
                field.column, total.column = (
                    _VOCABULARY.by_key[key] for key in ("failures", "so_far")
                )
            elif not {"time", "end", "gap", "date"} & set(named):
                text = N_("{total} is the running total of {column}. What are they?")
                text = _(text, total=quoted(total.heading), column=quoted(field.heading))
                options = Words(
                    times="Times of failures, and the gaps between them", other="Something else"
                )
                if grid.ask("sums", text, options) == "times":
                    field.column, total.column = (
                        _VOCABULARY.by_key[key] for key in ("gap", "time")
                    )
            return


def _plainly_events(words: set[str]) -> bool:
    kinds = set(map(event_of, words))
    spelt = not words & {"0", "1", "yes", "no", "true", "false", "c", "e"}
    return spelt and "" not in kinds and kinds >= {"failure", "end"}


def _roles(grid: Grid, field: Field) -> list[str]:
    named, texts, roles = grid.named, field.texts, []
    unmarked = not {"event", "censored", "failures", "so_far"} & set(named)
    if unmarked and any(map(_SAYS_END.search, set(texts))):
        return ["event"]
    if unused.is_harmless(field):
        return []
    if "system" not in named and 1 < len(set(texts)) < len(texts) and not holds_dates(field.cells):
        time = named.get("time") or named.get("end")
        if (
            not time
            or any(map(re.compile(r"\d").search, texts))
            or (np.diff(time.values) < 0).any()
        ):
            roles.append("system")
    if unmarked and set(texts) == {"0", "1"}:
        return [*roles, "event", "censored"]
    if unmarked and unused.could_count(grid, field):
        roles.append("failures")
    if unmarked and _marks_the_last_rows(grid, field):
        roles.append("event")
    return roles


def _marks_the_last_rows(grid: Grid, field: Field) -> bool:
    """Whether one of its few words stands only where a system's record stops."""
    texts = field.texts
    systems = grid.named["system"].texts if "system" in grid.named else [""] * len(texts)
    every, last = Counter(texts), Counter(dict(zip(systems, texts)).values())
    closing = [n for word, n in last.items() if n == every[word]]
    return (
        1 < len(every) <= min(8, len(texts) - 1)
        and bool(closing)
        and (max(closing) > 1 or len(every) == 2)
    )
