"""Each profile's own words and saved phrases: a file apart from the database and its backups."""

from __future__ import annotations

import json
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from neuromouse.errors import NeuroMouseError
from neuromouse.language.own_words import OwnWords
from neuromouse.language.translation import tr
from neuromouse.storage.home import data_folder, open_store
from profiles.folder import Folder, make_private_folder, written_whole

log = logging.getLogger(__name__)

_changing = threading.Lock()  # the user may be writing while the caregiver edits


def read_words(profile_uid: str) -> OwnWords:
    try:
        return OwnWords.from_stored(json.loads(_path(profile_uid).read_bytes()))
    except FileNotFoundError:
        return OwnWords()
    except (OSError, ValueError, RecursionError) as error:
        log.warning("The profile's own words could not be read: %s", type(error).__name__)
        return OwnWords()


@contextmanager
def changing_words(profile_uid: str) -> Iterator[OwnWords]:
    path = _path(profile_uid)
    with _changing:
        yield (own := read_words(profile_uid))
        try:
            make_private_folder(path.parent)
            with written_whole(path) as draft:
                draft.write_text(json.dumps(own.as_stored(), ensure_ascii=False), encoding="utf-8")
        except OSError as error:
            text = tr("Words and phrases cannot be stored ({cause}): check that the disk has room.")
            raise NeuroMouseError(text.format(cause=error.strerror)) from error


def uid_of(name: str) -> str:
    with open_store() as store:
        return store.profile(name).uid


def _path(profile_uid: str) -> Path:
    return Folder(data_folder()).words(profile_uid)
