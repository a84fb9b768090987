import os
import random

from reliability.tables.passfail import PASS_FAIL
from reliability.tables.reader import read
from reliability.tables.sheet import Choices, ReadError
from tests.tables import layouts


def truthful(question):
    """What the writer of those layouts would answer."""
    if question.key == "unused":
        return (
            "mode"
            if "Kesken" in question.text
            else "tested"
            if "Ammuttu" in question.text
            else "ignore"
        )
    return {
        "titles": "ignore",
        "rising": "running",
        "running": "each",
        "split": "modes",
        "fractions": "failed",
        "dashes": "zero",
        "units": "new",
    }.get(question.key)


def outcome(content):
    """The table, after truthful answers; None if it is refused."""
    answers = {}
    while True:
        try:
            frame = read(content, "file", PASS_FAIL, Choices(answers)).dataset.frame
        except ReadError as error:
            new = {q.name: truthful(q) for q in error.questions if truthful(q) in q.options}
            if not new:
                return None
            answers |= new
        else:
            return sorted(
                map(tuple, frame.filter(["lot", "age", "tested", "failed"]).to_numpy().tolist())
            )


def test_any_mix_of_layouts_gives_the_known_table_or_none():
    runs, read_well = int(os.environ.get("LAYOUT_RUNS", 300)), 0
    for seed in range(runs):
        rng = random.Random(seed)
        table = layouts.known_table(rng)
        book = layouts.sheets(rng, table)
        result = outcome(layouts.written(rng, book))
        assert result in (sorted(table), None), (seed, book)
        read_well += result is not None
    assert read_well > 0.9 * runs
