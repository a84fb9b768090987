"""Upload, paste, example and grid for any kind of data, with the reader's questions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from reliability import examples
from reliability.errors import InputError
from reliability.language import LANGUAGE, N_, _, said
from reliability.language.figures import unit_name
from reliability.tables.decoding import ENCODINGS
from reliability.tables.events import EVENTS
from reliability.tables.export import to_csv
from reliability.tables.headings import UNITS
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.rates import COUNTS, ESTIMATES
from reliability.tables.reader import Dataset, Reading, Schema, from_columns, read
from reliability.tables.sheet import MOST_BYTES, Choices, Question, ReadError
from reliability.ui import show, state
from reliability.workspace import SCHEMAS, Workspace

_FILE_TYPES = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"]
_MOST_EDITABLE_ROWS = 5000


@dataclass
class _Offer:
    """The last file offered, kept so that it can be read again with the user's answers."""

    content: bytes
    name: str
    answers: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)
    outcome: Reading | ReadError | None = None
    key: str = field(default_factory=lambda: uuid4().hex)


@dataclass
class _Desk:
    """What is in progress for one kind of data. `round` renews the widgets that depend on it."""

    round: int = 0
    offer: _Offer | None = None
    grid_start: pd.DataFrame | None = None
    grid_latest: pd.DataFrame | None = None
    grid_error: InputError | None = None


def _desk(schema: Schema) -> _Desk:
    return st.session_state.setdefault(f"desk {schema.key}", _Desk())


def load(schema: Schema, dataset: Dataset | None, offer: _Offer | None = None) -> None:
    if state.dataset(schema):
        st.session_state["settings"] = tuple(
            group.for_new_data(schema) for group in state.workspace().settings
        )
    state.datasets()[schema.key] = dataset
    st.session_state[f"desk {schema.key}"] = _Desk(_desk(schema).round + 1, offer)


def restore(workspace: Workspace) -> None:
    for key, schema in SCHEMAS.items():
        load(schema, workspace.datasets.get(key))
        if key in (PASS_FAIL.key, EVENTS.key) and key not in workspace.datasets:
            del state.datasets()[key]  # these pages fall back on their example
    st.session_state["settings"] = workspace.settings


def _try(schema: Schema, offer: _Offer) -> None:
    try:
        offer.outcome = read(
            offer.content, offer.name, schema, Choices(offer.answers, offer.columns)
        )
    except ReadError as error:
        offer.outcome = error
        offer.asked |= {question.key: question for question in error.questions}
        _desk(schema).offer = offer
    else:
        load(schema, offer.outcome.dataset, offer)


def desk(schema: Schema, *, removable: bool = False) -> None:
    """Everything for bringing in and checking one kind of data."""
    _sources(schema)
    left, right = st.columns([3, 2])
    with left:
        st.subheader(_("The table in use"), anchor=False)
        _grid(schema)
    with right:
        _how_it_was_read(schema)
        if removable and state.dataset(schema):
            st.button(
                _("Remove this table"), icon=":material/delete:", on_click=load, args=(schema, None)
            )


