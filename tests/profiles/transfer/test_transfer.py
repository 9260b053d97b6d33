import json
import random
import tracemalloc
import zipfile

import numpy as np
import pytest

from neuromouse.storage import transfer
from neuromouse.storage.home import open_store
from profiles import weights
from profiles.errors import StoreError
from profiles.store import Store
from profiles.transfer import layout
from profiles.transfer.exporting import export_profile
from profiles.transfer.importing import import_profile
from tests.profiles.examples import contents, fill


@pytest.fixture
def exported(store, tmp_path):
    fill(store, "Someone else", "not theirs")
    fill(store, "Añn 安")
    export_profile(store, "Añn 安", tmp_path / "ann.neuromouse")
    return tmp_path / "ann.neuromouse"


def members_of(path):
    with zipfile.ZipFile(path) as file:
        return {name: file.read(name) for name in file.namelist()}


def rewrite(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        for name, data in members.items():
            file.writestr(name, data)


def with_cell(members, table, column, value):
    header, first, *rest = members[f"{table}.jsonl"].decode().splitlines()
    row = dict(zip(json.loads(header), json.loads(first), strict=True)) | {column: value}
    lines = [header, json.dumps(list(row.values())), *rest, ""]
    return members | {f"{table}.jsonl": "\n".join(lines)}


def assert_refused(path, neuromouse_home, match=None):
    with pytest.raises(StoreError, match=match):
        transfer.import_from(path)
    with open_store() as store:
        assert store.names() == []
    assert not list(neuromouse_home.glob("recordings/*"))


def test_a_profile_arrives_whole_and_alone(store, exported, tmp_path):
    with Store(tmp_path / "other") as other:
        fill(other, "Bo")
        arrived = import_profile(other, exported)
        assert (arrived.name, contents(arrived)) == ("Añn 安", contents(store.profile("Añn 安")))
        assert arrived.runs.all()[0].calibration_id == arrived.calibrations.all()[0].id
        assert other.check() == []
    assert not any(b"not theirs" in data for data in members_of(exported).values())


def test_the_export_leaves_out_no_column(store):
    carried = {t.name: {t.parent_key, "id", "arrays", *t.columns} for t in layout.TABLES}
    for table in store.connection.db.tables:
        if table.name not in ("profiles", "_sqlite_migrations", "sqlite_sequence"):
            assert set(table.columns_dict) <= carried[table.name]


def test_an_import_never_replaces_a_profile(store, exported):
    before = contents(store.profile("Añn 安"))
    with pytest.raises(StoreError, match="already"):
        import_profile(store, exported)
    assert contents(import_profile(store, exported, "Copy")) == before
    assert contents(store.profile("Añn 安")) == before


@pytest.mark.parametrize(
    ("source", "options", "kept"),
    [
        ("brainflow:cyton", {"serial_port": "COM3", "electrodes": "O1,Oz"}, 2),
        ("brainflow:cyton", {"serial_port": "/dev/../etc/x", "file": "x"}, 0),
        ("brainflow:cyton-wifi", {"ip_port": "1"}, None),
        ("brainflow:streaming", {}, None),
        ("file:x.edf", {}, None),
        ("simulated", {}, None),
    ],
)
def test_the_file_may_name_a_headset_but_no_path_or_address(exported, source, options, kept):
    members = members_of(exported)
    manifest = json.loads(members["manifest.json"])
    manifest["settings"] |= {"source": source, "source_options": options}
    rewrite(exported, members | {"manifest.json": json.dumps(manifest)})
    name = transfer.import_from(exported)
    headset = {} if kept is None else {"source": source, "source_options": options if kept else {}}
    with open_store() as store:
        assert store.profile(name).settings() == {"mode": "steer", **headset}


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [
        *(
            ("recordings", "file_name", name)
            for name in ("../../../x.bdf", "/x.bdf", "1\\..\\x.bdf", "NUL.bdf", "1.desktop")
        ),
        ("calibrations", "created_at", "0001-01-01T00:00:00Z"),
        ("calibrations", "details", "[" * 50_000),
        ("calibrations", "figures", '{"accuracy": NaN}'),
        ("calibrations", "figures", '{"accuracy": 1e999}'),
        ("calibrations", "advice", "[1]"),
        ("weights", "calibration_id", 1),
        ("runs", "calibration_id", 1),
        ("sessions", "clicks", 10**30),
        ("sessions", "electrodes", '{"Oz": 3}'),
        ("trials", "outcome", ["hit"]),
        ("notes", "text", "\ud800"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_a_bad_value_stops_the_whole_import(exported, neuromouse_home, table, column, value):
    members = with_cell(members_of(exported), table, column, value)
    rewrite(
        exported,
        members | {f"recordings/{value}"[:200]: b"x"} if table == "recordings" else members,
    )
    assert_refused(exported, neuromouse_home, "nothing was imported")
    assert not list(neuromouse_home.parent.rglob("x.bdf"))


def test_members_that_no_table_names_are_never_unpacked(exported, neuromouse_home):
    rewrite(exported, members_of(exported) | {"../stray.txt": b"x", "stray.txt": b"x"})
    transfer.import_from(exported)
    assert not list(neuromouse_home.parent.rglob("stray.txt"))


def test_arrays_that_are_no_decoder_are_refused(exported, neuromouse_home):
    members = members_of(exported)
    name = next(name for name in members if name.startswith("weights/"))
    rewrite(exported, members | {name: weights.pack({"labels": np.zeros(3)})})
    assert_refused(exported, neuromouse_home, "decoder")


@pytest.mark.parametrize("member", ["manifest.json", "events.jsonl"])
@pytest.mark.parametrize("size_mb", [30, 120])
def test_a_file_that_unpacks_hugely_costs_little_memory(exported, neuromouse_home, member, size_mb):
    rewrite(exported, members_of(exported) | {member: b" " * (size_mb << 20)})
    tracemalloc.start()
    assert_refused(exported, neuromouse_home)
    peak_mb = tracemalloc.get_traced_memory()[1] >> 20
    tracemalloc.stop()
    assert peak_mb < 20


def test_a_file_from_a_newer_release_says_so(exported, neuromouse_home):
    members = members_of(exported)
    manifest = json.loads(members["manifest.json"]) | {"version": layout.VERSION + 1}
    rewrite(exported, members | {"manifest.json": json.dumps(manifest)})
    assert_refused(exported, neuromouse_home, "update NeuroMouse")


def test_a_spoilt_file_is_refused_or_arrives_unchanged(store, exported):
    whole, chance = exported.read_bytes(), random.Random(0)
    expected, refused = contents(store.profile("Añn 安")), 0
    for attempt in range(150):
        place = chance.randrange(len(whole))
        changed = whole[:place] + bytes([whole[place] ^ chance.randrange(1, 256)])
        exported.write_bytes(changed + whole[place + 1 :] * (attempt % 10 > 0))
        try:
            assert contents(import_profile(store, exported, f"copy {attempt}")) == expected
        except StoreError:
            refused += 1
    assert refused > 75
    assert len(store.names()) == 2 + 150 - refused


def test_a_failed_export_is_explained_and_cannot_replace_the_database(store, exported, tmp_path):
    for path in (tmp_path / "missing" / "a.neuromouse", tmp_path, store.folder.database):
        with pytest.raises(StoreError, match="choose another place"):
            export_profile(store, "Añn 安", path)
    assert store.check() == []


@pytest.mark.parametrize("name", ["../a/b", "a\\b:c*", "CON", "-rf", "\u202egpj.exe", "名" * 100])
def test_a_suggested_file_name_is_one_harmless_name(name, tmp_path):
    suggestion = transfer.file_name_for(name, ".pdf")
    assert suggestion.startswith("NeuroMouse ") and not set(suggestion) & set('/\\:*"\u202e')
    (tmp_path / suggestion).touch()
