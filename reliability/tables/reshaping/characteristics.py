"""Characteristics that stand side by side, each with its sd and limits, turned into rows."""

import re
from collections import defaultdict

import numpy as np

from reliability.language import N_, _
from reliability.tables import doubts, passfail_columns, unused
from reliability.tables.grid import Field, Grid
from reliability.tables.headings import Vocabulary
from reliability.tables.naming import Namer, is_unit
from reliability.tables.reshaping.labels import runs_across
from reliability.tables.sheet import MOST_ROWS, Cell, too_many_rows
from reliability.tables.values import LIMITED, NOT_MEASURED, looks_like_value

_BRACKETED = r"[(\[][^)\]]*[)\]]"
_ROLES = {
    key: re.compile(rf"(?<![^\W_])({latin})(?![^\W_])\.?|{korean}", re.I)
    for key, (latin, korean) in {
        "lower_limit": (
            r"lsl|low(er)?([ _]spec\w*)?([ _]limit)?|min\w*[ _](spec\w*|limit)|(spec|limit)[ _]min",
            "(규격 ?)?하한[치값]?",
        ),
        "upper_limit": (
            r"usl|upper([ _]spec\w*)?([ _]limit)?|max\w*[ _](spec\w*|limit)|(spec|limit)[ _]max",
            "(규격 ?)?상한[치값]?",
        ),
        "limits": (
            "spec(ification)?s?( limits?)?|limits?|tolerance",
            "(규격|기준)[치값]?|허용 ?범위",
        ),
        "sd": (r"s\.?d|std?\.?[ _]?dev\w*|std|standard deviation|sigma|σ", "표준 ?편차"),
        "count": (r"(?<![(\[])n(?![)\]/])|count", "시료 ?수"),
        "value": ("mean|average|avg", "평균[치값]?"),
        "min": ("min(imum)?", "최[소저][치값]?"),
        "max": ("max(imum)?", "최[대고][치값]?"),
    }.items()
}
MEAN = _ROLES["value"]
_MEASURED = re.compile(
    r"[(\[] ?(m/s|f(t/|p)s|[mk]?pa|psi|bar|[km]?g|kgf\S*|[cm]?m|m?s|sec|초|k?n|[vjω]|db|ppm|wt\S*)"
    r" ?[)\]]|veloc|pressure|delay|stabili[sz]er|content|moisture|strength|potency|assay|"
    r"속도|초속|압력|지연|안정제|함량|수분|강도|저항",
    re.I,
)
_CONDITION = re.compile(r"temp|humid|온도|습도|기온|\bwind|풍속|기압|\bno\b|번호|순번", re.I)
_VERDICTS = Vocabulary(passfail_columns.COLUMNS)
Columns = dict[str, dict[str, Field]]
"""For each characteristic, its columns by their roles. Those that name none are under ""."""


def melt(grid: Grid, namer: Namer) -> None:
    if "characteristic" not in namer.columns:
        return
    for field in grid.fields:
        if field.key == "value" and field.vague and not _holds_numbers(field):
            field.column = None  # a verdict
        elif field.key in ("unit", "characteristic") and _holds_numbers(field):
            field.column = None
    if sum(not f.column and runs_across(f.parts, namer) for f in grid.fields) > 1:
        return
    columns = _by_characteristic(grid)
    shared = columns.pop("", {})
    if "value" in shared and ("characteristic" in grid.named or not columns):
        for role, field in shared.items():
            field.column = namer.columns[role]
        return
    if "value" in shared:
        columns[""] = {"value": shared.pop("value")}
    if columns:
        _share_out(grid, columns, shared)
        _as_rows(grid, namer, columns)


def _holds_numbers(field: Field) -> bool:
    given = [text for text in field.texts if not NOT_MEASURED.fullmatch(text)]
    numbers = np.isfinite(field.values).sum() + sum(bool(LIMITED.match(text)) for text in given)
    return bool(given) and numbers > 0.6 * len(given)


def _heading(field: Field) -> str:
    parts = [f"({p})" if is_unit(p) and p[0] not in "([" else p for p in field.parts]
    return " ".join(parts) or field.heading


def _role_and_name(field: Field) -> tuple[str, str]:
    text = _heading(field)
    role = next((role for role, cue in _ROLES.items() if cue.search(text)), "value")
    name = re.sub(r"[\W_]+", "", re.sub(_BRACKETED, "", _ROLES[role].sub("", text))).casefold()
    if field.column and (field.settled or len(field.parts) == 1):
        return field.key, ""
    if role == "value" and not (name or field.column or field.says(MEAN)):
        return role, field.heading  # such as "f", which could be a unit
    return role, name


def _by_characteristic(grid: Grid) -> Columns:
    found: Columns = defaultdict(dict)
    fields = [f for f in grid.fields if f.key in ("", *_ROLES) and (f.column or not f.settled)]
    roles = {field: _role_and_name(field) for field in fields if any(field.texts)}
    bare = [role for role, name in roles.values() if not name and role != "value"]
    by_place, last = len(set(bare)) < len(bare), ""  # each characteristic is followed by its own
    for field, (role, name) in roles.items():
        if role in ("min", "max") and name not in ("", *found):
            role, name = "value", field.heading  # "Max pressure" is a characteristic
        elif role == "value" and role in found.get(name, ()):
            name = field.heading
        last = name if role == "value" else last
        found[name or (last if by_place else "")].setdefault(role, field)
    for own in found.values():
        _extremes_or_limits(grid, own)
    shared = found.pop("", {})
    columns = {name: own for name, own in found.items() if _is_characteristic(grid, own)}
    clear = {
        n: own for n, own in columns.items() if _is_named(own) or not own["value"].holds_counts
    }
    if "value" in shared:
        columns = {name: own for name, own in columns.items() if _is_named(own)}
    elif clear:
        columns = clear
    for name, own in found.items():  # limits under another spelling of the name
        if name not in columns and "value" not in own:
            shared |= {r: f for r, f in own.items() if r not in shared and r.endswith("_limit")}
    return columns | {"": shared}


