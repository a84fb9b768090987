"""Widgets tied to settings, and the groups of them that several pages show."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from reliability.analyses import stock as stocks
from reliability.analyses.finding import percent, round_figure, with_unit
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.reader import Dataset
from reliability.ui import navigation, show, state

_STEPS = np.r_[10:17, 18, 20, 22, 25, 28, 30:60:5, 60:100:10] / 10
_PRIOR_KINDS = {
    "default": "Default (vague)",
    "mean_life": "From a mean life",
    "ranges": "From my ranges",
}


def _current(path: str, default: Any) -> Any:
    value = state.setting(path)
    return default if value is None else value


def slider(
    label: str,
    path: str,
    options: Iterable[float],
    help: str,
    default: float | None = None,
    **more: Any,
) -> None:
    """Over the given stops, and the current value even if it lies between or beyond them."""
    value = _current(path, default)
    stops = sorted({*map(float, options), *map(float, np.atleast_1d(value))})
    more.setdefault("format_func", "{:,.6g}".format)
    st.select_slider(show.plain(label), stops, help=help, **state.bound(path, default), **more)


def spread(low: float, high: float) -> list[float]:
    """Round numbers, about evenly spaced on a log scale."""
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1)
    return [
        round_figure(v)
        for v in np.outer(decades, _STEPS).ravel()
        if low <= v * (1 + 1e-9) and v <= high * (1 + 1e-9)
    ]


def number(label: str, path: str, help: str, default: float | None = None, **more: Any) -> None:
    value = _current(path, default)
    if not isinstance(value, int):
        more.setdefault("format", "%g")
        more.setdefault("step", 1.0)
    for limit, widest in ("min_value", min), ("max_value", max):
        if limit in more and value is not None:
            more[limit] = widest(more[limit], value)
    tied = state.bound(path, default)
    if "placeholder" in more:  # only a box that starts blank can be cleared again
        tied["value"] = None
    st.number_input(show.plain(label), help=help, **tied, **more)


def choice(label: str, path: str, options: Mapping[Any, str], help: str, **more: Any) -> Any:
    """A choice that the loaded data no longer offer gives way to the first."""
    keys, tied = list(options), state.bound(path, next(iter(options)), more.pop("then", tuple))
    if (value := tied.pop("value")) not in options:
        value = st.session_state[tied["key"]] = keys[0]
    return st.selectbox(
        label, keys, keys.index(value), options.__getitem__, help=help, **tied, **more
    )


def text(label: str, path: str, help: str, *, lines: bool = False, **more: Any) -> None:
    (st.text_area if lines else st.text_input)(label, help=help, **state.bound(path), **more)


def date(label: str, path: str, help: str) -> None:
    tied, first, last = state.bound(path), dt.date(1900, 1, 1), dt.date(2200, 1, 1)
    tied["value"] = None  # only a box that starts blank can be cleared again
    st.date_input(label, min_value=first, max_value=last, help=help, format="YYYY-MM-DD", **tied)


def toggle(label: str, path: str, help: str) -> bool:
    return st.toggle(label, help=help, **state.bound(path))


def beside() -> tuple[DeltaGenerator, DeltaGenerator]:
    """A wide column for the answer, and a narrow one for its controls."""
    main, side = st.columns([7, 2], gap="medium")
    return main, side


def view(options: list[str], key: str) -> str:
    """Like tabs, but only the chosen part is computed."""
    return st.segmented_control(
        "View",
        options,
        default=options[0],
        required=True,
        key=key,
        label_visibility="collapsed",
        persist_state="session",
    )


def records(
    row: DeltaGenerator, *, every_temperature: bool = False, instead: Dataset | None = None
) -> Dataset:
    """Say which pass/fail data are loaded, and offer the choices that they call for."""
    dataset = instead or state.dataset(PASS_FAIL)
    assert dataset is not None
    with row:
        st.markdown(show.source(dataset), width="content")
        navigation.link(
            "data", "Change the data" if dataset.origin == "own" else "Use your own data"
        )
    frame, choices = dataset.frame, []
    if len(items := stocks.items(frame)) > 1:
        choices.append(("Item", "item", dict(zip(items, items)), "Items are never pooled."))
    if len(classes := stocks.defect_classes(frame)) > 1:
        names: dict[Any, str] = {name: name.capitalize() for name in classes} | {
            "failed": "Any failed round"
        }
        choices.append(
            ("Count as a failure", "defects", names, "The class of defective to analyse.")
        )
    if "temp_k" in frame and not every_temperature:
        frame, _ = stocks.chosen_rows(dataset, state.settings().selection, every_temperature=True)
        if len(levels := stocks.temperatures(frame)) > 1:
            names = {level: stocks.temperature_name(level) for level in levels}
            choices.append(("Kept at", "temperature", names, "This page uses one temperature."))
    if choices:
        with st.container(horizontal=True):
            for label, name, options, help in choices:
                choice(label, f"selection.{name}", options, help, width=260)
    return dataset


def own_data(row: DeltaGenerator, datasets: list[Dataset], view_key: str) -> None:
    """For a page that takes its data in a view of its own: name them, and lead there."""
    for dataset in datasets:
        row.markdown(show.source(dataset), width="content")
    own = all(dataset.origin == "own" for dataset in datasets)
    row.button(
        "Change the data" if own else "Use your own data",
        icon=":material/upload_file:",
        type="tertiary",
        on_click=st.session_state.update,
        args=({view_key: "Data"},),
    )


def target() -> None:
    stops = [*np.arange(50, 100) / 100, 0.995, 0.999]
    slider(
        "Target reliability",
        "goal.target",
        stops,
        "The share of rounds that must still work.",
        format_func=percent,
    )


def confidence() -> None:
    stops = [0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99]
    slider(
        "Confidence",
        "goal.confidence",
        stops,
        "How sure the bounds and intervals are.",
        format_func=percent,
    )


def extrapolation() -> None:
    slider(
        "Limit on extrapolation",
        "goal.extrapolation",
        [1, 1.1, 1.25, 1.5, 1.75, 2, 3, 5],
        "No life is claimed beyond this multiple of the oldest age tested.",
        format_func="{:g} × oldest age".format,
    )


def age_priors() -> None:
    weights = spread(0.1, 100)
    slider(
        "Beta (B): prior passes",
        "age_priors.beta_a",
        weights,
        "Passes that the prior is worth (a).",
    )
    slider(
        "Beta (B): prior failures",
        "age_priors.beta_b",
        weights,
        "Failures that the prior is worth (b).",
    )
    slider(
        "Normal (NB): mean",
        "age_priors.normal_mean",
        np.arange(101) / 100,
        "The reliability expected at the first age.",
    )
    slider(
        "Normal (NB): spread",
        "age_priors.normal_sd",
        spread(0.005, 0.5),
        "The prior's standard deviation.",
    )
    slider(
        "Uniform (SB): ceiling",
        "age_priors.ceiling",
        np.arange(1, 101) / 100,
        "The most that reliability can be at the first age.",
    )


def life_prior(oldest: float, unit: str) -> None:
    kind = choice(
        "Weibull prior (BW)",
        "life_prior.kind",
        _PRIOR_KINDS,
        "What you believed about the life before these tests.",
    )
    start = stocks.filled_in(state.settings().life_prior, oldest)
    ages = spread(oldest / 10, oldest * 20)
    if kind == "mean_life":
        typed = st.toggle(
            "Type exact values",
            key="typed prior",
            persist_state="session",
            help="Boxes in place of sliders.",
        )
        for label, name, help in (
            (
                "Mean life",
                "mean_life",
                "The average age at which a round would fail, not the shelf life.",
            ),
            (
                "Spread of life",
                "sd_life",
                "The standard deviation of that age. Smaller is a firmer prior.",
            ),
        ):
            label, path, default = (
                with_unit(label, unit),
                f"life_prior.{name}",
                getattr(start, name),
            )
            if typed:
                number(label, path, help, default)
            else:
                slider(label, path, ages, help, default)
    elif kind == "ranges":
        stops = [0.01, *np.arange(5, 50, 5) / 100, *np.arange(50, 100) / 100, 0.995, 0.999]
        slider(
            with_unit("At age", unit),
            "life_prior.age",
            ages,
            "The age that your range refers to.",
            start.age,
        )
        slider(
            "Reliability is between",
            "life_prior.reliability",
            stops,
            "You are 90% sure of this range.",
        )
        slider(
            "Shape is between",
            "life_prior.shape",
            spread(0.3, 12),
            "90% sure. 1 is no wear-out; above 3 is a sharp one.",
        )
