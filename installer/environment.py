"""Makes a private Python environment, and installs into it only what is not there yet."""

from __future__ import annotations

import importlib.util
import json
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import system_packages
from commands import SetupError, say, succeeds

ROOT = Path(__file__).resolve().parent.parent
PRIVATE_FOLDER = ROOT / ".venv"
SOURCE_NAMES = ("pyproject.toml", "README.md", "docs", "neuromouse", "calibration", "profiles")
# By default, a folder named `neuromouse` in the current one would hide an editable package.
PLAIN_EDITABLE = "--config-settings=editable_mode=compat"
RECORD_NAME = "neuromouse-setup.json"


def program_in(folder: Path, name: str = "python") -> Path:
    return folder / "Scripts" / f"{name}.exe" if os.name == "nt" else folder / "bin" / name


def requirements(extra: str | None = None) -> list[str]:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [*project["dependencies"], *(project["optional-dependencies"][extra] if extra else ())]


def prepare(extra: str | None = None, programs: dict[str, str] | None = None) -> Path:
    """The Python of the checkout's private environment, ready to run NeuroMouse.

    NeuroMouse starts even if a system library is missing, as its commands for files need none.
    With `programs`, which a check or a build needs, anything missing is an error.
    """
    folder, wanted = PRIVATE_FOLDER, requirements(extra)
    folder.mkdir(exist_ok=True)
    with _alone_in(folder), ThreadPoolExecutor(1) as pool:
        record = _read_record(folder)
        may_install = bool(programs) or not record
        # An environment holds its own path and its Python's, so it survives neither changing.
        origin = [str(ROOT), *sys.version_info[:2]]
        if record.get("origin") != origin or not program_in(folder).exists():
            if record:  # Without a record, it may be someone's own.
                _empty(folder)
            create(folder)
            record = {"origin": origin, "installed": []}
        needs = system_packages.for_running() | (programs or {})
        providing = pool.submit(_provide, needs, may_install, is_required=bool(programs))
        if system_packages.has_terminal():  # pip must not write over sudo's question
            providing.result()
        if not set(wanted) <= set(record["installed"]):
            install_project(folder, wanted, PLAIN_EDITABLE, "--editable", ROOT)
            record["installed"] = sorted({*wanted, *record["installed"]})
            (folder / RECORD_NAME).write_text(json.dumps(record), "utf-8")
        providing.result()
    return program_in(folder)


def _provide(needs: dict[str, str], may_install: bool, is_required: bool) -> None:
    if not system_packages.provide(needs, may_install=may_install) and is_required:
        raise SetupError("system packages are missing. Install them as above, and try again.")


def create(folder: Path) -> None:
    say(f"Making a private Python environment in {folder}")
    # Debian and Ubuntu ship this part of Python apart.
    venv_package = {"Python's venv": "python3.{}-venv".format(*sys.version_info[1:2])}
    if importlib.util.find_spec("ensurepip") is None:
        system_packages.install(venv_package)
        importlib.invalidate_caches()
    if importlib.util.find_spec("ensurepip") is None:
        raise SetupError(system_packages.advice(venv_package))
    if not succeeds([sys.executable, "-m", "venv", str(folder)]):
        raise SetupError(f"{folder} could not be made. Check that the disk has 2 GB free.")


def install_project(folder: Path, wanted: Sequence[str], *project: str | Path) -> None:
    say("Installing Python packages. The first time, this takes a few minutes and the internet.")
    # On Linux pynput asks for evdev, which needs a C compiler and which NeuroMouse never loads.
    bare = [name for name in wanted if name.startswith("pynput") and sys.platform == "linux"]
    pip = [str(program_in(folder)), "-m", "pip", "install", "--disable-pip-version-check"]
    steps: list[list[str | Path]] = [
        ["--progress-bar=off", "--prefer-binary", *(name for name in wanted if name not in bare)],
        ["--quiet", "--no-deps", "--no-build-isolation", *bare, *project],
    ]
    # With PYTHONPATH, pip would count packages outside the environment as installed.
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    if not all(
        succeeds([*pip, "--no-compile", "--no-warn-conflicts", *step], env) for step in steps
    ):
        raise SetupError(
            "pip could not install the packages; its reason is above. "
            "Check the internet connection and the free disk space, then run this again."
        )
    # pip would compile on one core, and the libraries' own tests too. Failing only slows a start.
    compiling = ["-m", "compileall", "-qq", "-j0", "-x", r"site-packages.*[/\\]tests?[/\\]"]
    succeeds([program_in(folder), *compiling, folder], env)


def copy_source(scratch: Path) -> Path:
    """A build in place would leave files behind, and pack any that an earlier one left."""
    for name in SOURCE_NAMES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, scratch / name, ignore=shutil.ignore_patterns("*.pyc"))
        else:
            shutil.copyfile(ROOT / name, scratch / name)
    return scratch


def _read_record(folder: Path) -> dict[str, Any]:
    try:
        return dict(json.loads((folder / RECORD_NAME).read_text("utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def _empty(folder: Path) -> None:
    """Keeps the folder itself, which is the lock; and keeps all if we are running from it."""
    if Path(sys.prefix).resolve() == folder.resolve():
        return
    for entry in folder.iterdir():
        if entry.is_dir() and not entry.is_symlink():
            shutil.rmtree(entry)
        else:
            entry.unlink()


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """A second start waits for the first one's set-up, where the system can lock a folder."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
