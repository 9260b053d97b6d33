"""The flags and the ways of printing that several commands share."""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Callable
from dataclasses import fields
from datetime import datetime
from typing import TYPE_CHECKING, Any

import click

from neuromouse.eeg.labels import example_labels, is_label, label_forms, tidy_label

if TYPE_CHECKING:
    from neuromouse.eeg.recording import Recording
    from profiles.records import Period


Command = Callable[..., Any]

_DAY = click.DateTime(["%Y-%m-%d"])

profile_option = click.option("--profile", "name", required=True, metavar="NAME", help="Whose.")
first_day_option = click.option(
    "--from", "first", type=_DAY, metavar="YYYY-MM-DD", help="The first day, in local time."
)
last_day_option = click.option(
    "--to", "last", type=_DAY, metavar="YYYY-MM-DD", help="The last day, which is included."
)


def _pairs(_: click.Context, flag: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        # An event's name may hold "=" but a label does not; for an option it is the reverse.
        key, _equals, value = text.rpartition("=") if flag.name == "labels" else text.partition("=")
        if not key.strip() or not value.strip():
            raise click.BadParameter(f"{text!r} is not of the form {flag.metavar}.")
        if pairs.setdefault(key.strip(), value.strip()) != value.strip():
            raise click.BadParameter(f"{key!r} is given twice: keep one.")
    return pairs


def _labels(context: click.Context, flag: click.Parameter, texts: tuple[str, ...]) -> Any:
    pairs = _pairs(context, flag, texts)
    for label in pairs.values():
        if not is_label(tidy_label(label)):
            raise click.BadParameter(f"{label!r} is not a label: use {label_forms()}.")
    return pairs


def check_positive(_: click.Context, __: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter(f"{value:g} is not a number above 0.")
    return value


_READING_FLAGS = (
    click.option(
        "--rate", "rate_hz", type=float, metavar="HZ", callback=check_positive,
        help="Samples a second, for a text file that does not say.",
    ),
    click.option(
        "--board", metavar="NAME",
        help="The headset that wrote a text file with no column names, such as cyton-daisy.",
    ),
    click.option(
        "--label", "labels", multiple=True, metavar="OLD=NEW", callback=_labels,
        help=f"What an event means, such as T1={example_labels()[0]}. Repeat for each event.",
    ),
    click.option(
        "--electrodes", default="", metavar="NAMES",
        help="Where each EEG channel was, in order, such as O1,Oz,O2; - leaves one out.",
    ),
    click.option(
        "--trial-seconds", "trial_s", type=float, metavar="N", callback=check_positive,
        help="How long each trial lasts, where events mark only its start.",
    ),
    click.option(
        "--pauses-as-rest", is_flag=True,
        help="Take the pauses between trials as rest, where no trial is called rest.",
    ),
    click.option(
        "--scale", type=float, default=1.0, metavar="FACTOR", callback=check_positive,
        help="Multiply the EEG, where the file's unit is wrong: 1e6 if it is really in volts.",
    ),
)  # fmt: skip


def reading_options(command: Command) -> Command:
    """Adds the reader's flags to a command, which receives them as `options: ReadOptions`."""

    @functools.wraps(command)
    def with_options(*args: Any, **flags: Any) -> Any:
        from neuromouse.eeg.electrodes import split_names
        from neuromouse.eeg.readers import ReadOptions

        flags["electrodes"] = split_names(flags["electrodes"])
        flags["progress"] = _show_progress if sys.stderr and sys.stderr.isatty() else None
        options = ReadOptions(
            **{field.name: flags.pop(field.name) for field in fields(ReadOptions)}
        )
        return command(*args, options=options, **flags)

    for flag in reversed(_READING_FLAGS):
        with_options = flag(with_options)
    return with_options


def _show_progress(share: float) -> None:
    click.echo(f"{f'Reading: {share:.0%}' if share < 1 else '':<14}\r", err=True, nl=False)


def source_options(command: Command) -> Command:
    """Adds --option to a command, which receives it as `source_options: dict[str, str]`."""
    return click.option(
        "--option", "source_options", multiple=True, metavar="KEY=VALUE", callback=_pairs,
        help="A setting of the headset, such as serial_port=COM3. Repeat for each.",
    )(command)  # fmt: skip


def show_notes(recording: Recording) -> None:
    """Tell the user, on standard error, what the reader assumed or left out."""
    for note in recording.notes:
        click.echo(printable(f"{recording.name}: {note}"), err=True)


def printable(text: str) -> str:
    """A file's own text, without the control characters that a terminal would obey."""
    return "".join(char if char.isprintable() else "?" for char in text)


def say(text: str) -> None:
    click.echo(text, err=True)


def period_of(first: datetime | None, last: datetime | None) -> Period:
    from profiles.records import Period

    if first and last and first > last:
        raise click.UsageError(f"--from {first.date()} is after --to {last.date()}: swap them.")
    if any(day and not 1970 < day.year < 3000 for day in (first, last)):
        raise click.UsageError("Give days between the years 1971 and 2999, or leave them out.")
    return Period(first.date() if first else None, last.date() if last else None)
