"""The desk on which data arrive: uploads, pasted cells and examples."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any
from uuid import uuid4

import streamlit as st

from reliability import examples
from reliability.language import _
from reliability.tables.intake import Batch, Offer
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.schema import Dataset, Schema
from reliability.tables.sheet import MOST_BYTES
from reliability.ui import asking, editing, show, state
from reliability.workspace import SCHEMAS, Workspace

_FILE_TYPES = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "xml", "htm", "html"]
STAND_IN = "stand in"
"""The key that is set once the user asks for an example beside their data of that kind."""
KIND = "kind of data"
"""The key of the kind that was loaded or chosen last."""


def load(schema: Schema, dataset: Dataset | None) -> None:
    """As a step that can be undone."""
    state.before(dataset.title if dataset else _(schema.title))
    _put(schema, dataset)


def _put(schema: Schema, dataset: Dataset | None) -> None:
    if state.dataset(schema):
        st.session_state["settings"] = tuple(g.for_new_data(schema) for g in state.settings())
    state.put(schema, dataset)
    _renew([schema])


def _renew(schemas: Iterable[Schema]) -> None:
    for key in "batch", STAND_IN:
        st.session_state.pop(key, None)
    for schema in schemas:
        editing.start_afresh(schema)


def restore(workspace: Workspace) -> None:
    st.session_state["datasets"] = dict(workspace.datasets)
    st.session_state["settings"] = workspace.settings
    st.session_state[KIND] = next(iter(workspace.datasets), PASS_FAIL.key)
    _renew(SCHEMAS.values())


def undo_button() -> None:
    def undo() -> None:
        if state.history():
            _step, st.session_state["datasets"], st.session_state["settings"] = (
                state.history().pop()
            )
            _renew(SCHEMAS.values())

    if state.history():
        help = _("Back to the data and settings before: {step}", step=state.history()[-1][0])
        look: Any = {"icon": ":material/undo:", "type": "tertiary", "help": show.plain(help)}
        st.button(_("Undo"), "undo", on_click=undo, **look)


def load_example(entry: examples.Example) -> None:
    """With the other tables of the same example, unless the user has their own of that kind."""
    load(entry.schema, examples.load(entry))
    for other in examples.STOCKPILE if entry in examples.STOCKPILE else []:
        if not _own([other.schema]):
            _put(other.schema, examples.load(other))


def example_button(entry: examples.Example, on_click: Callable[[], None] | None = None) -> None:
    name = _(entry.name)
    label = _("{name} (simulated)", name=name) if entry.origin == "simulated" else name
    st.button(label, on_click=on_click or (partial(load_example, entry)))


def template_button(schema: Schema, template: str = "") -> None:
    content = partial(_(template or schema.template).encode, "utf-8-sig")
    show.download(_("Download a template"), f"{schema.key}_template.csv", content)


def desk(schema: Schema, takes: Sequence[Schema], *, removable: bool = False) -> None:
    """Shows the data of one kind, and takes files of any of these kinds."""
    _sources(schema, takes)
    batch: Batch | None = st.session_state.get("batch")
    if batch and batch.schemas == takes:
        asking.follow_up(batch, partial(_reread, batch))
    left, right = st.columns([3, 2])
    with left:
        st.subheader(_("The table in use"), anchor=False)
        editing.grid(schema)
    with right:
        editing.how_it_was_read(schema)
        if removable and state.dataset(schema):
            label = _("Remove this table")
            st.button(label, icon=":material/delete:", on_click=load, args=(schema, None))


def _own(takes: Sequence[Schema]) -> dict[str, Dataset]:
    """Results are never added to an example."""
    return {s.key: data for s in takes if (data := state.dataset(s)) and data.origin == "own"}


def _take(offers: list[Offer], takes: Sequence[Schema], adds: bool) -> None:
    st.session_state["uploads"] = uuid4().hex  # empties the uploaders
    for offer in offers:
        offer.read(takes)
    _use(Batch(offers, takes, _own(takes) if adds else {}))


def _reread(batch: Batch, offer: Offer) -> None:
    if st.session_state.get("batch") is batch:  # not a late event from an earlier file's widgets
        offer.read(batch.schemas)
        _use(batch)


def _use(batch: Batch) -> None:
    datasets = batch.datasets()
    if batch.is_loaded:  # its earlier reading no longer stands
        _step, st.session_state["datasets"], _settings = state.history().pop()
        _renew(batch.schemas)
    if datasets:
        state.before(batch.offers[0].name)
    for key, dataset in datasets.items():
        _put(SCHEMAS[key], dataset)
    batch.is_loaded = bool(datasets)
    st.session_state["batch"] = batch
    for offer in batch.offers:
        if offer.datasets:
            asking.remember(offer)
    if datasets:
        st.session_state[KIND] = batch.offers[0].survey.kind


def uploader(
    label: str, place: str, takes: Sequence[Schema], *, adds: bool = False, then: Any = ()
) -> None:
    """`then` goes into the session's state once files have arrived."""
    key = f"files {place} {adds} {st.session_state.get('uploads')}"

    def uploaded() -> None:
        if files := st.session_state[key]:
            _take([Offer(file.getvalue(), file.name) for file in files], takes, adds)
            st.session_state.update(then)

    help = _("CSV, text or a workbook, up to 20 MB. It stays in memory, never on the disk.")
    look: Any = {"max_upload_size": MOST_BYTES // 2**20, "disabled": adds and not _own(takes)}
    st.file_uploader(label, _FILE_TYPES, True, key, help, uploaded, **look)


def awaits_answers() -> bool:
    """Whether the files that arrived last are not loaded yet."""
    batch: Batch | None = st.session_state.get("batch")
    return batch is not None and not batch.is_loaded


def _sources(schema: Schema, takes: Sequence[Schema]) -> None:
    offered, can_add = examples.examples_of(schema), bool(_own(takes))
    names = [_("Upload"), _("Add to my data"), _("Paste"), *([_("Examples")] if offered else [])]
    upload, add, paste, *example = st.tabs(names)
    text_key = f"pasted {schema.key}"

    def pasted(adds: bool) -> None:
        content = st.session_state[text_key].encode(errors="replace")
        _take([Offer(content, _("Pasted cells"))], takes, adds)

    with upload, st.container(horizontal=True, vertical_alignment="center"):
        label = _("One file or several, in place of the loaded data of their kind")
        uploader(label, schema.key, takes)
        template_button(schema)
    with add:
        uploader(
            _("Further results, once data of your own are loaded"), schema.key, takes, adds=True
        )
    with paste:
        help = _("Copy the cells from a spreadsheet, headings included.")
        look: Any = {"placeholder": _(schema.template), "persist_state": "session", "help": help}
        st.text_area(_("Cells"), key=text_key, **look)
        with st.container(horizontal=True):
            st.button(_("Read the pasted cells"), on_click=pasted, args=(False,))
            st.button(_("Add them to my data"), on_click=pasted, args=(True,), disabled=not can_add)
    for entry in offered:
        with example[0]:
            example_button(entry)
