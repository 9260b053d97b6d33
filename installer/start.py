"""Run `neuromouse ARGS` from this checkout, first installing whatever is missing."""

import os
import subprocess
import sys

import environment
from commands import run_script


def main() -> int:
    python = environment.prepare()
    os.environ["PYTHONSAFEPATH"] = "1"  # Import nothing from the current folder, in any process.
    command = [str(python), "-m", "neuromouse", *sys.argv[1:]]
    if sys.platform != "win32":
        os.execv(command[0], command)  # So that signals and the exit status are NeuroMouse's own.
    return subprocess.call(command)


if __name__ == "__main__":
    run_script(main)
