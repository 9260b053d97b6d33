"""Kills the real program's processes at random moments, and watches it come back.

It runs on an X server of its own, since beacons flicker and a button is held down.
"""

from __future__ import annotations

import os
import random
import re
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import psutil

from neuromouse.bench import cost
from neuromouse.bench.endurance import PROFILE
from neuromouse.desktop.autostart import program_command
from neuromouse.errors import NeuroMouseError
from neuromouse.safety.protections import CALL, ESCAPE, PAUSE, REST, Protections
from profiles.store import Store

_VICTIMS = ("worker", "supervisor", "painter")
_HOLDS = {ESCAPE: "flicker_stopped", PAUSE: "caregiver", REST: "flicker_rest"}
_PROTECTIONS = ("", "", CALL, *_HOLDS)
_TWICE_SHARE = 0.2  # are killed again while they are still starting
_LATEST_S = 1.5
_PATIENCE_S = 90.0
_POLL_S = 0.05


class Round(NamedTuple):
    victims: list[str]
    protection: str
    back_s: float | None
    """From the last kill. None if it never came back."""
    released_s: float | None
    dark_s: float | None
    """Until the flicker of a killed worker had stopped."""
    is_kept: bool


def measure_kills(kills: int, seed: int, on_kill: Callable[[], object]) -> dict[str, Any]:
    computer, rng, rounds = cost.describe_computer(), random.Random(seed), list[Round]()
    with TemporaryDirectory(prefix="neuromouse-benchmark-") as folder, _x_server() as display:
        home = Path(folder)
        cost.prepare_resting_home(home)
        with Store(home) as store:
            store.profile(PROFILE).update_settings({"photosensitivity": "cleared"})
        program = _Program(home, display)
        try:
            program.start()
            while (left := kills - sum(len(one.victims) for one in rounds)) > 0:
                rounds.append(_play_round(program, rng, may_kill_twice=left > 1))
                for _ in rounds[-1].victims:
                    on_kill()
        finally:
            program.end()
        with Store(home) as store:
            damage = store.check()
    return {"computer": computer, "damage": damage, "rounds": [one._asdict() for one in rounds]}


def kills_text(report: dict[str, Any]) -> str:
    rounds = [Round(**one) for one in report["rounds"]]
    lines = [report["computer"], "", "| Killed | Times | Came back | After: median, most |"]
    lines.append("|---|---:|---:|---:|")
    groups = {victim: [one for one in rounds if one.victims == [victim]] for victim in _VICTIMS}
    groups["twice, the second time while starting"] = [r for r in rounds if len(r.victims) > 1]
    for name, group in groups.items():
        back_s = [one.back_s for one in group if one.back_s is not None]
        lines.append(f"| {name} | {len(group)} | {len(back_s)} | {_spread(back_s)} |")
    protected = [one for one in rounds if one.protection]
    held = [one.released_s for one in rounds if one.victims != ["painter"]]
    released_s = [seconds for seconds in held if seconds is not None]
    dark_s = [one.dark_s for one in rounds if one.dark_s is not None]
    return "\n".join(
        [
            *lines,
            "",
            f"A held button came up: {len(released_s)} of {len(held)}, {_spread(released_s)}",
            f"The old flicker stopped: {len(dark_s)} times, {_spread(dark_s)}",
            f"A protection held: {sum(one.is_kept for one in protected)} of {len(protected)}",
            f"The database: {'; '.join(report['damage']) or 'whole'}",
        ]
    )


def _spread(seconds: list[float]) -> str:
    return f"{median(seconds):.1f} s, {max(seconds):.1f} s" if seconds else "-"


def _play_round(program: _Program, rng: random.Random, may_kill_twice: bool) -> Round:
    victims = [rng.choice(_VICTIMS)]
    is_painter = victims == ["painter"]
    protection = "" if is_painter else rng.choice(_PROTECTIONS)
    if protection:
        program.protections.place(protection, 600.0)
    program.require_ready(protection)
    time.sleep(rng.uniform(0, _LATEST_S))
    old_painters = program.flickering()
    if not is_painter:
        program.hold_button()
    program.kill(victims[0])
    killed_s = first_s = time.monotonic()
    is_twice = may_kill_twice and not is_painter and rng.random() < _TWICE_SHARE
    again_s = killed_s + rng.uniform(0, 2 * _LATEST_S) if is_twice else None
    back_s = released_s = dark_s = None
    is_kept = True
    while back_s is None and (now_s := time.monotonic()) < killed_s + _PATIENCE_S:
        time.sleep(_POLL_S)
        painters = program.flickering()
        is_kept &= not (painters and protection in _HOLDS)
        if released_s is None and not is_painter and not program.is_button_down():
            released_s = time.monotonic() - first_s
        if dark_s is None and old_painters and not is_painter and not painters & old_painters:
            dark_s = time.monotonic() - first_s
        if again_s is not None:
            if now_s >= again_s and program.kill(victim := rng.choice(_VICTIMS[:2])):
                victims, again_s, killed_s = [*victims, victim], None, time.monotonic()
        elif not painters & old_painters and program.is_ready(protection):
            back_s = time.monotonic() - killed_s
    program.recover(protection, has_come_back=back_s is not None)
    return Round(victims, protection, back_s, released_s, dark_s, is_kept and back_s is not None)


