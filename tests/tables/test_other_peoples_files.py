"""Ordinary office files beside their tidy twins, and published tables beside their totals."""

import json

import pandas as pd
import pytest

from tests.samples import INPUTS, public_path
from tests.tables.answers import asked, read_as, reading

ORDINARY = INPUTS / "ordinary"
CASES = json.loads((ORDINARY / "cases.json").read_text(encoding="utf-8"))
KINDS = {"oneshot": "passfail", "stock": "passfail", "nhpp": "events", "rates": "counts"}
# The columns about which each file raises a doubt; None is a doubt about the whole table.
DOUBTS = {
    "p03": ["결과"],
    "p06": ["탄약명"],
    "p11": ["Tested On"],
    "m02": ["기준"],
    "c01": [None],
    "c03": [None],
    "h02": ["정비구분"],
    "t05": [None],
    "t07": ["Cost"],
}


def kind_of(case):
    command = case["command"]
    return "inventory" if "--inventory" in command else KINDS.get(command[0], command[0])


def figures(frame, twin):
    """What the twin has too, with names by their order, since the twins shorten them."""
    if "characteristic" in frame:  # a twin leaves out a characteristic that has no limit
        limited = frame.groupby("characteristic")[["lower_limit", "upper_limit"]].transform("first")
        frame = frame.assign(**limited)
        frame = frame[limited.notna().any(axis=1) | limited.isna().all(axis=None)]
    frame = frame[[key for key in twin if key != "characteristic"]]
    names = {key: frame[key].rank(method="dense") for key in ("lot", "system") if key in frame}
    frame = frame.assign(**names).round(2).fillna(-1)
    if "tested" in frame:
        keys = [key for key in frame if key not in ("tested", "failed")]
        frame = frame.groupby(keys, as_index=False).sum()
    return frame.sort_values(list(frame)).reset_index(drop=True)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_an_ordinary_file_is_proposed_as_its_twin(case):
    kind, read = kind_of(case), reading((ORDINARY / case["file"]).read_bytes())
    answers = {"units": "same"} if "--units" in case["command"] else {}
    twin = read_as(kind, (ORDINARY / case["twin"]).read_bytes(), answers).frame
    frame = read.datasets(as_proposed=True)[kind].frame
    pd.testing.assert_frame_equal(figures(frame, twin), figures(twin, twin), check_dtype=False)
    about = [doubt.key.column or None for doubt in read.doubts]
    assert about == DOUBTS.get(case["file"][:3], [])


def test_every_sheet_of_a_workbook_loads_as_its_own_kind():
    read = reading((ORDINARY / "x06_three_sheets.xlsx").read_bytes())
    assert [(doubt.lines, doubt.chosen) for doubt in read.doubts] == [((63,), "ignore")]  # void
    datasets = read.datasets(as_proposed=True)
    rows = {kind: len(dataset.frame) for kind, dataset in datasets.items()}
    assert rows == {"passfail": 77, "inventory": 33, "measured": 130}
    results = datasets["passfail"].frame
    assert set(results["group:제조사"]) == {"제조사A", "제조사B"}


def test_a_log_of_one_vehicle_is_a_failure_history():
    (table,) = reading((ORDINARY / "x05_vehicle_log.csv").read_bytes()).tables
    assert (table.recipe.kind, table.totals) == ("events", {"systems": 1, "failures": 28})


def test_a_hidden_row_without_references_is_a_doubt():
    read = reading((ORDINARY / "x04_hidden_without_references.xlsx").read_bytes())
    assert asked(read.doubts) == ["hidden"]


def published():
    folder = public_path("published/SMRD_bleed").parent
    for about in json.loads((folder / "tables.json").read_text(encoding="utf-8")):
        yield about, (folder / about["file"]).read_bytes()


def failure_ages(frame):
    if "since" not in frame:
        return "found"
    return "exact" if (frame.since == frame.age)[frame.failed > 0].all() else "interval"


def is_right(table, about):
    if table.recipe.kind != about["kind"] or table.totals != pytest.approx(about["totals"]):
        return False
    roles = {column.name: column.role for column in table.recipe.columns}
    ages = about.get("failure_ages")
    return all(map(roles.get, about["splits"])) and ages in (
        None,
        failure_ages(table.dataset.frame),
    )


@pytest.mark.slow
def test_published_tables_are_proposed_rightly_or_with_a_doubt():
    wrong = []
    for about, content in published():
        read = reading(content)
        if not is_right(read.tables[0], about):
            wrong.append(about["file"])
            assert read.doubts, about["file"]
        assert is_right(reading(content, {"kind": about["kind"]}).tables[0], about), about["file"]
    assert len(wrong) <= 3, wrong  # nine in ten of 38


def test_the_locomotive_controls_give_their_published_life(shelfwise):
    """A Weibull fit by SciPy to the same 96 controls has 69.85 at a reliability of 0.9."""
    result = shelfwise("oneshot", public_path("published/SMRD_locomotivecontrol"))
    assert result["shelf_life"]["estimate"] == pytest.approx(69.85, abs=0.005)
