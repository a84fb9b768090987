"""Reading files, the same way for every command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from reliability.errors import InputError, require
from reliability.language import _
from reliability.tables.reader import read_any
from reliability.tables.schema import Dataset, Schema
from reliability.tables.sheet import MOST_BYTES, Choices, Question

_ANSWERS = {
    "sheet": "the sheet to read, or all",
    "table": "the row of the headings of the table to read, or all",
    "encoding": "the text encoding, such as cp949",
    "decimal": "point comma",
    "dates": "dmy mdy ymd",
    "month": "1 10",
    "blanks": "above unnamed",
    "dashes": "zero skip",
    "hidden": "skip use",
    "last-row": "total data",
    "totals": "ignore",
    "above": "ignore",
    "titles": "item lot characteristic system source ignore",
    "across": "failed passed",
    "fractions": "failed passed beside",
    "split": "modes one",
    "shares": "percent fraction",
    "running": "each all",
    "rising": "running own",
    "units": "same new",
    "visits": "new cumulative",
    "failed-at": "exact found",
    "mode-rows": "same more",
    "ages": "dates column",
    "quantity": "tested",
    "one-means": "pass fail",
    "rows": "rounds alike",
    "temperature": "firing storage",
    "temperature-unit": "C K F",
    "times": "cumulative gaps",
    "counts": "interval lengths at running runs",
    "sums": "times other",
    "duplicates": "add",
    "inexact": "figure skip",
}
_FREE = ("sheet", "table", "encoding")
_FOR_EACH = {
    "unused": "[#NUMBER=]ROLE: what an unknown column is; ignore alone serves for all",
    "word": "WORD=failure|end|start|ignore: what a word in the column of events means",
    "same": "which column of a later table has a heading that changed",
    "skip": "leave out a table that lacks a column",
}


def add_reading(parser: argparse.ArgumentParser, schemas: Sequence[Schema]) -> None:
    about = "Needed only where a file is unclear: the message then names the flag."
    group = parser.add_argument_group("reading the file", about)
    keys = ", ".join(dict.fromkeys(column.key for schema in schemas for column in schema.columns))
    help = f"name a column by heading or #number; KEY= ignores it. Keys: {keys}"
    group.add_argument("--column", action="append", default=[], metavar="KEY=HEADING", help=help)
    for key, text in _ANSWERS.items():
        how: Any = {"help": text} if key in _FREE else {"choices": text.split()}
        group.add_argument(f"--{key}", **how)
    for key, help in _FOR_EACH.items():
        group.add_argument(f"--{key}", action="append", default=[], help=help)


def flag_for(question: Question) -> str:
    subject = f"{question.subject}=" if question.subject else ""
    return f"--{question.key} {' | '.join(subject + option for option in question.options)}"


def content(path: str, most: int = MOST_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(most + 1)
    except OSError as error:
        raise InputError(_("Cannot read {path}: {why}.", path=path, why=error.strerror)) from None


def write(path: str, content: bytes) -> None:
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(_("Cannot write {path}: {why}.", path=path, why=error.strerror)) from None


def load(
    path: str, schemas: Sequence[Schema], options: argparse.Namespace, beside: Sequence[Schema] = ()
) -> dict[str, Dataset]:
    """Read a file as the kind of data whose columns it has, and say how on standard error."""
    require(all("=" in pair for pair in options.column), "Write --column as KEY=HEADING.")
    given = {key: getattr(options, key.replace("-", "_")) for key in _ANSWERS}
    answers = {key: answer for key, answer in given.items() if answer}
    for key in _FOR_EACH:
        for subject, _equals, answer in (text.rpartition("=") for text in getattr(options, key)):
            answers[f"{key} {subject.casefold() if key == 'word' else subject}".strip()] = answer
    choices = Choices(answers, dict(pair.split("=", 1) for pair in options.column))
    datasets = read_any(content(path), Path(path).name, schemas, choices, beside)[1].datasets
    notes = dict.fromkeys(note for dataset in datasets.values() for note in dataset.how_read)
    print(InputError(*notes), file=sys.stderr)
    return datasets
