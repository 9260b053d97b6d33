import zipfile
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neuromouse.events import MODIFIERS, Click, Rect
from neuromouse.live import writing
from neuromouse.live.services import EventFile, SessionLog
from neuromouse.storage import transfer
from neuromouse.storage.home import data_folder
from neuromouse.storage.words import changing_words, read_words, uid_of
from tests.live.rig import TARGET, Rig, make_profile


def holders_of(word):
    files = [path for path in data_folder().rglob("*") if path.is_file()]
    return [path.parent.name for path in files if word.encode() in path.read_bytes()]


def test_a_word_is_kept_in_its_own_store_and_nowhere_else(caplog):
    caplog.set_level("DEBUG")
    uid = uid_of(make_profile())
    rig = Rig([Rect(0, 0, 1366, 768)], settings={"learn_words": True}, profile_uid=uid)
    events = EventFile(data_folder() / "events.jsonl")
    events.follow(rig.loop)
    parts = [events, writing.WordKeeper(rig.loop), SessionLog(rig.loop, "ann")]
    rig.pursue(*"tomb", "speak")
    for part in parts:
        part.close()
    assert holders_of("tomb") == ["words"]
    assert holders_of("tomorrow") == []
    assert "tomb" not in caplog.text
    transfer.delete("ann")
    assert holders_of("tomb") == []


@pytest.mark.parametrize("with_words", [False, True])
def test_words_travel_only_if_asked(tmp_path, with_words):
    with changing_words(uid_of(make_profile())) as own:
        own.learn([("", "quokka")])
    transfer.export_to("ann", path := tmp_path / "ann.neuromouse", with_words)
    with zipfile.ZipFile(path) as file:
        assert any(b"quokka" in file.read(name) for name in file.namelist()) == with_words
    assert ("quokka" in read_words(uid_of(transfer.import_from(path, "bo"))).words) == with_words


ENDINGS = {
    "sleep": lambda rig: rig.loop.tell(lambda engine: engine.sleep()),
    "hand": lambda rig: rig.loop.feel_hand(),
    "signal lost": lambda rig: (rig.headset.unplug(), rig.run_for(5)),
    "settings": lambda rig: rig.loop.set_mode("steer"),
    "exit": lambda rig: rig.loop.close(),
}


@pytest.mark.parametrize("ending", ENDINGS)
@given(held=st.sets(st.sampled_from(MODIFIERS), min_size=1), is_dragging=st.booleans())
@settings(max_examples=6, derandomize=True, deadline=None)
def test_no_modifier_outlasts_a_sleep_a_fault_or_an_exit(ending, held, is_dragging):
    rig = Rig()
    rig.run_for(0.3)
    mouse = rig.loop.engine._mouse
    mouse.action, mouse.modifiers = "drag", tuple(sorted(held))
    if is_dragging:
        rig.loop.tell(lambda engine: mouse.act(engine.t, (5, 5)))
        assert rig.pointer.modifiers == held
    ENDINGS[ending](rig)
    assert not rig.pointer.modifiers and not mouse.modifiers


def test_a_modifier_from_the_keyboard_serves_the_next_click():
    rig = Rig()
    rig.pursue("shift", "close")
    assert rig.clicks(TARGET)
    assert [click.modifiers for click in rig.of(Click)] == [("shift",)]


def test_a_password_field_makes_the_open_keyboard_private_at_once(monkeypatch):
    watch = SimpleNamespace(has_focus=False, close=None)
    monkeypatch.setattr(writing, "PasswordWatch", lambda _: watch)
    rig = Rig()
    writing.Discretion(rig.loop)
    rig.pursue("keyboard")
    for watch.has_focus in (True, False):
        rig.run_for(0.1)
        assert rig.loop.engine.offer.typing.is_private == watch.has_focus
