"""Start Streamlit."""

import importlib
import threading
from pathlib import Path

from streamlit.web import cli
from threadpoolctl import threadpool_limits

from reliability.ui import patches


def serve(script: Path, flags: list[str]) -> None:
    patches.apply()
    threadpool_limits(1)  # the matrices are small, and each browser has a thread already
    # The first page needs this slow import; the browser is still starting meanwhile.
    threading.Thread(target=importlib.import_module, args=["scipy.stats"], daemon=True).start()
    cli.main(["run", str(script), *flags], prog_name="shelfwise")
