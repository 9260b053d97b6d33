"""What cues sound like. Each command has a tune of its own, so that none need be seen."""

from __future__ import annotations

from collections.abc import Sequence

from neuromouse.desktop.narration import Narrator
from neuromouse.desktop.sounds import CUES
from neuromouse.events import REST
from neuromouse.language.translation import tr
from neuromouse.methods.registry import owner_of
from neuromouse.settings import Settings
from neuromouse.training.wizard.wording import label_name


class CueVoice:
    def __init__(self, settings: Settings, narrator: Narrator | None = None) -> None:
        self._settings, self._narrator = settings, narrator or Narrator()
        self._cued: tuple[int, str] | None = None

    def follow(self, number: int, label: str | None) -> None:
        """`label` is what the cue of this number asks for, and None between cues."""
        before, self._cued = self._cued, (number, label) if label else None
        if self._cued == before:
            return
        if label is None:
            self.tell("cue_end")
        else:  # one or two words, so that the cue is not half over before they are
            self.tell(sound_of(label), tr("Relax") if label == REST else label_name(label))

    def tell(self, sound: str, words: str = "") -> None:
        settings = self._settings
        if settings.by_ear or settings.sounds:
            self._narrator.tell(sound, words * settings.by_ear, settings.language, interrupt=True)

    def hush(self) -> None:
        self._narrator.speaker.hush()


def sound_of(label: str) -> str:
    """A movement keeps its tune from the screening through every later day."""
    if label == REST:
        return "cue_rest"
    kind = owner_of(label)
    usual: Sequence[str] = kind.commands_to_cue(60.0, 250.0) if kind else ()
    return CUES[usual.index(label) % (len(CUES) - 1) if label in usual else -1]
