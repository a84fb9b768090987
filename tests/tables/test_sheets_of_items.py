"""A workbook with a sheet for each item, and an inventory with a column for each depot."""

import pytest

from tests.tables import books
from tests.tables.answers import asked, reading

FAILED = {"고폭탄 KM107": [0, 1, 3], "조명탄 KM301": [9, 15, 20]}
HEADINGS = ["로트", "제조년도", "시험일", "시료수", "불량수"]


def sheets(*titles):
    return {
        item: [
            *([title.format(item=item)] for title in titles),
            HEADINGS,
            *([f"{item[-3:]}-{n}", 2005 + n, "2024-05-15", 20, f] for n, f in enumerate(failed)),
        ]
        for item, failed in FAILED.items()
    }


@pytest.mark.parametrize(
    "titles", [["기능시험 결과"], ["{item} 시험결과"], ["{item} 시험결과", "작성: 탄약검사과"]]
)
def test_titles_do_not_hide_the_items_that_the_sheets_name(titles):
    found = reading(books.xlsx(sheets(*titles)))
    frame = found.datasets(as_proposed=True)["passfail"].frame
    assert frame.groupby("item").failed.agg(list).to_dict() == FAILED
    assert "titles" in asked(found.doubts)


def test_titles_that_say_something_else_are_kept():
    book = dict(zip(["앞쪽", "뒤쪽"], sheets("{item}").values()))
    frame = reading(books.xlsx(book)).datasets(as_proposed=True)["passfail"].frame
    assert frame.groupby("item").failed.agg(list).to_dict() == FAILED


def test_stock_by_depot_with_a_total_is_an_inventory():
    held = [["품명", "로트", "제조년도", "1탄약창", "2탄약창", "3탄약창", "계"]] + [
        [item, f"{item[-3:]}-{n}", 2005 + n, 700 + 100 * n, 200, 100, 1000 + 100 * n]
        for item in FAILED
        for n in range(3)
    ]
    found = reading(books.xlsx(sheets() | {"재고": held})).datasets(as_proposed=True)
    assert set(found) == {"passfail", "inventory"}
    assert found["inventory"].frame.quantity.tolist() == [1000, 1100, 1200] * 2
    assert list(found["inventory"].frame) == ["item", "lot", "made", "quantity"]