def _is_characteristic(grid: Grid, own: dict[str, Field]) -> bool:
    if not (field := own.get("value")) or not _holds_numbers(field):
        return False
    known = _VERDICTS.recognise(field.heading)
    if known and (known[0].kind == "count" or known[0].key.endswith("_share")):
        return False
    if _is_named(own) and not (field.says(_CONDITION) and len(own) == 1):
        return True
    doubtful = unused.REMARKS, unused.HARMLESS, doubts.IDENTITY, _CONDITION
    counts_up = field.holds_counts and not unused.could_count(grid, field)
    return not (counts_up or any(map(field.says, doubtful)))


def _is_named(own: dict[str, Field]) -> bool:
    """Whether its heading, or a column of its limits, shows that it is a measurement."""
    field = own["value"]
    has_own = set(own) - {"value", "count"}
    return bool(has_own) or bool(field.column) or bool(_MEASURED.search(_heading(field)))


def _extremes_or_limits(grid: Grid, own: dict[str, Field]) -> None:
    """ "Min" may be the least value seen, which differs from row to row, or the least allowed."""
    for role, key in ("min", "lower_limit"), ("max", "upper_limit"):
        field = own.pop(role, None)
        if field and key not in own and 2 * len(set(field.texts) - {""}) <= len(field.texts):
            text = N_("Does the column {column} hold limits?")
            if unused.ask_role(grid, field, text, {"limit": _("Yes: it is a limit")}):
                own[key] = field


def _name(field: Field) -> str:
    return " ".join(MEAN.sub("", _heading(field)).replace("()", "").split()).strip(" _,-")


def _share_out(grid: Grid, columns: Columns, shared: dict[str, Field]) -> None:
    """A count serves all. A limit or an sd that names no characteristic belongs to one."""
    options = {own["value"].number: _name(own["value"]) for own in columns.values()}
    for role, field in shared.items():
        owners = list(options)
        if role != "count" and len(options) > 1:
            text = N_("Which characteristic does the column {column} belong to?")
            owners = [unused.ask_role(grid, field, text, options) or ""]
        field.leave_out()
        for own in columns.values():
            if own["value"].number in owners:
                own.setdefault(role, field)


def _limit_rows(grid: Grid, columns: Columns, others: list[Field]) -> None:
    """A row labelled "LSL" or "Spec" gives each column its limit."""
    labels = [f for f in others if f.key in ("", "age", "lot", "made", "test_date")][:2]
    rows: dict[int, str] = {}
    for field in labels:
        words = {cell for cell in set(field.cells) if not looks_like_value(cell)}
        for role in "limits", "lower_limit", "upper_limit":
            if named := {word for word in words if _ROLES[role].fullmatch(word)}:
                rows |= {row: role for row, cell in enumerate(field.cells) if cell in named}
    for own in columns.values():
        values = own["value"]
        for row, role in rows.items():
            own[role] = values.holding([values.cells[row]] * len(values.cells))
        if rows:
            cells = ["" if row in rows else cell for row, cell in enumerate(values.cells)]
            own["value"] = values.holding(cells)
    grid.set_aside += [(grid.lines[row], N_("it gives the limits")) for row in rows]
    for row in rows:
        grid.lines[row] = 0


def _as_rows(grid: Grid, namer: Namer, columns: Columns) -> None:
    if len(columns) * len(grid.lines) > 20 * MOST_ROWS:
        raise too_many_rows()
    members = [field for own in columns.values() for field in own.values()]
    others = [field for field in grid.fields if field not in members]
    _limit_rows(grid, columns, others)
    places = [(row, own) for row, line in enumerate(grid.lines) if line for own in columns.values()]
    names = {id(own): _name(own["value"]) or own["value"].heading for own in columns.values()}
    melted = []
    for role in dict.fromkeys(role for own in columns.values() for role in own):
        fields = [own[role] for own in columns.values() if role in own]
        cells: list[Cell] = [own[role].cells[row] if role in own else "" for row, own in places]
        sources = tuple(source for field in fields for source in field.sources)
        heading = ", ".join(dict.fromkeys(field.heading for field in fields))
        vague = role == "value" and not any(map(_is_named, columns.values()))
        melted.append(Field(heading, cells, namer.columns[role], (), sources, vague, True))
    means = {id(own) for own in columns.values() if own["value"].says(MEAN)}
    if means and not any(field.key == "count" for field in melted):
        cells = ["" if id(own) in means else 1 for _row, own in places]
        melted.append(Field("count", cells, namer.columns["count"], settled=True))
    cells = [names[id(own)] for _row, own in places]
    melted.append(Field("characteristic", cells, namer.columns["characteristic"], settled=True))
    for field in others:
        field.column = None if field.key in (*_ROLES, "characteristic") else field.column
    grid.fields = others
    grid.keep(row for row, _own in places)
    grid.fields += melted
