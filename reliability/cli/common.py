"""Reading files and printing results, the same way for every subcommand."""

import argparse
import json
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from reliability.analyses.finding import Finding, formatted
from reliability.errors import InputError, require
from reliability.numerics import Progress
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
    "counts": (
        ["interval", "lengths", "at", "running"],
        "what a column of failures beside times counts",
    ),
}
_FOR_EVERY_KIND = ("sheet", "encoding", "decimal", "blanks", "last-row")
FOR_PASS_FAIL = ("dates", "one-means", "rows", "temperature-unit")
FOR_EVENTS = ("times", "counts", "unused")


def whole(text: str) -> int:
    """An argument's type: a whole number, 0 or more."""
    if (value := int(text)) < 0:
        raise ValueError
    return value


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of a summary")


def add_reading(parser: argparse.ArgumentParser, schemas: list[Schema], *questions: str) -> None:
    group = parser.add_argument_group("reading the file", "Needed only where a file is unclear.")
    keys = ", ".join(dict.fromkeys(column.key for schema in schemas for column in schema.columns))
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="KEY=HEADING",
        help=f"name a column by heading or #number; KEY= ignores it. Keys: {keys}",
    )
    for key in _FOR_EVERY_KIND + questions:
        group.add_argument(f"--{key}", choices=_ANSWERS[key][0], help=_ANSWERS[key][1])


def content(path: str, most: int = MOST_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def load(path: str, schema: Schema, options: argparse.Namespace) -> Dataset:
    return load_any(path, [schema], options)[schema.key]


def load_any(path: str, schemas: list[Schema], options: argparse.Namespace) -> dict[str, Dataset]:
    """Read a file as the kind of data whose columns it has, and say how on standard error."""
    require(all("=" in pair for pair in options.column), "Write --column as KEY=HEADING.")
    given = {key: getattr(options, key.replace("-", "_"), None) for key in _ANSWERS}
    answers = {key: answer for key, answer in given.items() if answer}
    choices = Choices(answers, dict(pair.split("=", 1) for pair in options.column))
    schema, reading = read_any(content(path), Path(path).name, schemas, choices)
    set_aside = [f"Row {row} set aside: {reason}." for row, reason in reading.dataset.set_aside]
    print(*reading.dataset.notes, *InputError(*set_aside).lines, sep="\n", file=sys.stderr)
    return {schema.key: reading.dataset}


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """A percentage on a terminal, wiped at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    try:
        yield lambda done: print(f"\r{done:4.0%}", end="", file=sys.stderr)
    finally:
        print("\r    \r", end="", file=sys.stderr)


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(_strict(result), indent=2, allow_nan=False))


def _strict(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_finding(finding: Finding, *titles: str) -> None:
    """With the named tables, or all of them."""
    warnings = (f"Warning: {warning}" for warning in finding.warnings)
    print(*filter(None, [finding.headline, finding.detail, *warnings]), sep="\n")
    for title in titles or finding.tables:
        print(f"\n{title}\n{formatted(finding.tables[title]).to_string(index=False)}")
    print()
