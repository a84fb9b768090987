"""One browser's data, settings and language, kept outside the widgets so as to outlive a page."""

import os
from collections import OrderedDict
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from reliability import examples
from reliability.language import LANGUAGES, speaking
from reliability.tables.schema import Dataset, Schema
from reliability.workspace import SCHEMAS, Workspace


def language() -> str:
    """The switch's, or else the command line's, or else the browser's."""
    wanted = os.environ.get("SHELFWISE_LANGUAGE") or (st.context.locale or "")[:2].lower()
    return st.session_state.get("language") or (wanted if wanted in LANGUAGES else "en")


def in_language(language: str, function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    """For what runs apart from the page, on a thread that knows no language."""
    with speaking(language):
        return function(*args, **kwargs)


def datasets() -> dict[str, Dataset | None]:
    return st.session_state.setdefault("datasets", {})


def dataset(schema: Schema) -> Dataset | None:
    """The loaded data of this kind: its first example until the user loads or removes something."""
    if schema.key not in datasets():
        first = next(iter(examples.examples_of(schema)), None)
        datasets()[schema.key] = examples.load(first) if first else None
    return datasets()[schema.key]


def workspace() -> Workspace:
    loaded = {key: data for key, schema in SCHEMAS.items() if (data := dataset(schema))}
    return Workspace(loaded, st.session_state.get("settings", ()))


def change(changes: Mapping[Any, object]) -> None:
    st.session_state["settings"] = workspace().changed(changes).settings


def results() -> OrderedDict[bytes, Any]:
    return st.session_state.setdefault("results", OrderedDict())
