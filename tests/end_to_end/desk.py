"""Starting the real programs, and reading what they leave behind."""

import json
import os
import re
import subprocess
import sys

from neuromouse.desktop.sounds import wav_of
from neuromouse.storage.logs import log_path
from tests.processes import wait_until

NEUROMOUSE = (sys.executable, "-m", "neuromouse")
PIPED = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
PATIENCE_S = 240


def neuromouse(*arguments):
    command = [*NEUROMOUSE, *map(str, arguments)]
    return subprocess.run(command, **PIPED, timeout=PATIENCE_S, check=False)


def json_lines(path):
    """Those that are whole so far."""
    text = path.read_text() if path.exists() else ""
    return [json.loads(line) for line in text.split("\n")[:-1]]


def states_in(path):
    return [(line["state"], line["reason"]) for line in json_lines(path) if line["type"] == "state"]


def wait_for_state(path, state, reason=None):
    def is_so():
        return any(s == state and reason in (None, r) for s, r in states_in(path)[-1:])

    wait_until(is_so, f"the state {state} ({reason})", timeout_s=90)


def log_text():
    return log_path().read_text() if log_path().exists() else ""


def worker_ids():
    return [int(pid) for pid in re.findall(r"Started as process (\d+)", log_text())]


class Loudspeaker:
    """Stands in for the system's player, in programs that are started with `env`."""

    def __init__(self, folder):
        self._sizes, player = folder / "sizes", folder / "paplay"
        player.write_text(f"#!/bin/sh\nwc -c >> {self._sizes}\n")
        player.chmod(0o755)
        self._sizes.touch()
        self.env = {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}

    @property
    def rings(self):
        return self._sizes.read_text().split().count(str(len(wav_of("alarm"))))


class OtherProgram:
    def __init__(self, server, folder):
        self._path = folder / "received.jsonl"
        with self._path.open("w") as output:
            server.start([sys.executable, "-m", "tests.end_to_end.other_program"], stdout=output)
        wait_until(lambda: json_lines(self._path), "the other program", timeout_s=90)

    @property
    def received(self):
        return json_lines(self._path)[1:]


def use_by_eeg(server, profile, goals, *recording):
    """Gives the lines that `user_at_desk` printed."""
    script = [sys.executable, "-m", "tests.end_to_end.user_at_desk"]
    process = server.start([*script, profile, json.dumps(goals), *recording], **PIPED)
    output, errors = process.communicate(timeout=PATIENCE_S)
    assert process.returncode == 0, errors
    assert "Traceback" not in errors, errors
    return output.split()
