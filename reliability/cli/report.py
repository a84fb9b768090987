"""Write a report from a saved workspace or from one data file."""

import argparse
from pathlib import Path

from reliability.analyses.settings import Goal, Repairable, Settings
from reliability.cli import common, oneshot
from reliability.errors import InputError, require
from reliability.report import workspace
from reliability.report.workspace import Workspace
from reliability.tables.passfail import PASS_FAIL


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a workspace, or a data file of any kind")
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        help="an HTML file; a name ending in .xlsx gives the workbook",
    )
    parser.add_argument("--xlsx", metavar="FILE", help="also write the workbook of all tables")
    parser.add_argument(
        "--analyses",
        metavar="A,B",
        help="named as the pages are, such as shelf_life,lots (default: those on your own data)",
    )
    parser.add_argument(
        "--kind", choices=workspace.SCHEMAS, help="of data (default: by its columns)"
    )
    parser.add_argument("--title", help="of the report")
    _add_settings(parser)
    common.add_json(parser)
    common.add_reading(
        parser, list(workspace.SCHEMAS.values()), *common.FOR_PASS_FAIL, *common.FOR_EVENTS
    )


def _add_settings(parser: argparse.ArgumentParser) -> None:
    oneshot.add_settings(parser)
    parser.add_argument("--end", type=float, help="of observation, for a failure history")


def _open(options: argparse.Namespace) -> Workspace:
    content = common.content(options.file, workspace.MOST_BYTES)
    if options.file.lower().endswith(".json") or content.lstrip().startswith(b"{"):
        plain = argparse.ArgumentParser()
        _add_settings(plain)
        changed = [
            name
            for name, value in vars(plain.parse_args([])).items()
            if getattr(options, name) != value
        ]
        require(not changed, f"A workspace has its own settings. Leave out: {', '.join(changed)}.")
        return workspace.load(content)
    schemas = [schema for key, schema in workspace.SCHEMAS.items() if options.kind in (None, key)]
    datasets = common.load_any(options.file, schemas, options)
    if PASS_FAIL.key in datasets:
        return Workspace(datasets, oneshot.settings_from(options, datasets[PASS_FAIL.key]))
    return Workspace(
        datasets,
        Settings(goal=Goal(confidence=options.confidence), repairable=Repairable(end=options.end)),
    )


def run(options: argparse.Namespace) -> None:
    from reliability.report import contents, document  # the other commands need no Plotly

    opened = _open(options)
    keys = options.analyses.split(",") if options.analyses else contents.chosen(opened)
    require(
        set(keys) <= set(contents.ANALYSES), f"Choose analyses from {','.join(contents.ANALYSES)}."
    )
    as_workbook = options.output.lower().endswith(".xlsx")
    writers = {options.output: document.workbook if as_workbook else document.html}
    if options.xlsx:
        writers[options.xlsx] = document.workbook
    require(
        Path(options.file).resolve() not in [Path(path).resolve() for path in writers],
        "The report would overwrite its own input.",
    )
    with common.progress_line() as progress:
        sections = contents.build(opened, keys, progress=progress)
    if not any(section.methods for section in sections.values()):
        raise InputError(*(line for s in sections.values() for line in s.findings[0].warnings))
    for path, write in writers.items():
        try:
            Path(path).write_bytes(write(options.title or opened.settings.report.title, sections))
        except OSError as error:
            raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    decisions = {
        name + " (example data)" * s.is_example: s.findings[0].headline
        for name, s in sections.items()
    }
    if options.json:
        common.print_json({"files": list(writers), "decisions": decisions})
    else:
        print(
            *(f"{name}: {text}" for name, text in decisions.items()),
            f"Wrote {', '.join(writers)}.",
            sep="\n",
        )
