"""Reading files, the same way for every command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from reliability.errors import InputError, require
from reliability.language import _
from reliability.tables.reader import Dataset, Schema, read_any
from reliability.tables.sheet import MOST_BYTES, Choices

_ANSWERS: dict[str, tuple[list[str] | None, str]] = {
    "sheet": (None, "the sheet to read"),
    "encoding": (None, "the text encoding, such as cp949"),
    "decimal": (["point", "comma"], "the decimal mark in numbers such as 1,250"),
    "blanks": (["above", "unnamed"], "what a blank name, age or date means"),
    "last-row": (["total", "data"], "what a last row that equals the sums is"),
    "dates": (["dmy", "mdy", "ymd"], "the order of day, month and year"),
    "one-means": (["pass", "fail"], "what 1 means in a column of results"),
    "rows": (["rounds", "alike"], "each row is one round, or its rounds all had its result"),
    "temperature-unit": (["C", "K", "F"], "the unit of the temperatures"),
    "times": (["cumulative", "gaps"], "what a column of failure times holds"),
    "unused": (["ignore"], "an unknown column that might name systems or count failures"),
    "counts": (["interval", "lengths", "at", "running"], "what failures beside times count"),
}


def add_reading(parser: argparse.ArgumentParser, schemas: Sequence[Schema]) -> None:
    group = parser.add_argument_group("reading the file", "Needed only where a file is unclear.")
    keys = ", ".join(dict.fromkeys(column.key for schema in schemas for column in schema.columns))
    help = f"name a column by heading or #number; KEY= ignores it. Keys: {keys}"
    group.add_argument("--column", action="append", default=[], metavar="KEY=HEADING", help=help)
    for key, (choices, help) in _ANSWERS.items():
        group.add_argument(f"--{key}", choices=choices, help=help)


def content(path: str, most: int = MOST_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise InputError(_("Cannot read {path}: {why}.", path=path, why=error.strerror)) from None


def load(path: str, schemas: Sequence[Schema], options: argparse.Namespace) -> dict[str, Dataset]:
    """Read a file as the kind of data whose columns it has, and say how on standard error."""
    require(all("=" in pair for pair in options.column), "Write --column as KEY=HEADING.")
    given = {key: getattr(options, key.replace("-", "_")) for key in _ANSWERS}
    answers = {key: answer for key, answer in given.items() if answer}
    choices = Choices(answers, dict(pair.split("=", 1) for pair in options.column))
    schema, reading = read_any(content(path), Path(path).name, list(schemas), choices)
    print(InputError(*reading.dataset.how_read), file=sys.stderr)
    return {schema.key: reading.dataset}
