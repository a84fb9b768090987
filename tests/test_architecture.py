import ast
import re

import pytest

import reliability
from reliability.questions import GROUPS, QUESTIONS
from tests.samples import ROOT

LAYERS = [
    ("language",),
    ("errors", "numerics", "caching"),
    ("validated", "heat", "groups"),
    ("oneshot", "measured", "repairable", "rates"),
    ("simulation", "tables", "library"),
    ("examples", "workspace", "stockpile"),
    ("questions",),
    ("report",),
    ("ui",),
    ("cli", "pages"),
    ("__main__",),
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
MATHEMATICS = {"numerics", "heat", "oneshot", "measured", "repairable", "rates", "simulation"}
MATHEMATICS |= {"stockpile", "groups"}
DOORS = {"report", "ui", "cli", "pages"}
CALCULATION = r"\b(?:np|math)\.(?:random|linalg|exp|log|sqrt|quantile|median|interp|std|var)\w*"
LIBRARIES = {
    "streamlit": {"ui", "pages"},
    "plotly": {"report"},
    "pickle": {"questions"},
    "scipy": MATHEMATICS | {"tables"},
}


def imports(part):
    folder = ROOT / part if part == "pages" else ROOT / "reliability" / part
    paths = [*folder.rglob("*.py"), *folder.parent.glob(f"{part}.py")]
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((path, (start + alias.name).split(".")) for alias in node.names)


def test_every_part_has_a_layer():
    parts = {
        path.relative_to(ROOT / "reliability").parts[0] for path in ROOT.glob("reliability/**/*.py")
    }
    assert {part.removesuffix(".py") for part in parts} - set(LEVEL) == {"__init__"}


@pytest.mark.parametrize("part", LEVEL)
def test_imports_run_one_way(part):
    for path, (top, *rest) in imports(part):
        assert part in LIBRARIES.get(top, LEVEL), f"{path} imports {top}"
        if top == "reliability" and rest[0] not in (part, "__version__"):
            assert LEVEL[rest[0]] < LEVEL[part], f"{path} imports {rest[0]}"
            assert not (part in DOORS and rest[0] in MATHEMATICS), f"{path} imports mathematics"
            words = rest[0] == "language" and rest[1] not in ("_", "N_")  # those two mark refusals
            assert not (part in MATHEMATICS and words), f"{path} chooses words"


def test_no_question_imports_another():
    """Only the policy, which gathers them, reads the settings of several."""
    keys = {question.key for question in QUESTIONS}
    for path, names in imports("questions"):
        if names[:2] == ["reliability", "questions"] and path.parent.name != "questions":
            gathers = path.match("common/policy.py") and names[3] == "settings"
            assert gathers or names[2] not in keys - {path.parent.name}, f"{path} imports {names}"


def test_the_review_and_the_advice_take_every_figure_from_the_stockpile():
    for path, names in imports("questions"):
        if path.parent.name in ("yearly_review", "lots") and names[0] == "reliability":
            is_constant = names[-1].isupper()
            assert is_constant or names[1] not in MATHEMATICS - {"stockpile"}, path


def test_no_question_does_mathematics():
    """It calls the mathematics, and picks and counts what comes back. A chart may scale an axis."""
    for path in ROOT.glob("reliability/questions/*/*.py"):
        if path.name not in ("charts.py", "style.py"):
            found = re.findall(CALCULATION, path.read_text(encoding="utf-8"))
            assert not found, f"{path} uses {found}"


def test_no_folder_has_more_than_twenty_files():
    for folder in {path.parent for path in ROOT.glob("reliability/**/*.py")}:
        assert sum(path.is_file() for path in folder.iterdir()) <= 20, folder


def test_a_question_is_one_folder_one_page_and_one_line():
    folders = {path.parent.name for path in ROOT.glob("reliability/questions/*/answer.py")}
    pages = {path.stem for path in ROOT.glob("pages/*.py")} - {"home", "data", "report"}
    assert folders == pages == {question.key for question in QUESTIONS}
    for question in QUESTIONS:
        assert question.__module__ == f"reliability.questions.{question.key}.answer"
        assert question.groups[0].key == question.key
    assert len({group.key for group in GROUPS}) == len(GROUPS)


def test_the_manual_names_the_whole_public_interface():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in reliability.__all__ if f"`{name}" not in manual] == []
