"""Decides what of the engine's asking is sounded and spoken."""

from __future__ import annotations

from collections.abc import Callable

from neuromouse.desktop.narration import Narrator
from neuromouse.events import Alarm, Answer, ByTurns, Choice, Event, Prompt, RegionOffer, State
from neuromouse.language.translation import tr
from neuromouse.methods.registry import owner_of, stimulus_of
from neuromouse.settings import Settings


def answer_in_words(answer: Answer) -> str:
    return {"yes": tr("Yes"), "no": tr("No"), None: tr("No clear answer")}[answer.answer]


class Prompts:
    def __init__(self, narrator: Narrator, settings: Callable[[], Settings]) -> None:
        self._narrator, self._settings = narrator, settings
        self._step = self._state = ""

    def hear(self, event: Event) -> None:
        settings = self._settings()
        if isinstance(event, Answer):
            words = answer_in_words(event)
            words = tr("The answer is: {answer}").format(answer=words) if event.answer else words
            self._narrator.tell("chosen", words, settings.language, interrupt=True)
        elif settings.by_ear and (prompt := self._prompt_of(event, settings)):
            self._narrator.tell(prompt.sound, prompt.words, settings.language)
        elif settings.sounds and isinstance(event, Prompt) and event.sound in ("yes", "no"):
            self._narrator.tell(event.sound, "", settings.language)

    def _prompt_of(self, event: Event, settings: Settings) -> Prompt | None:
        if isinstance(event, Prompt):
            return event
        if isinstance(event, Alarm) and event.reason == "call":
            return Prompt(event.t, "chosen", tr("Calling for help."))
        if isinstance(event, State) and event.reason != "hand":
            before, self._state, self._step = self._state, event.state, ""
            if before != event.state == "paused":
                return Prompt(event.t, "ask", tr("Paused. Please wait."))
        before = self._step
        if isinstance(event, RegionOffer) and event.kind == "wake":
            self._step = _waking_step(event, settings.mode)
        elif isinstance(event, RegionOffer) and self._state == "paused":
            self._step = _call_in_pause(event.call) or before
        return Prompt(event.t, "ask", self._step) if self._step != before else None


def _call_in_pause(call: Choice | None) -> str:
    if call is None or call.label is None:
        return ""
    return tr("To call for help, after each rising tone only: {how}.").format(how=_how(call.label))


def _waking_step(offer: RegionOffer, mode: str) -> str:
    """The same words for as long as nothing new is asked."""
    label, call = next(iter(offer.regions), None), offer.call
    is_by_turns = isinstance(call, ByTurns)
    if is_by_turns and mode == "talk":
        return tr(
            "Asleep. To call for help, make your effort after each rising tone. To wake, make it "
            "after each falling tone."
        )
    if label and (offer.progress or not is_by_turns):
        ways = tr("To wake: {how}.") if offer.progress else tr("Asleep. To wake or call: {how}.")
        return ways.format(how=_how(label))
    if label:
        return tr(
            "Asleep. To wake: {how}. To call for help, do that after each rising tone only."
        ).format(how=_how(label))
    if call and call.label and not is_by_turns:
        return tr("To call for help: {how}.").format(how=_how(call.label))
    return tr("Now relax.")


def _how(label: str) -> str:
    if stimulus_of(label):
        return tr("Look at the beacon")
    return kind.instruction(label) if (kind := owner_of(label)) else tr("Press the switch")
