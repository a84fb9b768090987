"""What Streamlit must do differently here, and offers no setting for."""

import time

from starlette.formparsers import MultiPartParser
from streamlit import net_util
from streamlit.runtime import media_file_manager

from reliability.report.workspace import MOST_BYTES

DOWNLOAD_SECONDS = 120


class _PatientDownload(media_file_manager.MediaFileMetadata):
    """Streamlit drops a file made on a click once any two scripts have run, in any browser.

    On a shared server, or beside a progress bar, that can be before the file has been fetched.
    """

    _expires: float | None = None

    def mark_for_delete(self) -> None:
        self._expires = self._expires or time.monotonic() + DOWNLOAD_SECONDS

    @property
    def is_marked_for_delete(self) -> bool:
        return self._expires is not None and time.monotonic() >= self._expires


def apply() -> None:
    # Uploads above this size would be spilled to a temporary file.
    MultiPartParser.spool_max_size = 2 * MOST_BYTES
    # Streamlit would ask a web service for this machine's public address.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    media_file_manager.MediaFileMetadata = _PatientDownload  # type: ignore[misc]
