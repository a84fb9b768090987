"""The report as a 16:9 deck: the decisions first, and then one question a slide."""

import io
import math
import unicodedata
from typing import Any

import pandas as pd
from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from reliability.language import _
from reliability.language.figures import formatted
from reliability.questions.common.question import Finding
from reliability.report.contents import Section
from reliability.report.document import made_on
from reliability.report.slide_charts import add_chart

# In points.
_WIDTH, _HEIGHT, _MARGIN, _TOP, _BOTTOM, _CHART_WIDTH = 960, 540, 36, 112, 505, 630
_INNER = _WIDTH - 2 * _MARGIN
_BLUE, _GREY, _AMBER = (
    RGBColor(0x0B, 0x6F, 0xB0),
    RGBColor(0x55, 0x5B, 0x64),
    RGBColor(0x9A, 0x55, 0),
)
_BLACK, _TITLE_ONLY, _DECISIONS_A_SLIDE = RGBColor(0x1B, 0x1F, 0x24), 5, 8
Line = tuple[str, int, RGBColor]


def deck(title: str, sections: list[Section]) -> bytes:
    presentation, title = Presentation(), title or _("Reliability review")
    presentation.slide_width, presentation.slide_height = Pt(_WIDTH), Pt(_HEIGHT)
    about = presentation.core_properties
    about.title, about.last_modified_by, about.comments = _cut(title, 200), "Shelfwise", ""
    rows = [
        (section.name, finding.headline, len(finding.warnings))
        for section in sections
        for finding in section.decisions
    ]
    decisions = pd.DataFrame(rows, columns=[_("Analysis"), _("Decisions"), _("Cautions")])
    for first in range(0, len(rows), _DECISIONS_A_SLIDE):
        slide = _slide(
            presentation, _("Decisions"), title, _("Advice for the responsible specialist.")
        )
        _table(slide, decisions[first : first + _DECISIONS_A_SLIDE])
    for section in sections:
        source = ", ".join(dict.fromkeys(data.title for data in section.datasets.values()))
        for finding in section.decisions:
            _answer(presentation, section.name, finding, source)
    output = io.BytesIO()
    presentation.save(output)
    return output.getvalue()


def _answer(presentation: Any, name: str, finding: Finding, source: str) -> None:
    if finding.charts or finding.warnings or not finding.tables:
        slide, left = _slide(presentation, name, finding.headline, source), _MARGIN
        for figure in list(finding.charts.values())[:1]:
            add_chart(slide.shapes, figure, _box(_MARGIN, _TOP, _CHART_WIDTH, _BOTTOM - _TOP))
            left += _CHART_WIDTH + 12
        _beside(slide, finding, left)
        words = [finding.detail, *finding.notes, *finding.warnings, finding.caption]
        slide.notes_slide.notes_text_frame.text = "\n".join(filter(None, words))
    for heading, frame in list(finding.tables.items())[:1]:
        if len(frame):
            _table(_slide(presentation, f"{name}: {heading}", finding.headline, source), frame)


def _beside(slide: Any, finding: Finding, left: int) -> None:
    """The figures, and then as much as fits. The slide's notes have every word."""
    width, lines = _WIDTH - _MARGIN - left, list[Line]()
    for label, value in finding.figures.items():
        lines += [(label, 12, _GREY), (_cut(value, 40), 18, _BLUE)]
    wanted = [(text, 13, _AMBER) for text in finding.warnings]
    wanted += [(text, 13, _GREY) for text in (*finding.notes, finding.detail) if text]
    for line in wanted:
        if (
            sum(_height(text, size, width) for text, size, _ink in [*lines, line])
            > _BOTTOM - _TOP - 45
        ):
            lines.append((_("More in this slide's notes."), 12, _GREY))
            break
        lines.append(line)
    _write(slide.shapes.add_textbox(*_box(left, _TOP, width, _BOTTOM - _TOP)).text_frame, lines)


