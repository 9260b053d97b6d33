import string

import numpy as np
import pytest

from neuromouse import events as ev
from neuromouse.control.shortcuts import parse, shortcuts
from neuromouse.engine import Engine
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Rect
from neuromouse.language.own_words import OwnWords
from neuromouse.safety.flicker import FlickerLimit
from neuromouse.settings import CHOICES, Settings
from neuromouse.simulation.user import SCREEN
from tests.engine.typist import Typist

LAPTOP = Rect(0, 0, 1366, 768)


def at_keyboard(count=12, **options):
    typist = Typist(count, **options)
    typist.choose(*["menu"] * (count < 6), "keyboard")
    return typist


@pytest.mark.parametrize("language", CHOICES["language"])
def test_every_key_is_on_some_page_and_the_letters_are_listed_on_all(language):
    typist, names = at_keyboard(language=language), set()
    for page in ("signs", "accents", "keys", "letters"):
        typist.choose(page)
        assert {*string.ascii_lowercase, "space", "backspace"} <= typist.choices.keys()
        names |= typist.choices.keys()
    media = {"play", "mute", "volume_up", "volume_down"}
    assert {*string.digits, *string.punctuation, *ev.NAMED_KEYS, *ev.MODIFIERS} - media <= names
    assert set(typist.keyboard.predictor.alphabet) - {" "} <= names


@pytest.mark.parametrize("screen", [SCREEN, LAPTOP])
@pytest.mark.parametrize("count", [3, 12, 32])
def test_keys_keep_their_places_and_beacons_keep_to_the_limit(screen, count):
    typist = at_keyboard(count, screen=screen)
    places = {name: c.rect for name, c in typist.choices.items() if len(name) == 1}
    typist.choose(*"jazz", "space", "q")
    assert typist.text == "jazz q"
    for offer in [offer for offer in typist.offers if offer.typing]:
        assert {c.name: c.rect for c in offer.choices if len(c.name) == 1} == places
        assert {choice.label for choice in offer.choices} == offer.beacons.keys()
        assert FlickerLimit(screen).allows(list(offer.beacons.values()))
        assert min(beacon.width for beacon in offer.beacons.values()) >= 80
        assert max(map(len, offer.regions.values())) <= 12


def test_with_twelve_beacons_a_likely_key_takes_one_answer_and_any_other_two():
    typist = at_keyboard()
    typist.choose("w")
    assert typist.choose("h") == 1
    assert [typist.choose(key) for key in "zqxj,"] == [2] * 5


@pytest.mark.parametrize("screen", [SCREEN, LAPTOP])
def test_a_letter_comes_twice_by_one_more_answer_and_never_by_lingering(screen):
    typist = at_keyboard(screen=screen)
    typist.choose(*"bal")
    assert typist.choose("l") == 1
    typist.stare(typist.last_beacon.centre, 60)
    assert typist.text == "ball"


def test_a_suggestion_is_one_answer_and_one_backspace_takes_it_back():
    typist = at_keyboard()
    typist.choose(*"tomo")
    assert typist.choose("word:tomorrow") == 1
    assert typist.text == typist.offer.typing.text == "tomorrow "
    typist.choose("backspace")
    assert typist.text == "tomo"
    typist.choose("word:tomorrow", ".", "o", "shift", "k")
    assert typist.text == "tomorrow. OK"


def test_two_imagined_movements_type_too():
    typist = at_keyboard(2, by_gaze=False)
    typist.choose(*"ok")
    assert typist.text == "ok"


def test_one_switch_types_too():
    settings = Settings(point_by="switch")
    engine = Engine({}, settings, channels=[], rate_hz=100, screens=[SCREEN], awake=True)
    events, typed = engine.step(np.empty((0, 0))), []
    while typed[-2:] != ["h", "i"] and engine.t < 400:
        seen = engine.offer
        labels = {choice.name: choice.label for choice in seen.choices}
        key = "i" if typed == ["h"] else "backspace" if typed else "h"
        wanted = next(name for name in (key, "keyboard", "menu") if name in labels)
        events = engine.step(np.empty((0, 70)))
        if engine.offer == seen and labels[wanted]:
            engine.press_switch()
            events += engine.step(np.empty((0, 10)))
        typed += [event.key for event in events if isinstance(event, ev.Key)]
    assert typed == ["h", "i"]


def test_glances_at_the_keys_type_nothing():
    typist = at_keyboard()
    typist.choose("t")
    for turn in range(40):
        labels = list(typist.offer.beacons)
        typist.give(None, 0.5)
        typist.give(labels[turn % len(labels)], 0.5)
    assert typist.text == "t"


