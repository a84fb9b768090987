"""A file on the desk: its sheet as it was read, and the reader's questions beside it."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from reliability.errors import InputError
from reliability.language import LANGUAGE, _, said
from reliability.tables import preview
from reliability.tables.inspection_doubts import units_question
from reliability.tables.intake import Batch, Offer, kind_question
from reliability.tables.opening.decoding import ENCODINGS
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.reshaping.stacking import ALL
from reliability.tables.sheet import Question
from reliability.ui import show
from reliability.workspace import SCHEMAS

_STYLES = {
    "heading": "background-color: #0b6fb040; font-weight: bold",
    "used": "background-color: #0b6fb018",
    "fault": "background-color: #d5303040",
    "aside": "color: #808590",
}
Reread = Callable[[Offer], None]


def follow_up(batch: Batch, reread: Reread) -> None:
    waiting = [offer for offer in batch.offers if offer.error]
    if waiting:
        _refusal(waiting[0], len(batch.offers))
    offer = (waiting or batch.offers)[0]
    left, right = st.columns([3, 2])
    with left:
        if len(batch.offers) > 1:
            offers = {each.key: each for each in batch.offers}
            names, key = {k: said(o.name) for k, o in offers.items()}, f"shown {offer.key}"
            start = batch.offers.index(offer)
            offer = offers[st.selectbox(_("File"), list(offers), start, names.__getitem__, key)]
        _sheet(offer)
    with right:
        _earlier_answers(offer, reread)
        _questions(batch, offer, reread)


def _refusal(offer: Offer, files: int) -> None:
    assert offer.error
    title = _("{name} was not loaded. The earlier data stay in use.", name=offer.name)
    if files > 1:
        title += " " + _("The other files wait for it.")
    questions = {question.text for question in offer.error.questions}
    if problems := [line for line in offer.error.problems if line not in questions]:
        show.problems(InputError(*problems), show.plain(title))
    else:
        st.warning(show.plain(f"{title} {_('It needs your answer.')}"), icon=":material/help:")


def _sheet(offer: Offer) -> None:
    sheets, used = offer.survey.sheets, {block.sheet.name for block in offer.survey.blocks}
    if not sheets:
        return
    index = next((index for index, sheet in enumerate(sheets) if sheet.name in used), 0)
    if len(sheets) > 1:
        names = [s.name if s.name in used else _("{name} (not used)", name=s.name) for s in sheets]
        key = f"sheet {offer.key} {names}"
        index = st.selectbox(_("Show sheet"), range(len(names)), index, names.__getitem__, key)
    cells, marks = preview.marked(
        sheets[index], offer.survey, offer.error.rows if offer.error else ()
    )
    styled = cells.style.apply(lambda _cells: marks.replace(_STYLES), axis=None)
    look: Any = {"height": "content" if len(cells) < 10 else 330, "alt": _("Your sheet")}
    widths = {name: _width([name, *cells[name]]) for name in cells}
    widths["_index"] = _width(cells.index)
    st.dataframe(styled, hide_index=False, column_config=widths, **look)
    text = _("Your sheet. Blue cells are used, under the meaning at the top; grey text is not.")
    if len(cells) < len(sheets[index].rows):
        text += " " + _("Of a long sheet, only some rows are shown.")
    st.caption(text)


def _width(texts: Iterable[str]) -> Any:
    """The grid would size a column by its first rows alone. Hangul is twice as wide as ASCII."""
    letters = max(len(text) + sum(not letter.isascii() for letter in text) for text in texts)
    return st.column_config.Column(width=min(20 + 7 * letters, 190))


def remember(offer: Offer) -> None:
    if offer.lasting_answers or offer.columns:
        earlier = Offer(b"", offer.name, dict(offer.answers), dict(offer.columns), offer.asked)
        st.session_state.setdefault("answered", {})[offer.first_headings] = earlier


def _earlier_answers(offer: Offer, reread: Reread) -> None:
    earlier: Offer | None = st.session_state.get("answered", {}).get(offer.first_headings)
    if not earlier or offer.lasting_answers or offer.columns:
        return

    def accept() -> None:
        offer.answer_like(earlier)
        reread(offer)

    given = [
        f"{said(question.text)} {said(question.options[earlier.answers[name]])}"
        for name, question in earlier.asked.items()
        if name in earlier.lasting_answers
    ]
    labels = {key: label for schema in SCHEMAS.values() for key, label in schema.labels.items()}
    given += [f"{labels[key]}: {name or '–'}" for key, name in earlier.columns.items()]
    with st.container(border=True):
        text = _("{name} had the same headings. You answered:", name=earlier.name)
        st.markdown(f"{show.plain(text)}\n\n{show.bullets(given) if given else ''}")
        st.button(_("Answer the same"), type="primary", on_click=accept)


def _questions(batch: Batch, offer: Offer, reread: Reread) -> None:
    def ask(
        name: str, text: str, options: Mapping[str, str], chosen: object, store: Any, **look: Any
    ) -> None:
        widget = f"{offer.key} {LANGUAGE.get()} {name}"
        names = {key: said(option) for key, option in options.items()}
        st.session_state[widget] = chosen if chosen in names else None

        def changed() -> None:
            store(st.session_state[widget] or "")
            reread(offer)

        look["on_change"] = changed
        st.selectbox(show.plain(text), list(names), None, names.__getitem__, widget, **look)

    def put(question: Question, hint: str) -> None:
        name, store = question.name, partial(offer.answer, question.name)
        chosen = offer.answers.get(name)
        ask(name, said(question.text), question.options, chosen, store, placeholder=hint)

    for question in offer.asked.values():
        put(question, _("Choose"))
    survey, stuck = offer.survey, bool(offer.error and (offer.error.needs_columns or offer.columns))
    with st.expander(
        _("Tell Shelfwise how to read it") if stuck else _("Read it differently"), stuck
    ):
        for question in _choices_made_unasked(batch, offer):
            if question.name not in offer.asked:
                put(question, _("Found automatically"))
        with st.container(horizontal=True):
            headings = dict(zip(survey.headings, survey.headings))
            for column in SCHEMAS[survey.kind].columns if headings else ():
                name, store = f"key {column.key}", partial(offer.columns.__setitem__, column.key)
                look = {"placeholder": _("No such column"), "width": 140}
                ask(name, _(column.label), headings, survey.found.get(column.key), store, **look)


def _choices_made_unasked(batch: Batch, offer: Offer) -> list[Question]:
    questions = [kind_question(batch.schemas)] if len(batch.schemas) > 1 else []
    if offer.survey.kind == PASS_FAIL.key:
        questions.append(units_question())
    names = {sheet.name: sheet.name for sheet in offer.survey.sheets if sheet.name}
    if len(names) > 1 or "sheet" in offer.answers:
        options = names | {ALL: _("All of them, as one table")}
        questions.append(Question("sheet", _("Sheet"), options))
    elif not names:
        questions.append(Question("encoding", _("Text encoding"), ENCODINGS))
    return questions
