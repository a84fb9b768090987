"""What every kind of data asks of a column that has no meaning yet: could it change the answer?"""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from reliability.language import _
from reliability.tables.grid import Field, Grid
from reliability.tables.headings import PLANNED, UNITS, name_and_unit
from reliability.tables.sheet import quoted

REMARKS = re.compile(
    r"remark|note|comment|memo|비고|특이|메모|참고|bemerk|remarque|observaci|備考", re.I
)
HARMLESS = re.compile(
    r"\b(inspector|operator|tester|by|sign(ed|ature)?|weather|range|place|location|depot|report|"
    r"page|week|month|quarter|day|limit|spec(ification)?|acceptance|"
    r"rejection (no|number)|stock|on hand|lot size|lot qty|"
    r"life|cost|price)( ?(no|number|id|name|qty|quantity))?\W*$|^(ac|re)$|^(in )?stock\b|"
    r"담당|검사자|시험자|시험관|작성|확인자|기상|날씨|장소|시험장|탄약창|보고서|분기|재고|보유|"
    r"로트 ?(크기|수량)|수명|비용",
    re.I,
)
_MEASURED = re.compile(r"m/s|fps|mpa|psi|bar|kg|mm|ms|°[CF]|%|[kK]?[NVJ]|m|g|s|seconds|K|km|dB")


def loose(grid: Grid) -> Iterator[Field]:
    for field in grid.fields:
        if not field.column and not field.settled and any(field.texts):
            yield field


def is_harmless(field: Field) -> bool:
    """By its heading, a remark, a limit or a measurement."""
    unit = name_and_unit(field.parts[-1] if field.parts else "")[1]
    bracketed = "(" in field.heading or "[" in field.heading
    measured = bracketed and (
        _MEASURED.fullmatch(unit) or (unit in UNITS.values() and unit != "rounds")
    )
    return bool(measured) or any(map(field.says, (REMARKS, HARMLESS, PLANNED)))


def could_count(grid: Grid, field: Field) -> bool:
    """Whole numbers that are neither years nor the rows' own numbers."""
    values = field.values[np.isfinite(field.values)]
    if not field.holds_counts or is_harmless(field) or ((values >= 1950) & (values <= 2100)).all():
        return False
    steps = np.diff(field.values)
    counts_up = (steps == 1).any() and ((steps == 1) | (field.values[1:] == 1) & (steps < 0)).all()
    # Three failures of one mode may well be 0, 1, 2. A row's number stands before the counts.
    before = grid.fields[: grid.fields.index(field)]
    leads = not any(other.column and other.column.kind == "count" for other in before)
    return not (counts_up and (leads or len(values) > 8))


def ask_role(grid: Grid, field: Field, text: str, roles: Mapping[str, str]) -> str | None:
    """The role that the user gives it; None if it has none, or none yet."""
    options = {**roles, "ignore": _("Nothing that matters here: leave it out")}
    answer = grid.ask("unused", _(text, column=quoted(field.heading)), options, field.number)
    field.settled = True
    return None if answer == "ignore" else answer
