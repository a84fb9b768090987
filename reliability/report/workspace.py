"""All data and settings as one JSON file. Every later release must open what this one saves."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from typing import Any

from reliability import __version__
from reliability.analyses.settings import Settings
from reliability.errors import InputError, require
from reliability.tables.events import EVENTS
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.rates import COUNTS, ESTIMATES
from reliability.tables.reader import Dataset, Origin, from_columns
from reliability.validated import Validated, json_object

FORMAT, VERSION = "shelfwise-workspace", 2
MOST_BYTES = 100 * 2**20
SCHEMAS = {schema.key: schema for schema in (PASS_FAIL, EVENTS, COUNTS, ESTIMATES)}
_ABOUT = ("name", "unit", "origin", "checksum", "notes", "set_aside")


@dataclass(frozen=True)
class Workspace:
    datasets: dict[str, Dataset]
    settings: Settings = field(default_factory=Settings)


class _SavedTable(Validated):
    name: str
    unit: str
    origin: Origin
    checksum: str
    notes: tuple[str, ...]
    set_aside: tuple[tuple[int, str], ...]
    digest: str
    """Of the columns, so that a changed figure does not pass under the source's checksum."""
    columns: dict[str, list[int | float | str]]


class _Saved(Validated):
    format: str
    version: int
    saved_by: str
    settings: Settings
    datasets: dict[str, _SavedTable]


def _digest(columns: dict[str, list[Any]]) -> str:
    """The same for 5 and 5.0, and in any order of columns, as other tools may rewrite JSON."""
    plain = {
        key: [c if isinstance(c, str) else float(c) for c in cells]
        for key, cells in columns.items()
    }
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()


def save(workspace: Workspace) -> bytes:
    tables = {}
    for key, dataset in workspace.datasets.items():
        columns = dataset.frame.to_dict("list")
        about = {name: getattr(dataset, name) for name in _ABOUT}
        tables[key] = about | {"digest": _digest(columns), "columns": columns}
    settings = workspace.settings.model_dump(mode="json")
    content = {
        "format": FORMAT,
        "version": VERSION,
        "saved_by": __version__,
        "settings": settings,
        "datasets": tables,
    }
    return json.dumps(content, allow_nan=False).encode()


def load(content: bytes) -> Workspace:
    require(len(content) <= MOST_BYTES, f"A workspace may be at most {MOST_BYTES // 2**20} MB.")
    values = json_object(content)
    require(values.get("format") == FORMAT, "The file is not a Shelfwise workspace.")
    version = values.get("version")
    require(type(version) is int and version > 0, "The workspace is damaged: it has no version.")
    require(
        values["version"] <= VERSION,
        f"The workspace has format version {version}, from a newer Shelfwise. This one opens "
        f"versions up to {VERSION}. Update Shelfwise to open it.",
    )
    try:
        saved = _Saved(**values)
        settings = _from_version_1(saved.settings) if version == 1 else saved.settings
        return Workspace(
            {key: _dataset(key, table) for key, table in saved.datasets.items()}, settings
        )
    except (InputError, OverflowError) as error:
        raise InputError("The workspace is damaged.", *getattr(error, "problems", ())) from None


def _from_version_1(settings: Settings) -> Settings:
    """It advised on lots at their last test, and fitted rates by moments unless told otherwise."""
    if "method" not in settings.rates.model_fields_set:
        settings = settings.changed("rates.method", "moments")
    return settings.changed("lots.as_of", "last_test")


def _dataset(key: str, table: _SavedTable) -> Dataset:
    require(key in SCHEMAS, f"Unknown kind of data {key!r}.")
    require(
        _digest(table.columns) == table.digest,
        f"The table '{table.name}' has changed since it was saved.",
    )
    dataset = from_columns(table.columns, SCHEMAS[key], table.name, table.unit)
    return replace(dataset, **{name: getattr(table, name) for name in _ABOUT})
