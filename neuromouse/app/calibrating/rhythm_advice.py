"""What a rhythm calibration tells the caregiver."""

from __future__ import annotations

from collections.abc import Sequence

from calibration.screening import is_blocked
from neuromouse.decoders.rhythms.training import Training

_FEW_ELECTRODES = 6

_BY_VERDICT = {
    "good": "The imagined movements can be read well.",
    "weak": "The imagined movements can be read, but with many errors, so pointing will be slow. "
    "Practice usually helps.",
    "chance": "The imagined movements could not be read better than by guessing. That is common "
    "at first. Check the electrodes, imagine how each movement feels rather than how it looks, "
    "and use practice: this skill can take weeks to learn.",
    "muscle": "Tension in the face, jaw or neck tells the cues apart about as well as the brain's "
    "rhythms do, so this is probably muscle. Support the head, relax the jaw, and calibrate again. "
    "A muscle that can be relied on may be chosen for clicking instead.",
}
_BLOCKED = (
    "The cues came in long blocks of one kind, so a slow change in the signal could pass for "
    "control, and the accuracy may be far too high. Record again with the cues in mixed order."
)


def rhythm_advice(
    verdict: str,
    commands: Sequence[str],
    dropped: Sequence[str],
    training: Training,
    muscle_checked: bool,
) -> tuple[str, ...]:
    advice, front = [_BY_VERDICT[verdict]], training.front
    if verdict == "weak" and is_blocked(training.classes):
        advice = [_BLOCKED]
    if verdict in ("good", "weak"):
        advice.append(f"Worth using: {_words(commands)}.")
        if dropped:
            advice.append(f"Left out, as too like rest or another command: {_words(dropped)}.")
    if verdict != "good" and len(front.scalp) < _FEW_ELECTRODES:
        advice.append(
            f"Only {', '.join(front.scalp)} could be used. More electrodes around C3, Cz and C4 "
            "would help."
        )
    if not muscle_checked:
        advice.append("The check for muscle could not be made: the sampling rate is too low.")
    if not front.eyes:
        advice.append("No electrode lies near the eyes, so their signals could not be subtracted.")
    return tuple(advice)


def _words(labels: Sequence[str]) -> str:
    return ", ".join(label.removeprefix("imagery/") for label in labels)
