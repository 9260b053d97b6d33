"""Named arrays as one blob, in NumPy's `.npz` layout and never with a pickle."""

from __future__ import annotations

import io
import math
import zipfile
import zlib
from collections.abc import Mapping
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from profiles.errors import StoreError

MAX_BYTES = 64 * 2**20
_MAX_ARRAYS = 2000
_PLAIN_KINDS = "biufcU"
UNREADABLE_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,  # encrypted, or packed in an unknown way
    ValueError,
)


def pack(arrays: Mapping[str, NDArray[Any]]) -> bytes:
    blob = io.BytesIO()
    with zipfile.ZipFile(blob, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, value in arrays.items():
            array = np.asarray(value)
            if array.dtype.kind not in _PLAIN_KINDS:
                raise TypeError(f"The array {name!r} holds {array.dtype}, not numbers or text.")
            with archive.open(f"{name}.npy", "w") as member:
                npy.write_array(member, array, version=(1, 0), allow_pickle=False)
        if sum(item.file_size for item in archive.infolist()) > MAX_BYTES:
            raise StoreError(
                f"The weights are larger than {MAX_BYTES >> 20} MB: calibrate with fewer channels."
            )
    return blob.getvalue()


def unpack(blob: bytes) -> dict[str, NDArray[Any]]:
    """The blob may come from another computer, so no size that it states is taken on trust."""
    try:
        with zipfile.ZipFile(io.BytesIO(blob)) as archive:
            members = archive.infolist()
            if len(members) > _MAX_ARRAYS or sum(m.file_size for m in members) > MAX_BYTES:
                raise ValueError("they are too large")
            return {m.filename.removesuffix(".npy"): _read(archive, m) for m in members}
    except (*UNREADABLE_ZIP, TokenError, SyntaxError, TypeError, OverflowError) as error:
        raise StoreError(
            f"The stored weights cannot be read ({error}): "
            "restore an earlier calibration, or calibrate again."
        ) from error


def is_plainly_packed(member: zipfile.ZipInfo) -> bool:
    """Python bounds the memory that unpacking takes for these two methods only."""
    return member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> NDArray[Any]:
    if not is_plainly_packed(member):
        raise ValueError("they are packed in an unknown way")
    with archive.open(member) as stream:
        if npy.read_magic(stream) != (1, 0):
            raise ValueError("an array has an unknown layout")
        shape, _, dtype = npy.read_array_header_1_0(stream)
        if dtype.kind not in _PLAIN_KINDS:
            raise ValueError("an array holds objects")
        if math.prod(max(side, 1) for side in shape) * max(dtype.itemsize, 1) > MAX_BYTES:
            raise ValueError("an array is too large")
        if math.prod(shape) * dtype.itemsize > member.file_size:
            raise ValueError("an array is cut off")
        stream.seek(0)
        array: NDArray[Any] = npy.read_array(stream, allow_pickle=False)
        return array
