"""Find the table on a sheet made for people: its headings, its data rows, and what to set aside."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache

from reliability.language import N_, _
from reliability.tables.delimited import SPACE, WIDE_GAP
from reliability.tables.headings import UNITS, Column, Vocabulary, name_and_unit
from reliability.tables.sheet import Cell, Sheet, as_text
from reliability.tables.values import looks_like_value

_SEARCHED_ROWS = 100
_TOTAL = (
    r"(grand ?|sub[ -]?)?totals?|sums?|overall|all|average|mean|(zwischen|gesamt)?summe|"
    r"(ins)?gesamt|totaa?le?|totaux|somme|suma|σ|(합|소|총|누|총 ?합)? ?계|총 ?합|합|전 ?체|평 ?균"
)
_IS_TOTAL = re.compile(rf"\W*({_TOTAL})\W*(\(.*\))?", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(rf"({_TOTAL})\b.*|.*\b({_TOTAL})\W*", re.IGNORECASE)
_RULE = re.compile(r"[-=:_ ]{3,}")
_NOTE = re.compile(r"[*※#†]|(notes?|source|remarks?|nb|주|비고|출처|참고)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    row: int
    """Index of the last row of headings; -1 if the sheet has none."""
    headings: list[str]
    known: int


def find_header(sheet: Sheet, vocabulary: Vocabulary, named: set[str]) -> Header:
    """The row with the most known headings, or else the last row of text above the numbers."""
    filled = [i for i, row in enumerate(sheet.rows[: _SEARCHED_ROWS * 10]) if _filled(row)]
    filled = filled[:_SEARCHED_ROWS]
    best = Header(-1, [], 0)
    for index in filled:
        if (
            sum(map(looks_like_value, sheet.rows[index][:300]))
            >= len(_filled(sheet.rows[index])) / 2
        ):
            continue
        if _holds_an_outcome([sheet.rows[i] for i in filled if i >= index], best, vocabulary):
            continue
        headings = _headings(sheet, index, vocabulary)
        known = vocabulary.known(headings) + len(named & {text.casefold() for text in headings})
        # On a tie the wider row wins, or the second row of a two-row header.
        wider = len(_filled(headings)) > len(_filled(best.headings))
        continues = index == best.row + 1 and _continues(sheet.rows[index], vocabulary)
        if known > best.known or (0 < known == best.known and (wider or continues)):
            best = Header(index, headings, known)
    width = max((len(_filled(sheet.rows[i])) for i in filled), default=0)
    if best.known and len(_filled(best.headings)) >= min(width - 1, 3):
        return best
    above = -1
    for index in filled:
        cells = _filled(sheet.rows[index])
        if len(cells) >= min(width, 2):
            if any(map(looks_like_value, cells)) and (above >= 0 or len(cells) == width):
                break
            above = index
    if best.known and best.row >= above:
        return best
    if above >= 0:
        return Header(above, _headings(sheet, above, vocabulary), 0)
    return Header(-1, [""] * max((len(sheet.rows[i]) for i in filled), default=0), 0)


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def _is_unit(text: str) -> bool:
    return text.casefold() in UNITS or bool(re.fullmatch(r"[(\[].*[)\]]", text))


def _continues(row: list[Cell], vocabulary: Vocabulary) -> bool:
    """Whether a row just below headings belongs to them: units, or the same in another language."""
    cells = _filled(row)
    known = [_is_unit(as_text(cell)) or vocabulary.recognise(cell) for cell in cells]
    return not any(map(looks_like_value, cells)) and sum(map(bool, known)) >= len(cells) / 3


def _holds_an_outcome(rows: list[list[Cell]], above: Header, vocabulary: Vocabulary) -> bool:
    """Whether the first row is a record that lacks its numbers: "fail" is a heading too."""
    for place, heading in enumerate(above.headings[:300]):
        if (column := vocabulary.recognise(heading)) and column.kind == "word":
            word, *below = (row[place] if place < len(row) else "" for row in rows)
            like_data = word in below or vocabulary.recognise(word) not in (None, column)
            if word != "" and like_data and not any(map(looks_like_value, below[:1])):
                return True
    return False


def _headings(sheet: Sheet, index: int, vocabulary: Vocabulary) -> list[str]:
    """A row's headings, completed from the row above where a header takes two."""
    lower = _spread(sheet, index)
    upper = _spread(sheet, index - 1) if index else []
    if len(set(_filled(upper))) < 2 or any(map(looks_like_value, upper)):
        return lower
    width = max(len(upper), len(lower))
    headings = []
    for top, own in zip(upper + [""] * (width - len(upper)), lower + [""] * (width - len(lower))):
        above, here = vocabulary.recognise(top), vocabulary.recognise(own)
        if not own or own == top:
            headings.append(top)
        elif above and _is_unit(own):
            headings.append(f"{top} ({own.strip('()[]')})")
        elif own == "%" or (not here and vocabulary.recognise(f"{top} {own}")):
            headings.append(f"{top} {own}")
        elif above and (not here or (here == above and name_and_unit(top)[1])):
            headings.append(top)
        else:
            headings.append(own)
    return headings


