"""`neuromouse benchmark` and its parts."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from neuromouse.cli import benchmark_desktop
from neuromouse.cli.measuring import json_option, measuring, show
from neuromouse.cli.options import Command, check_positive, printable, reading_options

if TYPE_CHECKING:
    from neuromouse.eeg.readers import ReadOptions


_PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


_STUDIES = (
    "graded",
    "two_dimensions",
    "move_and_select",
    "target_practice",
    "think_pointer",
    "observation",
    "drift",
)


def plot_option(default: str) -> Callable[[Command], Command]:
    return click.option(
        "--plot", type=click.Path(path_type=Path, dir_okay=False), metavar="FILE", default=default,
        show_default=True, callback=_check_picture, help="Where to draw them: PNG, SVG or PDF.",
    )  # fmt: skip


def _check_picture(_: click.Context, __: click.Parameter, path: Path) -> Path:
    """Now, and not after minutes of measuring."""
    if path.suffix.lower() not in _PICTURE_SUFFIXES:
        raise click.BadParameter(f"{path.name} does not end in .png, .svg or .pdf.")
    if not path.parent.is_dir():
        raise click.BadParameter(f"there is no folder {path.parent}.")
    return path


class _RecordingsByDefault(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] not in (*self.commands, *ctx.help_option_names):
            args = ["recordings", *args]
        return super().parse_args(ctx, args)


@click.group(
    "benchmark",
    cls=_RecordingsByDefault,
    commands=benchmark_desktop.COMMANDS,
    subcommand_metavar="FOLDER | COMMAND [ARGS]...",
)
def command() -> None:
    """Measure accuracy, speed, safety and cost.

    `neuromouse benchmark FOLDER` is short for `neuromouse benchmark recordings FOLDER`.
    """


@command.command("recordings", context_settings={"show_default": True})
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
    help="For each recording; 0 leaves rest and waking out.",
)  # fmt: skip
@click.option(
    "--seed", type=click.IntRange(0), default=0, metavar="N", help="For targets and behaviour."
)
@click.option(
    "--pace", type=click.FloatRange(0.5, 5), callback=check_positive, default=1, metavar="FACTOR",
    help="2 is a user who takes twice as long over everything.",
)  # fmt: skip
@click.option(
    "--lag-ms", type=click.IntRange(-100, 100), default=0, metavar="N",
    help="In closed loop, time-locked EEG comes this much later than at calibration.",
)  # fmt: skip
@plot_option("benchmark.png")
@json_option
@reading_options
def benchmark_recordings(
    folder: Path,
    only: tuple[str, ...],
    mode: str,
    targets: int,
    size: int,
    timeout: int,
    rest_minutes: int,
    seed: int,
    pace: float,
    lag_ms: int,
    plot: Path,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Decode, point and rest on a folder of labelled EEG.

    Files are grouped by subfolder, or else by their names up to the first underscore:
    ann_1.edf and ann_2.edf are one person's. Each is tested on a fit to the others, or
    ann_r1.edf on a fit to ann_cal.edf, beside published decoders. No profile is read or changed,
    and the real pointer stays still.
    """
    from neuromouse.bench.folder import find_people

    people = find_people(folder, only)
    with measuring(len(people), "person") as advance:
        from neuromouse.bench.measures import Course
        from neuromouse.bench.people import measure_people
        from neuromouse.bench.tables import people_text, plot_people

        course = Course(mode, targets, size, timeout, 60 * rest_minutes, seed, pace, lag_ms / 1000)
        report = measure_people(people, course, options, advance)
    show(report, as_json, people_text)
    for reason in report["left_out"]:
        click.echo(printable(f"Left out: {reason}"), err=True)
    plot_people(report, plot)
    click.echo(f"Plotted in {plot}.", err=True)


