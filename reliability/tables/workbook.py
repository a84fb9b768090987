"""Workbooks (xlsx, xls, ods) to rows of cells.

The parser lays each sheet out as a full rectangle in memory, so one stray cell in a far corner
could exhaust it. Sizes are therefore measured on the raw XML first.
"""

import io
import re
import zipfile
from functools import cache

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from reliability.language import _
from reliability.tables.sheet import (
    MOST_CELLS,
    MOST_LINES,
    MOST_ROWS,
    MOST_UNPACKED_BYTES,
    Merge,
    ReadError,
    Sheet,
    tidy,
    too_many_rows,
)

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""\br=["']([A-Za-z]+)(\d+)["'][^>/]*>(?!</)""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^>]*)")
_ODS_COUNT = re.compile(rb"number-(\w+-\w+)=[\"'](\d+)")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def sheets(data: bytes, wanted: str | None) -> list[Sheet]:
    """The visible worksheets, and the `wanted` one even if it is hidden."""
    try:
        ods_merges = _measure(data) if data.startswith(_ZIP) else []
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        result, cells, clean = [], 0, cache(tidy)
        for index, about in enumerate(book.sheets_metadata):
            shown = about.visible == SheetVisibleEnum.Visible or about.name == wanted
            if about.typ != SheetTypeEnum.WorkSheet or not shown:
                continue
            source = book.get_sheet_by_index(index)
            if source.end is None:
                continue
            cells += (source.end[0] + 1) * (source.end[1] + 1)
            _check_extent(source.end[0] + 1, cells)
            rows = [
                [clean(cell) if isinstance(cell, str) else cell for cell in row]
                for row in source.to_python(skip_empty_area=False)
            ]
            merges = ods_merges[index] if ods_merges else source.merged_cell_ranges or []
            result.append(Sheet(rows, list(range(1, len(rows) + 1)), about.name, merges=merges))
        return result
    except (ReadError, KeyboardInterrupt):
        raise
    except PasswordError:
        raise ReadError(_("The workbook has a password. Save a copy without one.")) from None
    except BaseException as error:  # the parser's panics do not derive from Exception
        raise ReadError(
            _(
                "The file is damaged or is no workbook ({error}). "
                "Open it in a spreadsheet program and save it again as xlsx or CSV.",
                error=str(error)[:80],
            )
        ) from None


def _measure(data: bytes) -> list[list[Merge]]:
    """Refuse what is too large. For ods, return each sheet's merged cells: the parser does not."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise ReadError(
                _(
                    "The workbook unpacks to more than {most} MB, which is "
                    "the limit. Save the one sheet as CSV.",
                    most=MOST_UNPACKED_BYTES // 2**20,
                )
            )
        for member in archive.infolist():
            with archive.open(member) as stream:  # fails if the stated size is false
                content = stream.read(member.file_size + 1)
            if member.filename == "content.xml":
                return _measure_ods(content)
            if member.filename.endswith(".bin") and "worksheets" in member.filename:
                raise ReadError(_("Binary workbooks (xlsb) are not read. Save it as xlsx or CSV."))
            if b"sheetData" in content:
                _measure_xlsx(content[-100_000:])  # most oversized sheets show it at their end
                _measure_xlsx(content)
    return []


def _measure_xlsx(content: bytes) -> None:
    rows = 0
    letters: set[bytes] = set()
    for first in range(0, len(content), 2**22):
        if cells := _FILLED_CELL.findall(content, first, first + 2**22 + 1000):
            columns, numbers = zip(*cells)
            letters.update(columns)
            rows = max(rows, *map(int, set(numbers)))
            _check_extent(rows, rows * max(map(_column_number, letters)))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def _measure_ods(content: bytes) -> list[list[Merge]]:
    if content.count(b"</table:table-row>") > 2 * MOST_LINES:
        raise too_many_rows()
    merges: list[list[Merge]] = []
    counts_in = cache(lambda text: {key: int(count) for key, count in _ODS_COUNT.findall(text)})
    row = end = column = height = width = earlier = 0
    for match in _ODS_TAG.finditer(content):
        tag, attributes = match.groups()
        counts = counts_in(attributes) if b"number-" in attributes else {}
        if tag == b"table":
            merges.append([])
            earlier += height * width
            end = height = width = 0
        elif tag == b"table-row":
            row, end, column = end, end + counts.get(b"rows-repeated", 1), 0
        else:
            if b"rows-spanned" in counts or b"columns-spanned" in counts:
                down, across = counts.get(b"rows-spanned", 1), counts.get(b"columns-spanned", 1)
                merges[-1].append(((row, column), (row + down - 1, column + across - 1)))
            column += counts.get(b"columns-repeated", 1)
            if (end > height or column > width) and b"value" in attributes:
                height, width = end, max(width, column)
                _check_extent(height, earlier + height * width)
    return merges


def _check_extent(rows: int, cells: int) -> None:
    if rows > MOST_LINES or cells > MOST_CELLS:
        raise ReadError(
            _(
                "The workbook is over the limit of {rows:,} rows a sheet or {cells:,} "
                "cells, counted from A1 to the last filled row (here {last:,}) and column. "
                "Clear any stray cells, or save the table alone.",
                rows=MOST_ROWS,
                cells=MOST_CELLS,
                last=rows,
            )
        )
