"""`neuromouse calibrate`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from neuromouse.cli.options import reading_options, show_notes
from neuromouse.methods.registry import KINDS, kind_named, shorten_labels

if TYPE_CHECKING:
    from neuromouse.decoding.decoder import Outcome
    from neuromouse.eeg.readers import ReadOptions
    from neuromouse.eeg.recording import Recording

NOT_FIT_STATUS = 3
_MOST_NAMED = 8

_VERDICTS = {
    "good": "control is good",
    "weak": "control is real but weak, so pointing will be slow",
    "chance": "no better than guessing",
    "eyes": "the eyes, not the brain, explain the result",
    "muscle": "muscle, not the brain, explains the result",
}


@click.command("calibrate")
@click.option("--profile", required=True, metavar="NAME", help="Whose it is; made if new.")
@click.option(
    "--recording",
    "paths",
    required=True,
    multiple=True,
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Labelled EEG. Repeat for each file.",
)
@click.option("--decoder", type=click.Choice(list(KINDS)), help="Use this one, not the best.")
@click.option("--keep-weak", is_flag=True, help="Make it active even if unfit for the desktop.")
@click.option("--top-up", is_flag=True, help="Add today's few trials to the calibration in use.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@reading_options
def command(
    profile: str,
    paths: tuple[Path, ...],
    decoder: str | None,
    keep_weak: bool,
    top_up: bool,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Fit and judge a decoder on labelled recordings."""
    from tqdm import tqdm

    from neuromouse.eeg.readers import read_labelled
    from neuromouse.methods.calibrating import calibrate
    from neuromouse.storage.home import open_store
    from neuromouse.storage.profile import save_calibration

    if top_up and decoder:
        raise click.UsageError("A top-up keeps the decoder that is in use: leave out --decoder.")
    recordings = [read_labelled(path, options) for path in paths]
    for recording in recordings:
        show_notes(recording)
    if top_up:
        _top_up(profile, recordings, as_json)
        return
    shape = "Calibrating {percentage:3.0f}% |{bar}|"
    with tqdm(total=1.0, bar_format=shape, leave=False, disable=None) as bar:
        outcome = calibrate(recordings, lambda share: bar.update(share - bar.n), decoder)
    with open_store() as store:
        _, saved = save_calibration(store, profile, outcome, keep_weak, recordings=recordings)
    click.echo(_as_json(outcome, saved) if as_json else _as_text(outcome))
    _tell_running_copy(profile, saved)
    if not saved:
        click.echo(
            f"Not fit for the desktop ({_VERDICTS[outcome.verdict]}), so it was kept for practice "
            "only and any working calibration stays in use: record again, or practise first.",
            err=True,
        )
        raise SystemExit(NOT_FIT_STATUS)


def _top_up(profile: str, recordings: list[Recording], as_json: bool) -> None:
    from neuromouse.storage.home import open_store
    from neuromouse.storage.in_use import top_up_in_use

    with open_store() as store:
        outcome, saved = top_up_in_use(store, profile, recordings)
    click.echo(_as_json(outcome, saved) if as_json else _as_text(outcome))
    _tell_running_copy(profile, saved)


def _tell_running_copy(profile: str, saved: bool) -> None:
    from neuromouse.live.instance import RECALIBRATED, is_running, send_request
    from neuromouse.storage.words import uid_of

    if saved and is_running():
        send_request(RECALIBRATED + uid_of(profile))
        text = "NeuroMouse is running: if it is using this profile, it takes this up now, asleep."
        click.echo(text, err=True)


def _as_json(outcome: Outcome, saved: bool) -> str:
    model = outcome.model
    return json.dumps(
        {
            "method": model.method,
            "decoder": model.kind,
            "verdict": outcome.verdict,
            "saved": saved,
            "p_value": outcome.p_value,
            **outcome.figures,
            "commands": model.commands,
            "advice": outcome.advice,
        }
    )


def _as_text(outcome: Outcome) -> str:
    from neuromouse.decoding.forecast import seconds_per_click
    from neuromouse.eeg.electrodes import list_names
    from neuromouse.settings import Settings

    model, figures = outcome.model, outcome.figures
    if "r" in figures:
        measure = "r = {:.2f} across and {:.2f} up and down".format(*figures["r"])
    else:
        measure = f"{figures['accuracy']:.0%} right, where chance is {figures['chance']:.0%}"
    lines = [
        f"Verdict on {model.method}: {outcome.verdict} ({_VERDICTS[outcome.verdict]}).",
        f"On data held out from fitting: {measure} (p = {outcome.p_value:.2g}).",
    ]
    if outcome.fit_for_desktop:
        click_s = seconds_per_click(model, kind_named(model.kind), Settings())
        commands = list_names([shorten_labels(label) for label in model.commands], _MOST_NAMED)
        lines.append(f"Commands: {commands}. About {click_s:.0f} s a click.")
    return shorten_labels("\n".join([*lines, *outcome.advice]))