@command.command("talk", context_settings={"show_default": True})
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--person", "only", multiple=True, metavar="NAME", help="Only them. Can be repeated.")
@click.option(
    "--rounds", type=click.IntRange(1, 100), default=2, metavar="N",
    help="For each recording: a yes, a no, a silence, a call and a phrase.",
)  # fmt: skip
@click.option(
    "--rest-minutes", type=click.IntRange(0, 1440), default=5, metavar="N", help="In each round."
)
@click.option(
    "--pace", type=click.FloatRange(0.5, 5), callback=check_positive, default=1, metavar="FACTOR",
    help="2 is a user who takes twice as long to follow a turn.",
)  # fmt: skip
@json_option
@reading_options
def benchmark_talk(
    folder: Path,
    only: tuple[str, ...],
    rounds: int,
    rest_minutes: int,
    pace: float,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Ask questions, call for help and use Talk on a folder of labelled EEG."""
    from neuromouse.bench.folder import find_people

    people = find_people(folder, only)
    with measuring(len(people), "person") as advance:
        from neuromouse.bench.talk import measure_talk, talk_text

        report = measure_talk(people, options, rounds, 60 * rest_minutes, pace, advance)
    show(report, as_json, talk_text)


@command.command("beacons", context_settings={"show_default": True})
@click.option(
    "--people", type=click.IntRange(1, 100), default=3, metavar="N", help="At each skill."
)
@click.option(
    "--targets", type=click.IntRange(1, 1000), default=12, metavar="N", help="For each run."
)
@plot_option("benchmark-beacons.png")
@json_option
def benchmark_beacons(people: int, targets: int, plot: Path, as_json: bool) -> None:
    """Speed with two to eight free-running beacons, on simulated people."""
    from neuromouse.bench.growth import COUNTS, SKILLS, measure_growth
    from neuromouse.bench.measures import Course
    from neuromouse.bench.tables import growth_text, plot_growth

    with measuring(len(COUNTS) * len(SKILLS) * people, "run") as advance:
        report = measure_growth(people, Course(targets=targets), advance)
    show(report, as_json, growth_text)
    plot_growth(report, plot)
    click.echo(f"Plotted in {plot}.", err=True)


@command.command("papers")
@click.option(
    "--people", type=click.IntRange(1, 100), default=2, show_default=True, metavar="N",
    help="Simulated people for each study.",
)  # fmt: skip
@click.option(
    "--only", "names", type=click.Choice(_STUDIES), multiple=True,
    help="Run just this study. May be repeated.",
)  # fmt: skip
@click.option(
    "--recordings", "folder", type=click.Path(path_type=Path), metavar="FOLDER",
    help="Also compare Think Pointer's classifier with ours on these beacon recordings.",
)  # fmt: skip
@json_option
def benchmark_papers(
    people: int, names: tuple[str, ...], folder: Path | None, as_json: bool
) -> None:
    """Every task of the published systems, beside their figures."""
    from neuromouse.bench.folder import find_people
    from neuromouse.bench.papers import compare_classifiers, papers_text, run_study

    chosen = [name for name in _STUDIES if name in (names or _STUDIES)]
    recorded = find_people(folder) if folder else {}
    with measuring(len(chosen) * people + len(recorded), "person") as advance:
        classifiers = compare_classifiers(recorded, advance)
        studies = [run_study(name, people, on_person_done=advance) for name in chosen]
    show({"people": people, "studies": studies, "classifiers": classifiers}, as_json, papers_text)


@command.command("writing", context_settings={"show_default": True})
@click.argument("folder", required=False, type=click.Path(path_type=Path))
@click.option(
    "--rest-minutes", type=click.IntRange(1, 1440), default=10, metavar="N",
    help="With the keyboard open, for each person.",
)  # fmt: skip
@json_option
@reading_options
def benchmark_writing(
    folder: Path | None, rest_minutes: int, as_json: bool, options: ReadOptions
) -> None:
    """Characters a minute, and stray keys. The EEG is replayed from FOLDER, or else simulated."""
    from neuromouse.bench import hints, writing

    people = hints.recorded_people(folder, options) if folder else hints.simulated_people()
    with measuring(len(people), "person") as advance:
        report = writing.measure_writing(people, 60.0 * rest_minutes, advance)
    show({"eeg": "replayed" if folder else "simulated", **report}, as_json, writing.writing_text)


@command.command("reading")
@click.option("--longest", is_flag=True, help="Add 4 hours of 64 channels; needs 5 GB of memory.")
@json_option
def benchmark_reading(longest: bool, as_json: bool) -> None:
    """Time and memory to inspect made-up files of growing size."""
    from neuromouse.bench.reading import cases, measure_reading, reading_text

    with measuring(len(cases(longest)), "file") as advance:
        report = measure_reading(longest, advance)
    show(report, as_json, reading_text)


@command.command("history", context_settings={"show_default": True})
@click.option(
    "--years", type=click.FloatRange(0.1, 20), default=5, metavar="N",
    help="Of daily use in the longest history; a quarter and a half of it are timed too.",
)  # fmt: skip
@json_option
def benchmark_history(years: float, as_json: bool) -> None:
    """The history window and the report, on years of invented use in a scratch folder."""
    from neuromouse.bench.history import SHARES, history_text, measure_history

    with measuring(len(SHARES), "history") as advance:
        report = measure_history(years, advance)
    show(report, as_json, history_text)


@command.command("shuffles", context_settings={"show_default": True})
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--shuffles", "count", type=click.IntRange(1, 100_000), default=20, metavar="N",
    help="For each file.",
)  # fmt: skip
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="For the shuffles.")
@json_option
@reading_options
def benchmark_shuffles(
    files: tuple[Path, ...], count: int, seed: int, as_json: bool, options: ReadOptions
) -> None:
    """Count how often shuffled labels would be given the desktop.

    Each shuffle is a whole calibration, with its choice among decoders and the wizard's chances to
    stop early. No profile is read or changed.
    """
    from neuromouse.bench.shuffles import measure_shuffles, shuffles_text

    with measuring(count * len(files), "shuffle") as step:
        report = measure_shuffles(files, options, count, seed, step)
    show(report, as_json, shuffles_text)
