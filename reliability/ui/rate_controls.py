"""The controls of the Rare events page."""

import numpy as np
import streamlit as st

from reliability.analyses import rare_uses
from reliability.analyses.finding import per, percent, with_unit
from reliability.analyses.rare import Evidence, Pooling
from reliability.analyses.settings import Rates
from reliability.ui import controls

_WEIGHTS = {"equal": "Equal", "rows": "By number of rows", "own": "My own"}
_METHODS = {"averaged": "Averaging", "moments": "Moments", "likelihood": "Likelihood"}
_LAYOUTS = {"series": "Series", "parallel": "Parallel", "k_out_of_n": "k out of n"}


def pooling(evidence: Evidence, settings: Rates) -> None:
    if evidence.pooled and evidence.published:
        controls.choice(
            "Weights", "rates.weights", _WEIGHTS, "Of the counts against the estimates."
        )
        if settings.weights == "own":
            help = "The published estimates get the rest."
            controls.slider(
                "Weight of the counts",
                "rates.weight",
                np.arange(21) / 20,
                help,
                format_func=percent,
            )
    if evidence.pooled:
        controls.choice(
            "Fit the counts by",
            "rates.method",
            _METHODS,
            "Only averaging allows for the uncertain spread. Moments is Shim and Yim's method.",
        )
    with st.expander("More options"):
        help = "Widens a fit by moments or likelihood for its uncertain median. The paper does not."
        controls.toggle("Uncertain median", "rates.uncertain_median", help)
        controls.confidence()


def for_view(view: str, result: Pooling, settings: Rates) -> None:
    target, mission, exposure = rare_uses.filled_in(result, settings)
    unit = result.unit
    if view not in ("Sources", "Data"):
        help = "The rate that must not be exceeded."
        controls.number(
            f"Safety target ({per(unit)})", "rates.target", help, target, step=target / 10
        )
    if view in ("Mission", "System"):
        help = "The exposure that must pass without a failure."
        controls.number(
            with_unit("Mission", unit), "rates.mission", help, mission, step=mission / 10
        )
    if view == "New plant":
        controls.number("Its failures", "rates.new_failures", "At the new plant.", min_value=0)
        help = "Over which those failures were counted."
        controls.number(
            with_unit("Its exposure", unit),
            "rates.new_exposure",
            help,
            exposure,
            step=exposure / 10,
        )
    if view == "System":
        layout = controls.choice(
            "Layout", "rates.layout", _LAYOUTS, "How many components must work."
        )
        controls.number("Components", "rates.copies", "With the pooled rate.", min_value=1)
        if layout == "k_out_of_n":
            controls.number("Needed (k)", "rates.needed", "The fewest that must work.", min_value=1)
        help = "On for components of one make in one plant. Off if each is a source of its own."
        controls.toggle("They share one rate", "rates.same_rate", help)
        help = "One a line: its median rate, then its error factor."
        controls.text("Other components", "rates.others", help, lines=True, placeholder="0.002, 3")
