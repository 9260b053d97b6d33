"""The parts of `neuromouse benchmark` that run real programs on a desktop."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from neuromouse.cli.measuring import json_option, measuring, show
from neuromouse.cli.options import reading_options

if TYPE_CHECKING:
    from neuromouse.eeg.readers import ReadOptions


@click.command("hints", context_settings={"show_default": True})
@click.argument("folder", required=False, type=click.Path(path_type=Path))
@click.option(
    "--targets", type=click.IntRange(1, 1000), default=24, metavar="N",
    help="Of each kind, in each scene.",
)  # fmt: skip
@json_option
@reading_options
def benchmark_hints(folder: Path | None, targets: int, as_json: bool, options: ReadOptions) -> None:
    """Time clicks in real programs, with and without hints.

    The programs run on a hidden desktop (Linux only). The EEG is replayed from FOLDER, or else
    simulated.
    """
    from neuromouse.bench import hints
    from neuromouse.bench.scenes import look_at_scenes
    from neuromouse.simulation.user import SCREEN

    people = hints.recorded_people(folder, options) if folder else hints.simulated_people()
    click.echo("Starting the programs on a hidden desktop...", err=True)
    scenes = look_at_scenes(SCREEN)
    with measuring(len(scenes) * len(hints.KINDS) * targets, "target") as advance:
        report = hints.measure_hints(scenes, people, targets, advance)
    show({"eeg": "replayed" if folder else "simulated", **report}, as_json, hints.hints_text)


@click.command("browser")
@click.argument("calibration", type=click.Path(path_type=Path))
@click.argument("use", type=click.Path(path_type=Path))
@json_option
def benchmark_browser(calibration: Path, use: Path, as_json: bool) -> None:
    """Time an errand in Chromium, on a hidden desktop (Linux only). It takes minutes.

    It calibrates on the first recording, and replays the second as the user's answers.
    """
    from neuromouse.bench import browser

    show(browser.measure_browsing(calibration, use), as_json, browser.browsing_text)


@click.command("cost", context_settings={"show_default": True})
@click.option(
    "--hours", type=click.IntRange(0, 48), default=8, metavar="N",
    help="Of EEG through the live loop, at about a minute an hour; 0 leaves this out.",
)  # fmt: skip
@json_option
def benchmark_cost(hours: int, as_json: bool) -> None:
    """Latency, processor time, memory and start-up time.

    With a display, a second copy of NeuroMouse shows in the tray for half a minute, asleep and
    without flicker, on a scratch profile. Leave the computer idle meanwhile.
    """
    from neuromouse.bench.cost import STEPS, measure_costs
    from neuromouse.bench.tables import cost_text

    with measuring(STEPS, "step") as advance:
        report = measure_costs(hours, advance)
    show(report, as_json, cost_text)


@click.command("kills", context_settings={"show_default": True})
@click.option("--kills", type=click.IntRange(1, 1000), default=100, metavar="N", help="How many.")
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="For whom, and when.")
@json_option
def benchmark_kills(kills: int, seed: int, as_json: bool) -> None:
    """Kill the program's processes at random moments, and time its recovery.

    A second copy runs on a scratch profile and a hidden X server, which needs Xvfb.
    """
    from neuromouse.bench.kills import kills_text, measure_kills

    with measuring(kills, "kill") as advance:
        report = measure_kills(kills, seed, advance)
    show(report, as_json, kills_text)


@click.command("frames", context_settings={"show_default": True})
@click.option("--codes", type=click.IntRange(10, 40), default=20, metavar="N", help="Of beacons.")
@click.option(
    "--seconds", type=click.FloatRange(1, 120), default=30, metavar="N", help="For each figure."
)
@json_option
def benchmark_frames(codes: int, seconds: float, as_json: bool) -> None:
    """How steady coded beacons are and what they cost, on a desktop that nobody sees."""
    from neuromouse.bench.frames import STEPS, measure_frames
    from neuromouse.bench.tables import cost_text

    with measuring(STEPS, "step") as advance:
        report = measure_frames(codes, seconds, advance)
    show(report, as_json, cost_text)


COMMANDS = (benchmark_hints, benchmark_browser, benchmark_cost, benchmark_kills, benchmark_frames)
