"""Declared columns, and the recognition of their headings and units."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from reliability.language import Words
from reliability.tables.sheet import Cell, as_text

_UNIT_NAMES = {
    "years": "y yr yrs year years a 년 연 jahre jahr ans années anni años jaar 年 년차 anos",
    "months": "mo mos mth month months 월 개월 monate mois meses",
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
_COUNTING = re.compile(
    r"\b(rds?|rounds?|pcs|ea|units|items|actual(ly)?)\b|^총|(개수|수량|발수|건수|횟수|수|数)\W*$"
)
_SHARE = re.compile(r"%|percent(age)?|\bpct\b|\brate\b|\bratio\b|\bshare\b|비?[율률]|率")
_SCALED = re.compile(r"thousand|\b10*00\b|x10|천")

# What a word anywhere in a heading tells about its column.
RUNNING = re.compile(
    r"\b(cum(ul\w*)?|kum(ul\w*)?|ac+umul\w*|running|to date|so far|ytd)\b\.?|누[적계]|累[計计積]",
    re.I,
)
PLANNED = re.compile(
    r"plan|schedul|requir|allow|\bsoll\b|prévu|계획|예정|목표|허용|기준|計[画劃]", re.I
)
_TOTAL = (
    r"(grand ?|sub[ -]?)?totals?|sums?|overall|all|(zwischen|gesamt)?summe|(ins)?gesamt|totaa?le?|"
    r"(sous-)?totaux|sous-total|somme|suma|σ|"
    r"(합|소|총|누|총 ?합)? ?계|총 ?합|합|전 ?체|[合小総总]?[計计]|итого"
)
_AVERAGE = r"average|mean|평 ?균"
IS_TOTAL = re.compile(rf"\W*({_TOTAL}|{_AVERAGE})\W*(\(.*\))?", re.I)
IS_AVERAGE = re.compile(rf".*({_AVERAGE}).*", re.I)
MENTIONS_TOTAL = re.compile(rf"({_TOTAL}|{_AVERAGE})\b.*|.*\b({_TOTAL}|{_AVERAGE})\W*", re.I)
MODE = "mode:"
"""Starts the key of a column that counts one mode of failure."""


@dataclass(frozen=True)
class Column:
    """`names` lists the known headings, separated by commas."""

    key: str
    label: str
    kind: Literal["amount", "count", "date", "word", "text"]
    names: str
    adds_up: bool = False
    """Its sum may appear in a totals row, and a merged cell is never copied down."""
    vague: str = ""
    """Headings that often mean something else. They give way to any of `names`."""
    spare: bool = False
    """It is used only where the table cannot be read without it."""
    unit: str = ""
    """That of the validated frame, where it is always the same."""
    words: Words | None = field(default=None, compare=False)
    """For a column of codes: the words that are shown for them, which the reader knows too."""


def mode_column(name: str) -> Column:
    name = name.removeprefix(MODE)
    return Column(MODE + name, name, "count", "", adds_up=True)


@dataclass(frozen=True)
class Vocabulary:
    columns: tuple[Column, ...]

    @cached_property
    def by_key(self) -> dict[str, Column]:
        return {column.key: column for column in self.columns}

    @cached_property
    def _by_name(self) -> dict[str, tuple[Column, bool]]:
        return {
            _squeezed(name): (column, vague)
            for column in self.columns
            for vague, names in ((False, f"{column.key},{column.names}"), (True, column.vague))
            for name in filter(None, names.split(","))
        }

    def recognise(self, heading: Cell) -> tuple[Column, bool] | None:
        """The column, and whether its heading is a vague one."""
        if not isinstance(heading, str) or not 0 < len(heading) < 100:
            return None
        if heading.startswith(MODE) and "mode" in self.by_key:
            return self.by_key["mode"], False
        text = heading.casefold().split("^")[0]
        found = self._find(heading.split("^")[0])
        if not found and (base := _SHARE.sub(" ", RUNNING.sub(" ", text))) != text:
            found = self._find(base)
            found = found if found and found[0].adds_up else None
        if found and found[0].adds_up and _SHARE.search(text):
            share = self.by_key.get(found[0].key.replace("mode", "failed") + "_share")
            return (share, found[0].key == "mode") if share else None
        return None if found and found[0].kind == "count" and _SCALED.search(text) else found

    def _find(self, heading: str) -> tuple[Column, bool] | None:
        name, unit = name_and_unit(heading)
        bare = _BRACKETED.sub(" ", heading).casefold()
        inside = [unit] if len(unit) > 2 and unit not in _UNIT_NAMES else []  # "시료수 (tested)"
        plain = _FILLER.sub(" ", re.sub(r"[\W_]+", " ", bare))
        spellings = [self._by_name.get(_squeezed(text)) for text in (bare, name, plain, *inside)]
        if spellings[1] and spellings[1][0].kind == "text":
            spellings[1] = None  # a name has no unit: the A of "Lot A" is not years
        counted = self._by_name.get(_squeezed(_COUNTING.sub(" ", plain)))
        spellings.append(counted if counted and counted[0].kind == "count" else None)
        first = next(filter(None, spellings), None)
        return first if not (first and first[1] and inside and spellings[3]) else spellings[3]


def name_and_unit(heading: Cell) -> tuple[str, str]:
    """Split "Age (yr)", "age_years", "Age in years" or "Age / yr" into "Age" and "years"."""
    text = as_text(heading)
    if bracket := _BRACKETED.search(text):
        name, unit = _BRACKETED.sub(" ", text).strip(), bracket[1].strip()
        spelling = re.sub(r"^(in|단위 ?:?) ?|[. ]", "", unit.casefold())
        if factor := re.fullmatch(r"[x×*]([\d,]+)", spelling):
            return name, f"{factor[1]} {name_and_unit(name)[1] or 'units'}"
        if (
            spelling not in UNITS
            and name.casefold() in UNITS
            and re.match("per|each|대당", spelling)
        ):
            return name, UNITS[name.casefold()]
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
