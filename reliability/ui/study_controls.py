"""The controls of the Monte Carlo page."""

from reliability.analyses import accuracy, study_setup
from reliability.analyses.finding import given
from reliability.simulation.study import Cell, StudyResult
from reliability.ui import controls, state

_TRUTHS = {
    "weibull": "Weibull",
    "lognormal": "Lognormal",
    "line": "Straight line",
    "table": "Typed table",
}
_TRUTH_NUMBERS = {
    "weibull": {"scale": "The age by which 63% fail.", "shape": "Above 1 means wear-out."},
    "lognormal": {"median": "The age by which half fail.", "sigma": "The spread of log life."},
    "line": {"start": "The reliability at age 0.", "drop": "The reliability lost per unit of age."},
}
_TRENDS = {
    "constant": "The same at each age",
    "rising": "Rising threefold",
    "falling": "Falling threefold",
}


def custom() -> None:
    kind = controls.choice("True curve", "custom_study.truth", _TRUTHS, "What to simulate from.")
    for name, help in _TRUTH_NUMBERS.get(kind, {}).items():
        step = 0.01 if kind == "line" else 0.1 if name in ("shape", "sigma") else 1.0
        controls.number(name.capitalize(), f"custom_study.{name}", help, step=step)
    if kind == "table":
        help = "One point a line. Straight lines join them."
        controls.text("Age, reliability", "custom_study.table", help, lines=True)
    help = "One set a line, such as '1, 2.5, 7' or '2 to 20 by 2'."
    controls.text("Sets of ages", "custom_study.ages", help, lines=True)
    controls.text("Sample sizes", "custom_study.tested", "The mean rounds per age to compare.")
    controls.choice(
        "Spread over the ages", "custom_study.trend", _TRENDS, "From the first age to the last."
    )


def cell(result: StudyResult) -> Cell:
    """Let the user pick the cell to look at."""
    chosen = []
    for label, name in (
        ("Case", "case"),
        ("Number of ages", "ages"),
        ("Mean rounds per age", "tested"),
    ):
        levels = {getattr(c, name): getattr(c, name) for c in result.cells}
        names = {level: level if name == "case" else given(level) for level in levels}
        help = "Picks the cell of the study that the answer and the charts describe."
        path = f"simulation.{name}"
        chosen.append(controls.choice(label, path, names, help) if len(names) > 1 else None)
    return accuracy.find_cell(result, chosen[0], chosen[1], chosen[2])


def options(replications: int) -> None:
    controls.number(
        "Replications",
        "simulation.replications",
        "Simulated datasets in each cell.",
        replications,
        step=1000,
        min_value=10,
    )
    controls.number("Seed", "simulation.seed", "The same seed gives the same result.", min_value=0)


def choose_study() -> str:
    def start_afresh() -> None:
        for name in "case", "ages", "tested", "replications":
            state.change(f"simulation.{name}", None)

    help = "Your own design, or a paper's."
    return controls.choice("Study", "simulation.study", study_setup.NAMES, help, then=start_afresh)
