"""Export and import as the command line and the window both do them."""

from __future__ import annotations

import re
from datetime import date
from pathlib import Path
from typing import Any

from neuromouse.arrays import Arrays
from neuromouse.eeg.boards import list_boards
from neuromouse.language.own_words import OwnWords
from neuromouse.language.translation import tr
from neuromouse.safety.hands import hands
from neuromouse.safety.protections import SEIZURES
from neuromouse.settings import Settings
from neuromouse.storage.home import open_store, protections
from neuromouse.storage.words import changing_words
from profiles.store import delete_profile
from profiles.transfer.exporting import export_profile
from profiles.transfer.importing import import_profile, words_in

# A file may name a headset, but no path or address for this computer to read, write or call.
_PORTABLE_OPTIONS = {
    "electrodes": r"[\w ,;.-]{1,4000}",
    "serial_port": r"COM\d{1,3}|/dev/tty(USB|ACM)\d{1,3}|/dev/cu\.[\w.-]{1,80}",
    "mac_address": r"[0-9A-Fa-f:-]{1,40}",
    "serial_number": r"[\w .-]{1,80}",
    "other_info": r"fw:\w{1,4}",
}


def export_to(name: str, path: Path, with_words: bool = False) -> None:
    with open_store() as store:
        export_profile(store, name, path, with_words)


def import_from(path: Path, name: str | None = None) -> str:
    """Returns the new profile's name."""
    words = words_in(path)
    with open_store() as store:
        profile = import_profile(
            store, path, name, vet_settings=_portable, check_weights=_require_model
        )
    if words is not None:
        with changing_words(profile.uid) as own:
            sound = OwnWords.from_stored(words)
            own.phrases, own.pairs = sound.phrases, sound.pairs
    return profile.name


def rename(name: str, new_name: str) -> str:
    hands.require(tr("Rename"))
    with open_store() as store:
        return store.rename(name, new_name).name


def delete(name: str) -> None:
    hands.require(tr("Delete"))
    with open_store() as store:
        uid = store.profile(name).uid
        delete_profile(store, name)
    protections().lift(SEIZURES + uid)


def file_name_for(name: str | None, suffix: str) -> str:
    """A name to suggest. It keeps any script, and can be no path, option or device."""
    safe = re.sub(r'[\x00-\x1f<>:"/\\|?*\u202a-\u202e\u2066-\u2069]+', " ", name or "")
    words = ["NeuroMouse", safe[:40].strip(" ."), date.today().isoformat()]
    return " ".join(filter(None, words)) + suffix


def _portable(stored: dict[str, Any]) -> dict[str, Any]:
    settings = Settings.from_stored(stored)
    kept = {key: value for key, value in stored.items() if key not in ("source", "source_options")}
    if settings.photosensitivity == "cleared":  # They may have had a seizure since the export.
        kept["photosensitivity"] = "unanswered"
    if not _is_plain_headset(settings.source):
        return kept
    options = {
        key: value
        for key, value in settings.source_options.items()
        if key in _PORTABLE_OPTIONS and re.fullmatch(_PORTABLE_OPTIONS[key], str(value))
    }
    return kept | {
        "source": settings.source,
        "source_options": {k: str(v) for k, v in options.items()},
    }


def _is_plain_headset(source: str) -> bool:
    if not source.startswith("brainflow:"):
        return bool(re.fullmatch(r"lsl:[\w .()-]{1,100}", source))
    return any(b.spec == source and "ip_address" not in b.may_take for b in list_boards())


def _require_model(arrays: Arrays) -> None:
    from neuromouse.storage.soundness import sound_model  # It brings the decoders with it.

    sound_model(arrays)
