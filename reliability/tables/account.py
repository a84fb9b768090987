"""What a reading has assumed, set aside, found wrong and asked."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from reliability.language import _
from reliability.tables.sheet import Question, ReadError, in_row, place_of


@dataclass(kw_only=True)
class Account:
    answers: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    set_aside: list[tuple[int, str]] = field(default_factory=list)
    problems: list[tuple[int, str]] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)

    def ask(self, key: str, text: str, options: Mapping[str, str], subject: str = "") -> str | None:
        """The user's answer; without one the question is put at the `finish`.

        An answer to the bare `key` serves every subject.
        """
        question = Question(key, text, options, subject)
        answer = self.answers.get(question.name) or self.answers.get(key, "")
        if answer not in options:
            self.questions.setdefault(question.name, question)
            return None
        self.notes.append(_("{question} Answer: {answer}.", question=text, answer=options[answer]))
        return answer

    def absorb(self, other: "Account") -> None:
        self.notes += other.notes
        self.set_aside += other.set_aside
        self.problems += other.problems
        self.questions = other.questions | self.questions

    def finish(self) -> None:
        if self.problems or self.questions:
            problems = sorted(
                dict.fromkeys(self.problems), key=lambda problem: place_of(problem[0])
            )
            error = ReadError(
                *(in_row(*p) for p in problems), questions=(*self.questions.values(),)
            )
            error.rows = {place_of(line) for line, _cause in problems}
            raise error
