import ast

import pytest

import reliability
from tests.samples import ROOT

LAYERS = [
    ("errors", "numerics", "validated"),
    ("oneshot", "repairable", "rates"),
    ("simulation", "tables"),
    ("examples",),
    ("analyses",),
    ("charts",),
    ("report",),
    ("ui",),
    ("cli", "__main__"),
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
LIBRARIES = {"streamlit": {"ui"}, "plotly": {"charts", "report", "ui"}, "pickle": {"ui"}}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from ((start + alias.name).split(".") for alias in node.names)


@pytest.mark.parametrize("part", LEVEL)
def test_imports_run_one_way(part):
    paths = [
        *(ROOT / "reliability").glob(f"{part}.py"),
        *(ROOT / "reliability" / part).glob("*.py"),
    ]
    assert paths
    for path in paths:
        for top, *rest in imports(path):
            assert part in LIBRARIES.get(top, LEVEL), f"{path} imports {top}"
            if top == "reliability" and rest[0] not in (part, "__version__"):
                lowest = LEVEL[part] in (0, len(LAYERS) - 1)
                assert LEVEL[rest[0]] < LEVEL[part] + lowest, f"{path} imports {rest[0]}"


def test_the_manual_names_the_whole_public_interface():
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    assert [name for name in reliability.__all__ if f"`{name}" not in manual] == []
