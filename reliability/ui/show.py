"""Findings, tables and charts on a page."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Literal

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from reliability.analyses.finding import Finding, column_format
from reliability.errors import InputError
from reliability.tables.export import to_csv
from reliability.tables.reader import ORIGINS, Dataset


def plain(text: str) -> str:
    """Text that Markdown will show as it is."""
    # Escapes do not stop automatic links or :shortcodes:, but an invisible joiner does.
    text = re.sub(r"(:(?=[^\s\d])|@|www(?=\.))", "\\1\u2060", text, flags=re.IGNORECASE)
    # Round brackets mean nothing without square ones, and a screen reader would read the escapes.
    text = re.sub(r"([!-'*+\--/:-@\[-`{-~])", r"\\\1", text)
    return re.sub(r"(?m)^(\s*\d+)\)", r"\1\\)", text)


def bullets(lines: Iterable[str]) -> str:
    items = list(map(plain, lines))
    return items[0] if len(items) == 1 else "\n".join(f"- {item}" for item in items)


def source(dataset: Dataset) -> str:
    colour = "blue" if dataset.origin == "own" else "orange"
    return f":{colour}-badge[{ORIGINS[dataset.origin]}] {plain(dataset.name)}"


def answer(finding: Finding, *, main: bool = True) -> None:
    (st.header if main else st.subheader)(plain(finding.headline), anchor=False)
    if finding.detail:
        st.markdown(plain(finding.detail))
    if finding.warnings:
        st.warning(bullets(finding.warnings), icon=":material/warning:")


def section(finding: Finding) -> None:
    """A secondary finding with all its tables."""
    answer(finding, main=False)
    tables(finding)


def tables(finding: Finding) -> None:
    for title in finding.tables:
        table(title, finding.tables[title], heading=len(finding.tables) > 1)


def problems(error: InputError, title: str | None = None) -> None:
    st.error(bullets(error.lines), icon=":material/error:", title=title)


@contextmanager
def problems_here(*, stop: bool = False) -> Iterator[None]:
    """Show bad input in the current container; the rest of the page goes on unless `stop`."""
    try:
        yield
    except InputError as error:
        problems(error)
        if stop:
            st.stop()


def chart(figure: go.Figure, key: str) -> None:
    """`key` also says what the chart shows, for screen readers."""
    hidden = ["select2d", "lasso2d", "sendChartToCloud"]
    config = {"displaylogo": False, "modeBarButtonsToRemove": hidden}
    st.plotly_chart(figure, key=key, config=config, alt=key)


def table(title: str, frame: pd.DataFrame, *, heading: bool = True) -> None:
    if heading:
        st.subheader(plain(title), anchor=False)
    formats = {
        name: st.column_config.NumberColumn(format=column_format(frame[name]))
        for name in frame.select_dtypes("number")
    }
    shown = frame.drop(columns="Remark", errors="ignore")  # a cell would cut a sentence off
    height: Literal["content"] | int = "content" if len(frame) <= 20 else 480
    st.dataframe(
        shown, height=height, hide_index=True, column_config=formats, placeholder="–", alt=title
    )
    if "Remark" in frame and (remarks := frame[frame.Remark != ""]).size:
        st.markdown(bullets(remarks.iloc[:, 0] + ". " + remarks.Remark))
    download(title, frame)


def download(title: str, frame: pd.DataFrame, label: str = "Download as CSV") -> None:
    st.download_button(
        label,
        partial(to_csv, frame),
        re.sub(r"\W+", "_", title.lower()) + ".csv",
        "text/csv",
        key=f"download {title}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
