"""`neuromouse inspect`: what a recording holds."""

from __future__ import annotations

import json
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from neuromouse.cli.options import printable, reading_options
from neuromouse.methods.registry import shorten_labels

if TYPE_CHECKING:
    from neuromouse.eeg.readers import ReadOptions
    from neuromouse.eeg.recording import Recording

_SETTLING_S = 2.0
_MOST_EVENTS_SHOWN = 30


@click.command("inspect")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@reading_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(file: Path, options: ReadOptions, as_json: bool) -> None:
    """Show a recording's channels, quality and events, and what it could calibrate."""
    from neuromouse.cli.options import show_notes
    from neuromouse.eeg.readers import read_recording

    recording = read_recording(file, options)
    summary = _summarise(recording)
    if as_json:
        show_notes(recording)
        click.echo(json.dumps(summary, indent=2, allow_nan=False))
    else:
        click.echo("\n".join(map(printable, _describe(recording, summary))))


def _summarise(recording: Recording) -> dict[str, Any]:
    from tqdm import tqdm

    from neuromouse.eeg.contact import assess_contact
    from neuromouse.methods.suitability import prospects

    rows = tqdm(
        recording.samples_uv, "Measuring", unit="channel", delay=3, leave=False, disable=None
    )
    contacts = [assess_contact(row[None], recording.rate_hz, _SETTLING_S)[0] for row in rows]
    return {
        "rate_hz": recording.rate_hz,
        "samples": recording.samples_uv.shape[1],
        "events": dict(sorted(Counter(trial.label for trial in recording.trials).items())),
        "channels": [
            {"name": name, "quality": contact.quality, "amplitude_uv": contact.amplitude_uv}
            for name, contact in zip(recording.channels, contacts, strict=True)
        ],
        "methods": {method: found._asdict() for method, found in prospects(recording).items()},
    }


def _shown(event: str) -> str:
    name = shorten_labels(event)
    return event[:70] if name == event else f"{event[:24]}... ({name[:40]})"


def _describe(recording: Recording, summary: dict[str, Any]) -> list[str]:
    minutes, seconds = divmod(round(recording.duration_s, 1), 60)
    length = f"{minutes:.0f} min {seconds:.0f} s" if minutes else f"{seconds:.1f} s"
    lines = [
        f"{recording.name}: {len(recording.channels)}-channel EEG at {recording.rate_hz:g} Hz,"
        f" {length} ({summary['samples']:,} samples)",
        "",
        f"{'Channel':<14} {'Quality':<8} Amplitude, 1-40 Hz",
    ]
    for channel in summary["channels"]:
        amplitude_uv = channel["amplitude_uv"]
        amplitude = "too short to tell" if amplitude_uv is None else f"{amplitude_uv:9,.1f} µV"
        lines.append(f"{channel['name']:<14} {channel['quality']:<8} {amplitude}")
    if recording.extras:
        lines.append(f"Beside the EEG: {', '.join(recording.extras)}")

    events = Counter(summary["events"]).most_common(_MOST_EVENTS_SHOWN)
    lines += ["", "Events" if events else "No events"]
    lines += [f"{count:7,}  {_shown(label)}" for label, count in sorted(events)]
    if unshown := len(summary["events"]) - len(events):
        lines.append(f"and {unshown:,} rarer kinds, which --json lists")

    lines += ["", "Could it calibrate?"]
    for method, found in summary["methods"].items():
        lines.append(f"  {method:<12} {'yes' if found['possible'] else 'no'}: {found['reason']}")
    if recording.notes:
        lines += ["", "Notes", *(f"  {note}" for note in recording.notes)]
    return lines
