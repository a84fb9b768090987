"""Columns of pass/fail records that are unknown, or that could mean two things."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.tables import doubts, unused
from reliability.tables.grid import SAMPLE, Field, Grid
from reliability.tables.headings import MENTIONS_TOTAL, MODE, mode_column, name_and_unit
from reliability.tables.passfail_columns import COLUMNS
from reliability.tables.reshaping.crosstab import UNIT
from reliability.tables.reshaping.running import groups_of, order_of
from reliability.tables.sheet import ReadError, as_text, quoted
from reliability.tables.words import outcome_of

_COLUMNS = {column.key: column for column in COLUMNS}
_STOCK = re.compile(r"qty|quantity|수량|anzahl", re.I)
_SAME_UNITS = re.compile(
    r"\bsame\b|each visit|newly|new fail|at risk|still|동일|같은|신규|잔존", re.I
)


def account_for(grid: Grid) -> None:
    _censoring_notation(grid)
    doubts.temperature(grid)
    doubts.lot_numbers(grid)
    named = grid.named
    if not (
        {"failed", "passed", "result", "failed_share", "passed_share"} & set(named)
        or any(f.is_mode for f in grid.fields)
        or "critical" in named
    ):
        return
    doubts.void_rows(grid)
    for field in list(unused.loose(grid)):
        if field.holds_counts:
            _counts(grid, field)
        elif not unused.is_harmless(field):
            _words(grid, field)
    _stock_or_sample(grid)
    _unmarked_running_totals(grid)
    _same_units(grid)


def refuse_inspections() -> ReadError:
    return ReadError(
        _(
            "These are repeated inspections of the same units. Shelfwise cannot fit those yet: "
            "read as new rounds, they would give too high a bound."
        )
    )


def _censoring_notation(grid: Grid) -> None:
    """A round that worked is censored on the right, and one that failed on the left."""
    named, words = grid.named, None
    if "left" in named and "right" in named and "age" not in named:
        left, right = named["left"], named["right"]
        opens = [as_text(c).casefold() in ("", "0", "na", "*", "-") for c in left.cells]
        closes = [
            as_text(c).casefold() not in ("", "inf", "na", "*", "-", "∞") for c in right.cells
        ]
        if opens != closes:
            raise refuse_inspections()
        words = ["left" if failed else "right" for failed in opens]
        left.cells = [b if failed else a for a, b, failed in zip(left.cells, right.cells, opens)]
        left.column, left.vague, result = _COLUMNS["age"], False, right
    elif result := named.get("censoring"):  # type: ignore[assignment]
        words = [
            re.sub(r"[ -]?censored|[ -]?중도절단", "", as_text(cell).casefold())
            for cell in result.cells
        ]
        if set(words) & {"interval", "exact"}:
            raise refuse_inspections()
        words = (
            words if set(words) <= {"left", "right", "l", "r", "좌", "우", "좌측", "우측"} else None
        )
    if words and result:
        result.cells = ["fail" if word[0] in "l좌" else "pass" for word in words]
        result.column, result.settled = _COLUMNS["result"], True
        grid.answers = {**grid.answers, "rows": "alike"} if "tested" in named else grid.answers
        grid.notes.append(_("Censored on the left is read as failed, and on the right as passed."))
    for field in grid.fields:
        field.column = None if field.key in ("left", "right", "censoring") else field.column


def _tested_and_failed(grid: Grid) -> tuple[np.ndarray | None, np.ndarray | None]:
    values = {key: np.nan_to_num(field.values) for key, field in grid.named.items()}
    parts = [
        values[key]
        for key in values
        if key.startswith(MODE) or key in ("critical", "major", "minor")
    ]
    failed, tested = (
        values.get("failed", np.sum(parts, axis=0) if parts else None),
        values.get("tested"),
    )
    if "passed" in values and tested is not None and failed is None:
        failed = tested - values["passed"]
    if "passed" in values and tested is None and failed is not None:
        tested = failed + values["passed"]
    return tested, failed


def _counts(grid: Grid, field: Field) -> None:
    named, own = grid.named, np.nan_to_num(field.values)
    tested, failed = _tested_and_failed(grid)
    if not unused.could_count(grid, field) or not own.any():
        return
    if tested is None:
        return _counts_beside_single_rounds(grid, field, failed)
    # Under a heading that we do not know, the failures may be those of one mode.
    total = named.get("failed") or named.get("passed")
    only_modes, roles = not total or total.settled, {}
    known = [tested] if failed is None else [tested, tested - failed]
    if failed is not None and (not only_modes or field.says(MENTIONS_TOTAL)):
        known.append(failed)
    if any(np.array_equal(own, each) or np.array_equal(own, each.cumsum()) for each in known):
        return
    if (own <= tested).all() and failed is None:
        roles["failed"] = _("The rounds that failed")
    elif (
        failed is not None
        and (own + failed <= tested).all()
        and (only_modes or (own > failed).any())
        and "failed_share" not in named
    ):
        roles["mode"] = _("More rounds that failed, in another way")
    vague = "tested" in named and (named["tested"].vague or named["tested"].says(unused.PLANNED))
    if (
        own.all()
        and (failed is None or (own >= failed).all())
        and "tested" in named
        and not named["tested"].settled
        and (vague or ((own <= tested).all() and "mode" not in roles))
    ):
        roles = {"tested": _("The rounds tested"), **roles}
    text = N_("The column {column} could hold counts. What are they?")
    if not roles and (own <= tested).all() and (own > failed).any():
        text = N_(
            "The column {column} could count further rounds, such as a retest. If they matter, "
            "give them rows of their own."
        )
    elif not roles:
        return
    _give(grid, field, unused.ask_role(grid, field, text, roles))


def _counts_beside_single_rounds(grid: Grid, field: Field, failed: np.ndarray | None) -> None:
    own = field.values[np.isfinite(field.values)]
    names_rounds = len(set(own)) == len(own) > 20 or (
        field.says(doubts.IDENTITY) and "number of" not in field.heading.casefold()
    )
    if any(other.heading == UNIT for other in grid.fields):  # each cell was one round
        return
    if grid.answers.get("rows") == "rounds" or own.max() >= 1000 or names_rounds:
        return
    if failed is None or failed.max() <= 1:
        roles = {"tested": _("The rounds tested")} if own.all() else {}
        roles |= {"failed": _("The rounds that failed")} if failed is None else {}
        text = N_("Is each row one round? The column {column} could hold counts. What are they?")
        _give(grid, field, unused.ask_role(grid, field, text, roles) if roles else None)


def _give(grid: Grid, field: Field, role: str | None) -> None:
    named = grid.named
    if role == "mode":
        field.column = mode_column(field.parts[-1] if field.parts else field.heading)
        if "passed" in named and "tested" in named and "failed" not in named:
            grid.problems.append(
                (grid.lines[0], _("a further mode of failure cannot be added to a count of passes"))
            )
        elif total := named.get("failed"):
            total.column = mode_column(total.heading)
    elif role:
        if role in named:
            named[role].leave_out()
        field.column = _COLUMNS[role]


def _words(grid: Grid, field: Field) -> None:
    named, counts = grid.named, Counter(field.texts)
    if set(map(outcome_of, counts)) == {"pass", "fail"}:
        if (
            "result" in named
            and not {"failed", "passed"} & set(named)
            and list(map(outcome_of, field.texts)) != list(map(outcome_of, named["result"].texts))
        ):
            _second_outcome(grid, field)
    else:
        doubts.groups(grid, field, _COLUMNS)


def _second_outcome(grid: Grid, field: Field) -> None:
    result, text = grid.named["result"], N_("The column {column} holds results too. Which count?")
    roles = Words(result="These, in place of the others", both="Both: a round must pass each")
    if (role := unused.ask_role(grid, field, text, roles)) == "both":
        fails = {cell for cell in set(field.cells) if outcome_of(as_text(cell)) != "pass"}
        result.cells = [b if b in fails else a for a, b in zip(result.cells, field.cells)]
    else:
        _give(grid, field, role)


def _stock_or_sample(grid: Grid) -> None:
    field = grid.named.get("tested")
    if (
        field
        and field.vague
        and not field.settled
        and not grid.questions
        and field.says(_STOCK)
        and np.median(np.nan_to_num(field.values)) > 300
    ):
        text = N_(
            "Is {column} the rounds tested? If it is the stock, add a column of the rounds tested."
        )
        grid.ask(
            "quantity", _(text, column=quoted(field.heading)), Words(tested="They were all tested")
        )


def _steps(grid: Grid, values: np.ndarray) -> np.ndarray:
    """From each row to the next older one of its lot; NaN for a lot's first."""
    order, groups = order_of(grid), groups_of(grid)
    return pd.Series(values).iloc[order].groupby(groups[order]).diff().sort_index().to_numpy()


