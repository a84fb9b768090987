"""Write a known table of (lot, age, tested, failed) in a random mix of offices' layouts."""

import csv
import html
import io

from tests.tables import books

# Lot, age, tested, failed, passed; total, running total, a title. The last language is unknown.
LANGUAGES = [
    ("Lot", "Age (years)", "Rds fired", "Failures", "Passed", "Total", "Cumulative", "Results"),
    ("로트번호", "저장기간(년)", "시료수", "불량 개수", "합격수", "소계", "누계", "기능시험 결과"),
    (
        "Charge",
        "Alter (Jahre)",
        "Geprüft",
        "Ausfälle",
        "Bestanden",
        "Summe",
        "kumuliert",
        "Bericht",
    ),
    ("Lot", "Age", "Tested", "Failed", "Passed", "Yhteensä", "Kertymä", "Tulokset"),
]


def known_table(rng):
    lots = [f"K{number}-{rng.randint(10, 99)}" for number in range(rng.randint(2, 4))]
    ages = sorted(rng.sample(range(2, 25), rng.randint(4, 5)))
    sizes = rng.choice([[20], [10, 20, 25, 50]])
    return [
        (lot, age, rng.choice(sizes), rng.choice([0, 0, 1, 2, 3])) for lot in lots for age in ages
    ]


def _counts(rng, words, table):
    """Headings in one or two rows, and a function from a record to its cells."""
    _, _, tested, failed, passed, total, running, _ = words
    so_far = {
        row: [sum(r[i] for r in table if r[0] == row[0] and r[1] <= row[1]) for i in (2, 3)]
        for row in table
    }
    zero, mark = rng.choice([0, "-"]), rng.choice(["", "", "¹", "*", "²"])
    return rng.choice(
        [
            ([[tested, failed]], lambda r: [r[2], f"{r[3]}{mark}" if r[3] else zero]),
            ([[passed, failed]], lambda r: [r[2] - r[3], r[3]]),
            ([[tested, passed]], lambda r: [r[2], f"{100 - 100 * r[3] / r[2]:g}%"]),
            ([[f"{failed}/{tested}"]], lambda r: [f"{r[3]}/{r[2]}"]),
            ([[running, ""], [tested, failed]], so_far.get),
            ([[tested, "Duds", "Kesken"]], lambda r: [r[2], r[3] // 2, r[3] - r[3] // 2]),
            ([["Qty", tested, failed]], lambda r: [4800, r[2], r[3]]),
            ([["Qty", "Ammuttu", failed]], lambda r: [4800, r[2], r[3]]),
            (
                [[tested, failed, "", ""], ["", "A1", "B2", total]],
                lambda r: [r[2], r[3] // 2, r[3] - r[3] // 2, r[3]],
            ),
        ]
    )


def _sums(rows):
    columns = list(zip(*rows))
    return [sum(c) if all(type(cell) is int for cell in c) else "" for c in columns]


def sheets(rng, table):
    words = rng.choice(LANGUAGES)
    lot, age, *_, total, running, title = words
    headings, cells = _counts(rng, words, table)
    lots, ages = (list(dict.fromkeys(row[i] for row in table)) for i in (0, 1))
    with_totals = rng.random() < 0.4 and running not in headings[0]

    def head(*keys):
        return [[*(key * (i == 0) for key in keys), *row] for i, row in enumerate(headings)]

    def block(name):
        rows = [[row[1], *cells(row)] for row in table if row[0] == name]
        return [*head(age), *rows, *([[total, *_sums(rows)[1:]]] if with_totals else [])]

    def long():
        rows, ditto = head(lot, age), rng.choice(["〃", '"', "상동", None, None])
        for name in lots:
            own = [[row[1], *cells(row)] for row in table if row[0] == name]
            rows += [[ditto if index and ditto else name, *row] for index, row in enumerate(own)]
            rows += [[total, "", *_sums(own)[1:]]] if with_totals else []
        return rows

    def across():
        labels = [
            part for value in ages for part in [f"{value} years", *[""] * (len(headings[0]) - 1)]
        ]
        rows = [
            [name, *(c for row in table if row[0] == name for c in cells(row))] for name in lots
        ]
        lower = [["", *row * len(ages)] for row in headings if len(row) > 1]
        return [[lot, *labels], *lower, *rows]

    def beside():
        blocks = [[[f"{lot}: {name}"], *block(name)] for name in lots]
        width = len(headings[0]) + 2
        return [[c for row in rows for c in [*row, *[""] * width][:width]] for rows in zip(*blocks)]

    layout = rng.choice(["long", "long", "turned", "across", "stacked", "beside", "sheets"])
    if layout == "sheets":
        return {f"{lot} {name}": block(name) for name in lots}
    rows = {
        "long": long,
        "turned": lambda: [list(row) for row in zip(*long())],
        "across": across,
        "stacked": lambda: [row for name in lots for row in [[f"{lot}: {name}"], *block(name), []]],
        "beside": beside,
    }[layout]()
    return {
        "Data": [
            *rng.choice([[], [[title]], [[title], []]]),
            *rows,
            *rng.choice([[], [[], ["* note"]]]),
        ]
    }


def written(rng, book):
    kinds = [books.xlsx, books.xls, books.ods] + (
        [_csv, _csv, _csv, _html] if len(book) == 1 else []
    )
    write = rng.choice(kinds)
    blank = "" if write in (_csv, _html) else None
    return write(
        {
            name: [[blank if c == "" else c for c in row] for row in rows]
            for name, rows in book.items()
        }
    )


def _csv(book):
    csv.writer(text := io.StringIO()).writerows(*book.values())
    return text.getvalue().encode()


def _html(book):
    rows = ["".join(f"<td>{html.escape(str(cell))}</td>" for cell in row) for row in book["Data"]]
    return f"<html><table><tr>{'</tr><tr>'.join(rows)}</tr></table></html>".encode()
