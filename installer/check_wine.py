"""Install NeuroMouse with Windows' own Python under Wine, and test it there.

It runs on Linux, and is no part of `check.py`. Arguments that it does not know go to pytest, in
place of the usual choice of tests.
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import environment
import system_packages
from commands import SetupError, run_script, say, succeeds

PROGRAMS = {"wine": "wine", "Xvfb": "xvfb"}
TESTS = (
    "tests/wine",
    "tests/desktop",
    "tests/eeg/sources",
    "tests/installer/test_menus.py",
    "tests/live/test_supervisor.py",
    "tests/profiles",
)
"""Those that meet the operating system. The rest is arithmetic, and slow under Wine."""
TEST_TOOLS = ("hypothesis", "pytest")
NEWEST_QT = "PySide6-Essentials<6.9"
"""Later ones need a system library that Wine 8 does not have."""
START_UP_FILE = "Lib/site-packages/wine.pth"
WITHOUT_DESKTOP_COLOURS = (
    "import PySide6.QtGui; PySide6.QtGui.QGuiApplication.setDesktopSettingsAware(False)\n"
)
"""Wine 8 has no accent colour, and Qt aborts on asking for it."""


class Wine:
    """A Windows of its own in `folder`, which leaves the user's Wine and desktop alone."""

    def __init__(self, folder: Path, display: str) -> None:
        self.folder = folder
        unwanted = ("PYTHONPATH", "WAYLAND_DISPLAY", "NEUROMOUSE_HOME", "SUDO_USER")
        self._variables = {
            **{name: value for name, value in os.environ.items() if name not in unwanted},
            "DISPLAY": display,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(folder / "windows"),
            "WINEDEBUG": "-all",
            # Python's own C library, as numpy needs more than Wine's has. No dialogs, no menus.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;winedbg.exe,winemenubuilder.exe,mscoree,mshtml=d",
        }

    def passes(self, *command: str | Path, extra: Mapping[str, str] | None = None) -> bool:
        """Through a pipe, since Python under Wine cannot write to a file that it inherits."""
        variables = self._variables | dict(extra or {})
        with subprocess.Popen(
            ["wine", *map(str, command)],
            cwd=environment.ROOT,
            env=variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process:
            assert process.stdout
            for line in process.stdout:
                say(line.decode(errors="replace").rstrip())
        return process.returncode == 0

    def require(self, *command: str | Path, extra: Mapping[str, str] | None = None) -> None:
        if not self.passes(*command, extra=extra):
            raise SetupError(f"{' '.join(map(str, command))} failed under Wine; see above.")

    def shut_down(self) -> None:
        succeeds(["wineserver", "--kill"], self._variables)

    @property
    def installed(self) -> Path | None:
        """The environment that the installer made."""
        places = "windows/drive_c/users/*/AppData/Local/Programs/NeuroMouse/environment"
        return next(self.folder.glob(places), None)


@contextmanager
def hidden_display() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp"]
    with subprocess.Popen(
        [*command, "-noreset"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            assert server.stdout
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


def fetch_python(folder: Path) -> Path:
    if not (folder / "python.exe").exists():
        wanted = ["--platform=win-64", "--channel=conda-forge", "python=3.11"]
        if not succeeds(["micromamba", "create", "--yes", "--quiet", "--prefix", folder, *wanted]):
            raise SetupError(
                "micromamba could not fetch a Python for Windows. Install micromamba, or name "
                "a python.exe of 3.11 or later with --python."
            )
    return folder / "python.exe"


def install(wine: Wine, python: Path) -> Path:
    """By the real installer. Returns the installed copy's python.exe."""
    limits = wine.folder / "limits.txt"
    limits.write_text(NEWEST_QT, "utf-8")
    pip = {"PIP_CONSTRAINT": f"Z:{limits}", "PIP_NO_COMPILE": "0"}  # To pip, 0 means "do not".
    if wine.installed:  # With Qt loaded, venv's child leaves Wine's desktop holding its pipe.
        (wine.installed / START_UP_FILE).unlink(missing_ok=True)
    wine.require("winecfg", "/v", "win10")
    wine.require(python, "installer/install.py", extra=pip)
    if (private := wine.installed) is None:
        raise SetupError("the installer left no program under AppData.")
    installed = private / "Scripts" / "python.exe"
    tools = [name for name in environment.requirements("test") if name.startswith(TEST_TOOLS)]
    wine.require(installed, "-m", "pip", "install", "--quiet", *tools, extra=pip)
    (private / START_UP_FILE).write_text(WITHOUT_DESKTOP_COLOURS, "utf-8")
    return installed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--python", type=Path, help="a python.exe, in place of conda-forge's")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="work here, to go faster again")
    options, for_pytest = parser.parse_known_args()
    if not system_packages.provide(PROGRAMS):
        raise SetupError("system packages are missing. Install them as above, and try again.")
    folder = (options.keep or Path(tempfile.mkdtemp(prefix="neuromouse-wine-"))).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    with hidden_display() as display:
        wine = Wine(folder, display)
        try:
            python = install(wine, options.python or fetch_python(folder / "python"))
            pytest = ["-m", "pytest", "-q", "-ra", "-p", "no:cacheprovider", *(for_pytest or TESTS)]
            passed = wine.passes(python, *pytest, extra={"NEUROMOUSE_TEST_WINE": "1"})
        finally:
            wine.shut_down()
            if not options.keep:
                shutil.rmtree(folder, ignore_errors=True)
    return 0 if passed else 1


if __name__ == "__main__":
    run_script(main)
