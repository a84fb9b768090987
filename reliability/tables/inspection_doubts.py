"""Whether the rows are of units that were inspected, and in which of the usual notations."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from reliability.language import Words, _
from reliability.tables import doubts
from reliability.tables.counts import steps_of, tested_and_failed
from reliability.tables.grid import SAMPLE, Field, Grid
from reliability.tables.headings import name_and_unit
from reliability.tables.passfail_columns import COLUMNS
from reliability.tables.reshaping.crosstab import UNIT
from reliability.tables.reshaping.running import groups_of, order_of
from reliability.tables.sheet import Cell, Question, as_text
from reliability.tables.words import outcome_of

_COLUMNS = {column.key: column for column in COLUMNS}
_SAME_UNITS = re.compile(
    r"\bsame\b|each visit|newly|new fail|at risk|still|동일|같은|신규|잔존", re.I
)
_NEW = re.compile(r"\bnew|each visit|신규", re.I)
_SUSPENDED = re.compile(
    r"susp\w*|(right[ -]?)?censored|running|surviv\w+|unfailed|in service|withdrawn|"
    r"(관측 ?)?중단|중도 ?절단|가동 ?중"
)
_SIDES = {"l": "fail", "left": "fail", "좌": "fail", "좌측": "fail", "exact": "exact"}
_SIDES |= dict.fromkeys(("r", "right", "우", "우측"), "pass")
_OPEN = ("", "na", "nan", "*", "-", "inf", "-inf", "∞")


def units_question() -> Question:
    text = _(
        "Were the same units inspected again at each age, or were new rounds tested each time?"
    )
    return Question("units", text, Words(same="The same units", new="New rounds each time"))


def _take(grid: Grid, **answers: str) -> None:
    grid.answers = {**grid.answers, **answers}


def notation(grid: Grid) -> None:
    """Turn left and right ends, and times with a status, into an age, a result and a `since`."""
    named = grid.named
    if "left" in named and "right" in named and "age" not in named:
        _two_ends(grid, named["left"], named["right"])
    elif field := named.get("censoring"):
        _censoring(grid, field)
    elif "since" not in named and (field := named.get("result") or named.get("failed")):
        _status(grid, field)
    for field in grid.fields:
        field.column = None if field.key in ("left", "right", "censoring") else field.column


def _as_results(grid: Grid, field: Field, words: list[str], since: list[Cell] | None) -> None:
    field.cells, field.column, field.settled = list(words), _COLUMNS["result"], True
    if "tested" in grid.named:
        _take(grid, rows="alike")
    if since is not None:
        age = grid.named["age"]
        grid.fields.append(replace(age, cells=since, column=_COLUMNS["since"], sources=()))


def _two_ends(grid: Grid, left: Field, right: Field) -> None:
    opens, sound = ([as_text(c).casefold() in _OPEN for c in f.cells] for f in (left, right))
    since = ["0" if a or b else cell for cell, a, b in zip(left.cells, opens, sound)]
    left.cells = [a if passed else b for a, b, passed in zip(left.cells, right.cells, sound)]
    left.column, left.vague = _COLUMNS["age"], False
    inspected = any(as_text(cell) != "0" for cell in since)
    _as_results(grid, right, ["pass" if s else "fail" for s in sound], since if inspected else None)
    grid.notes.append(
        _("A unit failed between its two ends, or was still sound if the right one is open.")
    )


def _censoring(grid: Grid, field: Field) -> None:
    texts = [as_text(cell).casefold() for cell in field.cells]
    sides = [_SIDES.get(re.sub(r"[ -]?censored|[ -]?중도절단", "", text), "") for text in texts]
    if "age" not in grid.named:
        return
    if all(sides):
        ages = grid.named["age"].cells
        since = [age if side == "exact" else "0" for age, side in zip(ages, sides)]
        words = [side.replace("exact", "fail") for side in sides]
        _as_results(grid, field, words, since if "exact" in sides else None)
        grid.notes.append(_("Censored on the left is read as failed, and on the right as passed."))
    else:
        field.column = _COLUMNS["result"]
        _status(grid, field, is_known=True)


def _status(grid: Grid, field: Field, *, is_known: bool = False) -> None:
    """A time with "failed" or "suspended" is that of the failure itself."""
    named, words = grid.named, {as_text(cell).casefold() for cell in set(field.cells)}
    if "age" not in named or "passed" in named:
        return
    suspended = set(filter(_SUSPENDED.fullmatch, words))
    if not (is_known or suspended):
        one_each = "tested" not in named or (field.key == "result" and named["tested"].vague)
        scattered = len(set(named["age"].texts)) > len(field.texts) / 2
        flags = words <= {"0", "1"} and named["age"].vague
        if not (one_each and scattered and (flags or words == {"f", "s"})):
            return
        if not _is_exact(grid):
            return
    field.cells = ["pass" if as_text(c).casefold() in suspended else c for c in field.cells]
    _take(grid, rows="alike" if "tested" in named else "rounds")
    grid.fields.append(replace(named["age"], column=_COLUMNS["since"], sources=()))
    grid.notes.append(_("Failures are read as exact times, and the other units as still sound."))


def _is_exact(grid: Grid) -> bool:
    text = _("Is the age of a failure the time at which it happened?")
    options = Words(exact="Yes: it failed just then", found="No: it was tested then")
    return grid.ask("failed-at", text, options) == "exact"


def same_units(grid: Grid) -> None:
    named = grid.named
    if "since" in named:
        return
    names = _names_of_units(grid)
    doubtful = "withdrawn" in named or grid.answers.get("units") == "same"
    if not (
        doubtful or (len(grid.lines) > 2 and (_counted_again(grid) or _named_again(grid, names)))
    ):
        return
    question = units_question()
    if grid.ask(question.key, question.text, question.options) != "same":
        if "withdrawn" in named:
            named["withdrawn"].leave_out()
    elif names:
        names.column = _COLUMNS["unit_name"]
    elif {"tested", "passed"} & set(named):
        _new_or_so_far(grid)
    elif "withdrawn" in named:
        _is_exact(grid)
        named["withdrawn"].column = _COLUMNS["passed"]
        _take(grid, visits="leaving")
    else:
        cause = _("no column names each unit, or gives the number inspected")
        grid.problems.append((grid.lines[0], cause))


def _new_or_so_far(grid: Grid) -> None:
    named, (tested, failed) = grid.named, tested_and_failed(grid)
    counts = [field for field in grid.of_kind("count") if field.key not in ("tested", "withdrawn")]
    running = any(field.is_running for field in counts)
    if running and "tested" in named and "passed" in named:
        named["passed"].leave_out()
    if running or any(field.says(_NEW) for field in counts):
        return _take(grid, visits="new")
    if (
        tested is not None
        and failed is not None
        and len(grid.lines) <= SAMPLE
        and (_only_survivors_return(grid, tested, failed) or not failed.any())
    ):
        return _take(grid, visits="new")
    text = _("Do the failures at a visit include those found at earlier visits?")
    grid.ask("visits", text, Words(new="No: only the new ones", cumulative="Yes: all so far"))


def _only_survivors_return(grid: Grid, tested: np.ndarray, failed: np.ndarray) -> bool:
    fewer, more = -steps_of(grid, tested), steps_of(grid, failed)
    before = (failed - more)[np.isfinite(more)]
    return np.array_equal(fewer[np.isfinite(more)], before) and bool(np.count_nonzero(before) > 1)


def _counted_again(grid: Grid) -> bool:
    tested, failed = tested_and_failed(grid)
    counts = grid.of_kind("count")
    if tested is None or failed is None or len(grid.lines) > SAMPLE:
        return False
    if len({field.is_running for field in counts}) > 1:
        return True
    fewer, more = -steps_of(grid, tested), steps_of(grid, failed)
    before = (failed - more)[np.isfinite(more)]
    survivors = _only_survivors_return(grid, tested, failed)
    texts = [
        *(part for field in counts for part in field.parts),
        *(t for title in set(grid.titles) for t in title),
    ]
    hinted = any(map(_SAME_UNITS.search, texts)) or any(
        " " in name_and_unit(f.heading)[1] for f in counts if f.key != "tested"
    )
    steady = not (np.abs(fewer) > 0).any() and not (more < 0).any()
    return bool(
        survivors
        or (hinted and (steady or ((fewer[np.isfinite(more)] >= before).all() and before.any())))
    )


def _names_of_units(grid: Grid) -> Field | None:
    if "tested" in grid.named or not {"result", "failed"} & set(grid.named):
        return None
    names = (f for f in grid.fields if f.heading == UNIT or f.says(doubts.IDENTITY))
    return grid.named.get("unit_name") or next((f for f in names if not f.column), None)


def _named_again(grid: Grid, names: Field | None) -> bool:
    """A row for each unit and visit. Rounds that only share their numbers often seem to recover."""
    if not names:
        return False
    result = grid.named.get("result") or grid.named["failed"]
    rows = pd.DataFrame(
        {
            "group": groups_of(grid),
            "name": map(as_text, names.cells),
            "word": map(as_text, result.cells),
        }
    ).iloc[order_of(grid)]
    rows["word"] = rows.word.map({word: outcome_of(word) for word in set(rows.word)})
    units = rows.groupby(["group", "name"])
    before = units.word.shift()
    rare = (
        before == rows.word.value_counts().index[-1]
        if set(rows.word) == {"0", "1"}
        else before == "fail"
    )
    recovered = (rare & (rows.word != before)).sum()
    mistakes = 0 if names.heading == UNIT else max(1, rare.sum() / 3)
    return units.ngroups < len(rows) / 1.5 and recovered <= mistakes
