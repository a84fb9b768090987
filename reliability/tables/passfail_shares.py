"""Percents with a sample size become counts."""

import re

import numpy as np

from reliability.language import N_, Words, _
from reliability.tables.sheet import as_text, quoted
from reliability.tables.table import Table
from reliability.tables.values import number_readings


def as_counts(table: Table) -> None:
    for key in "failed", "passed":
        if key in table and any(str(cell).endswith("%") for cell in set(table.cells[key])):
            source = key
        elif (source := f"{key}_share") not in table or "failed" in table or "passed" in table:
            continue
        if "tested" in table:
            table.cells[key] = _counted(table, source)
            table.headings[key] = table.headings[source]
            table.columns[key] = table.columns["tested"]


def _counted(table: Table, key: str) -> list[object]:
    texts, tested = list(map(as_text, table.cells[key])), table.numbers("tested")
    bare = [text.removesuffix("%").strip() for text in texts]
    values = np.array(
        [0 if t == "-" else min(number_readings(t)[0].values(), default=np.nan) for t in bare]
    )
    digits = np.array([len(re.sub(r"^[^.,]*[.,]?", "", text)) for text in bare])
    signed = np.array([text.endswith("%") for text in texts])

    def at(whole: float) -> tuple[np.ndarray, np.ndarray]:
        """The nearest counts, and which of them round to what was typed."""
        scale = np.where(signed, 100, whole)
        counts = np.round(values / scale * tested)
        off = np.abs(counts / np.maximum(tested, 1) * scale - values)
        return counts, (off < np.minimum(10.0**-digits, scale / 100) - 1e-9) & (values <= scale)

    ways = {"percent": at(100), "fraction": at(1)}
    if signed.any() or "%" in table.headings[key]:
        del ways["fraction"]
    fitting = [way for way, (_counts, fits) in ways.items() if fits.all()] or ["percent"]
    way: str | None = fitting[0]
    if len(fitting) > 1 and values.any():
        text = _("Does 1 in {column} mean 1% or 100%?", column=quoted(table.name(key)))
        way = table.ask("shares", text, Words(percent="1%", fraction="100%"))
    counts, fits = ways[way or "percent"]
    table.refuse(
        ~fits & np.isfinite(tested), "{column} {value} is no whole number of the rounds tested", key
    )
    table.finish()
    note = N_("The shares in {column} are turned into the nearest whole rounds.")
    table.notes.append(_(note, column=quoted(table.name(key))))
    return list(counts.tolist())
