"""`neuromouse benchmark history`."""

from __future__ import annotations

import click

from neuromouse.cli._results import json_option, measuring, show


@click.command("history", context_settings={"show_default": True})
@click.option(
    "--years", type=click.FloatRange(0.1, 20), default=5, metavar="N",
    help="Of daily use in the longest history; a quarter and a half of it are timed too.",
)  # fmt: skip
@json_option
def command(years: float, as_json: bool) -> None:
    """The history window and the report, on years of invented use in a scratch folder."""
    from neuromouse.bench.history.timing import SHARES, history_text, measure_history

    with measuring(len(SHARES), "history") as advance:
        report = measure_history(years, advance)
    show(report, as_json, history_text)
