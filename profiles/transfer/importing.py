"""Brings an exported profile in, whole or not at all. The file is untrusted."""

from __future__ import annotations

import io
import shutil
import sqlite3
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from numpy.typing import NDArray

from profiles import weights
from profiles.errors import StoreError
from profiles.folder import make_private_folder, written_whole
from profiles.profile import Profile
from profiles.store import Store
from profiles.transfer import layout
from profiles.transfer.layout import parse_json
from profiles.values import from_stamp, to_json
from profiles.weights import is_plainly_packed

MAX_UNPACKED_BYTES = 16 * 2**30
MAX_LINE_BYTES = 4 * 2**20
_MAX_INDEX_BYTES = 8 * 2**20
# Real exports shrink about tenfold. A file that claims far more is built to fill the disk.
_MAX_SHRINKAGE = 100
_ALWAYS_ALLOWED_BYTES = 32 * 2**20

WeightsCheck = Callable[[dict[str, NDArray[Any]]], object]
"""Raises ValueError for arrays that are no decoder."""

_MAX_MANIFEST_BYTES = 2**18
# The history window holds these columns of every row at once, so their sum has a limit too.
_HELD_AT_ONCE = {
    *("figures", "advice", "contact", "states", "electrodes", "tallies"),
    *("old", "new", "text"),
}
_MAX_HELD_CHARACTERS = 32 * 2**20


class _LimitedReader(io.BufferedReader):
    """ZipFile reads the whole index at once, at whatever size the file says that it has."""

    def read(self, size: int | None = -1) -> bytes:
        if size is not None and size > _MAX_INDEX_BYTES:
            raise ValueError("it lists too many files")
        return super().read(size)


class Archive:
    def __init__(self, file: zipfile.ZipFile, packed_bytes: int) -> None:
        self._file, self.names = file, file.namelist()
        self.unpacked_bytes = sum(member.file_size for member in file.infolist())
        allowed = max(packed_bytes * _MAX_SHRINKAGE, _ALWAYS_ALLOWED_BYTES)
        if self.unpacked_bytes > min(allowed, MAX_UNPACKED_BYTES):
            raise ValueError(f"it would unpack to {self.unpacked_bytes >> 20:,} MB")

    def read(self, name: str, max_bytes: int) -> bytes:
        with self._open(name, max_bytes) as member:
            return b"".join(iter(lambda: member.read(2**20), b""))

    def lines(self, name: str) -> Iterator[Any]:
        with io.BufferedReader(self._open(name)) as member:  # type: ignore[type-var]
            while line := member.readline(MAX_LINE_BYTES):
                if not line.endswith(b"\n"):
                    raise ValueError(f"a line of {name} is cut off or too long")
                yield parse_json(line.decode())

    def copy(self, name: str, destination: Path) -> None:
        with self._open(name) as member, destination.open("wb") as copy:
            shutil.copyfileobj(member, copy)

    def _open(self, name: str, max_bytes: int = MAX_UNPACKED_BYTES) -> IO[bytes]:
        try:
            member = self._file.getinfo(name)
        except KeyError:
            raise ValueError(f"it has no {name}") from None
        if member.file_size > max_bytes or not is_plainly_packed(member):
            raise ValueError(f"{name} is too large, or packed in an unknown way")
        if member.header_offset < 0:
            raise ValueError("its beginning is missing")
        return self._file.open(member)


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    with _LimitedReader(io.FileIO(path)) as stream, zipfile.ZipFile(stream) as file:
        yield Archive(file, path.stat().st_size)


def import_profile(
    store: Store,
    path: Path,
    name: str | None = None,
    *,
    vet_settings: Callable[[dict[str, Any]], dict[str, Any]] = dict,
    check_weights: WeightsCheck = lambda _: None,
) -> Profile:
    """It becomes a new profile, under its own name unless `name` is given. None is replaced."""
    with ExitStack() as on_failure, _refusing(path), open_archive(path) as archive:
        manifest = _manifest(archive, path)
        if 2 * archive.unpacked_bytes > shutil.disk_usage(store.folder.path).free:
            needed_mb = 2 * archive.unpacked_bytes >> 20
            raise StoreError(f"Importing {path} needs {needed_mb:,} MB: make room on the disk.")
        with store.atomic(), _refusing(path):
            made_at = from_stamp(layout.stamp(manifest.get("created_at")))
            profile = store.create(manifest["name"] if name is None else name, made_at)
            recordings = store.folder.recordings(profile.uid)
            on_failure.callback(shutil.rmtree, recordings, ignore_errors=True)
            kept = vet_settings(layout.mapping(manifest.get("settings")))
            store.connection.rows(
                "UPDATE profiles SET settings = ? WHERE id = ?", [to_json(kept), profile.id]
            )
            _Copier(store, profile, archive, check_weights).copy_tables(manifest["version"])
        on_failure.pop_all()
    store.connection.wants_backup = True
    return profile


