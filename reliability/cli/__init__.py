"""The `shelfwise` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from reliability import __version__
from reliability.cli import nhpp, oneshot, plan, rates, report, serve, study
from reliability.errors import InputError
from reliability.tables.sheet import ReadError

_COMMANDS = {
    "oneshot": oneshot,
    "study": study,
    "plan": plan,
    "nhpp": nhpp,
    "rates": rates,
    "report": report,
}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="shelfwise", description="Without a command, opens the dashboard.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"Shelfwise {__version__}")
    serve.add_arguments(parser)
    parser.set_defaults(run=serve.run)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, module in _COMMANDS.items():
        about = module.__doc__
        command = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a console may lack the letters of a lot's name
            stream.reconfigure(errors="backslashreplace")
    try:
        options.run(options)
    except InputError as error:
        print(error, *_hints(error), sep="\n", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _hints(error: InputError) -> list[str]:
    if not isinstance(error, ReadError):
        return []
    hints = [f"Answer with --{q.key} {' | '.join(q.options)}" for q in error.questions]
    if error.needs_columns:
        hints.append(
            "Name a column with --column KEY=HEADING or KEY=#NUMBER; --help lists the keys."
        )
    return hints
