"""`neuromouse run` and `neuromouse tray`, the two commands of live use.

Each runs twice: first as the supervisor, which then starts the same command as the worker.
"""

from __future__ import annotations

import logging
import math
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
    from neuromouse.live.sentry import Sentry
    from neuromouse.live.supervisor import Handover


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
@click.option(
    "--mode", type=click.Choice(["zoom", "steer", "talk"]), help="Instead of the profile's own."
)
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
        from neuromouse.desktop.session import has_display, session_type
        from neuromouse.eeg.sources.file import FileSource
        from neuromouse.live.plan import Request, make_plan
        from neuromouse.safety.protections import NIGHT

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
        if not heartbeat.is_restart:
            heartbeat.sentry.protections.lift(NIGHT)
        if isinstance(plan.source, FileSource):
            plan.source.open()
            assert plan.source.recording is not None
            show_notes(plan.source.recording)
        # A desktop that has gone away must be waited for, and not quietly done without.
        if has_display() or (heartbeat.is_restart and session_type() != "none"):
            from neuromouse.ui.tray.program import run_program

            run_program(request, heartbeat, say, plan)
        else:
            from neuromouse.live.headless import run_headless

            run_headless(plan, request, heartbeat, say)

    _supervised(work, _GIVE_UP_AFTER, events, seconds or math.inf)


@click.command("acknowledge")
def acknowledge_command() -> None:
    """Answer a call for help, where there is no tray to do it in."""
    from neuromouse.safety.protections import CALL
    from neuromouse.storage.home import protections

    was_calling = protections().stands(CALL)
    protections().lift(CALL)
    click.echo("The call for help has been answered." if was_calling else "Nobody is calling.")


def _supervised(
    work: Callable[[Heartbeat], None],
    give_up_after: int | None = None,
    events_path: Path | None = None,
    seconds: float = math.inf,
) -> None:
    from neuromouse.desktop.autostart import program_command
    from neuromouse.live.bells import make_sentry
    from neuromouse.live.supervisor import Handover

    handover, sentry = Handover.take(), make_sentry(events_path)
    command = [*program_command(), *sys.argv[1:]]
    if handover is not None and handover.role == "worker":
        _work(work, command, sentry, handover, has_time_left=handover.ran_s < seconds)
    else:
        sys.exit(_supervise(command, sentry, handover, give_up_after))


def _supervise(
    command: list[str], sentry: Sentry, handover: Handover | None, give_up_after: int | None
) -> int:
    from neuromouse.desktop.backends import release_everything
    from neuromouse.live.instance import only_copy
    from neuromouse.live.supervisor import Patience, Supervisor
    from neuromouse.storage.logs import start_logging

    with only_copy():
        start_logging("supervisor")
        log.info("Started as process %d", os.getpid())
        patience = Patience(give_up_after=give_up_after)
        supervisor = Supervisor(command, release_everything, sentry, patience)
        supervisor.stop_on_signals()
        return supervisor.run(handover)


def _work(
    work: Callable[[Heartbeat], None],
    command: list[str],
    sentry: Sentry,
    handover: Handover,
    has_time_left: bool,
) -> None:
    from neuromouse.live.heartbeat import Heartbeat
    from neuromouse.storage.logs import start_logging

    start_logging()
    log.info("Started as process %d", os.getpid())
    heartbeat = Heartbeat.connect(handover, sentry, command)
    status = None
    try:
        if not heartbeat.should_stop:
            work(heartbeat)
        status = 0
    except (NeuroMouseError, StoreError) as error:
        log.error("Ended: %s", error)
        # Only at the start is someone there to read why. Later, to end would be to end the alarm.
        if not (has_time_left and (heartbeat.is_restart or sentry.has_served)):
            status = 1
        raise
    except Exception:
        log.exception("Crashed")
        sys.exit(_CRASHED)
    finally:
        heartbeat.finish(status)