def _slide(presentation: Any, topic: str, headline: str, source: str) -> Any:
    slide = presentation.slides.add_slide(presentation.slide_layouts[_TITLE_ONLY])
    title, headline = slide.shapes.title, _cut(headline, 280)
    title.left, title.top, title.width, title.height = _box(_MARGIN, 40, _INNER, _TOP - 44)
    size = next((s for s in (26, 22, 18) if _height(headline, s, _INNER / 1.08) < _TOP - 40), 14)
    _write(title.text_frame, [(headline, size, _BLACK)])
    title.text_frame.vertical_anchor = MSO_ANCHOR.TOP
    title.text_frame.paragraphs[0].font.bold = True
    footer = f"{_cut(source, 80)} · {made_on()}".strip(" ·")
    for text, size, ink, top in (topic, 13, _BLUE, 16), (footer, 10, _GREY, _BOTTOM + 4):
        box = slide.shapes.add_textbox(*_box(_MARGIN, top, _INNER, 24))
        _write(box.text_frame, [(_cut(text, 150), size, ink)])
    return slide


def _table(slide: Any, frame: pd.DataFrame) -> None:
    """Its first rows, in columns as wide as their texts call for."""
    rows = [list(frame), *formatted(frame.head(20)).to_numpy().tolist()]
    rows = [[_cut(str(cell), 170) for cell in row] for row in rows]
    size = 15 if frame.shape[1] < 4 else 12 if frame.shape[1] < 11 else 10
    widths = _widths(rows, size)
    rows = [row[: len(widths)] for row in rows]
    heights = [
        max(_height(cell, size, width) for cell, width in zip(row, widths)) + 6 for row in rows
    ]
    while sum(heights) > _BOTTOM - _TOP - 22:
        rows, heights = rows[:-1], heights[:-1]
    box = _box(_MARGIN, _TOP, _INNER, sum(heights))
    table = slide.shapes.add_table(len(rows), len(widths), *box).table
    for column, width in zip(table.columns, widths):
        column.width = Pt(width)
    numbers = frame.columns.isin(frame.select_dtypes("number").columns)
    for place, (row, texts) in enumerate(zip(table.rows, rows)):
        row.height = Pt(heights[place])
        for cell, text, is_number in zip(row.cells, texts, numbers):
            _write(cell.text_frame, [(text, size, _BLACK if place else RGBColor(255, 255, 255))])
            cell.text_frame.paragraphs[0].alignment = PP_ALIGN.RIGHT if is_number else PP_ALIGN.LEFT
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
    if len(rows) <= len(frame):
        text = _(
            "The first {most:,} of {count:,} rows. The workbook has them all.",
            most=len(rows) - 1,
            count=len(frame),
        )
        _write(
            slide.shapes.add_textbox(*_box(_MARGIN, _BOTTOM - 20, _INNER, 22)).text_frame,
            [(text, 11, _GREY)],
        )


def _widths(rows: list[list[str]], size: int) -> list[float]:
    """No word or number is broken. Sentences share what is left, and the last columns may go."""

    def width(texts: list[str], most: int) -> float:
        return 0.64 * size * min(max(map(_letters, texts), default=1), most) + 16

    least = [width(" ".join(column).split(), 24) for column in zip(*rows)]
    while sum(least) > _INNER:
        least.pop()
    more = [max(width(list(column[1:]), 90) - own, 8) for column, own in zip(zip(*rows), least)]
    return [own + (_INNER - sum(least)) * part / sum(more) for own, part in zip(least, more)]


def _write(frame: Any, lines: list[Line]) -> None:
    frame.word_wrap = True
    for place, (text, size, ink) in enumerate(lines):
        paragraph = frame.add_paragraph() if place else frame.paragraphs[0]
        run, paragraph.alignment = paragraph.add_run(), PP_ALIGN.LEFT
        run.text, run.font.size, run.font.color.rgb = text, Pt(size), ink
        paragraph.font.size, paragraph.space_after = Pt(size), Pt(4 if len(lines) > 1 else 0)


def _box(*points: float) -> Any:
    return tuple(Pt(value) for value in points)


def _cut(text: str, most: int) -> str:
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return text if len(text) <= most else text[: most - 1] + "…"


def _letters(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _height(text: str, size: int, width: float) -> float:
    """With room to spare, as the fonts differ from one computer to the next."""
    return 1.25 * size * max(math.ceil(0.56 * size * _letters(text) / (width - 15)), 1) + 4
