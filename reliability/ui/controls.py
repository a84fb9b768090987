"""Widgets tied to settings, and the groups of them that several pages show."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import streamlit as st

from reliability.errors import InputError
from reliability.language import LANGUAGE, _, speaking
from reliability.language.figures import percent, round_figure, with_unit
from reliability.questions.common.item import ItemQuestion
from reliability.questions.common.question import Question
from reliability.questions.common.settings import AgePriors, Goal, LifePrior
from reliability.ui import show, state
from reliability.workspace import Workspace

_STEPS = np.r_[10:17, 18, 20, 22, 25, 28, 30:60:5, 60:100:10] / 10
_RELIABILITIES = [*np.arange(50, 100) / 100, 0.995, 0.999]


def tied(setting: Any, default: object = None, unit: str = "", resets: Any = ()) -> dict[str, Any]:
    """A widget's arguments. `default` shows while the setting is None; a change `resets` others."""
    language, value = LANGUAGE.get(), Workspace({}, state.settings()).value(setting)
    key = f"{st.session_state['page']} {language} {setting.group.key} {setting.name} {setting.item}"
    shown = default if value is None else value
    # The default serves a widget that is drawn afresh, and the state one that is already there.
    if key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown

    def store() -> None:
        try:
            state.change({setting: st.session_state[key]} | {s: s.default for s in resets})
        except InputError as error:
            with speaking(language):
                st.toast(f"{_('That value cannot be used.')} {error}", icon=":material/error:")

    label = show.plain(with_unit(_(setting.label) if setting.help else setting.item, unit))
    return {"label": label, "help": _(setting.help), "key": key, "value": shown, "on_change": store}


def slider(
    setting: Any,
    stops: Iterable[float],
    default: object = None,
    unit: str = "",
    style: Any = "{:,.6g}".format,
) -> None:
    """Over the given stops, and the current value even if it lies between or beyond them."""
    widget = tied(setting, default, unit)
    options = sorted({*map(float, stops), *map(float, np.atleast_1d(widget["value"]))})
    st.select_slider(options=options, format_func=style, **widget)


def spread(low: float, high: float) -> list[float]:
    """Round numbers, about evenly spaced on a log scale."""
    decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1)
    stops = np.outer(decades, _STEPS).ravel()
    return [round_figure(v) for v in stops if low <= v * (1 + 1e-9) and v <= high * (1 + 1e-9)]


def number(setting: Any, default: float | None = None, unit: str = "", **more: Any) -> None:
    widget = tied(setting, default, unit)
    if not isinstance(widget["value"], int):
        more = {"format": "%g", "step": 1.0} | more
    if "placeholder" in more:  # only a box that starts blank can be cleared again
        widget["value"] = None
    st.number_input(**widget, **more)


def choice(
    setting: Any,
    options: Mapping[Any, str] | None = None,
    resets: Any = (),
    default: Any = None,
    **more: Any,
) -> Any:
    """A choice that the loaded data no longer offer gives way to the first."""
    names = dict(options or setting.options)
    keys, widget = list(names), tied(setting, default or next(iter(names)), resets=resets)
    if (value := widget.pop("value")) not in names:
        value = st.session_state[widget["key"]] = keys[0]
    return st.selectbox(
        options=keys, index=keys.index(value), format_func=names.__getitem__, **widget, **more
    )


def text(setting: Any, *, lines: bool = False, **more: Any) -> None:
    (st.text_area if lines else st.text_input)(**tied(setting), **more)


def date(setting: Any) -> None:
    widget: Any = tied(setting) | {"value": None}  # only a box that starts blank can be cleared
    limits: Any = {"min_value": dt.date(1900, 1, 1), "max_value": dt.date(2200, 1, 1)}
    st.date_input(**widget, **limits, format="YYYY-MM-DD")


def toggle(setting: Any) -> bool:
    return st.toggle(**tied(setting))


def button(label: str, changes: Mapping[Any, object], **more: Any) -> None:
    st.button(label, on_click=state.change, args=(changes,), **more)


def several(setting: Any, options: Mapping[str, str]) -> None:
    widget = tied(setting)
    st.session_state[widget["key"]] = [key for key in widget.pop("value") if key in options]
    st.multiselect(
        options=options, format_func=options.__getitem__, placeholder=_("Not set"), **widget
    )


def more_options() -> Any:
    return st.expander(_("More options"))


def switch(
    label: str, names: Mapping[str, str], key: str, chosen: str, *, as_list: bool = False
) -> None:
    """A row of buttons. The choice is kept under `key`, apart from the widget and its words."""
    widget = f"{key} {list(names.values())}"
    st.session_state[widget] = chosen

    def store() -> None:
        st.session_state[key] = st.session_state[widget]

    look: Any = {"format_func": names.get, "label_visibility": "collapsed"}
    look |= {"key": widget, "on_change": store}
    if as_list:
        st.selectbox(label, list(names), list(names).index(chosen), **look)
    else:
        st.segmented_control(label, list(names), default=chosen, required=True, **look)


def view(options: list[str], key: str) -> str:
    """Like tabs, but only the chosen part is computed. The options are in English."""
    chosen = st.session_state[key] if st.session_state.get(key) in options else options[0]
    if len(options) > 1:
        switch(_("View"), {name: _(name) for name in options}, key, chosen)
    return chosen


def target(question: Question) -> None:
    """That of the chosen item, if it has its own."""
    setting: Any = Goal.target
    if (
        isinstance(question, ItemQuestion)
        and question.datasets
        and question.workspace.value(question.own_target)
    ):
        setting = question.own_target
    slider(setting, _RELIABILITIES, style=percent)


def confidence() -> None:
    slider(Goal.confidence, [0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99], style=percent)


def extrapolation() -> None:
    slider(
        Goal.extrapolation, [1, 1.1, 1.25, 1.5, 1.75, 2, 3, 5], style=_("{:g} × oldest age").format
    )


def age_priors() -> None:
    slider(AgePriors.beta_a, spread(0.1, 100))
    slider(AgePriors.beta_b, spread(0.1, 100))
    slider(AgePriors.normal_mean, np.arange(101) / 100)
    slider(AgePriors.normal_sd, spread(0.005, 0.5))
    slider(AgePriors.ceiling, np.arange(1, 101) / 100)


def life_prior(oldest: float, unit: str) -> None:
    kind, ages = choice(LifePrior.kind), spread(oldest / 10, oldest * 20)
    mean, sd, age = state.workspace()[LifePrior].filled_in(oldest)
    if kind == "mean_life":
        label, help = _("Type exact values"), _("Boxes in place of sliders.")
        if st.toggle(label, key="typed prior", persist_state="session", help=help):
            number(LifePrior.mean_life, mean, unit)
            number(LifePrior.sd_life, sd, unit)
        else:
            slider(LifePrior.mean_life, ages, mean, unit)
            slider(LifePrior.sd_life, ages, sd, unit)
    elif kind == "ranges":
        slider(LifePrior.age, ages, age, unit)
        slider(LifePrior.reliability, [0.01, *np.arange(5, 50, 5) / 100, *_RELIABILITIES])
        slider(LifePrior.shape, spread(0.3, 12))
