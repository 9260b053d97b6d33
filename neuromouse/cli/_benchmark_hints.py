"""`neuromouse benchmark hints`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from neuromouse.cli._recordings import reading_options
from neuromouse.cli._results import json_option, measuring, show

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
def command(folder: Path | None, targets: int, as_json: bool, options: ReadOptions) -> None:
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
