"""The keyboard: what each key does, and how likely it is. It outlasts being opened and closed."""

from __future__ import annotations

from dataclasses import replace
from string import ascii_lowercase

from neuromouse.control.beacons import Beacons
from neuromouse.control.board import Board
from neuromouse.control.key_layout import PAGES, WORD_SLOTS, fitted, frame_on, keys_of, word_slots
from neuromouse.control.mouse import Mouse
from neuromouse.decoding.commands import CommandSet
from neuromouse.events import MODIFIERS, Event, Key, Rect, RegionOffer, Said, Saved, Typing, Wrote
from neuromouse.language.draft import PUNCTUATION, Draft
from neuromouse.language.phrases import save_phrase
from neuromouse.language.prediction import Predictor

WORD = "word:"

# Beside the letters and suggestions, which sum to 1. These are guesses at everyday writing.
_LEAST_WEIGHT = 0.002
_WEIGHTS = {"backspace": 0.03, "close": 0.012, "enter": 0.006, "signs": 0.008, "shift": 0.006}
_AFTER_A_WORD = {".": 0.015, ",": 0.01, "speak": 0.015, "enter": 0.012}
_OTHER_PAGE_WEIGHT, _LETTERS_WEIGHT, _REPEAT_WEIGHT = 0.02, 0.2, 0.25
_USUAL_SIGNS = "?!,.@-/:0123456789"
_SLIP_SHARE = 0.5  # of mistakes: the user's own, which leave no hint of what was meant
_REPEATED = ("backspace", "delete", "tab", "left", "right", "up", "down", "page_up", "page_down")
_RISK, _DETOUR_RISK = 8.0, 2.5  # of what Backspace cannot take back, and of a wrong page
_SHOWN_CHARACTERS = 200


