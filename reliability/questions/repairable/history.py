"""From the table of failures to a history, and what to say of where it ends."""

import numpy as np
import pandas as pd

from reliability.errors import require
from reliability.language import Words, _
from reliability.language.figures import given
from reliability.repairable.history import History, of_counts, of_times
from reliability.tables.reader import Dataset

_ENDINGS = Words(
    data="Observation stops at the end in the data ({when}).",
    chosen="Observation stops at the end that you set ({when}).",
    failure="Observation stops at the last failure ({when}).",
    counted="Counted in {count:,} interval(s), ending at {when}.",
)


def history_of(dataset: Dataset, end: float | None) -> tuple[History, str]:
    """`end` serves the systems that have none of their own; if all have one, it replaces it."""
    frame = dataset.frame
    system, names = pd.factorize(frame.system, sort=True)
    if "failures" in frame:
        require(end is None, "Counts per interval carry their own end. Leave the end blank.")
        opens, closes, counts = frame[["start", "end", "failures"]].to_numpy(float).T
        ending = _ENDINGS.filled(
            "counted", count=len(frame), when=given(closes.max(), dataset.unit)
        )
        return of_counts(opens, closes, counts, system), ending
    edges = {"start": np.zeros(len(names)), "end": np.full(len(names), np.nan)}
    for event, times in edges.items():
        times[system[frame.event == event]] = frame.time[frame.event == event]
    unended = np.isnan(edges["end"])
    chosen = (unended if unended.any() else ~unended) & (end is not None)
    edges["end"][chosen] = end
    failure = (frame.event == "failure").to_numpy()
    history = of_times(frame.time.to_numpy(float)[failure], system[failure], *edges.values())
    endings = []
    for way, which in zip(_ENDINGS, (~unended & ~chosen, chosen, unended & ~chosen)):
        if len(ends := history.end[which]):
            when = given(ends.max(), dataset.unit)
            if ends.min() < ends.max():
                when = _("{first} to {last}", first=given(ends.min()), last=when)
            if len(names) > 1:
                when = _("{when}, for {count:,} system(s)", when=when, count=len(ends))
            endings.append(_ENDINGS.filled(way, when=when))
    return history, " ".join(endings)
