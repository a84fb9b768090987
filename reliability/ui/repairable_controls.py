"""The controls of the Repairable systems page."""

import streamlit as st

from reliability.analyses import outlook
from reliability.analyses.finding import with_unit
from reliability.analyses.intensity import Comparison
from reliability.repairable.models import MODELS
from reliability.tables.reader import Dataset
from reliability.ui import controls, state


def fitting(dataset: Dataset) -> None:
    with st.expander("More options"):
        if "event" in dataset.frame or state.setting("repairable.end"):
            help = "For the systems that have no end in the data. If all have one, it replaces it."
            controls.number(
                with_unit("End of observation", dataset.unit),
                "repairable.end",
                help,
                placeholder="From the data",
            )
        help = "The fewest on each side of a free change point. Too few, and it fits a spike."
        controls.number("Failures per segment", "repairable.least_failures", help, min_value=1)
        help = "Only if you knew it before seeing the failures: it then costs nothing in AICc."
        controls.number(
            with_unit("Fixed change point", dataset.unit),
            "repairable.change_point",
            help,
            placeholder="Free",
        )
        help = "Simulations behind each p-value. 0 skips the tests of fit."
        controls.number("Refits", "repairable.refits", help, min_value=0, step=1000)


def simulation(result: Comparison) -> dict[str, float]:
    """Returns the true model's parameters."""

    def forget() -> None:
        state.change("simulated_system.values", {})

    names = {key: model.name for key, model in MODELS.items()}
    key = controls.choice(
        "True model", "simulated_system.model", names, "What to simulate from.", then=forget
    )
    chosen = state.settings().simulated_system
    values = outlook.starting_values(result, key, chosen.end or result.history.span)
    meanings = {parameter.name: parameter.meaning for parameter in MODELS[key].parameters}
    for name, value in values.items():
        help = meanings.get(name, "The change point.")
        controls.number(
            name, f"simulated_system.values.{name}", help, value, step=abs(value) / 10 or 0.1
        )
    controls.number(
        "Expected failures",
        "simulated_system.expected",
        "Of each system, by the end. This sets the multiplier.",
        step=10.0,
    )
    controls.number(
        with_unit("Watched until", result.unit),
        "simulated_system.end",
        "The end of observation.",
        result.history.span,
    )
    controls.number("Systems", "simulated_system.systems", "The size of the fleet.", min_value=1)
    st.button(
        "Draw again",
        icon=":material/casino:",
        on_click=state.change,
        args=("simulated_system.draw", chosen.draw + 1),
        help="Simulate another history.",
    )
    return {name: chosen.values.get(name, value) for name, value in values.items()}
