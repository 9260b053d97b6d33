"""Find the files that belong beside a recording."""

from __future__ import annotations

from pathlib import Path, PureWindowsPath


def find_beside(path: Path, *names: str) -> Path | None:
    """The first of these files in the same folder, whatever Windows did to its letter case."""
    wanted = [PureWindowsPath(name).name.casefold() for name in names]
    try:
        present = {other.name.casefold(): other for other in sorted(path.parent.iterdir())}
    except PermissionError:
        return None
    return next(
        (present[name] for name in wanted if name in present and present[name].is_file()), None
    )