class _Program:
    def __init__(self, home: Path, display: str) -> None:
        from Xlib.display import Display

        self.protections = Protections(home)
        self._home = home
        self._x: Any = Display(display)
        self._environment = {
            **{k: v for k, v in os.environ.items() if not k.startswith(("WAYLAND", "XDG_SESSION"))},
            "NEUROMOUSE_HOME": str(home),
            "DISPLAY": display,
            "QT_QPA_PLATFORM": "xcb",
            "PATH": str(home),  # With no player to be found, the alarm is not heard in the room.
        }
        self._killed_worker: psutil.Process | None = None
        self._first: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        source = f"file:{self._home / 'rest.bdf'}"
        options = ["--profile", PROFILE, "--source", source]
        self._first = subprocess.Popen(
            [*program_command(), "run", *options], env=self._environment, stderr=subprocess.DEVNULL
        )
        self.require_ready("")

    def end(self) -> None:
        family = [one for victim in _VICTIMS if (one := self._find(victim))]
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.terminate()
        for survivor in psutil.wait_procs(family, timeout=10)[1]:
            survivor.kill()
        if self._first is not None:
            self._first.kill()
            self._first.wait()

    def recover(self, protection: str, has_come_back: bool) -> None:
        if protection:
            self.protections.lift(protection)
        if not has_come_back:
            self.end()
            self.start()

    def kill(self, victim: str) -> bool:
        """False if there is none just now."""
        if (process := self._find(victim)) is None:
            return False
        if victim != "painter":
            self._killed_worker = self._find("worker")
        process.kill()
        return True

    def require_ready(self, protection: str) -> None:
        deadline_s = time.monotonic() + _PATIENCE_S
        while not self.is_ready(protection):
            if time.monotonic() > deadline_s:
                raise NeuroMouseError("NeuroMouse did not get ready: run neuromouse doctor.")
            time.sleep(_POLL_S)

    def is_ready(self, protection: str) -> bool:
        """A new worker is decoding, and shows its beacon or obeys the protection."""
        log = self._log("neuromouse").rpartition("Started as process")[2]
        states = re.findall(r"Now (\w+): (\w+)", log)
        if not states or self._find("worker") in (None, self._killed_worker):
            return False
        if protection in _HOLDS:
            return states[-1] == ("paused", _HOLDS[protection]) and not self.flickering()
        is_ringing = protection != CALL or "The alarm rings: call" in log
        return states[-1][0] == "asleep" and bool(self.flickering()) and is_ringing

    def flickering(self) -> set[int]:
        """The processes, other than a worker, that have a window on the screen."""
        from Xlib import X
        from Xlib.error import XError

        owners, atom = set[int](), self._x.intern_atom("_NET_WM_PID")
        for window in self._x.screen().root.query_tree().children:
            with suppress(XError):
                if window.get_attributes().map_state == X.IsViewable:
                    owner = window.get_full_property(atom, X.AnyPropertyType)
                    owners.update(owner.value if owner else ())
        return owners - set(self._started("neuromouse"))

    def hold_button(self) -> None:
        """As in mid-drag, by the route that the program itself uses."""
        from Xlib import X

        self._x.xtest_fake_input(X.ButtonPress, 1)
        self._x.sync()

    def is_button_down(self) -> bool:
        from Xlib import X

        return bool(self._x.screen().root.query_pointer().mask & X.Button1Mask)

    def _find(self, victim: str) -> psutil.Process | None:
        with suppress(psutil.Error, IndexError, StopIteration):
            name = "supervisor" if victim == "supervisor" else "neuromouse"
            process = psutil.Process(self._started(name)[-1])
            if victim == "painter":
                process = next(one for one in process.children() if one.pid in self.flickering())
            # A process id can be used again, and only our own may be killed.
            return process if process.environ().get("NEUROMOUSE_HOME") == str(self._home) else None
        return None

    def _started(self, name: str) -> list[int]:
        return [int(pid) for pid in re.findall(r"Started as process (\d+)", self._log(name))]

    def _log(self, name: str) -> str:
        path = self._home / "logs" / f"{name}.log"
        return path.read_text(encoding="utf-8") if path.exists() else ""


@contextmanager
def _x_server() -> Iterator[str]:
    if not shutil.which("Xvfb"):
        raise NeuroMouseError("This needs Linux and Xvfb: install the xvfb package.")
    options = ["-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]
    with ExitStack() as stack:
        server = stack.enter_context(
            subprocess.Popen(["Xvfb", *options], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        )
        stack.callback(server.terminate)
        assert server.stdout is not None
        yield f":{int(server.stdout.readline())}"