def _unmarked_running_totals(grid: Grid) -> None:
    """Counts that only ever rise may be running totals under a word that we do not know."""
    counts = [
        field for field in grid.of_kind("count") if field.key in ("tested", "failed", "passed")
    ]
    if (
        len(counts) < 2
        or not 3 < len(grid.lines) <= SAMPLE
        or any(field.is_running for field in counts)
    ):
        return
    steps = {field.key: _steps(grid, field.values) for field in counts}
    whole = steps.get("tested", np.sum(list(steps.values()), axis=0))
    if (
        (whole > 0).sum() < 3
        or (whole <= 0).any()
        or any((own < 0).any() or (own > whole).any() for own in steps.values())
    ):
        return
    if all(len(field.parts) > 1 or len(name_and_unit(field.heading)[1]) > 6 for field in counts):
        text = _(
            "The counts in {column} only ever rise. Are they running totals?",
            column=quoted(" ".join(counts[0].parts)),
        )
        if (
            grid.ask(
                "rising",
                text,
                Words(
                    running="Yes: each includes the rows before", own="No: each row is its own test"
                ),
            )
            == "running"
        ):
            for field in counts:
                field.parts += ("cumulative",)
    else:
        grid.notes.append(
            _("The counts only ever rise. They are read as each row's own, not as running totals.")
        )


