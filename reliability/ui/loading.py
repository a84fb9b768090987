"""Upload, paste, example and grid for any kind of data, with the reader's questions."""

from dataclasses import dataclass, field, replace
from uuid import uuid4

import pandas as pd
import streamlit as st

from reliability import examples
from reliability.errors import InputError
from reliability.report.workspace import SCHEMAS, Workspace
from reliability.tables.decoding import ENCODINGS
from reliability.tables.events import EVENTS
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.rates import COUNTS, ESTIMATES
from reliability.tables.reader import Dataset, Reading, Schema, from_columns, read
from reliability.tables.sheet import MOST_BYTES, Choices, Question, ReadError
from reliability.ui import show, state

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
        st.session_state["settings"] = state.settings().for_new_data(schema.key)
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


def desk(schema: Schema, template: pd.DataFrame, *, removable: bool = False) -> None:
    """Everything for bringing in and checking one kind of data."""
    _sources(schema, template)
    left, right = st.columns([3, 2])
    with left:
        st.subheader("The table in use", anchor=False)
        _grid(schema, template)
    with right:
        _how_it_was_read(schema)
        if removable and state.dataset(schema):
            st.button(
                "Remove this table", icon=":material/delete:", on_click=load, args=(schema, None)
            )


def _sources(schema: Schema, template: pd.DataFrame) -> None:
    """The ways to bring data in, then anything that the last file still needs."""
    offered = examples.examples_of(schema)
    upload, paste, *example = st.tabs(["Upload", "Paste"] + ["Examples"] * bool(offered))
    file_key, text_key = f"file {schema.key}", f"pasted {schema.key}"

    def uploaded() -> None:
        if file := st.session_state[file_key]:
            _try(schema, _Offer(file.getvalue(), file.name))

    def pasted() -> None:
        _try(schema, _Offer(st.session_state[text_key].encode(errors="replace"), "Pasted cells"))

    with upload:
        help = (
            "Headings in English or Korean. The file stays in memory and is never written to disk."
        )
        st.file_uploader(
            schema.title,
            _FILE_TYPES,
            key=file_key,
            on_change=uploaded,
            help=help,
            max_upload_size=MOST_BYTES // 2**20,
        )
        show.download(f"{schema.key} template", template, "Download a template")
    with paste:
        help = "Copy the cells from a spreadsheet, headings included."
        sample = template.to_csv(index=False)
        st.text_area("Cells", key=text_key, placeholder=sample, persist_state="session", help=help)
        st.button("Read the pasted cells", key=f"read {schema.key}", on_click=pasted)
    for name, entry in offered.items():
        label = name + " (simulated)" * (entry.origin == "simulated")
        example[0].button(label, on_click=lambda entry=entry: load(schema, examples.load(entry)))
    if offer := _desk(schema).offer:
        _follow_up(schema, offer)


def _follow_up(schema: Schema, offer: _Offer) -> None:
    outcome = offer.outcome
    assert outcome is not None
    refused = isinstance(outcome, ReadError)
    if isinstance(outcome, ReadError):
        show.problems(
            outcome, f"{show.plain(offer.name)} was not loaded. The earlier data stay in use."
        )
    questions = dict(offer.asked)
    if len(outcome.sheets) > 1:
        questions["sheet"] = Question("sheet", "Sheet", dict(zip(outcome.sheets, outcome.sheets)))
    elif not outcome.sheets and outcome.headings:
        questions.setdefault("encoding", Question("encoding", "Text encoding", ENCODINGS))
    if not questions and not outcome.headings:
        return
    prefix = f"{schema.key} {offer.key}"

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

    with st.expander(
        "Tell Shelfwise how to read it" if refused else "Read it differently", refused
    ):
        for key, question in questions.items():
            widget = f"{prefix} answer {key}"
            st.session_state[widget] = offer.answers.get(key)
            st.selectbox(
                show.plain(question.text),
                list(question.options),
                None,
                question.options.__getitem__,
                widget,
                on_change=changed,
                args=("answer", key),
                placeholder="Choose" if key in offer.asked else "Found automatically",
            )
        with st.container(horizontal=True):
            for column in schema.columns if outcome.headings else ():
                widget = f"{prefix} column {column.key}"
                st.session_state[widget] = outcome.found.get(column.key)
                st.selectbox(
                    column.label,
                    outcome.headings,
                    None,
                    key=widget,
                    on_change=changed,
                    args=("column", column.key),
                    placeholder="No such column",
                    width=190,
                )


