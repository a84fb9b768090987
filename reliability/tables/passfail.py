"""Pass/fail test records."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.numerics import Array
from reliability.tables.passfail_columns import COLUMNS
from reliability.tables.reader import Schema
from reliability.tables.sheet import ReadError, as_text
from reliability.tables.table import Table
from reliability.tables.values import PER_YEAR, date_at, date_readings, in_years

CLASSES = ("critical", "major", "minor")
_PASS = "pass,passed,p,ok,okay,go,good,success,successful,s,accept,accepted,functioned,o,○,✓,✔"
_PASS += ",합격,합,성공,양호,정상,적합,작동,양품,bestanden,io,conforme"
_FAIL = "fail,failed,failure,f,ng,nogo,nok,notok,bad,dud,misfire,reject,rejected,defective,x,×,✗"
_FAIL += ",불합격,불합,실패,불량,고장,부적합,불발,미작동,nichtbestanden,nio,nonconforme"
_OUTCOMES = dict.fromkeys(_PASS.split(","), "pass") | dict.fromkeys(_FAIL.split(","), "fail")
_FLAGS = dict.fromkeys(["yes", "y", "true", "예"], "1")
_FLAGS |= dict.fromkeys(["no", "n", "false", "아니오"], "0")


def _missing(keys: Collection[str]) -> list[str]:
    faults = []
    if "age" not in keys and not ("made" in keys and "test_date" in keys):
        faults.append(
            _("No column gives the age, or both the date of manufacture and of the test.")
        )
    by_class = "tested" in keys and any(key in keys for key in CLASSES)
    if not (by_class or any(key in keys for key in ("failed", "passed", "result"))):
        faults.append(_("No column gives the rounds failed or passed, or each round's result."))
    return faults


def _build(table: Table) -> tuple[pd.DataFrame, str]:
    frame = pd.DataFrame({key: table.text(key) for key in ("item", "lot") if key in table})
    unit = _add_age(table, frame)
    if "temp_k" in table:
        frame["temp_k"] = _kelvin(table)
    keys = list(frame)
    one_round_a_row = _add_counts(table, frame)
    table.finish()
    if not (frame.tested[frame.age > 0] > 0).any():
        raise ReadError(_("No stored rounds were tested: every row has age 0 or no rounds."))
    counts = [key for key in frame if key not in keys]
    frame[counts] = frame[counts].astype("int64")
    if one_round_a_row:
        table.notes.append(_("Each of the {count:,} rows is one round.", count=len(frame)))
        frame = frame.groupby(keys, as_index=False, sort=False).sum()
    return frame, unit


def _add_age(table: Table, frame: pd.DataFrame) -> str:
    if "age" in table:
        frame["age"] = table.numbers("age")
        unit = table.unit("age")
        if unit in ("", "years") and frame.age.between(1950, 2100).all():
            table.notes.append(_("The ages look like calendar years. Check that they are ages."))
        _add_made(table, frame, unit)
        return unit
    made, fired = table.dates("made", "test_date")
    years = {date: in_years(date) if date else np.nan for date in {*made, *fired}}
    age = np.array([years[end] - years[start] for start, end in zip(made, fired)])
    same_period = np.array([a.startswith(b) or b.startswith(a) for a, b in zip(made, fired)])
    table.refuse(
        (age < 0) & ~same_period, "{column} {value} is before the date of manufacture", "test_date"
    )
    frame["age"], frame["made"] = np.round(np.maximum(age, 0), 6), made
    table.notes.append(_("Age is the years from manufacture to test."))
    if len({len(date) for date in years}) > 1:
        table.notes.append(_("A bare year or month counts from its middle."))
    return "years"


def _add_made(table: Table, frame: pd.DataFrame, unit: str) -> None:
    """Beside ages, only the Lots page needs a date, so a bad one never stops a file."""
    key = "made" if "made" in table else "test_date"
    if key not in table or (key == "test_date" and unit not in PER_YEAR):
        return
    readings = {cell: set(date_readings(cell).values()) for cell in set(table.cells[key])}
    if any(len(options) != 1 for options in readings.values()):
        if key == "made":
            table.notes.append(_("The dates of manufacture are blank or unclear, and not used."))
        else:
            table.notes.append(_("The test dates are blank or unclear, and not used."))
        return
    dates = [min(readings[cell]) for cell in table.cells[key]]
    if key == "test_date":
        years = np.array([in_years(date) for date in dates]) - frame.age / PER_YEAR[unit]
        if not years.between(1850, 2200).all():
            return
        dates = [date_at(year) for year in years]
        table.notes.append(_("The date of manufacture is the test date less the age."))
    frame["made"] = dates


def _kelvin(table: Table) -> Array:
    values = table.numbers("temp_k", signed=True)
    unit: str | None = table.unit("temp_k").strip("°")
    if unit not in ("K", "C", "F"):
        known = values[~np.isnan(values)]
        unit = "K" if np.all(known >= 230) else "C" if np.all(known <= 100) else None
        if unit and "temperature-unit" not in table.answers:
            name = _("kelvin") if unit == "K" else "°C"
            table.notes.append(
                _("The temperatures have no unit; by their size they are {unit}.", unit=name)
            )
        else:
            options = {"C": "°C", "K": _("Kelvin"), "F": "°F"}
            unit = table.ask("temperature-unit", _("Which unit are the temperatures in?"), options)
    kelvin = {"K": values, "C": values + 273.15, "F": (values + 459.67) / 1.8}
    result = np.round(kelvin.get(unit or "", values * np.nan), 6)
    table.refuse(
        (result < 150) | (result > 1000),
        "{column} {value} is no storage temperature in that unit",
        "temp_k",
    )
    return result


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
    meaning = {cell: _meaning(as_text(cell)) for cell in set(cells)}
    words = np.array([meaning[cell] for cell in cells])
    if key != "result":
        if any(as_text(cell).isdigit() and not word for cell, word in meaning.items()):
            error = ReadError(
                _("'{column}' holds counts, but no column gives the rounds tested.", column=heading)
            )
            error.needs_columns = True
            raise error
        # Under "Failed" or "Passed", a cross or a circle may be a tick.
        words[np.isin([as_text(cell).casefold() for cell in cells], list("xo×○✓✔✗"))] = ""
    if "tested" not in table and (
        any(map(_like_sample_sizes, table.unused.values())) or not (repeated or key == "result")
    ):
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


def _like_sample_sizes(texts: list[str]) -> bool:
    """Serial numbers start near 1 or never repeat; sample sizes do neither."""
    small = all(text.isascii() and text.isdigit() and len(text) < 4 for text in texts)
    return small and min(map(int, texts)) > 1 and len(set(texts)) < len(texts)


def _meaning(text: str) -> str:
    word = re.sub(r"[\s.!/-]", "", text.casefold())
    if re.fullmatch(r"[01]([.,]0*)?", text):
        return text[0]
    return _OUTCOMES.get(word) or _FLAGS.get(word, "")


def _one_means(heading: str) -> str | None:
    """From a heading such as "Result (1 = pass)" or "합격여부"."""
    stated = re.findall(r"([01]) ?[=:] ?([^\W\d]+)", heading)
    stated = stated or [pair[::-1] for pair in re.findall(r"([^\W\d]+) ?[=:] ?([01])", heading)]
    says = {
        (digit == "1") == (_meaning(word) == "pass")
        for digit, word in stated
        if _meaning(word) in ("pass", "fail")
    }
    if not says and re.search("(?<!불)(합격|성공) ?여부", heading):
        return "pass"
    return ("pass" if says.pop() else "fail") if len(says) == 1 else None


_TEMPLATE = N_("Lot,Age (years),Tested,Failed\nA,5,20,0\nA,10,20,1\nB,12,20,3")
PASS_FAIL = Schema("passfail", "Pass/fail results", COLUMNS, _missing, _build, _TEMPLATE)
