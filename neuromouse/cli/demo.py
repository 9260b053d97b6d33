"""`neuromouse demo`."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from neuromouse.cli.options import check_positive, reading_options, say, show_notes

if TYPE_CHECKING:
    from neuromouse.eeg.readers import ReadOptions
    from neuromouse.simulation.closed_loop import Score
    from neuromouse.training.demo import Cast

_SPOT_PX = 36
"""Ample for the demo's targets, and quicker than the default."""
_TARGETS_ON_SCREEN = 3
_TARGETS_UNSEEN = 10


@click.command("demo")
@click.option(
    "--seconds", type=float, metavar="N", callback=check_positive,
    help="Point for this long, in place of a few targets. With no display: at most this long.",
)  # fmt: skip
@click.option(
    "--recording", "paths", multiple=True, type=click.Path(path_type=Path), metavar="FILE",
    help="Give two: it calibrates on the first, and replays the second's real EEG as the answers.",
)  # fmt: skip
@click.option(
    "--flicker", is_flag=True,
    help="Let the beacons flicker. Flicker can cause seizures: Escape ends it.",
)  # fmt: skip
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@reading_options
def command(
    seconds: float | None,
    paths: tuple[Path, ...],
    flicker: bool,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Watch a simulated person calibrate and click.

    They click targets in a window of the demo's own, with the real pointer. Escape ends it,
    and so does turning to another window. No profile is made or changed.
    """
    if len(paths) == 1:
        raise click.UsageError("Give --recording twice: one to calibrate on, and one to replay.")
    cast = _calibrate(paths, options)
    figures = cast.outcome.figures
    say(
        f"Verdict: {cast.outcome.verdict}. On trials held out from fitting, "
        f"{figures['accuracy']:.0%} right, where chance is {figures['chance']:.0%}."
    )
    score, pointer = _play(cast, seconds, flicker)
    eeg = "replayed" if cast.is_replay else "simulated"
    if as_json:
        counts = {"targets": score.targets, "right": score.right, "wrong": score.wrong}
        details = {"seconds": round(score.seconds, 1), "eeg": eeg, "pointer": pointer}
        click.echo(json.dumps(counts | details))
    elif score.targets:
        click.echo(
            f"{score.right} of {score.targets} targets right and {score.wrong} wrong, "
            f"in {score.seconds / score.targets:.0f} s of {eeg} EEG each."
        )
    else:
        click.echo("The demo ended before the first click.")


def _calibrate(paths: tuple[Path, ...], options: ReadOptions) -> Cast:
    from tqdm import tqdm

    from neuromouse.eeg.readers import read_labelled
    from neuromouse.training.demo import cast_recorded, cast_simulated

    recordings = [read_labelled(path, options) for path in paths]
    for recording in recordings:
        show_notes(recording)
    say("Calibrating on real EEG..." if paths else "Calibrating a simulated person...")
    with tqdm(total=1.0, bar_format="{percentage:3.0f}% |{bar}|", leave=False, disable=None) as bar:

        def progress(share: float) -> None:
            bar.update(share - bar.n)

        return cast_recorded(recordings, progress) if paths else cast_simulated(progress)


def _play(cast: Cast, seconds: float | None, flicker: bool) -> tuple[Score, str]:
    from tqdm import tqdm

    from neuromouse.desktop.session import has_display
    from neuromouse.live.instance import only_copy
    from neuromouse.settings import Settings
    from neuromouse.training.demo import play_unseen

    settings = Settings(spot_px=_SPOT_PX, photosensitivity="cleared" if flicker else "unanswered")
    if not has_display():
        say("There is no display, so the demo runs on a virtual pointer, faster than real time.")
        with tqdm(total=_TARGETS_UNSEEN, unit="target", leave=False, disable=None) as bar:
            return play_unseen(cast, settings, _TARGETS_UNSEEN, seconds, bar.update), "virtual"

    from neuromouse.ui.demo import play_on_screen

    say("Pointing in the demo's own window. Escape ends it.")
    with only_copy():
        targets = sys.maxsize if seconds else _TARGETS_ON_SCREEN
        return play_on_screen(cast, settings, targets, seconds), "real"
