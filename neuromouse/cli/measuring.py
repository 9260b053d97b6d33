"""What every part of `neuromouse benchmark` uses."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import click

from neuromouse.cli.options import printable

json_option = click.option("--json", "as_json", is_flag=True, help="Print the results as JSON.")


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
