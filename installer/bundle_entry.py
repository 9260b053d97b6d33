"""What each of the bundle's programs runs. They differ only in name."""

from __future__ import annotations

import os
import runpy
import sys
from pathlib import Path


def restore_library_path() -> None:
    """The system's own programs, such as a sound player, must not load the bundle's libraries."""
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # Our own children then set it up anew.
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original
    else:
        os.environ.pop("LD_LIBRARY_PATH", None)


def module_to_run() -> str:
    name = Path(sys.executable).stem
    if name.endswith("install-neuromouse"):
        return name.removesuffix("-neuromouse")
    # NeuroMouse starts its helper processes as it would under Python.
    if len(sys.argv) > 2 and sys.argv[1] == "-m" and sys.argv[2].split(".")[0] == "neuromouse":
        module = sys.argv[2]
        del sys.argv[1:3]
        return module
    return "neuromouse"


def main() -> None:
    restore_library_path()
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # As in a program without a console on Windows.
            setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    module = module_to_run()
    try:
        runpy.run_module(module, run_name="__main__", alter_sys=True)
    except SystemExit as ending:
        if module == "install" and sys.platform == "win32" and sys.stdin.isatty():
            # Started by a double click, its window would close before anyone had read it.
            input(f"{ending.code or ''}\nPress Enter to close.")
        raise


if __name__ == "__main__":
    main()
