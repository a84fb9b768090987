"""Open the dashboard."""

import argparse
import os
from pathlib import Path

from reliability.errors import require


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.add_argument("--address", default="localhost", help="to listen on (default: localhost)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(options: argparse.Namespace) -> None:
    require(options.port is None or 0 < options.port < 65536, "The port must be from 1 to 65535.")
    package = Path(__file__).parents[1]
    folder = package / "_dashboard" if (package / "_dashboard").is_dir() else package.parent
    flags = [f"--server.address={options.address}"]
    if options.port:
        flags.append(f"--server.port={options.port}")
    if options.no_browser:
        flags.append("--server.headless=true")
    if "language" in options:
        os.environ["SHELFWISE_LANGUAGE"] = options.language
    from reliability.ui.server import serve  # the other commands need no Streamlit

    serve(folder / "app.py", flags)
