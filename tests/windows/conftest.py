"""The zip in dist/, unpacked to a path with Hangul and spaces, and a Wine prefix of its own."""

import os
import subprocess
import zipfile
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.samples import ROOT


@dataclass(frozen=True)
class Windows:
    folder: Path
    environment: dict

    def command(self, *arguments):
        """For a process that starts in the folder."""
        return ["wine", "cmd", "/c", "Shelfwise.bat", *map(str, arguments)]

    def run(self, *arguments, folder=None):
        look = {"capture_output": True, "encoding": "utf-8", "errors": "replace", "timeout": 900}
        where = {"cwd": folder or self.folder, "env": self.environment}
        return subprocess.run(self.command(*arguments), input="\n", **where, **look)


@pytest.fixture(scope="session")
def archive():
    (path,) = (ROOT / "dist").glob("shelfwise-*-windows.zip")
    return path


@pytest.fixture(scope="session")
def windows(archive, tmp_path_factory):
    home = tmp_path_factory.mktemp("windows")
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(home / "저장 탄약 평가")
    environment = os.environ | {
        "WINEPREFIX": str(home / "prefix"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "wbemprox=d;ucrtbase=n,b;mscoree=d;mshtml=d",
        "BROWSER": "cmd /c rem %s",  # Wine's own browser would stay open
        "LANG": "C.UTF-8",
    }
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(["wine", "winecfg", "-v", "win10"], env=environment, check=True, **quiet)
    _add_random_bytes(home, home / "prefix/drive_c/windows/system32")
    yield Windows(home / "저장 탄약 평가" / "Shelfwise", environment)
    subprocess.run(["wineserver", "-k"], env=environment)


def _add_random_bytes(scratch, system):
    """Wine 8 lacks a library that extensions written in Rust need, and that Windows has."""
    exports, empty = scratch / "random.def", scratch / "empty.o"
    exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n", encoding="utf-8")
    subprocess.run(["x86_64-w64-mingw32-as", "-o", empty, os.devnull], check=True)
    link = "x86_64-w64-mingw32-ld", "--shared", "-e", "0", "-o", system / "bcryptprimitives.dll"
    subprocess.run([*link, empty, exports], check=True)
