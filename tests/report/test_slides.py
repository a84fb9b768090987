import io
import zipfile

import pptx
import pytest

from reliability.questions import QUESTIONS
from tests.samples import INPUTS, english_in


@pytest.fixture
def deck(shelfwise, tmp_path):
    def make(source, *flags):
        result = shelfwise("report", source, "-o", tmp_path / "review.pptx", *flags)
        return result["decisions"], pptx.Presentation(tmp_path / "review.pptx")

    return make


def charts(slide):
    return [shape.chart for shape in slide.shapes if shape.has_chart]


def test_each_answer_is_the_title_of_a_slide_with_a_native_chart(deck):
    keys = ",".join(kind.key for kind in QUESTIONS if kind.key != "accelerated_ageing")
    decisions, slides = deck(INPUTS / "workspace_v4.json", "--analyses", keys, "--language", "ko")
    assert slides.slide_width / slides.slide_height == pytest.approx(16 / 9)
    assert any(shape.has_table for shape in slides.slides[0].shapes)
    charted = {slide.shapes.title.text for slide in slides.slides if charts(slide)}
    assert set(decisions.values()) <= charted and not english_in(" ".join(charted))
    for shape in (shape for slide in slides.slides for shape in slide.shapes):
        assert shape.left + shape.width <= slides.slide_width
        assert shape.top + shape.height <= slides.slide_height


def test_a_chart_holds_the_data_and_names_stay_text(deck, file):
    names = "=1+1", "<b>&", "http://localhost/x"
    rows = [f"{name},{age},20,{age // 5}" for name in names for age in (5, 10)]
    slides = deck(file("\n".join(["lot,age,n,f", *rows])), "--analyses", "shelf_life,lots")[1]
    life, lots = (chart for slide in slides.slides for chart in charts(slide))
    series = {series.name: list(series.values) for series in life.plots[0].series}
    assert series["Pass rate"] == pytest.approx([0.95, 0.9])
    assert {name.strip("\u200b") for name in lots.plots[0].categories} == set(names)
    book = zipfile.ZipFile(io.BytesIO(lots.part.chart_workbook.xlsx_part.blob))
    sheet = book.read("xl/worksheets/sheet1.xml")
    assert b"<f>" not in sheet and b"hyperlink" not in sheet
