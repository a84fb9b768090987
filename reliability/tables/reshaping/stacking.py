"""Several sheets or blocks become one grid. None that holds results is dropped unnamed."""

from dataclasses import replace

import numpy as np

from reliability.language import N_, Words, _
from reliability.tables.account import Account
from reliability.tables.grid import Field, Grid
from reliability.tables.headings import MENTIONS_TOTAL, name_and_unit
from reliability.tables.naming import Namer
from reliability.tables.reshaping.labels import statements
from reliability.tables.reshaping.titles import DEFAULT_NAME, UNEXPLAINED
from reliability.tables.reshaping.totals import counts_of
from reliability.tables.sheet import as_text, quoted

ALL = "all"


def is_whole(grid: Grid, namer: Namer) -> bool:
    return bool(grid.lines or grid.problems) and not namer.lacks(grid.fields)


def stacked(grids: list[Grid], namer: Namer) -> Grid:
    account = Account(answers=namer.answers)
    model = next((grid for grid in grids if is_whole(grid, namer)), None)
    if not model:
        return max(grids, key=lambda grid: (len(grid.named), len(grid.lines)))
    kept = [grid for grid in grids if grid.lines and _belongs(grid, model, namer, account)] or [
        model
    ]
    kept = [grid for grid in kept if not _is_summary(grid, kept)] or kept
    if len({grid.sheet.name for grid in kept}) > 1:
        kept = _of_the_sheets(kept, namer, account)
    if len({_layout(grid) for grid in kept}) > 1 or _repeats(kept):
        kept = _of_the_tables(kept, account)
    result = _joined(kept) if len(kept) > 1 else kept[0]
    for grid in grids:
        if grid not in kept and grid.sheet.name in {other.sheet.name for other in kept}:
            beside = {line for other in kept for line in other.lines} & set(grid.lines)
            why = N_("part of another table, which is a summary or holds no results")
            result.set_aside += [(line, why) for line in grid.lines if line not in beside]
            if beside:
                result.notes.append(
                    _(
                        "The table beside it, from {heading}, is not used.",
                        heading=quoted(grid.fields[-1].heading),
                    )
                )
    result.absorb(account)
    return result


def _where(grid: Grid) -> str:
    block = grid.blocks[0]
    line = block.sheet.lines[block.heading_rows.start]
    return f"{line}:{grid.fields[0].number}" if block.sheet.left else f"{line}"


def _own(grid: Grid) -> list[Field]:
    return [field for field in grid.fields if field.sources and (field.parts or any(field.texts))]


def _belongs(grid: Grid, model: Grid, namer: Namer, account: Account) -> bool:
    """A table with most of the first one's headings, or with its shape, is asked about."""
    own, theirs = _own(grid), _own(model)
    if set(grid.named) >= set(model.named) and not namer.lacks(grid.fields):
        return True
    alike = len({field.heading for field in own} & {field.heading for field in theirs})
    has_counts = any(field.column and field.column.adds_up for field in own)
    resembles = alike >= max(len(theirs) / 2, 2) and (has_counts or len(own) == len(theirs))
    same_shape = [f.holds_counts for f in own] == [f.holds_counts for f in theirs]
    if not (resembles or (same_shape and len(own) > 2)):
        return not namer.lacks(grid.fields)
    unknown = [
        field
        for field in own
        if not field.column and field.heading not in {f.heading for f in theirs}
    ]
    wanted = [field for field in theirs if field.column and field.key not in grid.named]
    if not unknown and not namer.lacks(grid.fields):
        return True
    if len(unknown) < len(wanted):
        text = N_("The table at row {row} is like the first, but has no column for {names}.")
        text = _(text, row=_where(grid), names=[quoted(field.heading) for field in wanted])
        account.ask("skip", text, Words(yes="Leave that table out"), _where(grid))
        return False
    for field in wanted:
        text = N_("The table at row {row} has no column {column}. Which of its columns is that?")
        options = {f.number: f.heading for f in unknown if not f.column} | {
            "skip": _("Leave that table out")
        }
        answer = account.ask(
            "same",
            _(text, row=_where(grid), column=quoted(field.heading)),
            options,
            f"{_where(grid)}:{field.key}",
        )
        if answer in (None, "skip"):
            return False
        next(f for f in unknown if f.number == answer).column = field.column
    return True


def _layout(grid: Grid) -> frozenset[tuple[str, bool]]:
    """Modes, and what the titles give, may differ from block to block."""
    named = [
        f for f in grid.named.values() if not f.is_mode and not (f.from_title and f.key != "age")
    ]
    return frozenset((f.key, f.is_running) for f in named) | (
        {("failed", False)}
        if "failed" not in grid.named and any(f.is_mode for f in grid.fields)
        else set()
    )


