"""Remove this user's NeuroMouse, its menu entry and its start at login. Profiles are kept."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from commands import SetupError, run_script, say


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    checkout = Path(__file__).resolve().parent.parent
    if (checkout / "pyproject.toml").exists():
        sys.path.insert(0, str(checkout))
    from menus import this_systems_menu
    from neuromouse.desktop import autostart
    from neuromouse.errors import NeuroMouseError

    menu = this_systems_menu()
    folder = menu.program_folder
    chosen_home = os.environ.get("NEUROMOUSE_HOME")
    if chosen_home and Path(chosen_home).expanduser().resolve().is_relative_to(folder.resolve()):
        raise SetupError(f"NEUROMOUSE_HOME lies inside {folder}. Move the profiles out first.")
    try:
        autostart.set_enabled(False)
    except NeuroMouseError as error:
        raise SetupError(error) from error
    menu.remove()
    if not folder.exists():
        say("NeuroMouse is not installed for this user.")
        return 0
    menu.delete_program()
    say("NeuroMouse is removed. Profiles and history are kept, and a new install will find them.")
    return 0


if __name__ == "__main__":
    run_script(main)
