"""The page of any question: its data, its controls at the side, its answer and its views."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import Generic, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from reliability import examples
from reliability.errors import InputError
from reliability.language import N_, _
from reliability.questions.common.question import Finding, Question
from reliability.tables.measured import MEASURED
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.schema import Dataset
from reliability.ui import controls, loading, navigation, show, state
from reliability.ui.jobs import PageWork

Q = TypeVar("Q", bound=Question)
STOCKPILE = PASS_FAIL, MEASURED
_DATA, _MOST_COLUMNS_BESIDE = N_("Data"), 7


class Page(Generic[Q]):
    """`view` is the question's method for the chosen view. `instead` stands in for the results."""

    def __init__(self, kind: type[Q], instead: Dataset | None = None) -> None:
        title, choices = navigation.begin(kind.title), st.container(horizontal=True)
        self.main, self.side = st.columns([7, 2], gap="medium")
        self.top, self.below = self.main.container(), st.container()
        # A stockpile's data have a page of their own. Other data come in through a view.
        schemas = {} if kind.reads[0] in STOCKPILE else {s.title: s for s in kind.reads}
        names = [*kind(state.workspace()).views(), *([_DATA] if schemas else [])]
        if not schemas and not instead and kind(state.workspace()).lacks_data:
            names = names[:1]
        with self.main:
            name = controls.view(names, f"{kind.key} view")
            if name == _DATA:
                schema = schemas[controls.view(list(schemas), f"{kind.key} table")]
                loading.desk(schema, [schema], removable=len(schemas) > 1)
        workspace = state.workspace()
        if instead:
            workspace = replace(workspace, datasets={PASS_FAIL.key: instead})
        self.question = kind(workspace, PageWork())
        self.view = self.question.views().get(name, list)
        if self.question.lacks_data:
            if name != _DATA:
                with self.top:
                    ask_for_data(self.question, examples.examples_of(kind.reads[0])[0])
            st.stop()
        name_the_data(self.question, title, choices)

    @contextmanager
    def controls(self) -> Iterator[None]:
        """Controls that need an answer come last, so that bad input leaves the others drawn."""
        try:
            with self.side:
                yield
        except InputError as error:
            with self.top:
                show.problems(error)
            st.stop()

    def show(self, *, by_view: bool = False, on_row: show.OnRow | None = None) -> None:
        """`by_view` is for a page on which each view has an answer of its own."""
        findings = iter(self.view()) if by_view else iter([])
        with self.top, show.problems_here(stop=True):
            answer = next(findings) if by_view else self.question.answer()
            show.words(answer, main=True)
        rest, place = replace(answer, headline="", detail="", warnings=[]), self.main
        with self.main, show.problems_here():
            parts = chain([rest], findings) if by_view else chain(self.view(), [rest])
            for index, finding in enumerate(parts):
                if any(table.shape[1] > _MOST_COLUMNS_BESIDE for table in finding.tables.values()):
                    place = self.below
                with place:
                    show.finding(finding, first=index == 0, on_row=on_row)


def ask_for_data(
    question: Question, example: examples.Example, on_example: Callable[[], None] | None = None
) -> None:
    """In place of an answer: an example never stands in for the user's data unasked."""
    schema = example.schema
    headline = _("This page has no data yet")
    show.words(Finding(headline, _(question.needs)), main=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(_("Load data"), type="primary", icon=":material/upload_file:"):
            st.session_state[loading.KIND] = schema.key
            st.switch_page("pages/data.py")
        if question.without_data:
            controls.button(_("Go on without data"), question.without_data)
        loading.template_button(schema, question.template)
    st.caption(_("Or see this page with an example:"))
    loading.example_button(example, on_example)


def name_the_data(question: Question, title: DeltaGenerator, choices: DeltaGenerator) -> None:
    """Say which data are behind the answer, and offer the choices that they call for."""
    label = _("Use your own data") if question.is_example else _("Change the data")
    for source in list(dict.fromkeys(map(show.source, question.datasets.values())))[:2]:
        title.markdown(source, width="content")
    if question.reads[0] not in STOCKPILE:
        chosen = ({f"{question.key} view": _DATA},)
        icon = ":material/upload_file:"
        title.button(
            label, icon=icon, type="tertiary", on_click=st.session_state.update, args=chosen
        )
    elif question.datasets:
        with title:
            navigation.link("data", label)
        with choices:
            for setting, options in question.choices().items():
                if len(options) > 1:
                    controls.choice(setting, options, width=260)