def _spread(sheet: Sheet, index: int) -> list[str]:
    """A row as text, with the value of each cell merged down into it."""
    row = [as_text(cell) for cell in sheet.rows[index]]
    for (top, left), (bottom, _right) in sheet.merges:
        if top < index <= bottom and left < len(row):
            row[left] = as_text(sheet.rows[top][left])
    return row


@dataclass
class Body:
    rows: list[list[Cell]]
    lines: list[int]
    set_aside: list[tuple[int, str]]
    problems: list[tuple[int, str]]


def find_body(sheet: Sheet, header: Header, places: dict[Column, int]) -> Body:
    """Sort the rows. One that might be data is kept, so that its faults are reported."""
    _fill_merged(sheet, header.row, places)
    body = Body([], [], [], [])
    for row, line in zip(sheet.rows[: max(header.row, 0)], sheet.lines):
        if _filled(row):
            body.set_aside.append((line, N_("above the headings")))
    width = len(header.headings)
    values = [place for column, place in places.items() if column.kind != "text"]
    words = {place for column, place in places.items() if column.kind == "word"}
    keys = [p for c, p in places.items() if c.kind in ("amount", "date") and not c.adds_up]
    labels = [place for column, place in places.items() if column.kind == "text"]
    is_value = cache(looks_like_value)
    is_total = cache(lambda cell: isinstance(cell, str) and bool(_IS_TOTAL.fullmatch(cell)))
    usual = Counter(map(len, sheet.rows[header.row + 1 :])).most_common(1)
    heading_rows = sheet.rows[max(header.row - 1, 0) : header.row + 1]
    doubtful = 0  # rows of text at the end of `body`, which are notes unless data follow
    for cells, line in zip(sheet.rows[header.row + 1 :], sheet.lines[header.row + 1 :]):
        first = next((cell for cell in cells if cell != ""), None)
        if first is None:
            continue
        row = cells + [""] * (width - len(cells))
        numbers = sum([is_value(row[place]) for place in values if place not in words])
        complete = all(row[place] != "" for place in values)
        outcome = any(row[place] != "" and " " not in str(row[place]) for place in words)
        keyed = all(is_value(row[place]) for place in keys) and bool(keys)
        reason = ""
        if is_total(first) or any(is_total(row[place]) for place in labels + keys):
            reason = N_("a totals row")
        elif keys and not keyed and any(_MENTIONS_TOTAL.fullmatch(as_text(c)[:100]) for c in row):
            reason = N_("a totals row") if numbers or not complete else ""
        elif not numbers and cells in heading_rows:
            reason = N_("repeated headings")
        elif not numbers and not outcome and (not complete or _RULE.fullmatch(as_text(first))):
            reason = N_("a note, with no numbers")
        elif not complete and isinstance(first, str) and " " in first and _NOTE.match(first):
            reason = N_("a note")
        if reason:
            body.set_aside.append((line, reason))
            continue
        if numbers and _ragged(sheet, cells, width, usual[0][0]):
            cause = _(
                "it has {cells} cells, but there are {headings} headings. Look for a blank "
                "value, or a separator inside a number or a name",
                cells=len(cells),
                headings=width,
            )
            body.problems.append((line, cause))
            continue
        body.rows.append(row)
        body.lines.append(line)
        doubtful = 0 if numbers or outcome else doubtful + 1
    for _row in range(doubtful):
        body.rows.pop()
        body.set_aside.append((body.lines.pop(), N_("a note, with no numbers")))
    return body


def _ragged(sheet: Sheet, cells: list[Cell], width: int, usual: int) -> bool:
    """Whether the cells may have slipped out from under their headings."""
    if sheet.separator in (SPACE, WIDE_GAP):
        return len(cells) != width
    if sheet.separator is None or len(cells) <= width:
        return False
    return bool(_filled(cells[width:])) or (
        len(cells) > usual and looks_like_value(cells[width - 1])
    )


def _fill_merged(sheet: Sheet, header_row: int, places: dict[Column, int]) -> None:
    shared = {place for column, place in places.items() if not column.adds_up}
    others = [place for column, place in places.items() if column.adds_up]
    for (top, left), (bottom, _right) in sheet.merges:
        if header_row < top < len(sheet.rows) and left in shared:
            for row in sheet.rows[top + 1 : bottom + 1]:
                if any(row[place] != "" for place in others or places.values()):
                    row[left] = sheet.rows[top][left]
