"""Find a table's headings, which may take up to three rows."""

import re
from dataclasses import dataclass
from itertools import takewhile, zip_longest

from reliability.tables.headings import RUNNING
from reliability.tables.naming import Namer, is_unit
from reliability.tables.sheet import Cell, Sheet, as_text, filled
from reliability.tables.values import looks_like_value
from reliability.tables.words import outcome_of

_SEARCHED_ROWS = 100
_LABEL = r"'?\d{4}년?도?|\d+(?:\.\d+)? ?(?:년|개월|y(?:ea)?rs?|y|months?)"
_LABELLED = re.compile(rf"({_LABEL})[\s_-]*(\D+)|(\D+?)[\s_(-]*({_LABEL})\)?", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    rows: range
    headings: list[tuple[str, ...]]
    """For each column, its parts from the top."""
    known: int = 0
    is_whole: bool = False


def _searched(sheet: Sheet) -> list[int]:
    return [i for i, row in enumerate(sheet.rows[: _SEARCHED_ROWS * 10]) if filled(row)][
        :_SEARCHED_ROWS
    ]


def find_header(sheet: Sheet, namer: Namer) -> Header:
    """The first row with enough known headings, or with the most, or the text above the numbers."""
    searched, best = _searched(sheet), Header(range(0), [])
    searched = list(takewhile(lambda index: not _lists_rounds(sheet.rows[index]), searched))
    for index in searched:
        row = sheet.rows[index][:300]
        if index in best.rows or sum(map(looks_like_value, row)) >= len(filled(row)) / 2:
            continue
        if _holds_an_outcome([sheet.rows[i] for i in searched if i >= index], best, namer):
            continue
        header = header_at(sheet, index, namer)
        if header.is_whole and header.known > 1 and _has_data_below(sheet, header):
            return header
        wider = sum(map(bool, header.headings)) > sum(map(bool, best.headings))
        if header.known > best.known or (0 < header.known == best.known and wider):
            best = header
    width = max((len(filled(sheet.rows[i])) for i in searched), default=0)
    if best.known and sum(map(bool, best.headings)) >= min(width - 1, 3):
        return best
    above = -1
    for index in searched:
        cells = filled(sheet.rows[index])
        if len(cells) >= min(width, 2):
            if any(map(looks_like_value, cells)) and (above >= 0 or len(cells) == width):
                break
            above = index
    if best.known and best.rows[-1] >= above:
        return best
    if above >= 0:
        return header_at(sheet, above, namer)
    return Header(range(0), [()] * max((len(sheet.rows[i]) for i in searched), default=0))


def _lists_rounds(row: list[Cell]) -> bool:
    """Whether it is a record such as "5, P, F, P", whose words are headings too."""
    words = [cell for cell in filled(row[:300]) if outcome_of(as_text(cell)) in ("pass", "fail")]
    return len(words) > len(set(words)) and any(map(looks_like_value, filled(row[:300])))


def crosstab_header(sheet: Sheet, namer: Namer) -> Header | None:
    """A row of a few names and then ages, years or round numbers."""
    for index in _searched(sheet):
        row = sheet.rows[index][:300]
        first = next(
            (place for place, cell in enumerate(row) if cell != "" and looks_like_value(cell)), 0
        )
        labels = [cell for cell in filled(row[first:]) if looks_like_value(cell)]
        if first and len(set(labels)) == len(labels) > 1:
            return header_at(sheet, index, namer)
    return None


def header_at(sheet: Sheet, index: int, namer: Namer, floor: int = 0) -> Header:
    """With the rows that belong to it, none of them above `floor`."""
    first = last = index
    while last < min(index + 2, len(sheet.rows) - 1) and _continues(sheet, index, last + 1, namer):
        last += 1
    while first > max(floor, last - 2) and _stands_over(sheet, first - 1, namer):
        first -= 1
    rows = [_spread(sheet, row, last) for row in range(first, last + 1)]
    headings = [_parts(column, namer) for column in zip_longest(*rows, fillvalue="")]
    fields = namer.fields(headings, sheet.left)
    known = len({field.key for field in fields} - {""})
    return Header(range(first, last + 1), headings, known, not namer.lacks(fields))


def _parts(column: tuple[str, ...], namer: Namer) -> tuple[str, ...]:
    """The flat heading "Failed 2008" has the parts that it would have had in two rows."""
    parts = tuple(dict.fromkeys(filter(None, column)))
    if parts and (found := _LABELLED.fullmatch(parts[-1])):
        label, name = found[1] or found[4], (found[2] or found[3]).strip()
        if (meaning := namer.column(name)) and meaning.adds_up:
            return *parts[:-1], label, name
    return parts


def _has_data_below(sheet: Sheet, header: Header) -> bool:
    below = [
        row for row in sheet.rows[header.rows.stop : header.rows.stop + 6] if len(filled(row)) > 1
    ]
    return bool(below) and any(map(looks_like_value, filled(below[0])))


def _continues(sheet: Sheet, top: int, index: int, namer: Namer) -> bool:
    """Whether a row below headings is units, another language, or the parts of a wide heading."""
    row, above = sheet.rows[index], sheet.rows[top]
    if not (cells := filled(row)) or (index > top + 1 and not filled(sheet.rows[index - 1])):
        return False
    start = next(place for place, cell in enumerate(above) if cell != "")
    indented = not filled(row[: start + 1])
    under = [
        above[place] if place < len(above) else "" for place, cell in enumerate(row) if cell != ""
    ]
    if any(map(looks_like_value, cells)):
        return indented and under.count("") >= len(under) / 2 and len(cells) > 1
    merged = any(first[0] <= top and index <= last[0] for first, last in sheet.merges[:500])
    kinds = [column.kind if column else "" for column in map(namer.column, under)]
    known = [
        c for c, kind in zip(cells, kinds) if namer.column(c) or (is_unit(c) and kind != "text")
    ]
    enough = len(cells) if "word" in kinds else max(len(cells) / 3, 1)
    repeats = len(known) >= enough and len(cells) <= len(filled(above))
    return merged or (indented and "" in under) or repeats


def _stands_over(sheet: Sheet, index: int, namer: Namer) -> bool:
    """Whether a row just above headings groups them, and is not a title."""
    upper, lower = sheet.rows[index], sheet.rows[index + 1]
    places = [place for place, cell in enumerate(upper) if cell != ""]
    if not places or not filled(lower):
        return False
    if any(first[0] == index < last[0] for first, last in sheet.merges[:500]):
        return True
    start = next(place for place, cell in enumerate(lower) if cell != "")
    if len(places) == 1:
        return places[0] > start and bool(
            namer.column(upper[places[0]]) or RUNNING.search(str(upper[places[0]]))
        )
    repeats = len(set(filled(lower))) < len(filled(lower))
    gaps = any(place >= len(lower) or lower[place] == "" for place in places)
    pairs = any(str(cell).endswith(":") or ": " in str(cell) for cell in upper)
    return repeats or (not pairs and (gaps or places[0] > start))


def _spread(sheet: Sheet, index: int, last: int) -> list[str]:
    """A row of headings as text. A wide heading is repeated over the columns below it."""
    below = sheet.rows[last]
    row = [as_text(cell) for cell in sheet.rows[index]]
    row += [""] * (len(below) - len(row))
    wide = [(a[1], b[1]) for a, b in sheet.merges[:500] if a[0] == index and b[1] > a[1]]
    for place in range(1, len(row) if index < last else 0):
        covered = any(left < place <= right for left, right in wide) or not wide
        pair = place < len(below) and below[place] != "" and below[place - 1] != ""
        if not row[place] and covered and pair:
            row[place] = row[place - 1]
    return row


def _holds_an_outcome(rows: list[list[Cell]], above: Header, namer: Namer) -> bool:
    """Whether the first row is a record that lacks its numbers: "fail" is a heading too."""
    if sum(map(bool, above.headings)) < 2:  # a title such as "Results"
        return False
    for place, parts in enumerate(above.headings[:300]):
        if parts and (column := namer.column(parts[-1])) and column.kind == "word":
            word, *below = (row[place] if place < len(row) else "" for row in rows)
            like_data = word in below or namer.column(word) not in (None, column)
            if word != "" and like_data and not any(map(looks_like_value, below[:1])):
                return True
    return False
