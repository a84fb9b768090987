"""Files that arrive together: each is read with its own answers, and all are loaded or none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from uuid import uuid4

from reliability.language import _
from reliability.tables.account import Account
from reliability.tables.adding import added
from reliability.tables.reader import kinds_that_fit, read_any
from reliability.tables.schema import Dataset, Schema
from reliability.tables.sheet import Choices, Question, ReadError, Survey

_OF_ONE_FILE = (
    "totals",
    "last-row",
    "above",
    "hidden",
    "repeats",
    "sheet",
    "table",
    "skip",
    "same",
    "other-units",
)
"""Answers that say nothing of the next file, whatever its headings."""


@dataclass(eq=False)
class Offer:
    """A file, kept so that it can be read again with the user's answers."""

    content: bytes
    name: str
    answers: dict[str, str] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)
    survey: Survey = field(default_factory=Survey)
    datasets: dict[str, Dataset] = field(default_factory=dict)
    """By kind; none until it has been read whole."""
    error: ReadError | None = None
    first_headings: tuple[str, ...] = ()
    """As they were read before any answer."""
    key: str = field(default_factory=lambda: uuid4().hex)

    @property
    def dataset(self) -> Dataset | None:
        return self.datasets.get(self.survey.kind)

    def read(self, schemas: Sequence[Schema]) -> None:
        schemas = [s for s in schemas if s.key == self.answers.get("kind")] or schemas
        self.datasets = {}
        try:
            choices = Choices(self.answers, self.columns)
            _schema, reading = read_any(self.content, self.name, schemas, choices)
        except ReadError as error:
            self.survey = error.survey
            self.stop_at(error)
        else:
            self.datasets, self.survey = reading.datasets, reading.survey
        self.first_headings = self.first_headings or self.survey.headings
        if len(schemas) > 1 and len(kinds_that_fit(self.survey, schemas)) > 1:
            self.datasets = {}
            self.stop_at(ReadError(questions=(kind_question(schemas),)))

    def stop_at(self, error: ReadError | None) -> None:
        answered = {name: q for name, q in self.asked.items() if name in self.answers}
        self.error = error
        self.asked = answered | {q.name: q for q in (error.questions if error else ())}

    def answer(self, name: str, value: str) -> None:
        if name in ("kind", "sheet", "encoding"):  # the columns may now be others
            self.columns = {}
            self.answers = {k: v for k, v in self.answers.items() if "#" not in k + v}
        self.answers[name] = value

    @property
    def lasting_answers(self) -> dict[str, str]:
        return {k: v for k, v in self.answers.items() if k.split()[0] not in _OF_ONE_FILE}

    def answer_like(self, earlier: "Offer") -> None:
        self.answers, self.columns = self.answers | earlier.lasting_answers, dict(earlier.columns)
        self.asked |= {k: q for k, q in earlier.asked.items() if k in earlier.lasting_answers}


def kind_question(schemas: Sequence[Schema]) -> Question:
    return Question("kind", _("What kind of data is this?"), {s.key: _(s.title) for s in schemas})


@dataclass
class Batch:
    """`base` holds the data that the files are added to, by kind."""

    offers: list[Offer]
    schemas: Sequence[Schema]
    base: Mapping[str, Dataset] = field(default_factory=dict)
    is_loaded: bool = False

    def datasets(self) -> dict[str, Dataset]:
        """By kind. Empty while any file has an error or an open question."""
        result: dict[str, Dataset] = {}
        for offer in self.offers:
            if not offer.datasets:
                continue
            try:
                for schema in self.schemas:
                    if new := offer.datasets.get(schema.key):
                        old = result.get(schema.key) or self.base.get(schema.key)
                        account = Account(answers=offer.answers)
                        result[schema.key] = added(old, new, schema, account) if old else new
            except ReadError as error:
                offer.stop_at(error)
            else:
                offer.stop_at(None)
        return {} if any(offer.error for offer in self.offers) else result
