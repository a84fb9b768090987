"""Pass/fail test records."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.numerics import Array
from reliability.tables import passfail_shares
from reliability.tables.ages import lacks_age, when_and_where
from reliability.tables.headings import MODE
from reliability.tables.inspections import once_each
from reliability.tables.passfail_columns import COLUMNS
from reliability.tables.passfail_doubts import account_for
from reliability.tables.schema import Schema
from reliability.tables.sheet import ReadError, as_text
from reliability.tables.table import Table
from reliability.tables.words import outcome_of

CLASSES = ("critical", "major", "minor")
MOST_MODES = 50


def _missing(keys: Collection[str]) -> list[str]:
    has, faults = set(keys), lacks_age(keys)
    if faults and has >= {"left", "right"}:
        return []
    of_tested = "tested" in has and has & {*CLASSES, "failed_share", "passed_share"}
    by_mode = any(key.startswith(MODE) for key in has)
    if not (of_tested or by_mode or has & {"failed", "passed", "result", "censoring"}):
        faults.append(_("No column gives the rounds failed or passed, or each round's result."))
    return faults


def _build(table: Table) -> tuple[pd.DataFrame, str]:
    frame, unit = when_and_where(table)
    keys = list(frame)
    modes = _modes(table)
    passfail_shares.as_counts(table)
    one_round_a_row = _add_counts(table, frame)
    for key, counted in modes.items():
        frame[key] = counted
        table.refuse(counted > frame.failed, "{column} {value} is more than the number failed", key)
    table.finish()
    if "mode_name" in table:
        frame = _by_named_mode(table, frame, keys)
    frame = once_each(table, frame, [key for key in frame if key not in (*keys, "tested")])
    keys += ["since"] if "since" in frame else []
    if not (frame.tested[frame.age > 0] > 0).any():
        raise ReadError(_("No stored rounds were tested: every row has age 0 or no rounds."))
    counts = [key for key in frame if key not in keys]
    frame[counts] = frame[counts].astype("int64")
    if one_round_a_row:
        if "since" not in frame:
            table.notes.append(_("Each of the {count:,} rows is one round.", count=len(frame)))
        frame = frame.groupby(keys, as_index=False, sort=False).sum()
    return frame[keys + counts].reset_index(drop=True), unit


def _modes(table: Table) -> dict[str, Array]:
    """Each mode's counts. Without a total, the rounds failed are their sum."""
    keys = [key for key in table.cells if key.startswith(MODE)]
    if not keys or "failed" in table:
        return {key: table.numbers(key) for key in keys}
    table.columns["failed"], table.cells["failed"] = table.columns[keys[0]], table.cells[keys[0]]
    table.headings["failed"] = " + ".join(table.headings[key] for key in keys)
    if len(keys) == 1:
        return {}
    modes = {key: table.numbers(key) for key in keys}
    table.finish()
    table.cells["failed"] = np.sum(list(modes.values()), axis=0).tolist()
    table.notes.append(_("Failed is the sum of {names}.", names=list(map(table.name, keys))))
    return modes