def _is_summary(grid: Grid, grids: list[Grid]) -> bool:
    """Its counts are those of all the others together, and it is not just one more like them."""
    others = [other for other in grids if other is not grid]
    if not others or len(grids) > 60:
        return False
    named = any(map(MENTIONS_TOTAL.fullmatch, [grid.sheet.name, *grid.titles[0]]))
    lesser = all(len(_layout(grid)) < len(_layout(other)) for other in others)
    own = np.sort(counts_of(grid).sum(axis=1))
    sums = [np.sort(counts_of(other).sum(axis=1)) for other in others]
    if not len(own) or any(len(each) != len(own) for each in sums):
        return False
    return (named or lesser or len(others) > 1) and np.allclose(own, np.sum(sums, axis=0))


def _records(grid: Grid) -> set[tuple[str, ...]]:
    fields = [field for _key, field in sorted(grid.named.items())]
    return set(zip(*(map(as_text, field.cells) for field in fields)))


def _repeats(grids: list[Grid]) -> bool:
    """Whether one table holds all of another's rows, under no title that tells them apart."""
    if len(grids) < 2 or (
        len({title for grid in grids for title in grid.titles[:1]}) > 1
        and len({g.sheet.name for g in grids}) == 1
    ):
        return False
    records = [_records(grid) for grid in grids[:60]]
    return any(len(a) > 1 and a <= b for a in records for b in records if a is not b)


def _of_the_sheets(grids: list[Grid], namer: Namer, account: Account) -> list[Grid]:
    """Sheets named by year, lot or system are one table. Others may be versions of it."""
    names = list(dict.fromkeys(grid.sheet.name for grid in grids))
    spans = [
        name
        for name in names
        if all(statements(end, namer) for end in name.replace("~", "-").split("-"))
    ]
    by_name = all(statements(name, namer) or name in spans for name in names)
    by_column = all(
        any(set(f.texts) == {g.sheet.name.casefold()} for f in g.of_kind("text")) for g in grids
    )
    if (by_name or by_column) and not _repeats(grids):
        return grids
    options = dict(zip(names, names)) | {ALL: _("All of them, as one table")}
    text = _("Several sheets hold such a table. Which one should be read?")
    if account.ask("sheet", text, options) != ALL:
        return grids[:1]
    for grid in grids:  # their names may yet be lots or items
        unexplained = (
            grid.sheet.name
            if not statements(grid.sheet.name, namer)
            and not DEFAULT_NAME.fullmatch(grid.sheet.name)
            else ""
        )
        if unexplained and not any(field.heading == UNEXPLAINED for field in grid.fields):
            grid.fields.append(
                Field(UNEXPLAINED, [unexplained] * len(grid.lines), settled=True, from_title=True)
            )
    return grids


def _of_the_tables(grids: list[Grid], account: Account) -> list[Grid]:
    options = {
        _where(g): ", ".join(f.heading for f in g.named.values()) + f" ({_where(g)})" for g in grids
    }
    text = _(
        "There are several tables, which differ in their columns or repeat each other. "
        "Which one should be read?"
    )
    if len({_layout(grid) for grid in grids}) == 1:
        if account.answers.get("sheet") == ALL:
            return grids
        options[ALL] = _("All of them, as one table")
    answer = account.ask("table", text, options)
    return (
        grids if answer == ALL else [grid for grid in grids if _where(grid) == answer] or grids[:1]
    )


def _joined(grids: list[Grid]) -> Grid:
    result = Grid(fields=[], lines=[], titles=[], blocks=[], answers=grids[0].answers)
    tables = [{field.key or field.heading: field for field in grid.fields} for grid in grids]
    for name in dict.fromkeys(name for table in tables for name in table):
        own = [table[name] for table in tables if name in table]
        cells: list[object] = []
        for grid, table in zip(grids, tables):
            inherited = cells[-1] if cells and own[0].from_title else 0.0 if own[0].is_mode else ""
            cells += table[name].cells if name in table else [inherited] * len(grid.lines)
        sources = tuple(source for field in own for source in field.sources)
        result.fields.append(replace(own[0], cells=cells, sources=sources))
        units = {
            name_and_unit(field.heading)[1]
            for field in own
            if field.column and field.column.kind == "amount"
        }
        if len(units) > 1:
            cause = _("the tables give {column} in different units", column=quoted(own[0].heading))
            result.problems.append((grids[-1].lines[0], cause))
    for grid in grids:
        result.absorb(grid)
        result.lines += grid.lines
        result.titles += grid.titles
        result.blocks += grid.blocks
    return result
