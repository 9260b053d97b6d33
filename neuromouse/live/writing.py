"""Beside the keyboard: stores the user's words and phrases, and tells it of password fields."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

from neuromouse.desktop.passwords import PasswordWatch
from neuromouse.errors import NeuroMouseError
from neuromouse.events import Event, RegionOffer, Saved, Wrote
from neuromouse.language.languages import load_language
from neuromouse.language.phrases import save_phrase
from neuromouse.live.loop import LiveLoop
from neuromouse.storage.words import changing_words


class WordKeeper:
    """Nothing is kept of a simulated or replayed user. A disk error becomes a notice."""

    def __init__(self, loop: LiveLoop) -> None:
        self._loop, self._writer = loop, ThreadPoolExecutor(1, "words")
        loop.listeners.append(self._hear)

    def close(self) -> None:
        self._writer.shutdown()

    def _hear(self, event: Event) -> None:
        plan = self._loop.plan
        if isinstance(event, Wrote | Saved) and plan.profile_uid and not plan.is_simulated:
            self._writer.submit(self._store, plan.profile_uid, event)

    def _store(self, uid: str, event: Wrote | Saved) -> None:
        problem = None
        try:
            with changing_words(uid) as own:
                if isinstance(event, Saved):
                    save_phrase(load_language(self._loop.settings.language), own, event.text)
                else:
                    own.learn(event.pairs)
        except NeuroMouseError as error:
            problem = str(error)
        self._loop.ask(lambda loop: loop.notice("words", problem))


class Discretion:
    """Keeps the keyboard private while a password field has the focus."""

    def __init__(self, loop: LiveLoop) -> None:
        self._loop, self._is_typing = loop, False
        self._watch = PasswordWatch(lambda: self._is_typing)
        self.close = self._watch.close
        loop.chores.append(self._tell)

    def _tell(self) -> None:
        offer = self._loop.engine.offer if self._loop.engine else None
        self._is_typing = isinstance(offer, RegionOffer) and offer.kind == "keyboard"
        self._loop.tell(lambda engine: engine.set_password_field(self._watch.has_focus))
