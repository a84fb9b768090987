"""Long work on a thread of its own, so that it shows progress and outlives a change of page."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from reliability.ui import state

T = TypeVar("T")
_PATIENCE = 0.4  # seconds to wait before a progress bar is worth showing


@dataclass
class _Job:
    key: bytes
    outcome: Future[Any] = field(default_factory=Future)
    done: float = 0.0
    stopped: bool = False

    def report(self, done: float) -> None:
        if self.stopped:
            raise CancelledError
        self.done = done

    def work(self, function: Callable[..., Any], *args: Any) -> None:
        try:
            self.outcome.set_result(function(*args, progress=self.report))
        except BaseException as error:
            self.outcome.set_exception(error)

    def stop(self) -> None:
        self.stopped = True


def run(
    label: str,
    function: Callable[..., T],
    *args: Any,
    at_once: bool = True,
    patience: float = _PATIENCE,
) -> T | None:
    """The result of `function(*args, progress=...)`, or None while a bar or a button is shown.

    Each label has one job at a time: new arguments stop the old one.
    """
    key, jobs = state.key_of(function, *args), st.session_state.setdefault("jobs", {})
    if (job := jobs.get(label)) and job.key != key:
        jobs.pop(label).stop()
        job = None
    if not job and key in state.results():
        return state.results()[key]
    if not job or job.stopped:
        if job or not at_once:
            row = st.empty()
            if not row.button(f"Run the {label}", type="primary", icon=":material/play_arrow:"):
                return None
            row.empty()
        job = jobs[label] = _Job(key)
        threading.Thread(target=job.work, args=(function, *args), daemon=True).start()
    if wait([job.outcome], patience).done:
        return state.remember(key, job.outcome.result())
    _progress(label, job)
    return None


@st.fragment(run_every=0.3)
def _progress(label: str, job: _Job) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(job.done, f"Running the {label}: {job.done:.0%}")
        st.button("Stop", icon=":material/stop:", on_click=job.stop, key=f"stop {label}")
    if job.stopped or job.outcome.done():
        st.rerun()
