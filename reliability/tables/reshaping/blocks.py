"""The tables on a sheet, beside and below each other, and what each of their rows is."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import pairwise, zip_longest

from reliability.language import N_, Words, _
from reliability.tables.grid import Block, Field, Grid
from reliability.tables.headings import IS_TOTAL, MENTIONS_TOTAL
from reliability.tables.naming import Namer
from reliability.tables.opening.delimited import SPACE, WIDE_GAP
from reliability.tables.reshaping.header import Header, find_header, header_at
from reliability.tables.reshaping.totals import TOTAL
from reliability.tables.sheet import Cell, Sheet, as_text, filled
from reliability.tables.values import YEAR, looks_like_value

_RULE = re.compile(r"[-=:_ ]{3,}")
_NOTE = re.compile(
    r"[*※#†^]|\d\) |(notes?|source|remarks?|nb|주\d?|비고|출처|참고)\b", re.IGNORECASE
)
_TITLE, _NO_NUMBERS = N_("a title"), N_("a note, with no numbers")
_MOST_BLOCKS = 2000


def side_by_side(sheet: Sheet, header: Header, namer: Namer) -> list[tuple[Sheet, Header]]:
    """Cut where a gap separates columns of one meaning, or where the headings start again."""
    own = [parts[-1] if parts else "" for parts in header.headings]
    keys = [field.key for field in namer.fields(header.headings)]
    used = [place for place, key in enumerate(keys) if key]
    gaps = [
        p
        for p in range(len(own))
        if not keys[p]
        and not any(filled(r[p : p + 1]) for r in sheet.rows[header.rows.stop :][:50])
    ]
    cuts = [p for p in gaps if {k for k in keys[:p] if k and not namer.adds_up(k)} & set(keys[p:])]
    first = next(filter(None, own), "")
    if not cuts and len(used) - len({keys[place] for place in used}) > 1 and namer.column(first):
        cuts = [
            place
            for place, text in enumerate(own)
            if text == first and not namer.adds_up(keys[place])
        ][1:]
    if not cuts:
        return [(sheet, header)]
    cuts = [cut for cut in cuts if cut - 1 not in cuts]
    parts = [sheet.between(left, right) for left, right in pairwise([0, *cuts, 10**6])]
    return [(part, find_header(part, namer)) for part in parts if any(map(filled, part.rows))]


def blocks_under(sheet: Sheet, header: Header, namer: Namer) -> Iterator[Grid]:
    """A grid for each set of headings, from this one down."""
    start = 0
    for _block in range(_MOST_BLOCKS):
        body = _Body(sheet, header, namer)
        body.above(start)
        following = body.below()
        yield body.grid
        if following is None:
            return
        start, header = body.grid.blocks[0].end, following
    body.grid.problems.append((sheet.lines[start], _("there are too many tables on this sheet")))


class _Body:
    """Sorts the rows. One that might be data is kept, so that its faults are reported."""

    def __init__(self, sheet: Sheet, header: Header, namer: Namer) -> None:
        self.sheet, self.header, self.namer = sheet, header, namer
        self.fields = namer.fields(header.headings, sheet.left)
        block = Block(sheet, header.rows, len(sheet.rows))
        self.grid = Grid(
            fields=self.fields, lines=[], titles=[], blocks=[block], answers=namer.answers
        )
        kinds = [field.column.kind if field.column else "" for field in self.fields]
        self.words = [place for place, kind in enumerate(kinds) if kind == "word"]
        self.labels = [place for place, kind in enumerate(kinds) if kind == "text"]
        self.values = [p for p, kind in enumerate(kinds) if kind in ("amount", "count", "date")]
        self.keys = [
            p for p in self.values if kinds[p] != "count" and not namer.adds_up(self.fields[p].key)
        ]
        self.loose = [p for p, kind in enumerate(kinds) if not kind] if not header.is_whole else []
        self.title: tuple[str, ...] = ()
        self.is_value = cache(looks_like_value)
        self.is_total = cache(lambda cell: isinstance(cell, str) and bool(IS_TOTAL.fullmatch(cell)))

    def above(self, start: int) -> None:
        rows = [
            (row, line)
            for row, line in zip(
                self.sheet.rows[start : self.header.rows.start], self.sheet.lines[start:]
            )
            if filled(row)
        ]
        self.grid.set_aside += [(line, N_("above the headings")) for _row, line in rows]
        self.title = tuple(
            text for row, _line in rows[-4:] if not _NOTE.match(text := _joined(row))
        )
        places = self.values if len(self.values) > 1 else range(0)
        if data := [
            n
            for row, n in rows
            if places
            and all(p < len(row) and row[p] != "" and self.is_value(row[p]) for p in places)
        ]:
            text = _("Row {row} looks like data, but stands above the headings.", row=data[0])
            self.grid.ask("above", text, Words(ignore="It is no part of the table"))

    def below(self) -> Header | None:
        """Up to the next table, whose header is returned."""
        sheet, grid, width, rows = self.sheet, self.grid, len(self.fields), []
        start, following, last_data = self.header.rows.stop, None, self.header.rows.stop - 1
        cells_below = _with_merges_filled(sheet, start, self.fields)
        usual = Counter(map(len, sheet.rows[start : start + 5000])).most_common(1)
        doubtful = 0  # rows of text at the end, which are notes unless data follow
        for index in range(start, len(sheet.rows)):
            cells, line = cells_below.get(index) or sheet.rows[index], sheet.lines[index]
            row = cells if len(cells) >= width else cells + [""] * (width - len(cells))
            kind = "" if self._is_plain(row) else self._kind(row)
            if kind == "headings" and (header := self._new_header(index, last_data + 1)):
                following, grid.blocks[0].end = header, last_data + 1
                grid.set_aside[:] = [e for e in grid.set_aside if e[0] <= sheet.lines[last_data]]
                break
            if kind == _TITLE:
                fresh = last_data == start - 1 or (
                    grid.set_aside
                    and grid.set_aside[-1][1] == _TITLE
                    and grid.set_aside[-1][0] > sheet.lines[last_data]
                )
                self.title = (*self.title[-3:], _joined(row)) if fresh else (_joined(row),)
            if kind not in ("", "doubtful", TOTAL):
                if kind != "blank":
                    grid.set_aside.append(
                        (line, N_("repeated headings") if kind == "headings" else kind)
                    )
            elif not kind and len(cells) != width and _ragged(sheet, cells, width, usual[0][0]):
                cause = N_(
                    "it has {cells} cells, but there are {headings} headings. Look for a blank "
                    "value, or a separator inside a number or a name"
                )
                grid.problems.append((line, _(cause, cells=len(cells), headings=width)))
            else:
                rows.append(row)
                grid.lines.append(line)
                grid.titles.append((TOTAL,) if kind == TOTAL else self.title)
                doubtful, last_data = (
                    (doubtful + 1, last_data) if kind == "doubtful" else (0, index)
                )
        for place, field in enumerate(self.fields):
            field.cells, field.sources = [row[place] for row in rows], ((grid.blocks[0], place),)
        grid.set_rows_aside(range(len(rows) - doubtful, len(rows)), _NO_NUMBERS)
        return following

    def _new_header(self, index: int, floor: int) -> Header | None:
        """None, if these headings only repeat those in use."""
        header = header_at(self.sheet, index, self.namer, floor)
        pairs = zip_longest(header.headings, self.header.headings, fillvalue=())
        return None if all(set(new) <= set(old) for new, old in pairs) else header

    def _is_plain(self, row: list[Cell]) -> bool:
        """The quick test that most rows of a long table pass."""
        for place in self.values:
            if row[place] == "" or not self.is_value(row[place]):
                return False
        return bool(self.values) and not self.loose and not any(map(self.is_total, row))

    def _kind(self, row: list[Cell]) -> str:
        if not (cells := filled(row)):
            return "blank"
        numbers = [p for p in self.values + self.loose if row[p] != "" and self.is_value(row[p])]
        complete = all(row[place] != "" for place in self.values + self.words)
        outcome = any(row[place] != "" and " " not in str(row[place]) for place in self.words)
        keyed = bool(self.keys) and all(place in numbers for place in self.keys)
        first = cells[0]
        if (label := self.namer.column(first)) and "limit" in label.key and len(cells) > 1:
            return "" if self.namer.known(row) == 1 else "headings"
        if self._is_headings(row, cells, numbers):
            return "headings"
        if any(map(self.is_total, [first, *(row[place] for place in self.labels + self.keys)])):
            return TOTAL
        texts = [as_text(cell)[:100] for cell in (cells if self.keys else cells[:1])]
        if not keyed and (numbers or not complete) and any(map(MENTIONS_TOTAL.fullmatch, texts)):
            return TOTAL
        if len(cells) == 1 < len(row) - 1 and row[0] != "" and YEAR.fullmatch(as_text(first)):
            return _TITLE
        if (
            isinstance(first, str)
            and not self.is_value(first)
            and not complete
            and " " in first
            and _NOTE.match(first)
        ):
            return N_("a note")
        if numbers or outcome:
            return _TITLE if str(first).endswith(":") and not complete else ""
        if _RULE.fullmatch(as_text(first)) or _NOTE.match(as_text(first)):
            return _NO_NUMBERS
        if len(cells) < 3 or not complete:
            return (
                "doubtful"
                if complete and (self.values or self.words) and len(cells) > 1
                else _TITLE
            )
        return "doubtful"

    def _is_headings(self, row: list[Cell], cells: list[Cell], numbers: list[int]) -> bool:
        own = [filled(self.sheet.rows[index]) for index in self.header.rows]
        if cells in own or (
            own
            and self.loose
            and self.namer.column(cells[0])
            and cells[0] == own[0][0]
            and len(cells) > 1
        ):
            return True
        known = self.namer.known(row)
        return (
            not numbers
            and known >= max(2, len(cells) / 2)
            and not any(self.is_value(cell) for cell in cells)
        )


def _joined(row: list[Cell]) -> str:
    """A title's cells. "Lot:" and "A" in two cells are one statement."""
    texts = [as_text(cell)[:200] for cell in filled(row)[:20]]
    return (
        ": ".join(texts).replace("::", ":")
        if len(texts) == 2 and ": " not in texts[0]
        else "; ".join(texts).replace(":; ", ": ")
    )


