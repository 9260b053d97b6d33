"""Build a NeuroMouse that needs no Python, for the system that this runs on, into dist/."""

from __future__ import annotations

import argparse
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import environment
import system_packages
from commands import SetupError, run_script, say, succeeds

SYSTEM_NAMES = {"win32": "windows", "darwin": "macos"}


def require_native_libraries(program: Path) -> None:
    """PyInstaller leaves out what is loaded by path, and says nothing."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        env = {**os.environ, "NEUROMOUSE_HOME": home}
        found = subprocess.run([program, "doctor"], env=env, capture_output=True, text=True)
    for name in ("BrainFlow", "Database"):
        if not re.search(rf"^OK +{name}:", found.stdout, re.MULTILINE):
            raise SetupError(f"{name} does not work in the bundle:\n{found.stdout}{found.stderr}")


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    python = environment.prepare("bundle", system_packages.FOR_BUNDLING)
    root, dist = environment.ROOT, environment.ROOT / "dist"
    options = ["--noconfirm", "--log-level=WARN", f"--distpath={dist}"]
    recipe = [f"--workpath={root / 'build'}", str(root / "installer" / "neuromouse.spec")]
    say("Building the bundle. This takes a few minutes.")
    if not succeeds([str(python), "-m", "PyInstaller", *options, *recipe]):
        raise SetupError("PyInstaller failed; its reason is above.")
    require_native_libraries(dist / "NeuroMouse" / "neuromouse")
    system = SYSTEM_NAMES.get(sys.platform, sys.platform)
    name = dist / f"NeuroMouse-{system}-{platform.machine().lower()}"
    # A zip file would lose the links and the right to execute.
    form = "zip" if system == "windows" else "gztar"
    say(f"Built {shutil.make_archive(str(name), form, dist, 'NeuroMouse')}")
    return 0


if __name__ == "__main__":
    run_script(main)
