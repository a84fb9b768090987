"""Ages, years, lots, systems or single rounds that run across, turned into rows."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from reliability.language import N_, Words, _
from reliability.tables.grid import Field, Grid
from reliability.tables.headings import IS_AVERAGE, IS_TOTAL, PLANNED, RUNNING
from reliability.tables.naming import Namer, is_unit
from reliability.tables.reshaping.labels import A_YEAR, runs_across, statements
from reliability.tables.sheet import MOST_ROWS, as_text, quoted, too_many_rows
from reliability.tables.values import DASHES, FRACTION, looks_like_value, number_readings
from reliability.tables.words import event_of, outcome_of

Groups = dict[str, dict[str, Field]]
"""For each label, its columns by their headings."""
_SILENT = "\0"  # starts a label that says nothing about its rows
UNIT = "\0unit"
"""The heading of the rows' numbers, where single results ran across ages."""


def pivot(grid: Grid, namer: Namer) -> None:
    """A lot's tested and failed on two rows, named in a column, become one row."""
    across = [f for f in grid.fields if f.parts and looks_like_value(f.parts[-1])]
    for names in [field for field in grid.fields if field not in across and len(across) > 1]:
        words = list(dict.fromkeys(names.cells))
        counted = {c for word in words[:20] if (c := namer.column(word)) and c.adds_up}
        if (
            len(counted) > 1
            and len(names.cells) % len(words) == 0
            and names.cells == words * (len(names.cells) // len(words))
        ):
            step = len(words)
            new = [
                replace(named, cells=field.cells[index::step], sources=field.sources)
                for field in across
                for index, word in enumerate(words)
                for named in namer.fields([(*field.parts, as_text(word))])
            ]
            grid.fields = [field for field in grid.fields if field not in (names, *across)]
            grid.keep(range(0, len(grid.lines), step))
            grid.fields += new
            return


def melt(grid: Grid, namer: Namer) -> None:
    groups = _repeated_headings(grid, namer) or _series(grid, namer)
    derived = {label: groups[label] for label in groups if _is_derived(label, groups)}
    groups = {label: group for label, group in groups.items() if label not in derived}
    for label, group in derived.items():
        for name, field in group.items():
            if IS_TOTAL.fullmatch(label) and not IS_AVERAGE.fullmatch(label) and groups:
                _check_row_totals(grid, field, [g[name] for g in groups.values() if name in g])
            field.leave_out()
    if len(groups) < 2:
        return
    if len(groups) * len(grid.lines) > 20 * MOST_ROWS:
        raise too_many_rows()
    members = [field for group in groups.values() for field in group.values()]
    shared = [field for field in grid.fields if field not in members]
    for field in shared:
        if field.column and field.column.adds_up and field.key in {f.key for f in members}:
            if not field.vague or len(field.parts) > 1:  # a lone "Qty" is the stock
                _check_row_totals(grid, field, [f for f in members if f.key == field.key])
            field.leave_out()
    places = [
        (row, label)
        for row in range(len(grid.lines))
        for label, group in groups.items()
        if any(field.cells[row] not in ("", *DASHES) for field in group.values())
    ]
    melted = []
    for name in dict.fromkeys(name for group in groups.values() for name in group):
        own = {label: group[name] for label, group in groups.items() if name in group}
        cells = [own[label].cells[row] if label in own else "" for row, label in places]
        sources = tuple(source for field in own.values() for source in field.sources)
        first = next(iter(own.values()))
        shared_parts = [p for p in first.parts if all(p in field.parts for field in own.values())]
        parts = tuple(shared_parts) if " ".join(shared_parts) == name else (name,)
        heading = name or first.heading
        melted.append(replace(first, heading=heading, parts=parts, cells=cells, sources=sources))
    grid.fields = shared
    grid.keep(row for row, _label in places)
    grid.fields += melted
    grid.titles = [
        title if label.startswith(_SILENT) else (*title, label)
        for title, (_row, label) in zip(grid.titles, places)
    ]
    if places and melted[0].key == "result" and not places[0][1].startswith(_SILENT):
        grid.fields.append(
            Field(UNIT, [row for row, _label in places], parts=(UNIT,), settled=True)
        )
    shown = [quoted(next(iter(group.values())).heading) for group in groups.values()]
    note = N_("The columns from {first} to {last} run across, and are read as rows.")
    grid.notes.append(_(note, first=shown[0], last=shown[-1]))


def _check_row_totals(grid: Grid, total: Field, parts: list[Field]) -> None:
    wrong = np.abs(total.values - np.nansum([part.values for part in parts], axis=0)) > 1e-6
    is_sum = total.column and total.column.adds_up and not total.is_running
    if is_sum and parts and wrong.any() and not total.says(PLANNED):
        text = N_("Row {row}: {column} is not the sum of the columns across. Is one mistyped?")
        text = _(text, row=grid.lines[wrong.argmax()], column=quoted(total.heading))
        grid.ask("totals", text, {"ignore": _("The total is wrong: use the rows")})


def _is_derived(label: str, groups: Groups) -> bool:
    """A total, a running total or a plan, by its label or because it is the sum of the others."""
    if IS_TOTAL.fullmatch(label.split(": ")[-1]) or RUNNING.search(label) or PLANNED.search(label):
        return True
    if len(groups) < 3 or re.search(r"\d", label):
        return False
    own = {name: field for name, field in groups[label].items() if field.column}
    sums = [
        (_sums(field), sum(_sums(g[name]) for g in groups.values() if name in g))
        for name, field in own.items()
    ]
    return bool(sums) and all(
        one.any() and np.array_equal(2 * one, every) for one, every in sums[:1]
    )


def _sums(field: Field) -> np.ndarray:
    found = [FRACTION.fullmatch(text) for text in field.texts]
    return np.array([float(f[2]) if f else 0 for f in found]) + np.nan_to_num(field.values)


def _repeated_headings(grid: Grid, namer: Namer) -> Groups:
    """Tested and failed under each year, or each year under tested and under failed."""
    groups: Groups = defaultdict(dict)
    seen: Counter[str] = Counter()
    for field in grid.fields:
        labels = [part for part in field.parts if not (namer.column(part) or is_unit(part))]
        label = labels[0] if labels and len(field.parts) > 1 else ""
        rest = [part for part in field.parts if part != label]
        top = namer.column(rest[0]) if len(rest) > 1 else None
        if label and top and not top.adds_up and looks_like_value(label):
            label = f"{rest.pop(0)}: {label}"
        name = " ".join(rest)
        seen[name] += not label
        groups[label or f"{_SILENT}{seen[name]}"][name] = field
    counts = Counter(name for group in groups.values() for name, f in group.items() if f.column)
    repeated = {name for name, count in counts.items() if count > 1}
    found = {label: group for label, group in groups.items() if repeated & set(group)}
    for label in [label for label in found if label.startswith(_SILENT)]:
        found[label] = {name: field for name, field in found[label].items() if seen[name] > 1}
    names = Counter(name for group in found.values() for name in group)
    for group in found.values():  # a last column of remarks stands under no label
        for name in [name for name, f in group.items() if names[name] == 1 and not f.holds_counts]:
            del group[name]
    found = {label: group for label, group in found.items() if group}
    members = [field for group in found.values() for field in group.values()]
    if len(repeated) == 1 and not all(field.key in ("result", "time") for field in members):
        explained = [
            label for label in found if statements(label, namer) or looks_like_value(label)
        ]
        if len(explained) < 2 and not any(map(_holds_fractions, members)):
            return {}
    return _explained(found, grid, namer, {field.key for field in members})


def _holds_fractions(field: Field) -> bool:
    given = [text for text in field.texts if text and text not in DASHES]
    return bool(given) and sum(bool(FRACTION.fullmatch(text)) for text in given) > 0.8 * len(given)


def _series(grid: Grid, namer: Namer) -> Groups:
    """Columns of one kind of cell, whose headings are labels and not names."""
    loose = [f for f in grid.fields if f.parts and not f.settled and any(f.texts)]
    loose = [
        f
        for f in loose
        if not f.column or (f.column.kind == "text" and statements(f.parts[-1], namer))
    ]
    stems = Counter(_stem(field) for field in loose)
    series = [
        f
        for f in loose
        if _holds_fractions(f)
        or statements(f.parts[-1], namer)
        or (_stem(f) is not None and stems[_stem(f)] > 1)
    ]
    shared = [field for field in grid.fields if field not in series]
    if len(series) < 2 or (
        not namer.lacks(shared) and not _counts_by_system(series, shared, namer)
    ):
        return {}
    key = "" if all(map(_holds_fractions, series)) else _meaning(grid, namer, series, shared)
    if key is None:
        return {}
    for field in series:
        field.column = namer.columns.get(key)
        field.vague = key == "value" and not re.search(r"[^\d.,]", field.parts[-1])
    if key == "time":
        _name_the_ends(shared, namer)
    return _explained({f.parts[-1]: {key or "/": f} for f in series}, grid, namer, {key})


def _stem(field: Field) -> str | None:
    """What is left of "Round 3" or "3rd" without the number."""
    text = field.parts[-1]
    return re.sub(r"\d+([.,]\d+)?(st|nd|rd|th)?", "", text) if re.search(r"\d", text) else None


def _counts_by_system(series: list[Field], shared: list[Field], namer: Namer) -> bool:
    named = all("system" in statements(field.parts[-1], namer) for field in series)
    return named and not {"system", "failures", "event"} & {field.key for field in shared}


def _meaning(grid: Grid, namer: Namer, series: list[Field], shared: list[Field]) -> str | None:
    keys, texts = (
        {field.key for field in shared},
        {text for f in series for text in f.texts} - {"", *DASHES},
    )
    if "time" in namer.columns:
        by_system = all("system" in statements(field.parts[-1], namer) for field in series)
        if by_system and keys & {"time", "end"}:
            return "failures"
        dated = any(A_YEAR in statements(field.parts[-1], namer) for field in series)
        return "time" if by_system or ("system" in keys and not dated) else None
    if "value" in namer.columns:
        return "value" if all(runs_across(field.parts, namer) for field in series) else None
    if "result" not in namer.columns or keys & {"failed", "passed", "result"}:
        return None
    if all(map(outcome_of, texts)) and not ("tested" in keys and "age" not in keys):
        for field in shared:
            if field.key == "tested":
                field.leave_out()
        return "result"
    if "tested" not in keys or not all(map(looks_like_value, texts)):
        return None
    text = N_("What do the columns from {first} to {last} count?")
    text = _(text, first=quoted(series[0].heading), last=quoted(series[-1].heading))
    return (
        grid.ask("across", text, Words(failed="Rounds failed", passed="Rounds passed")) or "failed"
    )


def _name_the_ends(shared: list[Field], namer: Namer) -> None:
    """Beside times across, a column of "1", "2", ..., "End" says which row is the end."""
    for field in shared:
        if field.key in ("", "so_far", "failures"):
            ends = [not looks_like_value(text) and event_of(text) == "end" for text in field.texts]
            field.leave_out()
            if any(ends) and len(ends) == len(field.cells):
                field.cells = ["end" if end else "failure" for end in ends]
                field.column = namer.columns["event"]


def _explained(groups: Groups, grid: Grid, namer: Namer, keys: set[str]) -> Groups:
    """Bare numbers across are ages where there is no other, and else only count the rounds."""
    named = set(grid.named) - keys
    has_age = bool({"age", "test_date"} & (named | keys)) or "age" not in namer.columns
    corner = re.split(r"[\\/＼]", grid.fields[0].parts[-1] if grid.fields[0].parts else "")
    if len(corner) == 2 and not grid.fields[0].column:
        sides = [
            side.strip()
            for side in corner
            if (c := namer.column(side.strip())) and c.kind == "text"
        ]
        grid.fields[0].column = namer.column(sides[0]) if sides else None
    result = {}
    for label, group in groups.items():
        if not statements(label, namer) and not label.startswith(_SILENT):
            top = next(iter(group.values())).parts[0]
            if number_readings(label)[0] and not has_age:
                column = namer.column(top)
                label = f"{top if column and column.key == 'age' else 'age'}: {label}"
            elif (
                re.search(r"\d", label)
                and keys & {"result", "value", "time"}
                and ((has_age and "time" not in keys) or "system" in named)
            ):
                label = _SILENT + label
        result[label] = group
    return result
