"""`neuromouse benchmark beacons`."""

from __future__ import annotations

from pathlib import Path

import click

from neuromouse.cli._results import json_option, measuring, plot_option, show


@click.command("beacons", context_settings={"show_default": True})
@click.option(
    "--people", type=click.IntRange(1, 100), default=3, metavar="N", help="At each skill."
)
@click.option(
    "--targets", type=click.IntRange(1, 1000), default=12, metavar="N", help="For each run."
)
@plot_option("benchmark-beacons.png")
@json_option
def command(people: int, targets: int, plot: Path, as_json: bool) -> None:
    """Speed with two to eight beacons, on simulated people."""
    from neuromouse.bench.growth import COUNTS, SKILLS, measure_growth
    from neuromouse.bench.measures import Course
    from neuromouse.bench.tables import growth_text, plot_growth

    with measuring(len(COUNTS) * len(SKILLS) * people, "run") as advance:
        report = measure_growth(people, Course(targets=targets), advance)
    show(report, as_json, growth_text)
    plot_growth(report, plot)
    click.echo(f"Plotted in {plot}.", err=True)
