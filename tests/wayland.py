"""A real headless sway, and a native Wayland client that reports what it receives."""

import getpass
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.processes import Processes, wait_until

NOBODY = 65534
CONFIG = """\
output HEADLESS-1 resolution {width}x{height} position 0 0 scale {scale}
default_border none
swaybg_command -
swaynag_command -
xwayland {xwayland}
exec {admit}env > {folder}/draft && mv {folder}/draft {folder}/environment
"""
SESSION_VARIABLES = ("WAYLAND_DISPLAY", "XDG_RUNTIME_DIR", "SWAYSOCK", "DISPLAY")


class Sway:
    def __init__(self, size=(1280, 720), scale=1, xwayland=False):
        # Not under pytest's folder: sway refuses to be root, and so may be another user.
        self._folder = Path(tempfile.mkdtemp(prefix="sway-"))
        self._processes = Processes()
        self._user = {}
        if os.geteuid() == 0:
            os.chown(self._folder, NOBODY, NOBODY)
            self._user = {"user": NOBODY, "group": NOBODY, "extra_groups": []}
        (self._folder / "config").write_text(
            CONFIG.format(
                width=size[0],
                height=size[1],
                scale=scale,
                xwayland="force" if xwayland else "disable",
                admit=f"xhost +si:localuser:{getpass.getuser()} && " if xwayland else "",
                folder=self._folder,
            )
        )
        (self._folder / "config").chmod(0o644)

    def __enter__(self):
        self.process = self._processes.start(
            ["sway", "--unsupported-gpu", "--config", self._folder / "config"],
            env={
                "PATH": "/usr/local/bin:/usr/bin:/bin",
                "XDG_RUNTIME_DIR": str(self._folder),
                "WLR_BACKENDS": "headless",
                "WLR_RENDERER": "pixman",
                "WLR_LIBINPUT_NO_DEVICES": "1",
            },
            cwd=self._folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            **self._user,
        )
        try:
            wait_until((self._folder / "environment").exists, "sway to start")
        except TimeoutError:
            self.__exit__()
            raise
        lines = (self._folder / "environment").read_text().splitlines()
        found = dict(line.split("=", 1) for line in lines)
        self.variables = {name: found[name] for name in SESSION_VARIABLES if name in found}
        return self

    def __exit__(self, *_):
        self._processes.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def start(self, argv, **popen):
        return self._processes.start(argv, env={**os.environ, **self.variables}, **popen)

    def windows(self):
        """Sway's own account of every window."""
        command = ["swaymsg", "--socket", self.variables["SWAYSOCK"], "--type", "get_tree"]
        nodes, found = [json.loads(subprocess.check_output(command))], []
        while nodes:
            node = nodes.pop()
            nodes += node["nodes"] + node["floating_nodes"]
            found += [node] if "shell" in node else []
        return found

    def start_event_viewer(self):
        """Fill the screen with wev. Returns a function that reads all it has received."""
        log = self._folder / "wev.log"
        with log.open("w") as file:
            self.start(["stdbuf", "-oL", "wev"], stdout=file)
        wait_until(lambda: any(each["app_id"] == "wev" for each in self.windows()), "wev's window")
        wait_until(lambda: "activated" in log.read_text(), "wev to take the focus")
        return log.read_text
