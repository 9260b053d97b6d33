"""`neuromouse benchmark cost`."""

from __future__ import annotations

import click

from neuromouse.cli._results import json_option, measuring, show


@click.command("cost", context_settings={"show_default": True})
@click.option(
    "--hours", type=click.IntRange(0, 48), default=8, metavar="N",
    help="Of EEG through the live loop, at about a minute an hour; 0 leaves this out.",
)  # fmt: skip
@json_option
def command(hours: int, as_json: bool) -> None:
    """Latency, processor time, memory and start-up time.

    With a display, a second copy of NeuroMouse shows in the tray for half a minute, asleep and
    without flicker, on a scratch profile. Leave the computer idle meanwhile.
    """
    from neuromouse.bench.cost import STEPS, measure_costs
    from neuromouse.bench.tables import cost_text

    with measuring(STEPS, "step") as advance:
        report = measure_costs(hours, advance)
    show(report, as_json, cost_text)