def _sources(schema: Schema) -> None:
    """The ways to bring data in, then anything that the last file still needs."""
    offered = examples.examples_of(schema)
    upload, paste, *example = st.tabs(
        [_("Upload"), _("Paste"), *([_("Examples")] if offered else [])]
    )
    file_key, text_key = f"file {schema.key}", f"pasted {schema.key}"

    def uploaded() -> None:
        if file := st.session_state[file_key]:
            _try(schema, _Offer(file.getvalue(), file.name))

    def pasted() -> None:
        _try(schema, _Offer(st.session_state[text_key].encode(errors="replace"), _("Pasted cells")))

    with upload:
        help = _("CSV, text or a workbook, up to 20 MB. It stays in memory, never on the disk.")
        limits: Any = {"type": _FILE_TYPES, "max_upload_size": MOST_BYTES // 2**20}
        st.file_uploader(_(schema.title), key=file_key, on_change=uploaded, help=help, **limits)
        template = partial(_(schema.template).encode, "utf-8-sig")
        show.download(_("Download a template"), f"{schema.key}_template.csv", template)
    with paste:
        help, sample = (
            _("Copy the cells from a spreadsheet, headings included."),
            _(schema.template),
        )
        st.text_area(
            _("Cells"), key=text_key, placeholder=sample, persist_state="session", help=help
        )
        st.button(_("Read the pasted cells"), key=f"read {schema.key}", on_click=pasted)
    for entry in offered:
        label = (
            _("{name} (simulated)", name=_(entry.name))
            if entry.origin == "simulated"
            else _(entry.name)
        )
        example[0].button(label, on_click=lambda entry=entry: load(schema, examples.load(entry)))
    if offer := _desk(schema).offer:
        _follow_up(schema, offer)


def _follow_up(schema: Schema, offer: _Offer) -> None:
    outcome = offer.outcome
    assert outcome is not None
    refused = isinstance(outcome, ReadError)
    if isinstance(outcome, ReadError):
        text = _("{name} was not loaded. The earlier data stay in use.", name=offer.name)
        show.problems(outcome, show.plain(text))
    questions = dict(offer.asked)
    if len(outcome.sheets) > 1:
        questions["sheet"] = Question(
            "sheet", _("Sheet"), dict(zip(outcome.sheets, outcome.sheets))
        )
    elif not outcome.sheets and outcome.headings:
        questions.setdefault("encoding", Question("encoding", _("Text encoding"), ENCODINGS))
    if not questions and not outcome.headings:
        return
    prefix = f"{schema.key} {offer.key} {LANGUAGE.get()}"

    def changed(kind: str, key: str) -> None:
        if _desk(schema).offer is not offer:  # a late event from an earlier file's widgets
            return
        value = st.session_state[f"{prefix} {kind} {key}"]
        if kind == "column":
            offer.columns[key] = value or ""
        else:
            offer.answers[key] = value
        if key in ("sheet", "encoding"):
            offer.columns.clear()
        _try(schema, offer)

    def ask(
        kind: str, key: str, text: str, options: Mapping[str, str], chosen: object, **look: Any
    ) -> None:
        widget, names = f"{prefix} {kind} {key}", {k: said(name) for k, name in options.items()}
        st.session_state[widget] = chosen
        look |= {"on_change": changed, "args": (kind, key)}
        st.selectbox(show.plain(text), list(names), None, names.__getitem__, widget, **look)

    title = _("Tell Shelfwise how to read it") if refused else _("Read it differently")
    with st.expander(title, refused):
        for key, question in questions.items():
            hint = _("Choose") if key in offer.asked else _("Found automatically")
            ask(
                "answer",
                key,
                said(question.text),
                question.options,
                offer.answers.get(key),
                placeholder=hint,
            )
        with st.container(horizontal=True):
            headings, look = (
                dict(zip(outcome.headings, outcome.headings)),
                {"placeholder": _("No such column"), "width": 190},
            )
            for column in schema.columns if headings else ():
                ask(
                    "column",
                    column.key,
                    _(column.label),
                    headings,
                    outcome.found.get(column.key),
                    **look,
                )


def _grid(schema: Schema) -> None:
    """The loaded table, editable. An edit that is not valid yet is kept, but not analysed."""
    desk, dataset = _desk(schema), state.dataset(schema)
    # Fetched now: any use of the session's state can end the run, leaving an edit shown but unused.
    datasets = state.datasets()
    frame = schema.in_words(dataset.frame) if dataset else schema.empty()
    labels = {key: st.column_config.Column(label) for key, label in schema.labels.items()}
    if len(frame) > _MOST_EDITABLE_ROWS:
        text = N_("The first {most:,} of {count:,} rows: too many to edit here.")
        st.caption(_(text, most=_MOST_EDITABLE_ROWS, count=len(frame)))
        st.dataframe(frame.head(_MOST_EDITABLE_ROWS), hide_index=True, column_config=labels)
    else:
        key = f"grid {schema.key} {desk.round} {LANGUAGE.get()}"
        # The editor stores changes against the frame it started from, so that frame must not move.
        if key not in st.session_state or desk.grid_start is None:
            latest = desk.grid_latest if desk.grid_error and desk.grid_latest is not None else frame
            if schema in (COUNTS, ESTIMATES):  # a number cell would drop "3e-4" silently
                latest = latest.astype(dict.fromkeys(latest.select_dtypes(float), "string"))
            desk.grid_start = desk.grid_latest = latest.reset_index(drop=True)
        st.caption(_("Edit a cell or add a row at the bottom. Press Enter before you change page."))
        look: Any = {"hide_index": True, "column_config": labels, "placeholder": ""}
        edited = st.data_editor(desk.grid_start, key=key, num_rows="dynamic", **look)
        if not edited.equals(desk.grid_latest):
            desk.grid_latest, desk.grid_error = edited, None
            try:
                datasets[schema.key] = _edited(schema, dataset, edited)
            except InputError as error:
                desk.grid_error = error
        if desk.grid_error:
            text = _("The analysis keeps the last valid table until this is mended.")
            show.problems(desk.grid_error, text)
    if dataset := state.dataset(schema):
        show.download(
            _("Download as CSV"), f"{schema.key}_data.csv", partial(to_csv, dataset.frame)
        )


def _edited(schema: Schema, old: Dataset | None, frame: pd.DataFrame) -> Dataset:
    new = from_columns(frame.to_dict("list"), schema, _("Typed table"), old.unit if old else "")
    if old is None:
        return new
    notes = (_("Edited in the grid."),)
    name = old.name if tuple(map(said, old.notes)) == notes else _("{name}, edited", name=old.title)
    origin = "own" if old.origin == "own" else "edited example"
    return replace(new, name=name, origin=origin, notes=notes)  # type: ignore[arg-type]


def _how_it_was_read(schema: Schema) -> None:
    if (dataset := state.dataset(schema)) is None:
        return
    key = f"unit {schema.key}"

    def store() -> None:
        typed = st.session_state[key].strip()
        state.datasets()[schema.key] = replace(dataset, unit=UNITS.get(typed, typed))

    def claim() -> None:
        state.datasets()[schema.key] = replace(dataset, origin="own", name=_("Typed table"))

    st.session_state[key] = unit_name(dataset.unit)
    look: Any = {"placeholder": _("years, hours, km"), "max_chars": 40}
    help = _("A label for axes and answers. Nothing is converted.")
    st.text_input(_("Unit of time"), key=key, on_change=store, help=help, **look)
    if dataset.origin == "edited example":
        label, help = _("These are now my own data"), _("Removes the mark of an example.")
        st.button(label, key=f"claim {schema.key}", on_click=claim, help=help)
    if dataset.notes:
        st.subheader(_("How it was read"), anchor=False)
        st.markdown(show.bullets(map(said, dataset.notes)))
    if rows := [(row, _(why)) for row, why in dataset.set_aside]:
        show.table(_("Rows set aside"), pd.DataFrame(rows, columns=[_("Row"), _("Why")]))