def _grid(schema: Schema, template: pd.DataFrame) -> None:
    """The loaded table, editable. An edit that is not valid yet is kept, but not analysed."""
    desk, dataset = _desk(schema), state.dataset(schema)
    # Fetched now: any use of the session's state can end the run, leaving an edit shown but unused.
    datasets = state.datasets()
    frame = (
        template.iloc[:0].rename(columns=lambda text: text.split()[0].lower())
        if dataset is None
        else dataset.frame
    )
    if len(frame) > _MOST_EDITABLE_ROWS:
        st.caption(
            f"The first {_MOST_EDITABLE_ROWS:,} of {len(frame):,} rows: too many to edit here."
        )
        st.dataframe(frame.head(_MOST_EDITABLE_ROWS), hide_index=True)
    else:
        key = f"grid {schema.key} {desk.round}"
        # The editor stores changes against the frame it started from, so that frame must not move.
        if key not in st.session_state or desk.grid_start is None:
            latest = frame if desk.grid_latest is None else desk.grid_latest
            if schema.key in (
                COUNTS.key,
                ESTIMATES.key,
            ):  # a number cell would drop "3e-4" silently
                latest = latest.astype(dict.fromkeys(latest.select_dtypes(float), "string"))
            desk.grid_start = desk.grid_latest = latest.reset_index(drop=True)
        labels = {c.key: st.column_config.Column(help=c.label) for c in schema.columns}
        st.caption("Edit a cell or add a row at the bottom. Press Enter before you change page.")
        edited = st.data_editor(
            desk.grid_start,
            key=key,
            num_rows="dynamic",
            hide_index=True,
            column_config=labels,
            placeholder="",
        )
        if not edited.equals(desk.grid_latest):
            desk.grid_latest, desk.grid_error = edited, None
            try:
                datasets[schema.key] = _edited(schema, dataset, edited)
            except InputError as error:
                desk.grid_error = error
        if desk.grid_error:
            show.problems(
                desk.grid_error, "The analysis keeps the last valid table until this is mended."
            )
    if dataset := state.dataset(schema):
        show.download(f"{schema.key} data", dataset.frame)


def _edited(schema: Schema, old: Dataset | None, frame: pd.DataFrame) -> Dataset:
    new = from_columns(frame.to_dict("list"), schema, "Typed table", old.unit if old else "")
    if old is None:
        return new
    name = old.name.removesuffix(", edited") + ", edited"
    origin = "own" if old.origin == "own" else "edited example"
    return replace(new, name=name, origin=origin, notes=("Edited in the grid.",))  # type: ignore[arg-type]


def _how_it_was_read(schema: Schema) -> None:
    if (dataset := state.dataset(schema)) is None:
        return
    key = f"unit {schema.key}"

    def store() -> None:
        state.datasets()[schema.key] = replace(dataset, unit=st.session_state[key].strip())

    def claim() -> None:
        state.datasets()[schema.key] = replace(dataset, origin="own", name="Typed table")

    st.session_state[key] = dataset.unit
    st.text_input(
        "Unit of time",
        key=key,
        on_change=store,
        max_chars=40,
        placeholder="years, hours, km",
        help="A label for axes and answers. Nothing is converted.",
    )
    if dataset.origin == "edited example":
        st.button(
            "These are now my own data",
            key=f"claim {schema.key}",
            on_click=claim,
            help="Removes the mark of an example.",
        )
    if dataset.notes:
        st.subheader("How it was read", anchor=False)
        st.markdown(show.bullets(dataset.notes))
    if dataset.set_aside:
        show.table(
            f"Rows set aside: {schema.title.lower()}",
            pd.DataFrame(dataset.set_aside, columns=["Row", "Why"]),
        )
