import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from profiles.errors import StoreError
from profiles.weights import pack, unpack


def zipped(data, method=zipfile.ZIP_DEFLATED):
    blob = io.BytesIO()
    with zipfile.ZipFile(blob, "w", method, compresslevel=1) as archive:
        archive.writestr("a.npy", data)
    return blob.getvalue()


def header(descr, shape):
    stream = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        stream, {"descr": descr, "fortran_order": False, "shape": shape}
    )
    return stream.getvalue()


@settings(max_examples=25)
@given(
    st.dictionaries(
        st.sampled_from(["file", "allow_pickle", "weight.a/b", "é"]),
        arrays.arrays(
            st.sampled_from(["?", "i8", "f4", "f8", "c16"]),
            arrays.array_shapes(min_dims=0, min_side=0),
        ),
    )
)
def test_arrays_come_back_as_they_went(stored):
    back = unpack(pack(stored))
    assert list(back) == list(stored)
    for name, array in stored.items():
        np.testing.assert_array_equal(back[name], array, strict=True)


def test_objects_are_neither_stored_nor_loaded(tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    objects, stream = np.array([Trap()]), io.BytesIO()
    with pytest.raises(TypeError):
        pack({"a": objects})
    np.save(stream, objects)
    with pytest.raises(StoreError, match="objects"):
        unpack(zipped(stream.getvalue()))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"",
        lambda: zipped(header("<f8", (10**6, 10**6))),
        lambda: zipped(header("<U0", (10**12,))),
        lambda: zipped(header("<f8", (10**12, 0))),
        lambda: zipped(header("<f8", (1000,))),
        lambda: zipped(bytes(65 * 2**20)),
        lambda: zipped(header("<f8", (0,)), zipfile.ZIP_BZIP2),
    ],
)
def test_sizes_are_not_taken_on_trust(make):
    with pytest.raises(StoreError, match="cannot be read"):
        unpack(make())
