"""How well the top of a file fits a kind of data."""

from dataclasses import dataclass, replace

import numpy as np

from reliability.tables import reshaping
from reliability.tables.grid import Field, Grid
from reliability.tables.naming import Namer
from reliability.tables.sheet import Sheet

_ROWS_THAT_SHOW_THE_KIND = 300


@dataclass(frozen=True)
class Fit:
    """`known` counts headings. A whole table `is_clear` unless its values are only a guess.

    It `could_limit` a life if it has verdicts or limits. `by_name` is for name and value rows.
    """

    known: int = 0
    is_whole: bool = False
    is_clear: bool = False
    could_limit: bool = False
    by_name: bool = False
    first_row: int = 0

    @property
    def rank(self) -> tuple[int, bool]:
        return self.known, self.is_whole


def fit_of(sheets: list[Sheet], namer: Namer) -> Fit:
    tops = [replace(s, rows=s.rows[:_ROWS_THAT_SHOW_THE_KIND]) for s in sheets[:20]]
    fits = [_fit(grid, namer) for sheet in tops for grid in reshaping.grids_on(sheet, namer)]
    return max(fits, key=lambda fit: fit.rank, default=Fit())


def _fit(grid: Grid, namer: Namer) -> Fit:
    guessed = [
        f for f in grid.fields if f.key == "value" and f.vague and f.parts in ((), ("value",))
    ]
    unlikely = [f for f in grid.fields if _is_no_verdict(f) or (f in guessed and f.holds_counts)]
    fields = [field for field in grid.fields if field not in unlikely]
    known = {f.column or namer.column(f.heading) for f in fields if f.sources and f not in guessed}
    whole, keys, names = not namer.lacks(fields), set(grid.named), grid.named.get("characteristic")
    return Fit(
        len(known - {None}),
        whole,
        whole and not guessed,
        "value" not in keys or bool(keys & {"lower_limit", "upper_limit", "limits"}),
        bool(names and names.sources and len(set(names.texts) - {""}) > 1),
        grid.lines[0] if grid.lines and not grid.sheet.is_turned else 0,
    )


def _is_no_verdict(field: Field) -> bool:
    """A column of "Results" may hold measurements."""
    measured = np.isfinite(field.values) & ~np.isin(field.values, (0, 1))
    return field.key == "result" and measured.sum() > 0.6 * len(measured)