def _ragged(sheet: Sheet, cells: list[Cell], width: int, usual: int) -> bool:
    """Whether the cells may have slipped out from under their headings."""
    if sheet.separator in (SPACE, WIDE_GAP):
        return True
    if sheet.separator is None or len(cells) < width:
        return False
    return bool(filled(cells[width:])) or (
        len(cells) > usual and looks_like_value(cells[width - 1])
    )


def _with_merges_filled(sheet: Sheet, start: int, fields: list[Field]) -> dict[int, list[Cell]]:
    """The rows into which a name or an age is merged from above. A count is never copied."""
    counts = [place for place, field in enumerate(fields) if field.column and field.column.adds_up]
    rows: dict[int, list[Cell]] = {}
    for (top, left), (bottom, _right) in sheet.merges:
        if start <= top < len(sheet.rows) and left not in counts and left < len(sheet.rows[top]):
            if not (
                left < len(fields)
                and (fields[left].column or not counts or isinstance(sheet.rows[top][left], str))
            ):
                continue
            for index in range(top + 1, min(bottom + 1, len(sheet.rows))):
                row = sheet.rows[index] + [""] * (len(fields) - len(sheet.rows[index]))
                if any(row[place] != "" for place in counts) if counts else filled(row):
                    rows.setdefault(index, row)[left] = sheet.rows[top][left]
    return rows
