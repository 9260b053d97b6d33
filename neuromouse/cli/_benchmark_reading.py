"""`neuromouse benchmark reading`."""

from __future__ import annotations

import click

from neuromouse.cli._results import json_option, measuring, show


@click.command("reading")
@click.option("--longest", is_flag=True, help="Add 4 hours of 64 channels; needs 5 GB of memory.")
@json_option
def command(longest: bool, as_json: bool) -> None:
    """Time and memory to inspect made-up files of growing size."""
    from neuromouse.bench.reading import cases, measure_reading, reading_text

    with measuring(len(cases(longest)), "file") as advance:
        report = measure_reading(longest, advance)
    show(report, as_json, reading_text)
