"""`neuromouse benchmark papers`."""

from __future__ import annotations

from pathlib import Path

import click

from neuromouse.cli._results import json_option, measuring, show

_STUDIES = (
    "graded",
    "two_dimensions",
    "move_and_select",
    "target_practice",
    "think_pointer",
    "observation",
    "drift",
)


@click.command("papers")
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
def command(people: int, names: tuple[str, ...], folder: Path | None, as_json: bool) -> None:
    """Every task of the published systems, beside their figures."""
    from neuromouse.bench.folder import find_people
    from neuromouse.bench.papers.report import compare_classifiers, papers_text, run_study

    chosen = [name for name in _STUDIES if name in (names or _STUDIES)]
    recorded = find_people(folder) if folder else {}
    with measuring(len(chosen) * people + len(recorded), "person") as advance:
        classifiers = compare_classifiers(recorded, advance)
        studies = [run_study(name, people, on_person_done=advance) for name in chosen]
    show({"people": people, "studies": studies, "classifiers": classifiers}, as_json, papers_text)
