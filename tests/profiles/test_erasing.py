from datetime import timedelta

from profiles import backups
from profiles.store import Store, delete_profile
from tests.profiles.examples import NOON, contents, every_byte, fill

TRACES = (b"Annabel", b"Annie", b"her secret")


def test_no_trace_is_left_anywhere_and_others_lose_nothing(home):
    with Store(home) as store:
        fill(store, "Annabel", "her secret")
        fill(store, "Bo", "his words")
    (home / "neuromouse.db").write_bytes((home / "neuromouse.db").read_bytes()[:-4096])
    with Store(home) as store, Store(home) as still_open:
        store.back_up(force=True, now=NOON)
        store.rename("Annabel", "Annie")
        store.back_up(force=True, now=NOON + timedelta(days=1))
        backups.back_up(store.connection.db, store.folder, "migration")
        (store.folder.backups / "2020-01-01T000000Z-daily.db").write_bytes(b"rot: her secret")
        bo = contents(still_open.profile("Bo"))
        assert list(store.folder.damaged.iterdir())

        delete_profile(store, "Annie")

        assert contents(still_open.profile("Bo")) == bo
        left = every_byte(home)
    assert [trace for trace in TRACES if trace in left + every_byte(home)] == []
    assert all(b"his words" in path.read_bytes() for path in backups.all_backups(store.folder))


def test_a_backup_that_takes_over_does_not_bring_them_back(home):
    with Store(home) as store:
        fill(store, "Ann")
        fill(store, "Bo")
    with Store(home) as store:
        delete_profile(store, "Ann")
    (home / "neuromouse.db").write_bytes(b"junk" * 500)
    with Store(home) as store:
        assert store.names() == ["Bo"]
        assert not any(contents(store.create("Ann")).values())
