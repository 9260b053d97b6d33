"""Export and import as the command line and the window both do them."""

from __future__ import annotations

import re
from datetime import date
from pathlib import Path

from neuromouse.app.home import open_store
from neuromouse.arrays import Arrays
from neuromouse.decoders.base import Model
from profiles.erasing import delete_profile
from profiles.transfer.exporting import export_profile
from profiles.transfer.importing import import_profile

# They name a port, an address or a path on the other computer, which a file must not choose here.
_LEFT_BEHIND = ("source", "source_options")
_MAX_CHANNELS, _MAX_LABELS = 512, 64


def export_to(name: str, path: Path) -> None:
    with open_store() as store:
        export_profile(store, name, path)


def import_from(path: Path, name: str | None = None) -> str:
    """Returns the new profile's name."""
    with open_store() as store:
        return import_profile(
            store, path, name, without_settings=_LEFT_BEHIND, check_weights=_require_model
        ).name


def rename(name: str, new_name: str) -> str:
    with open_store() as store:
        return store.rename(name, new_name).name


def delete(name: str) -> None:
    with open_store() as store:
        delete_profile(store, name)


def file_name_for(name: str | None, suffix: str) -> str:
    """A name to suggest. It keeps any script, and can be no path, option or device."""
    safe = re.sub(r'[\x00-\x1f<>:"/\\|?*\u202a-\u202e\u2066-\u2069]+', " ", name or "")
    words = ["NeuroMouse", safe[:40].strip(" ."), date.today().isoformat()]
    return " ".join(filter(None, words)) + suffix


def _require_model(arrays: Arrays) -> None:
    limits = {"channels": _MAX_CHANNELS, "labels": _MAX_LABELS, "commands": _MAX_LABELS}
    for key, most in limits.items():
        names = arrays.get(key)
        if names is None or names.dtype.kind != "U" or names.ndim != 1 or len(names) > most:
            raise ValueError(f"a decoder's {key} are missing or too many")
    try:
        model = Model.from_arrays(arrays)
    except (KeyError, TypeError) as error:
        raise ValueError(f"a decoder lacks {error}") from error
    if model.confusion.shape != (len(model.labels),) * 2 or set(model.commands) - set(model.labels):
        raise ValueError("a decoder's labels do not agree")
