import time
from pathlib import Path

from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from reliability.ui import patches


def test_a_download_outlives_other_browsers_runs_and_then_goes(monkeypatch):
    patches.apply()
    manager = MediaFileManager(MemoryMediaFileStorage("/media"))
    url = manager.execute_deferred(manager.add_deferred(lambda: b"saved", "text/csv", "1"))
    for _ in range(10):
        manager.remove_orphaned_files()  # as at the end of every run
    assert manager.read_file(Path(url).stem).content == b"saved"
    later = time.monotonic() + patches.DOWNLOAD_SECONDS
    monkeypatch.setattr(time, "monotonic", lambda: later)
    manager.remove_orphaned_files()
    assert manager.read_file(Path(url).stem) is None
