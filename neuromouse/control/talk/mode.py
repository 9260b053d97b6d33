"""Talk: a short board of needs, and behind it the saved phrases, spelling and the mouse."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from neuromouse.arrays import Floats
from neuromouse.control.talk.ballot import Ballot, Entry
from neuromouse.control.talk.call import CALL
from neuromouse.control.talk.prompter import Prompter
from neuromouse.control.talk.turns import RESTING_ODDS
from neuromouse.decoding.commands import Evidence
from neuromouse.events import Chosen, Event, RegionOffer, Said
from neuromouse.language.phrases import NEEDS
from neuromouse.language.prediction import Predictor
from neuromouse.language.translation import tr

MOUSE = "mouse"

_WEIGHTS = {CALL: 4.0, "pain": 3.0, "suction": 3.0, "turn": 3.0, "fine": 2.5, "menu": 2.0}
_MOST_LEARNT = 3  # of a phrase's weight, from being said
_GOING_ON_ODDS = 100.0  # that someone who has just opened a board is still there
_WORDS, _WORD_SHARE = 3, 0.8
_KEY_DOUBT = 0.08  # a wrong letter is not spoken, and can be deleted


class TalkMemory:
    """What outlasts a sleep: the text that is being spelt, and how often each phrase was said."""

    def __init__(self) -> None:
        self.text, self.choices = "", 0
        self.said: Counter[str] = Counter()


class Talk:
    """`call`, `sleep` and `mouse` are left to the engine, as `Chosen` events."""

    def __init__(self, prompter: Prompter, predictor: Predictor, memory: TalkMemory) -> None:
        self._prompter, self._predictor, self._memory = prompter, predictor, memory
        self.idle_s = 0.0
        self._open_needs(with_instruction=True)

    @property
    def expected(self) -> Floats:
        return self._prompter.ear.expected

    def offer(self, t: float) -> RegionOffer:
        """Its progress rises with each entry, so that a slow speller is seen to get somewhere."""
        return replace(self._ballot.offer(t), progress=1 - 1 / (1 + self._memory.choices))

    def carry_on(self) -> None:
        """After a pause or a question."""
        self.idle_s = 0.0
        self._ballot.ask()

    def update(self, evidence: Evidence) -> list[Event]:
        name = self._ballot.update(evidence)
        self.idle_s = 0.0 if name or self._ballot.is_tried else self.idle_s + evidence.elapsed_s
        self._memory.choices += bool(name)
        if name in (MOUSE, "sleep"):
            return [Chosen(evidence.t, name)]
        events = self._choose(evidence.t, name) if name else []
        return events + self._prompter.prompts(evidence.t)

    def _choose(self, t: float, name: str) -> list[Event]:
        memory, phrases = self._memory, dict(self._predictor.phrases)
        if name in phrases:
            memory.said[name] += 1
            self._open_needs(after=phrases[name])
            return [Said(t, phrases[name], name)]
        if name == "say":
            text, memory.text = memory.text.strip(), ""
            self._open_needs(after=text)
            return [Said(t, text, name)]
        if name == "menu":
            self._open_more()
        elif name in ("close", CALL):
            self._open_needs()
        else:
            memory.text = memory.text if name == "keyboard" else self._typed(name)
            self._open_letters()
            return []
        return [Chosen(t, name)]

    def _typed(self, name: str) -> str:
        text = self._memory.text
        if name.startswith("word:"):
            return text.removesuffix(self._predictor.begun(text)) + name.partition(":")[2] + " "
        return text[:-1] if name == "backspace" else text + (" " if name == "space" else name)

    def _phrases(self, are_needs: bool) -> list[Entry]:
        return [
            Entry(name, text, _WEIGHTS.get(name, 1.0) + min(self._memory.said[name], _MOST_LEARNT))
            for name, text in self._predictor.phrases
            if (name in NEEDS) == are_needs
        ]

    def _open_needs(self, with_instruction: bool = False, after: str = "") -> None:
        needs = sorted(self._phrases(are_needs=True), key=lambda entry: -entry.weight)
        more = Entry("menu", tr("Something else"), _WEIGHTS["menu"])
        self._ballot = Ballot(self._prompter, [_call(_WEIGHTS[CALL]), *needs, more], RESTING_ODDS)
        self._ballot.ask(with_instruction, after)

    def _open_more(self) -> None:
        entries = [
            Entry("keyboard", tr("Spell"), 4.0),
            *sorted(self._phrases(are_needs=False), key=lambda entry: -entry.weight),
            Entry(MOUSE, tr("Use the mouse"), 1.0),
            Entry("sleep", tr("Sleep"), 1.0),
            _call(1.0),
            Entry("close", tr("Go back"), 1.5),
        ]
        self._ballot = Ballot(self._prompter, entries, _GOING_ON_ODDS)
        self._ballot.ask()

    def _open_letters(self) -> None:
        text, predictor = self._memory.text, self._predictor
        words = {word.lower(): p for word, p in predictor.words(text, _WORDS)}
        letters = predictor.letters(text, dict.fromkeys(words, 1 - _WORD_SHARE))
        keys = [
            *((f"word:{word}", f"“{word}”", _WORD_SHARE * p + 1e-4) for word, p in words.items()),
            *(
                (letter, letter.upper(), p)
                for letter, p in sorted(letters.items())
                if letter.isalpha()
            ),
            ("space", tr("Space"), letters[" "]),
            *([("backspace", tr("Delete"), 0.08)] if text else []),
        ]
        entries = [
            *(Entry(*key, doubt=_KEY_DOUBT) for key in keys),
            *(
                [Entry("say", tr("Say it"), 0.4 if text[-1] == " " else 0.04)]
                if text.strip()
                else []
            ),
            _call(0.03),
            Entry("close", tr("Go back"), 0.03),
        ]
        heading = tr("So far: {text}.").format(text=text.strip()[-40:]) if text.strip() else ""
        self._ballot = Ballot(self._prompter, entries, _GOING_ON_ODDS, heading)
        self._ballot.ask()


def _call(weight: float) -> Entry:
    return Entry(CALL, tr("Call for help"), weight)
