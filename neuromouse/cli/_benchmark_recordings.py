"""`neuromouse benchmark FOLDER`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from neuromouse.cli._recordings import printable, reading_options
from neuromouse.cli._results import json_option, measuring, plot_option, show

if TYPE_CHECKING:
    from neuromouse.eeg.readers import ReadOptions


@click.command("recordings", context_settings={"show_default": True})
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--person", "only", multiple=True, metavar="NAME", help="Only them. Can be repeated.")
@click.option("--mode", type=click.Choice(["zoom", "steer"]), default="zoom", help="How to point.")
@click.option(
    "--targets", type=click.IntRange(0, 1000), default=20, metavar="N",
    help="For each recording; 0 leaves pointing out.",
)  # fmt: skip
@click.option(
    "--size", type=click.IntRange(1, 500), default=40, metavar="PIXELS", help="A target's side."
)
@click.option(
    "--timeout", type=click.IntRange(1, 3600), default=180, metavar="SECONDS",
    help="How long a target may take.",
)  # fmt: skip
@click.option(
    "--rest-minutes", type=click.IntRange(0, 1440), default=10, metavar="N",
    help="For each recording; 0 leaves rest out.",
)  # fmt: skip
@click.option(
    "--seed", type=click.IntRange(0), default=0, metavar="N", help="For targets and behaviour."
)
@plot_option("benchmark.png")
@json_option
@reading_options
def command(
    folder: Path,
    only: tuple[str, ...],
    mode: str,
    targets: int,
    size: int,
    timeout: int,
    rest_minutes: int,
    seed: int,
    plot: Path,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Decode, point and rest on a folder of labelled EEG.

    Files are grouped by subfolder, or else by their names up to the first underscore:
    ann_1.edf and ann_2.edf are one person's. Each is tested on a fit to the others, beside
    published decoders. No profile is read or changed, and the real pointer stays still.
    """
    from neuromouse.bench.folder import find_people

    people = find_people(folder, only)
    with measuring(len(people), "person") as advance:
        from neuromouse.bench.measures import Course
        from neuromouse.bench.people import measure_people
        from neuromouse.bench.tables import people_text, plot_people

        course = Course(mode, targets, size, timeout, 60 * rest_minutes, seed)
        report = measure_people(people, course, options, advance)
    show(report, as_json, people_text)
    for reason in report["left_out"]:
        click.echo(printable(f"Left out: {reason}"), err=True)
    plot_people(report, plot)
    click.echo(f"Plotted in {plot}.", err=True)
