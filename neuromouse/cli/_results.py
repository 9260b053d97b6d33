"""Flags and output shared by the parts of `neuromouse benchmark`."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from neuromouse.cli._recordings import Command, printable

_PICTURE_SUFFIXES = (".png", ".svg", ".pdf")

json_option = click.option("--json", "as_json", is_flag=True, help="Print the results as JSON.")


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


@contextmanager
def measuring(steps: int, unit: str) -> Iterator[Callable[[], object]]:
    """Keeps the work on one core, and gives the function that moves the progress bar on."""
    import scipy.linalg  # noqa: F401 - the limit reaches only the libraries that are loaded
    from threadpoolctl import threadpool_limits
    from tqdm import tqdm

    bar = tqdm(total=steps, desc="Measuring", unit=unit, leave=False, disable=None)
    with bar, threadpool_limits(1):
        yield bar.update


def show(report: Mapping[str, Any], as_json: bool, text: Callable[[Any], str]) -> None:
    lines = [json.dumps(report)] if as_json else text(report).split("\n")
    click.echo("\n".join(map(printable, lines)))
