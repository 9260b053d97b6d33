"""`neuromouse run` and `neuromouse tray`, the two commands of live use.

Each runs twice: first as the supervisor, which then starts the same command as the worker.
"""

from __future__ import annotations

import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from neuromouse.cli.options import check_positive, reading_options, say, show_notes, source_options
from neuromouse.errors import NeuroMouseError
from profiles.errors import StoreError

if TYPE_CHECKING:
    from neuromouse.eeg.readers import ReadOptions
    from neuromouse.live.heartbeat import Heartbeat


_GIVE_UP_AFTER = 6
_CRASHED = 70

log = logging.getLogger(__name__)


@click.command("tray")
def tray_command() -> None:
    """Start in the tray, as with no command.

    It takes the last profile, waits for its headset, and sits asleep. The first start opens the
    set-up wizard.
    """
    _supervised(_run_tray)


def _run_tray(heartbeat: Heartbeat) -> None:
    from neuromouse.live.plan import Request
    from neuromouse.ui.tray.program import run_program

    run_program(Request(is_restart=heartbeat.is_restart), heartbeat, say)


@click.command("run")
@click.option("--profile", required=True, metavar="NAME", help="Whose calibration to use.")
@click.option(
    "--source", required=True, metavar="SOURCE",
    help="brainflow:BOARD, lsl:NAME, file:PATH (played in real time, to its end) or simulated.",
)  # fmt: skip
@click.option("--mode", type=click.Choice(["zoom", "steer"]), help="Instead of the profile's own.")
@click.option("--awake", is_flag=True, help="Start awake, without the sequence that wakes it.")
@click.option(
    "--seconds", type=float, metavar="N", callback=check_positive,
    help="Stop this long after the source has connected.",
)  # fmt: skip
@click.option(
    "--events", type=click.Path(path_type=Path), metavar="FILE",
    help="Write the engine's events here, as JSON lines.",
)  # fmt: skip
@source_options
@reading_options
def run_command(
    profile: str,
    source: str,
    mode: str | None,
    awake: bool,
    seconds: float | None,
    events: Path | None,
    source_options: dict[str, str],
    options: ReadOptions,
) -> None:
    """Drive the pointer from one source of EEG.

    A file or the simulated person really moves and clicks the pointer, but never changes the
    profile's weights. Moving a real mouse pauses it; Ctrl+C ends it.
    """

    def work(heartbeat: Heartbeat) -> None:
        from neuromouse.desktop.session import has_display
        from neuromouse.eeg.sources.file import FileSource
        from neuromouse.live.plan import Request, make_plan

        left_s = None if seconds is None else seconds - heartbeat.resumed_at_s
        request = Request(
            profile,
            source,
            source_options,
            options,
            mode,
            awake,
            left_s,
            events,
            heartbeat.is_restart,
        )
        plan = make_plan(profile, request)
        if isinstance(plan.source, FileSource):
            plan.source.open()
            assert plan.source.recording is not None
            show_notes(plan.source.recording)
        if has_display():
            from neuromouse.ui.tray.program import run_program

            run_program(request, heartbeat, say, plan)
        else:
            from neuromouse.live.headless import run_headless

            run_headless(plan, request, heartbeat, say)

    _supervised(work, _GIVE_UP_AFTER)


def _supervised(work: Callable[[Heartbeat], None], give_up_after: int | None = None) -> None:
    from neuromouse.live.supervisor import ROLE_VARIABLE

    if role := os.environ.pop(ROLE_VARIABLE, None):
        _work(work, role)
    else:
        sys.exit(_supervise(give_up_after))


def _supervise(give_up_after: int | None) -> int:
    from neuromouse.desktop import sounds
    from neuromouse.desktop.autostart import program_command
    from neuromouse.desktop.backends import release_everything
    from neuromouse.live.instance import only_copy
    from neuromouse.live.supervisor import Patience, Supervisor
    from neuromouse.storage.logs import start_logging

    with only_copy():
        start_logging("supervisor")
        supervisor = Supervisor(
            [*program_command(), *sys.argv[1:]],
            release_everything,
            lambda: sounds.play("alarm"),
            Patience(give_up_after=give_up_after),
        )
        supervisor.stop_on_signals()
        return supervisor.run()


def _work(work: Callable[[Heartbeat], None], role: str) -> None:
    from neuromouse.live.heartbeat import Heartbeat
    from neuromouse.storage.logs import start_logging

    heartbeat = Heartbeat.connect(role)
    start_logging()
    log.info("Started as process %d", os.getpid())
    try:
        work(heartbeat)
    except (NeuroMouseError, StoreError):
        heartbeat.report_exit(1)
        raise
    except Exception:
        log.exception("Crashed")
        sys.exit(_CRASHED)
    heartbeat.report_exit(0)
