"""Where the manual lies that came with the program."""

from __future__ import annotations

from contextlib import suppress
from importlib import metadata
from pathlib import Path

from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr

FIRST_PAGE, BEDSIDE_PAGE = "caregiver.md", "bedside.md"


def manual_folder() -> Path:
    """Beside the package in a checkout or the bundle, and otherwise wherever pip has put it."""
    pages = [Path(__file__).parents[2] / "docs" / FIRST_PAGE]
    with suppress(metadata.PackageNotFoundError):
        installed = metadata.files("neuromouse") or ()
        pages += [Path(str(file.locate())) for file in installed if file.name == FIRST_PAGE]
    for page in pages:
        if page.is_file():
            return page.parent.resolve()
    problem = tr("The manual is missing from {folder}: install NeuroMouse again.")
    raise NeuroMouseError(problem.format(folder=pages[-1].parent))