class Keyboard:
    def __init__(self, predictor: Predictor, mouse: Mouse, learns: bool) -> None:
        self.predictor, self._mouse, self.learns = predictor, mouse, learns
        self._draft = Draft(predictor)
        self._page, self._line = "letters", Rect(0, 0, 0, 0)
        self._at_top: bool | None = None
        self._is_hiding = self._in_password = self._voice_only = self._caps_lock = False
        self._learnt_to = self._said_to = 0
        self._last_said = ""
        self._words: dict[str, str] = {}
        self._last: tuple[str, dict[str, float]] = "", {}
        """The key just chosen, and what each key's chance was then."""
        self._rivals: dict[str, float] = {}
        """After Backspace: the chances of what else the erased key might have been."""

    @property
    def is_private(self) -> bool:
        return self._is_hiding or self._in_password

    def open(self, for_address: bool = False) -> None:
        """An address is typed as it is, and at the top of a window."""
        self._page, self._last, self._rivals = "letters", ("", {}), {}
        if for_address:
            self._at_top = False
            self._start_afresh(is_literal=True)

    def close(self, t: float) -> list[Event]:
        """Words are learnt only now, when any slips in them have been mended."""
        text, start = self._draft.text, self._learnt_to
        self._learnt_to, self._caps_lock = len(text), False
        pairs = self.predictor.pairs_in(text, start) if self.learns and not self.is_private else []
        if not pairs:
            return []
        self.predictor.learn(pairs)
        return [Wrote(t, tuple(pairs))]

    def leave(self, t: float) -> list[Event]:
        """The caret may now be anywhere."""
        events, self._at_top, self._last_said = self.close(t), None, ""
        self._start_afresh()
        return events

    def set_password_field(self, is_there: bool) -> bool:
        """Says whether that changed anything."""
        was_private, self._in_password = self.is_private, is_there
        if self.is_private != was_private:
            self._start_afresh()
        return self.is_private != was_private

    def board(self, beacons: Beacons, commands: CommandSet, is_proven: bool) -> Board:
        beacons, by_gaze = fitted(beacons, commands.rest), commands.by_gaze
        if self._at_top is None:  # clear of the pointer, which is where the text was last clicked
            self._at_top = self._mouse.pointer[1] > beacons.screen.centre[1]
        self._line, area = frame_on(beacons, by_gaze, self._at_top)
        predicted = self._predicted(word_slots(beacons) if by_gaze else WORD_SLOTS)
        keys = keys_of(self._page, self.predictor.language, list(self._words), area)
        weights = self._with_doubts({name: self._weight(name, predicted) for name in keys})
        risks = {name: self._risk(name) for name in keys}
        return Board(keys, weights, beacons if by_gaze else None, risks, is_proven, self._words)

    def dress(self, offer: RegionOffer) -> RegionOffer:
        """With the text, and what each key shows. On other pages `a` to `z` lead to the letters."""
        switches = {"private": self.is_private, "voice_only": self._voice_only}
        on = {*self._mouse.modifiers, *filter(switches.get, switches)}
        on |= {"shift"} if self._caps_lock else set()
        choices = [replace(c, text=self._face(c.name), is_on=c.name in on) for c in offer.choices]
        for back in [choice for choice in choices if choice.name == "letters"]:
            choices += [replace(back, name=letter) for letter in ascii_lowercase]
        text = self._draft.text[-_SHOWN_CHARACTERS:]
        shown = "•" * len(text) if self.is_private else text
        typing = Typing(self._line, shown, self.is_private, self._voice_only)
        return replace(offer, choices=tuple(choices), typing=typing)

    def press(self, t: float, name: str, chances: dict[str, float]) -> list[Event]:
        """`chances` are those that the answers gave each key."""
        (before, earlier), self._last = self._last, (name, chances)
        self._rivals = {}
        if name == "backspace" and _is_text(before):
            others = 1 - earlier[before] + 1e-9
            self._rivals = {key: chances[name] * p / others for key, p in earlier.items()}
            self._rivals[before] = 1 - chances[name]
        if name in (*PAGES, *MODIFIERS, "move", "private", "voice_only"):
            self._switch(name)
            return []
        if name in ("speak", "save"):
            return self._utter(t, name)
        if self._is_chord(name):
            chord = Key(t, name, self._mouse.take_modifiers(), is_sent=not self._voice_only)
            return [chord, *self._end_text(t)]
        return [Key(t, key, is_sent=not self._voice_only) for key in self._write(name)]

    def _is_chord(self, name: str) -> bool:
        """Or any other key after which the text before the caret is unknown."""
        is_held = set(self._mouse.modifiers) - {"shift"}
        return bool(is_held) or not (_is_text(name) or name == "backspace")

    def _write(self, name: str) -> list[str]:
        draft, face = self._draft, self._face(name)
        self._mouse.take_modifiers()
        if self._page == "accents" or name in ("space", *PUNCTUATION[1:], "@"):
            self._page = "letters"
        if name != "backspace":
            return draft.complete(face) if name in self._words else draft.type(face or " ")
        keys = draft.erase()
        self._learnt_to, self._said_to = (
            min(at, len(draft.text)) for at in (self._learnt_to, self._said_to)
        )
        return keys

    def _end_text(self, t: float) -> list[Event]:
        self._last_said, events = self._sentence, self.close(t)
        self._start_afresh()
        return events

    @property
    def _sentence(self) -> str:
        """What has not been said yet, or else what was said last."""
        unsaid = self._draft.text[self._said_to :].strip()
        return "" if self.is_private else unsaid or self._last_said

    def _utter(self, t: float, name: str) -> list[Event]:
        self._page = "letters"
        if not (text := self._sentence):
            return []
        if name == "save":
            save_phrase(self.predictor.language, self.predictor.own, text)
            return [Saved(t, text)]
        self._last_said, self._said_to = text, len(self._draft.text)
        return [Said(t, text, name), *(self._end_text(t) if self._voice_only else self.close(t))]

    def _switch(self, name: str) -> None:
        mouse = self._mouse
        if name in PAGES:
            self._page = name
        elif name == "move":
            self._at_top = not self._at_top
        elif name == "shift" and (self._caps_lock or mouse.modifiers == ("shift",)):
            self._caps_lock, mouse.modifiers = not self._caps_lock, ()
        elif name in MODIFIERS:
            mouse.modifiers = tuple(m for m in MODIFIERS if (m in mouse.modifiers) != (m == name))
        else:
            self._is_hiding ^= name == "private"
            self._voice_only ^= name == "voice_only"
            self._page = "letters"
            self._start_afresh()

    def _start_afresh(self, is_literal: bool = False) -> None:
        self._draft = Draft(self.predictor, is_literal or self.is_private)
        self._learnt_to = self._said_to = 0
        self._last, self._rivals = (self._last if self._last[0] in _REPEATED else ("", {})), {}

    def _face(self, name: str) -> str:
        """What a character or a suggestion would type. Other keys are named by the overlay."""
        text = self._words.get(name, name if len(name) == 1 else "")
        begun = self.predictor.begun(self._draft.text) if name in self._words else ""
        is_shifted = "shift" in self._mouse.modifiers
        is_capital = begun[0].isupper() if begun else is_shifted != self._draft.wants_capital
        capitals = len(text) if self._caps_lock else int(is_capital)
        upper = (c.upper() if len(c.upper()) == 1 else c for c in text[:capitals])
        return "".join(upper) + text[capitals:]

    def _predicted(self, word_count: int) -> dict[str, float]:
        """A private text leaves no trace in which keys are lit."""
        self._words = {}
        if self.is_private or set(self._mouse.modifiers) - {"shift"}:
            return self.predictor.letters("")
        suggestions, letters = self._draft.outlook(word_count)
        if self._page == "letters":
            self._words = {WORD + word.lower(): word for word, _ in suggestions}
        on_rows = "".join(self.predictor.language.rows) + " "
        accents = sum(p for letter, p in letters.items() if letter not in on_rows)
        has_word = self._draft.text.rstrip()[-1:].isalpha()
        ends = (1.0 if self._draft.text.endswith(" ") else letters[" "]) * has_word
        return {
            **{name: ends * weight for name, weight in _AFTER_A_WORD.items()},
            **{WORD + word.lower(): p for word, p in suggestions},
            **letters,
            "space": letters[" "],
            "accents": accents,
        }

    def _weight(self, name: str, predicted: dict[str, float]) -> float:
        usual = _LEAST_WEIGHT + _WEIGHTS.get(name, 0.0)
        usual += _REPEAT_WEIGHT * (name == self._last[0] and name in _REPEATED)
        if self._page == "letters":
            return usual + predicted.get(name, 0.0)
        if name == "letters":
            return _LETTERS_WEIGHT
        is_usual = name in _USUAL_SIGNS or name in self.predictor.language.accents
        hint = predicted.get(name, 0.0) if self._page == "accents" else 0.0
        return usual + _OTHER_PAGE_WEIGHT * (1 + 2 * is_usual) + hint

    def _with_doubts(self, weights: dict[str, float]) -> dict[str, float]:
        """The doubt that was left in the last key is the chance of Backspace, and so on back."""
        total, (name, chances) = sum(weights.values()), self._last
        weights = {key: weight / total for key, weight in weights.items()}
        if _is_text(name):
            weights = {key: chances[name] * weight for key, weight in weights.items()}
            weights["backspace"] += 1 - chances[name]
        elif self._rivals:
            weights = {
                key: _SLIP_SHARE * weight + (1 - _SLIP_SHARE) * self._rivals.get(key, 0.0)
                for key, weight in weights.items()
            }
        return weights

    def _risk(self, name: str) -> float:
        if name in (*PAGES, *MODIFIERS, "move"):
            return _DETOUR_RISK
        return _RISK if self._is_chord(name) or self.is_private else 1.0


def _is_text(name: str) -> bool:
    return len(name) == 1 or name == "space" or name.startswith(WORD)
