"""One browser's data and settings, kept outside the widgets so that they outlive a page."""

import hashlib
import io
import pickle
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import streamlit as st

from reliability import examples
from reliability.analyses.settings import Settings
from reliability.errors import InputError
from reliability.report.workspace import SCHEMAS, Workspace
from reliability.tables.reader import Dataset, Schema

P = ParamSpec("P")
T = TypeVar("T")
_MOST_CACHED = 40


def settings() -> Settings:
    return st.session_state.setdefault("settings", Settings())


def setting(path: str) -> Any:
    return settings().value(path)


def change(path: str, value: object) -> None:
    st.session_state["settings"] = settings().changed(path, value)


def bound(path: str, default: object = None, then: Callable[[], object] = tuple) -> dict[str, Any]:
    """Arguments that tie a widget to a setting.

    `default` is shown while the setting is None, and `then` runs after a change.
    """
    key, value = f"widget {st.session_state.get('page')} {path}", setting(path)
    shown = default if value is None else value
    # The default serves a widget that is drawn afresh, and the state one that is already there.
    if key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown

    def store() -> None:
        try:
            change(path, st.session_state[key])
            then()
        except InputError as error:
            st.toast(f"That value cannot be used. {error}", icon=":material/error:")

    return {"key": key, "value": shown, "on_change": store}


def datasets() -> dict[str, Dataset | None]:
    return st.session_state.setdefault("datasets", {})


def dataset(schema: Schema) -> Dataset | None:
    """The loaded data of this kind: its first example until the user loads or removes something."""
    if schema.key not in datasets():
        first = next(iter(examples.examples_of(schema).values()), None)
        datasets()[schema.key] = examples.load(first) if first else None
    return datasets()[schema.key]


def workspace() -> Workspace:
    loaded = {key: dataset(schema) for key, schema in SCHEMAS.items()}
    return Workspace({key: data for key, data in loaded.items() if data}, settings())


def results() -> OrderedDict[bytes, Any]:
    return st.session_state.setdefault("results", OrderedDict())


def key_of(*call: object) -> bytes:
    output = io.BytesIO()
    pickler = pickle.Pickler(output)
    pickler.fast = True  # equal values give equal bytes, whichever of them are shared
    pickler.dump(call)
    return hashlib.sha256(output.getvalue()).digest()


def remember(key: bytes, result: T) -> T:
    cache = results()
    cache[key] = result
    cache.move_to_end(key)
    while len(cache) > _MOST_CACHED:
        cache.popitem(last=False)
    return result


def cached(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Call once for these arguments, in a small cache that only this browser's session sees.

    Streamlit's own cache hashes just a sample of a large table, and could return a stale result.
    """
    key = key_of(function, args, kwargs)
    if key in results():
        return remember(key, results()[key])
    with st.spinner("Computing"):
        return remember(key, function(*args, **kwargs))
