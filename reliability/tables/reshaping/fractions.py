"""Cells such as "1/20" become two columns."""

import re
from dataclasses import replace

import numpy as np

from reliability.language import N_, Words, _
from reliability.tables.grid import Field, Grid
from reliability.tables.naming import Namer
from reliability.tables.sheet import as_text, quoted
from reliability.tables.values import DASHES, FRACTION

_PAIR = re.compile(r"([^\W\d][\w ]*?) ?/ ?([^\W\d]+)")


def split(grid: Grid, namer: Namer) -> None:
    for field in grid.fields:
        given = [text for text in field.texts if text and text not in DASHES]
        fractions = sum(bool(FRACTION.fullmatch(text)) for text in given)
        open_to_it = (
            field.key in ("", "failed", "passed", "result", "tested") and "tested" in namer.columns
        )
        others = [other for other in grid.fields if other is not field]
        counted = {other.key for other in others} & {"failed", "passed"}
        if (
            open_to_it
            and fractions > len(given) / 2
            and not counted
            and not (field.settled and not field.column)
        ):
            found = [FRACTION.fullmatch(as_text(cell)) for cell in field.cells]
            sides = [
                [f[side] if f else cell for f, cell in zip(found, field.cells)] for side in (1, 2)
            ]
            keys = _meanings(
                grid, namer, field, np.array([f.groups() for f in found if f], float).T
            )
            for other in others:
                if other.key in (*keys, "result"):
                    other.leave_out()
            new = [
                replace(field, cells=cells, column=namer.columns[key], vague=False, settled=True)
                for key, cells in zip(keys, sides)
            ]
            grid.fields = others + new
            first, second = (_(namer.columns[key].label) for key in keys)
            note = N_("Cells such as {value} are read as {first} / {second}.")
            grid.notes.append(_(note, value=quoted(given[0]), first=first, second=second))
            return


def _meanings(grid: Grid, namer: Namer, field: Field, numbers: np.ndarray) -> tuple[str, str]:
    """By the heading or a title, by the heading's own meaning, by the numbers, or by asking."""
    texts = [*field.parts, *(text for title in dict.fromkeys(grid.titles) for text in title[:4])]
    for first, second in _PAIR.findall("; ".join(texts[:50])):
        keys = tuple(_key(namer, words) for words in (first, second))
        if len(set(keys)) == 2 and set(keys) <= {"tested", "failed", "passed"}:
            return keys[0], keys[1]
    whole_first = (numbers[0] > numbers[1]).any()
    part, whole = numbers[::-1] if whole_first else numbers
    key: str | None = field.key if field.key in ("failed", "passed") else None
    if not key and not whole_first and part.sum() < 0.3 * whole.sum():
        key = "failed"
    text = N_("In cells such as {value}, what is the smaller number?")
    text = _(text, value=quoted(next(text for text in field.texts if FRACTION.fullmatch(text))))
    options = Words(
        failed="Failed, of the rounds tested",
        passed="Passed, of the rounds tested",
        beside="Failed, beside the rounds passed",
    )
    key = key or grid.ask("fractions", text, options) or "failed"
    pair = ("failed", "passed") if key == "beside" else (key, "tested")
    return (pair[1], pair[0]) if whole_first else pair


def _key(namer: Namer, words: str) -> str:
    column = namer.column(words) or namer.column(words.split()[-1])
    return "" if not column else "failed" if column.key == "mode" else column.key
