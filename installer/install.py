"""Install NeuroMouse for this user, with a menu entry. Run it again to update.

From a checkout it makes a private Python environment; from the bundle it copies the bundle.
"""

from __future__ import annotations

import argparse
import os
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import environment
import system_packages
from commands import SetupError, run_script, say

HERE = Path(__file__).resolve().parent
EXE = ".exe" if sys.platform == "win32" else ""
UNINSTALLER_FILES = ("uninstall.py", "menus.py", "commands.py")


def install_from_checkout(folder: Path) -> tuple[list[str], Path, list[str]]:
    private = folder / "environment"
    environment.create(private)
    with tempfile.TemporaryDirectory() as scratch:
        source = environment.copy_source(Path(scratch))
        environment.install_project(private, environment.requirements(), source)
    for name in UNINSTALLER_FILES:  # So that the download can be thrown away.
        shutil.copyfile(HERE / name, folder / name)
    python = environment.program_in(private)
    windowed = environment.program_in(private, "pythonw") if EXE else python
    return (
        [str(windowed), "-P", "-m", "neuromouse"],
        environment.program_in(private, "neuromouse"),
        [str(python), str(folder / "uninstall.py")],
    )


def install_from_bundle(folder: Path) -> tuple[list[str], Path, list[str]]:
    from neuromouse.desktop.autostart import BUNDLE_WINDOWED_NAME

    bundle, copy = Path(sys.executable).resolve().parent, folder / "bundle"
    if bundle != copy.resolve():
        say(f"Copying NeuroMouse to {folder}")
        # Beside the old copy first: a full disk must not leave the user with neither.
        draft, old = folder / "bundle.new", folder / "bundle.old"
        for leftover in (draft, old):
            shutil.rmtree(leftover, ignore_errors=True)
        shutil.copytree(bundle, draft, symlinks=True)
        if copy.exists():
            copy.rename(old)
        draft.rename(copy)
        shutil.rmtree(old, ignore_errors=True)
    terminal = copy / f"neuromouse{EXE}"
    start = copy / BUNDLE_WINDOWED_NAME if EXE else terminal
    return [str(start)], terminal, [str(copy / f"uninstall-neuromouse{EXE}")]


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    if "SUDO_USER" in os.environ:
        raise SetupError("with sudo, NeuroMouse would be installed for root. Run this without.")
    # The menu code shares the package's own, which need not be installed yet.
    sys.path.insert(0, str(environment.ROOT))
    from menus import Installed, this_systems_menu

    menu = this_systems_menu()
    folder = menu.program_folder
    folder.mkdir(parents=True, exist_ok=True)
    has_libraries = system_packages.provide(system_packages.for_running())
    install = install_from_bundle if getattr(sys, "frozen", False) else install_from_checkout
    installed = Installed(*install(folder))
    shutil.copytree(HERE / "icons", folder / "icons", dirs_exist_ok=True)
    menu.add(installed)
    removal = "Settings, Apps" if EXE else shlex.join(installed.uninstall)
    say(f"NeuroMouse is installed: find it in the applications menu.\nTo remove it: {removal}")
    if not has_libraries:
        raise SetupError("it cannot open a window until the system packages above are installed.")
    return 0


if __name__ == "__main__":
    run_script(main)