def _same_units(grid: Grid) -> None:
    if len(grid.lines) < 3 or not (_counted_again(grid) or _named_again(grid)):
        return
    text = _(
        "Were the same units inspected again at each age, or were new rounds tested each time?"
    )
    if grid.ask("units", text, Words(same="The same units", new="New rounds each time")) == "same":
        raise refuse_inspections()


def _counted_again(grid: Grid) -> bool:
    tested, failed = _tested_and_failed(grid)
    counts = grid.of_kind("count")
    if tested is None or failed is None or len(grid.lines) > SAMPLE:
        return False
    if len({field.is_running for field in counts}) > 1:
        return True
    fewer, more = -_steps(grid, tested), _steps(grid, failed)
    before = (failed - more)[np.isfinite(more)]
    survivors = np.array_equal(fewer[np.isfinite(more)], before) and np.count_nonzero(before) > 1
    texts = [
        *(part for field in counts for part in field.parts),
        *(t for title in set(grid.titles) for t in title),
    ]
    hinted = any(map(_SAME_UNITS.search, texts)) or any(
        " " in name_and_unit(f.heading)[1] for f in counts if f.key != "tested"
    )
    steady = not (np.abs(fewer) > 0).any() and not (more < 0).any()
    return bool(
        survivors
        or (hinted and (steady or ((fewer[np.isfinite(more)] >= before).all() and before.any())))
    )


def _named_again(grid: Grid) -> bool:
    """One row for each unit and visit: a unit comes back, but never works again once it failed."""
    result = grid.named.get("result") or grid.named.get("failed")
    names = [
        f for f in grid.fields if not f.column and (f.heading == UNIT or f.says(doubts.IDENTITY))
    ]
    if not (result and names) or "tested" in grid.named:
        return False
    rows = pd.DataFrame(
        {
            "group": groups_of(grid),
            "name": map(as_text, names[0].cells),
            "word": map(as_text, result.cells),
        }
    )
    rows = rows.iloc[order_of(grid)]
    rows["word"] = rows.word.map({word: outcome_of(word) for word in set(rows.word)})
    changes = (
        (rows.word != rows.groupby(["group", "name"]).word.shift())
        .groupby([rows.group, rows.name])
        .sum()
    )
    recovered = (rows.word == "pass") & (rows.groupby(["group", "name"]).word.shift() == "fail")
    return len(changes) < len(rows) / 1.5 and changes.max() <= 2 and not recovered.any()
