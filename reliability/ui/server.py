"""Start Streamlit, and close the two ways in which it would reach past its own memory."""

import importlib
import threading
from pathlib import Path

from starlette.formparsers import MultiPartParser
from streamlit import net_util
from streamlit.web import cli
from threadpoolctl import threadpool_limits

from reliability.report.workspace import MOST_BYTES


def keep_private() -> None:
    # Uploads above this size would be spilled to a temporary file.
    MultiPartParser.spool_max_size = 2 * MOST_BYTES
    # Streamlit would ask a web service for this machine's public address.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]


def serve(script: Path, flags: list[str]) -> None:
    keep_private()
    threadpool_limits(1)  # the matrices are small, and each browser has a thread already
    threading.Thread(target=_warm_up, daemon=True).start()
    cli.main(["run", str(script), *flags], prog_name="shelfwise")


def _warm_up() -> None:
    """Import what the first page needs while the browser is still starting."""
    importlib.import_module("scipy.stats")
