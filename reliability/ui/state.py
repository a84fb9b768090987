"""One browser's data, settings and language, kept outside the widgets so as to outlive a page."""

import os
from collections import OrderedDict, deque
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from reliability import examples
from reliability.language import LANGUAGES, speaking
from reliability.tables.schema import Dataset, Schema
from reliability.workspace import SCHEMAS, Workspace
from reliability.workspace.settings import Group

_MOST_STEPS = 20


def language() -> str:
    """The switch's, or else the command line's, or else the browser's."""
    wanted = os.environ.get("SHELFWISE_LANGUAGE") or (st.context.locale or "")[:2].lower()
    return st.session_state.get("language") or (wanted if wanted in LANGUAGES else "en")


def in_language(language: str, function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    """For what runs apart from the page, on a thread that knows no language."""
    with speaking(language):
        return function(*args, **kwargs)


def datasets() -> dict[str, Dataset | None]:
    """What the user has loaded, or removed."""
    return st.session_state.setdefault("datasets", {})


def chosen() -> dict[str, Dataset]:
    return {key: data for key, data in datasets().items() if data}


def has_own_data() -> bool:
    return any(data.origin == "own" for data in chosen().values())


def dataset(schema: Schema) -> Dataset | None:
    """An example stands in only until the user has data of their own, of any kind."""
    if schema.key in datasets() or has_own_data():
        return datasets().get(schema.key)
    return next(map(examples.load, examples.examples_of(schema)), None)


def put(schema: Schema, data: Dataset | None) -> None:
    if data and data.origin == "own" and not has_own_data():  # the examples have had their turn
        st.session_state["datasets"] = {
            k: d for k, d in chosen().items() if d.origin == "edited example"
        }
    datasets()[schema.key] = data


def settings() -> tuple[Group, ...]:
    return st.session_state.get("settings", ())


def workspace() -> Workspace:
    loaded = {key: data for key, schema in SCHEMAS.items() if (data := dataset(schema))}
    return Workspace(loaded, settings())


def history() -> deque[tuple[str, dict[str, Dataset | None], tuple[Group, ...]]]:
    """The steps that can be undone: each one's name, and the data and settings before it."""
    return st.session_state.setdefault("history", deque(maxlen=_MOST_STEPS))


def before(step: str) -> None:
    st.session_state.pop("batch", None)  # reading its files again would undo this step
    history().append((step, dict(datasets()), settings()))


def forget() -> None:
    for key in set(st.session_state) - {"language", "page", "run lock", "jobs"}:
        del st.session_state[key]


def change(changes: Mapping[Any, object]) -> None:
    st.session_state["settings"] = workspace().changed(changes).settings


def results() -> OrderedDict[bytes, Any]:
    return st.session_state.setdefault("results", OrderedDict())
