"""`neuromouse run`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from neuromouse.cli._recordings import _positive, reading_options, show_notes, source_options
from neuromouse.cli._supervised import say, supervised

if TYPE_CHECKING:
    from neuromouse.eeg.readers import ReadOptions
    from neuromouse.live.heartbeat import Heartbeat

_GIVE_UP_AFTER = 6


@click.command("run")
@click.option("--profile", required=True, metavar="NAME", help="Whose calibration to use.")
@click.option(
    "--source", required=True, metavar="SOURCE",
    help="brainflow:BOARD, lsl:NAME, file:PATH (played in real time, to its end) or simulated.",
)  # fmt: skip
@click.option("--mode", type=click.Choice(["zoom", "steer"]), help="Instead of the profile's own.")
@click.option("--awake", is_flag=True, help="Start awake, without the sequence that wakes it.")
@click.option(
    "--seconds", type=float, metavar="N", callback=_positive,
    help="Stop this long after the source has connected.",
)  # fmt: skip
@click.option(
    "--events", type=click.Path(path_type=Path), metavar="FILE",
    help="Write the engine's events here, as JSON lines.",
)  # fmt: skip
@source_options
@reading_options
def command(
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

    supervised(work, _GIVE_UP_AFTER)
