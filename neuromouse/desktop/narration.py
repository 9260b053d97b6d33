"""Prompts for someone who goes by ear: a sound that is always on time, and then any words."""

from __future__ import annotations

from neuromouse.desktop import sounds
from neuromouse.desktop.speech import Speaker

_TURNS = ("yes", "no")


class Narrator:
    def __init__(self, speaker: Speaker | None = None) -> None:
        self.speaker = speaker or Speaker()

    def tell(self, sound: str, words: str, language: str, interrupt: bool = False) -> None:
        """A turn's word is left out while something else is spoken: late, it would mislead."""
        sounds.play(sound)
        if words and not (sound in _TURNS and self.speaker.is_speaking):
            self.speaker.say(words, language, interrupt)
