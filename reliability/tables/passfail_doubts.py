"""Columns of pass/fail records that are unknown, or that could mean two things."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from reliability.language import N_, Words, _
from reliability.tables import doubts, inspection_doubts, unused
from reliability.tables.counts import steps_of, tested_and_failed
from reliability.tables.grid import SAMPLE, Field, Grid
from reliability.tables.headings import MENTIONS_TOTAL, MODE, mode_column, name_and_unit
from reliability.tables.passfail_columns import COLUMNS
from reliability.tables.reshaping.crosstab import UNIT
from reliability.tables.reshaping.running import groups_of
from reliability.tables.sheet import as_text, quoted
from reliability.tables.words import outcome_of

_COLUMNS = {column.key: column for column in COLUMNS}
_STOCK = re.compile(r"qty|quantity|수량|anzahl", re.I)


def account_for(grid: Grid) -> None:
    inspection_doubts.notation(grid)
    _mode_names(grid)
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
    inspection_doubts.same_units(grid)


def _counts(grid: Grid, field: Field) -> None:
    named, own = grid.named, np.nan_to_num(field.values)
    tested, failed = tested_and_failed(grid)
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
    steps = {field.key: steps_of(grid, field.values) for field in counts}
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


def _mode_names(grid: Grid) -> None:
    """A row for each mode may repeat the rounds tested."""
    for field in grid.fields:
        if field.key.casefold() == MODE + "mode" and not field.holds_counts:
            field.column = _COLUMNS["mode_name"]
    named = grid.named
    if not {"mode_name", "tested"} <= set(named) or "result" in named:
        return
    keys = [named[key].texts for key in ("age", "test_date", "tested") if key in named]
    rows = pd.DataFrame([groups_of(grid)[:SAMPLE], *keys]).T
    if (again := rows.duplicated().to_numpy() & (named["tested"].values > 1)).any():
        text = N_(
            "Row {row} repeats the rounds tested, with another mode. Are they the same rounds?"
        )
        options = Words(same="Yes: count them once", more="No: they are further rounds")
        grid.ask("mode-rows", _(text, row=grid.lines[again.argmax()]), options)