def _by_named_mode(table: Table, frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    names = table.text("mode_name", optional=True)
    distinct = sorted(set(names[frame.failed > 0]))
    if len(distinct) > MOST_MODES:
        text = N_("There are {count:,} modes of failure; the limit is {most}.")
        raise ReadError(_(text, count=len(distinct), most=MOST_MODES))
    frame = frame.assign(**{MODE + name: frame.failed * (names == name) for name in distinct})
    if table.answers.get("mode-rows") != "same":
        return frame
    again, counts = (
        frame.duplicated([*keys, "tested"]),
        list(frame.columns.difference([*keys, "tested"])),
    )
    frame[counts] = frame.groupby([*keys, "tested"])[counts].transform("sum")
    table.refuse(
        (frame.failed > frame.tested) & ~again, "the modes add up to more than the number tested"
    )
    table.finish()
    return frame[~again]


def _add_counts(table: Table, frame: pd.DataFrame) -> bool:
    """Add tested, failed and any classes of defect. Return whether each row is one round."""
    given = [key for key in ("tested", "failed", "passed") if key in table]
    classes = [key for key in CLASSES if key in table]
    counted = len(given) > 1 or (given == ["tested"] and bool(classes))
    if counted:
        counts = {key: table.numbers(key) for key in given + classes}
        tested = counts["tested"] if "tested" in table else counts["failed"] + counts["passed"]
        for key in counts:
            table.refuse(
                counts[key] > tested, "{column} {value} is more than the number tested", key
            )
        if "failed" in table:
            failed = counts["failed"]
        elif "passed" in table:
            failed = tested - counts["passed"]
        else:
            failed = np.sum([counts[key] for key in classes], axis=0)
            table.refuse(failed > tested, "the defectives add up to more than the number tested")
            table.notes.append(_("Failed is the sum of the defectives of all classes."))
        if len(given) == 3:
            gap = np.abs(tested - failed - counts["passed"])
            table.refuse(gap > 0, "passed and failed do not add up to the number tested")
        if "result" in table:
            table.notes.append(
                _("'{column}' is not used: the counts are.", column=table.name("result"))
            )
    else:
        tested = np.ones(len(frame))
        if "tested" in table:
            text = _(
                "Each row has a number of rounds and one result. Did all of a row's rounds have "
                "that result? If it is a verdict on the lot, add a column of rounds failed."
            )
            tested = table.numbers("tested")
            if (tested > 1).any():
                table.ask("rows", text, Words(alike="All had that result"))
        failed = tested * _failed_rounds(table, repeated=bool(frame.age.duplicated().any()))
        counts = {key: table.numbers(key) for key in classes}
    frame["tested"], frame["failed"] = tested, failed
    for key in classes:
        frame[key] = counts[key]
    return not counted and "tested" not in table


def _failed_rounds(table: Table, *, repeated: bool) -> Array:
    """1 for each row whose round failed, from a column of words or of 0 and 1."""
    key = next(key for key in ("failed", "passed", "result") if key in table)
    heading, cells = table.headings[key], table.cells[key]
    meaning = {cell: outcome_of(as_text(cell)) for cell in set(cells)}
    words = np.array([meaning[cell] for cell in cells])
    if key != "result":
        if any(as_text(cell).isdigit() and not word for cell, word in meaning.items()):
            problem = N_("'{column}' holds counts, but no column gives the rounds tested.")
            raise ReadError(_(problem, column=heading), needs_columns=True)
        # Under "Failed" or "Passed", a cross or a circle may be a tick.
        words[np.isin([as_text(cell).casefold() for cell in cells], list("xo×○✓✔✗"))] = ""
    if "tested" not in table and not (repeated or key == "result"):
        text = _(
            "No column is known to give the rounds tested. Is each row one round? If not, name "
            "that column."
        )
        table.ask("rows", text, Words(rounds="Each row is one round"))
    table.refuse(words == "", "{column} {value} is not a known word for pass or fail", key)
    one: str | None = {"failed": "fail", "passed": "pass"}.get(key) or _one_means(heading)
    if (flags := np.isin(words, ["0", "1"])).any():
        text = _(
            "Row {row}: what does 1 (or yes) mean in '{column}'?",
            row=table.lines[flags.argmax()],
            column=heading,
        )
        one = one or table.ask(
            "one-means", text, Words({"pass": "1 is a pass", "fail": "1 is a failure"})
        )
        note = N_("In '{column}', 1 or yes means pass.")
        if one == "fail":
            note = N_("In '{column}', 1 or yes means fail.")
        table.notes.append(_(note, column=heading))
    return (words == "fail") | (words == ("1" if one == "fail" else "0"))


def _one_means(heading: str) -> str | None:
    """From a heading such as "Result (1 = pass)" or "합격여부"."""
    stated = re.findall(r"([01]) ?[=:] ?([^\W\d]+)", heading)
    stated = stated or [pair[::-1] for pair in re.findall(r"([^\W\d]+) ?[=:] ?([01])", heading)]
    says = {
        (digit == "1") == (outcome_of(word) == "pass")
        for digit, word in stated
        if outcome_of(word) in ("pass", "fail")
    }
    if not says and re.search("(?<!불)(합격|성공) ?여부", heading):
        return "pass"
    return ("pass" if says.pop() else "fail") if len(says) == 1 else None


_TEMPLATE = N_("Lot,Age (years),Tested,Failed\nA,5,20,0\nA,10,20,1\nB,12,20,3")
PASS_FAIL = Schema(
    "passfail",
    "Pass/fail results",
    COLUMNS,
    _missing,
    _build,
    _TEMPLATE,
    account_for,
    ("item", "lot", "age", "since", "temp_k"),
)
