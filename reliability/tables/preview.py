"""The user's own sheet, with what became of each row and column."""

from collections.abc import Collection

import pandas as pd
from xlsxwriter.utility import xl_col_to_name

from reliability.language import _, said
from reliability.tables.sheet import Cell, Sheet, Survey, as_text, place_of

_FIRST_ROWS, _MOST_ROWS, _MOST_COLUMNS = 150, 300, 60


def marked(
    sheet: Sheet, survey: Survey, faulty: Collection[tuple[str, int]]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Its cells as text, and for each "heading", "used", "fault" or "aside".

    Of a long sheet: the first rows, and the later ones that were not simply used.
    """
    blocks = [block for block in survey.blocks if block.sheet.name == sheet.name]
    turned = bool(blocks) and blocks[0].sheet.is_turned
    view = sheet.turned() if turned else sheet
    fates = {
        int(line): ("aside", _(said(why)))
        for line, why in survey.set_aside
        if place_of(line)[0] in ("", sheet.name)
    }
    fates |= {
        line: ("fault", _("to be mended")) for name, line in faulty if name in ("", sheet.name)
    }
    odd = [index for index, line in enumerate(view.lines) if line in fates]
    odd.sort(key=lambda index: fates[view.lines[index]][0] != "fault")
    shown = {*range(min(len(view.rows), _FIRST_ROWS)), *odd[: _MOST_ROWS - _FIRST_ROWS]}
    width = min(max(len(view.rows[index]) for index in shown), _MOST_COLUMNS)
    roles = {b.sheet.left + place: role for b in blocks for place, role in b.roles.items()}
    names = [str(place + 1) if turned else xl_col_to_name(place) for place in range(width)]
    cells, marks = {}, {}
    for index in sorted(shown):
        line, own = view.lines[index], ["aside"] * width
        mark, why = fates.get(line, ("used", ""))
        for block in blocks:
            if block.heading_rows.start <= index < block.end:
                for place in {block.sheet.left + p for p in block.roles} & set(range(width)):
                    own[place] = "heading" if index in block.heading_rows else mark
        label = _labelled(xl_col_to_name(index) if turned else str(int(line)), why)
        cells[label] = [_text(cell) for cell in (view.rows[index] + [""] * width)[:width]]
        marks[label] = [mark] * width if mark == "fault" else own
    columns = [_labelled(name, said(roles.get(place, ""))) for place, name in enumerate(names)]
    first, second = (pd.DataFrame.from_dict(d, "index", columns=columns) for d in (cells, marks))
    return (first.T, second.T) if turned else (first, second)


def _labelled(place: str, fate: str) -> str:
    return f"{place}: {fate}" if fate else place


def _text(cell: Cell) -> str:
    return as_text(cell)[:200].removesuffix(" 00:00:00")
