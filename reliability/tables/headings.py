"""Declared columns, and the recognition of their headings and units."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from reliability.language import Words
from reliability.tables.sheet import Cell, as_text

_UNIT_NAMES = {
    "years": "y yr yrs year years a 년 연 jahre jahr ans années anni años jaar",
    "months": "mo mos mth month months 월 개월 monate mois",
    "weeks": "wk wks week weeks 주",
    "days": "d day days 일 tage jours",
    "hours": "h hr hrs hour hours 시간 stunden heures",
    "minutes": "min mins minutes 분",
    "seconds": "s sec seconds 초",
    "km": "km kilometres kilometers",
    "miles": "mi miles",
    "cycles": "cycles",
    "rounds": "rds rounds 발",
    "K": "k kelvin °k",
    "°C": "c °c degc celsius ∘c oc",
    "°F": "f °f degf fahrenheit",
}
UNITS = {spelling: unit for unit, names in _UNIT_NAMES.items() for spelling in names.split()}
_BRACKETED = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_FILLER = re.compile(r"\b(no|nr|num|number|of|the|qty|quantity|total|count|n|anzahl)\b")
_NOT_A_PLAIN_COUNT = re.compile(r"%|percent|rate|ratio|cum|thousand|00|누적|누계|[율률천]")


@dataclass(frozen=True)
class Column:
    """`names` lists the known headings, separated by commas."""

    key: str
    label: str
    kind: Literal["amount", "count", "date", "word", "text"]
    names: str
    adds_up: bool = False
    """Its sum may appear in a totals row, and a merged cell is never copied down."""
    unit: str = ""
    """That of the validated frame, where it is always the same."""
    words: Words | None = field(default=None, compare=False)
    """For a column of codes: the words that are shown for them, which the reader knows too."""


@dataclass(frozen=True)
class Vocabulary:
    columns: tuple[Column, ...]

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {
            _squeezed(name): column
            for column in self.columns
            for name in (column.key, *column.names.split(","))
        }

    def recognise(self, heading: Cell) -> Column | None:
        if not isinstance(heading, str) or not 0 < len(heading) < 100:
            return None
        name, unit = name_and_unit(heading)
        bare = _BRACKETED.sub(" ", heading).casefold()
        inside = [unit] if len(unit) > 2 and unit not in _UNIT_NAMES else []  # "시료수 (tested)"
        for spelling in (bare, name, _FILLER.sub(" ", re.sub(r"[\W_]+", " ", bare)), *inside):
            if column := self._by_name.get(_squeezed(spelling)):
                scaled = column.kind == "count" and _NOT_A_PLAIN_COUNT.search(heading.casefold())
                return None if scaled else column
        return None

    def known(self, row: list[Cell]) -> int:
        return len({self.recognise(cell) for cell in row[:300]} - {None})


def name_and_unit(heading: Cell) -> tuple[str, str]:
    """Split "Age (yr)", "age_years", "Age in years" or "Age / yr" into "Age" and "years"."""
    text = as_text(heading)
    if bracket := _BRACKETED.search(text):
        name, unit = _BRACKETED.sub(" ", text).strip(), bracket[1].strip()
        spelling = re.sub(r"^(in|단위 ?:?) ?|[. ]", "", unit.casefold())
        if factor := re.fullmatch(r"[x×*]([\d,]+)", spelling):
            return name, f"{factor[1]} {name_and_unit(name)[1] or 'units'}"
        return name, UNITS.get(spelling, unit[:40])
    tail = re.fullmatch(
        r"(?:(.*?)(?:[\s_,/-]+in)?(?:[\s_,/-]+|(?=°)|(?<=[a-z])(?=[A-Z])))?(°?[^\W_]+)\.?",
        text[:100],
    )
    if tail and tail[2].casefold() in UNITS and (tail[1] or len(tail[2]) > 1):
        return tail[1] or text, UNITS[tail[2].casefold()]
    return text, ""


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())