def test_left_alone_it_closes_and_forgets_a_modifier():
    typist = at_keyboard()
    typist.choose("keys", "ctrl")
    typist.give(None, 110)
    assert (typist.offer.kind, typist.offer.modifiers) == ("reading", ())


def test_one_key_moves_it_to_the_other_half():
    typist, halves = at_keyboard(), []
    for _ in range(2):
        whole = ev.bounds_of([typist.offer.typing.rect, *(c.rect for c in typist.offer.choices)])
        halves.append((whole.y >= 540, whole.y + whole.height <= 540))
        typist.choose("move")
    assert halves == [(True, False), (False, True)]


def test_modifiers_stick_for_one_key_or_one_scroll():
    typist = at_keyboard()
    typist.choose("keys", "ctrl", "shift", "letters", "t", "t", "keys", "ctrl", "close")
    typist.choose("scroll_up", "scroll_down")
    keys = [(key.key, key.modifiers) for key in typist.of(ev.Key)]
    assert keys == [("t", ("ctrl", "shift")), ("t", ())]
    assert [scroll.modifiers for scroll in typist.of(ev.Scroll)] == [("ctrl",), ()]


@pytest.mark.parametrize("how", ["key", "password field", "not at all"])
def test_a_private_text_is_neither_shown_nor_learnt_nor_spoken(how):
    typist = at_keyboard(learn_words=True)
    typist.choose(*["private"] * (how == "key"))
    typist.keyboard.set_password_field(how == "password field")
    typist.choose(*"sec")
    shown, has_words = typist.offer.typing.text, any("word:" in name for name in typist.choices)
    typist.choose("speak", "close")
    assert typist.text == "sec"
    traces = [shown != "•••", has_words, typist.of(ev.Said), typist.of(ev.Wrote)]
    assert list(map(bool, traces)) == [how == "not at all"] * 4


def test_words_are_learnt_only_with_consent():
    typist = at_keyboard()
    typist.choose(*"hi", "close")
    assert not typist.of(ev.Wrote) and not typist.keyboard.predictor.own.pairs


def test_voice_only_speaks_and_saves_without_typing_into_any_program():
    typist = at_keyboard()
    typist.choose("keys", "voice_only", *"tea", "speak", "keys", "save", "keys", "phrases")
    (saved,) = (name for name, choice in typist.choices.items() if choice.text == "tea")
    typist.choose(saved)
    assert [each.text for each in typist.of(ev.Said | ev.Saved)] == ["tea"] * 3
    assert typist.text == ""


@pytest.mark.parametrize(
    ("screen", "way", "saved", "name"),
    [
        (SCREEN, ["phrases"], None, "turn"),
        (SCREEN, ["phrases"], list("abcdefghijklmnopqr"), "phrase:17"),
        (LAPTOP, ["menu", "phrases"], None, "phrase:3"),
    ],
)
def test_a_phrase_is_at_most_three_answers_from_reading(screen, way, saved, name):
    typist = Typist(12, screen, own=OwnWords(saved))
    assert typist.choose(*way, name) <= 3
    assert [said.name for said in typist.of(ev.Said)] == [name]


def test_shortcuts_are_those_of_the_system_and_the_caregivers():
    assert shortcuts({}, "darwin")["back"][:2] == ("[", ("super",))
    assert shortcuts({"Broken": "ctrl+nothing"}, "linux")["larger"][:2] == ("+", ("ctrl",))
    with pytest.raises(NeuroMouseError, match="not a shortcut"):
        parse("hyper+x")
    typist = Typist(shortcuts={"Reopen": "Shift + Control+T"})
    typist.choose("menu", "shortcuts", "shortcut:0", "menu", "shortcuts", "address", *"a.b")
    first, _, *typed = typist.of(ev.Key)
    assert (first.key, first.modifiers) == ("t", ("ctrl", "shift"))
    assert [key.key for key in typed] == list("a.b")


def test_a_film_has_one_beacon_in_its_corner_and_returns_after_the_dock():
    typist = Typist()
    typist.choose("menu", "watch", "bottom_left")
    typist.give(None, 600)
    (beacon,) = typist.offer.beacons.values()
    assert Rect(0, 980, 100, 100).holds(*beacon.centre)
    assert typist.controller.idle_s < 1
    typist.stare(beacon.centre, 2)
    assert "menu" in typist.choices
    typist.give(None, 25)
    assert list(typist.offer.beacons.values()) == [beacon]
