"""The list of pages, and the frame around each."""

import logging
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from reliability.errors import InputError
from reliability.ui import patches, show

UNEXPECTED = "Shelfwise hit an unexpected fault on this page. Your data and settings are unchanged."


@dataclass(frozen=True)
class Entry:
    section: str
    title: str
    icon: str
    question: str


PAGES = {
    "data": Entry("Stockpile", "Data", "upload_file", "What was tested?"),
    "estimators": Entry(
        "Stockpile", "Estimators", "stacked_line_chart", "How reliable is the stock at each age?"
    ),
    "shelf_life": Entry("Stockpile", "Shelf life", "hourglass_bottom", "How long may it be kept?"),
    "lots": Entry("Stockpile", "Lots", "inventory_2", "What should be done with each lot?"),
    "accelerated_ageing": Entry(
        "Stockpile", "Accelerated ageing", "thermostat", "What do the oven tests say?"
    ),
    "test_plan": Entry("Planning", "Test plan", "checklist", "What should be fired next?"),
    "monte_carlo": Entry("Planning", "Monte Carlo", "casino", "Which estimator should I trust?"),
    "repairable": Entry(
        "Other data", "Repairable systems", "build", "How often will a repaired system fail?"
    ),
    "rare_events": Entry(
        "Other data", "Rare events", "scatter_plot", "What is the rate of a rare failure?"
    ),
    "report": Entry("Review", "Report", "description", "What goes into the meeting?"),
}


def run() -> None:
    patches.apply()
    page = _register()
    st.session_state["page"] = page.title
    try:
        page.run()
    except InputError as error:
        show.problems(error)
    except Exception:
        logging.getLogger(__name__).exception("Page %s failed", page.title)
        st.error(f"{UNEXPECTED} The server's console has the details.", icon=":material/error:")


def begin(name: str) -> DeltaGenerator:
    """The first call on every page. Returns the title's row, which has room for the data's name.

    A fresh server runs a deep link's script without app.py. Registering the pages ends that.
    """
    if "page" not in st.session_state:
        _register()
        st.rerun()
    row = st.container(horizontal=True, vertical_alignment="center")
    row.title(PAGES[name].title if name in PAGES else "Shelfwise", anchor=False, width="content")
    return row


def link(name: str, label: str) -> None:
    st.page_link(f"pages/{name}.py", label=label, icon=f":material/{PAGES[name].icon}:")


def _register() -> st.Page:
    st.set_page_config(page_icon=_ICON, layout="wide", initial_sidebar_state=215)
    home = st.Page(
        "pages/home.py", title="Shelfwise", icon=":material/home:", url_path="start", default=True
    )
    # The default page has no path of its own; this answers for /home.
    sections = {"": [home, st.Page("pages/home.py", title="Shelfwise", visibility="hidden")]}
    for name, entry in PAGES.items():
        page = st.Page(f"pages/{name}.py", title=entry.title, icon=f":material/{entry.icon}:")
        sections.setdefault(entry.section, []).append(page)
    return st.navigation(sections, expanded=True)


# Drawn here because the browser would fetch a Material or emoji page icon from the internet.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<rect width="16" height="16" rx="3" fill="#0b6fb0"/>'
    '<path d="M2.5 4C8 4 9 6 13.5 12.5" fill="none" stroke="#fff" stroke-width="2"/></svg>'
)
