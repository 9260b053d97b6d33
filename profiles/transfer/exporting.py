"""Writes a profile, with its weights, recordings and history, to one file."""

from __future__ import annotations

import json
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from profiles.connection import explained
from profiles.errors import StoreError
from profiles.folder import written_whole
from profiles.profile import Profile
from profiles.store import Store
from profiles.transfer import layout
from profiles.values import to_stamp


def export_profile(store: Store, name: str, path: Path, with_words: bool = False) -> None:
    profile = store.profile(name)
    if path.resolve().is_relative_to(store.folder.path.resolve()) and path.suffix != layout.SUFFIX:
        raise StoreError(f"{path} could replace NeuroMouse's own data: choose another place.")
    db = store.connection.db
    with explained(store.folder):
        db.begin()  # one view of the history, though a session may be adding to it
        try:
            with (
                written_whole(path) as draft,
                zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as file,
            ):
                _write(store, profile, file)
                if with_words and (words := store.folder.words(profile.uid)).exists():
                    file.writestr(layout.WORDS, words.read_bytes())
        except OSError as error:
            raise StoreError(
                f"{path} cannot be written ({error.strerror}): choose another place."
            ) from error
        finally:
            db.rollback()


def _write(store: Store, profile: Profile, file: zipfile.ZipFile) -> None:
    manifest = {
        "format": layout.FORMAT,
        "version": layout.VERSION,
        "exported_at": to_stamp(),
        "name": profile.name,
        "created_at": store.connection.value(
            "SELECT created_at FROM profiles WHERE id = ?", [profile.id]
        ),
        "settings": profile.settings(),
    }
    file.writestr(layout.MANIFEST, json.dumps(manifest, indent=1))
    recordings = store.folder.recordings(profile.uid)
    tables = {table.name: table for table in layout.TABLES}
    for table in layout.TABLES:
        with file.open(layout.rows_member(table), "w", force_zip64=True) as member:
            member.write(_line(table.fields))
            for row in _rows(store, profile, table, table.fields):
                if table.name != "recordings" or (recordings / row[-1]).is_file():
                    member.write(_line(row))
    for *key, blob in _rows(
        store, profile, tables["weights"], ["calibration_id", "adapted", "arrays"]
    ):
        file.writestr(layout.weights_member(*key), blob, zipfile.ZIP_STORED)
    for (file_name,) in _rows(store, profile, tables["recordings"], ["file_name"]):
        if (recordings / file_name).is_file():
            file.write(recordings / file_name, layout.recording_member(file_name))


def _rows(store: Store, profile: Profile, table: layout.Table, fields: list[str]) -> Iterator[Any]:
    owned = "profile_id = ?"
    if table.parent != "profiles":
        owned = f"{table.parent_key} IN (SELECT id FROM {table.parent} WHERE {owned})"
    sql = f"SELECT {', '.join(fields)} FROM {table.name} WHERE {owned} ORDER BY rowid"
    return store.connection.db.execute(sql, [profile.id])


def _line(values: Any) -> bytes:
    return json.dumps(values).encode() + b"\n"