def words_in(path: Path) -> Any:
    """As the file has them, unchecked. None if it has none."""
    with _refusing(path), open_archive(path) as archive:
        has_words = layout.WORDS in archive.names
        return (
            parse_json(archive.read(layout.WORDS, MAX_LINE_BYTES).decode()) if has_words else None
        )


def name_in(path: Path) -> str:
    """Whose profile the file holds."""
    with _refusing(path), open_archive(path) as archive:
        return str(_manifest(archive, path)["name"])


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreError(
            f"{path} cannot be imported ({error.strerror}): check its name, and the disk."
        ) from error
    except (*weights.UNREADABLE_ZIP, OverflowError, sqlite3.IntegrityError) as error:
        raise StoreError(
            f"{path} is not a whole NeuroMouse profile ({error}), and nothing was imported: "
            "export it again."
        ) from error


def _manifest(archive: Archive, path: Path) -> dict[str, Any]:
    text = archive.read(layout.MANIFEST, _MAX_MANIFEST_BYTES).decode()
    manifest: dict[str, Any] = layout.mapping(layout.shallow(layout.parse_json(text)))
    if manifest.get("format") != layout.FORMAT:
        raise ValueError("it is another program's file")
    if layout.count(manifest.get("version")) > layout.VERSION:
        raise StoreError(
            f"{path} was exported by a newer NeuroMouse (format {manifest['version']}; this one "
            f"reads up to {layout.VERSION}): update NeuroMouse to import it."
        )
    layout.word(manifest.get("name"))
    return manifest


class _Copier:
    """Checks every value on its way in, and gives each row a new id."""

    def __init__(
        self, store: Store, profile: Profile, archive: Archive, check_weights: WeightsCheck
    ) -> None:
        self._sql = store.connection
        self._profile_id = profile.id
        self._recordings = store.folder.recordings(profile.uid)
        self._archive = archive
        self._check_weights = check_weights
        self._new_ids: dict[tuple[str, int], int] = {}
        self._held_characters = 0

    def copy_tables(self, version: int) -> None:
        for table in (each.as_of(version) for each in layout.TABLES):
            columns = [table.parent_key, *table.columns]
            columns += ["arrays"] if table.name == "weights" else []
            if table.has_id:
                for old_id, values in self._rows(table):
                    row = dict(zip(columns, values, strict=True))
                    self._new_ids[table.name, layout.count(old_id)] = self._sql.insert(
                        table.name, row
                    )
            else:
                self._sql.insert_all(table.name, columns, (row for _, row in self._rows(table)))
        if self._sql.value(
            "SELECT count(*) FROM calibrations WHERE profile_id = ?"
            " AND id NOT IN (SELECT calibration_id FROM weights WHERE NOT adapted)",
            [self._profile_id],
        ):
            raise ValueError("a calibration has no weights")

    def _rows(self, table: layout.Table) -> Iterator[tuple[Any, list[Any]]]:
        lines = self._archive.lines(layout.rows_member(table))
        fields = table.fields
        if next(lines, None) != fields:
            raise ValueError(f"its {table.name} have unknown columns")
        held = _HELD_AT_ONCE.intersection(fields)
        for count, line in enumerate(lines, 1):
            if count > table.max_rows:
                raise ValueError(f"it has more than {table.max_rows:,} {table.name}")
            if type(line) is not list or len(line) != len(fields):
                raise ValueError(f"row {count} of its {table.name} is incomplete")
            given = dict(zip(fields, line, strict=True))
            row = {column: check(given[column]) for column, check in table.columns.items()}
            self._held_characters += sum(len(row[column]) for column in held)
            if self._held_characters > _MAX_HELD_CHARACTERS:
                raise ValueError("its history is too large")
            yield given.get("id"), self._linked(table, given.get(table.parent_key), row)

    def _linked(self, table: layout.Table, old_parent_id: Any, row: dict[str, Any]) -> list[Any]:
        parent_id = self._profile_id
        if table.parent != "profiles":
            parent_id = self._new_id(table.parent, old_parent_id)
        if row.get("calibration_id") is not None:
            row["calibration_id"] = self._new_id("calibrations", row["calibration_id"])
        if table.name == "weights":
            row["arrays"] = self._weights(layout.weights_member(old_parent_id, row["adapted"]))
        if table.name == "recordings":
            self._copy_recording(row["file_name"])
        return [parent_id, *row.values()]

    def _new_id(self, table: str, old_id: Any) -> int:
        if (table, layout.count(old_id)) not in self._new_ids:
            raise ValueError(f"a row belongs to none of its {table}")
        return self._new_ids[table, old_id]

    def _weights(self, member: str) -> bytes:
        blob = self._archive.read(member, weights.MAX_BYTES)
        try:
            self._check_weights(weights.unpack(blob))
        except StoreError as error:
            raise ValueError(f"{member}: {error.__cause__}") from error
        return blob

    def _copy_recording(self, file_name: str) -> None:
        path = make_private_folder(self._recordings) / file_name
        if path.exists():
            raise ValueError(f"it lists {file_name} twice")
        with written_whole(path) as draft:
            self._archive.copy(layout.recording_member(file_name), draft)
