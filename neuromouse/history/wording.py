"""How the history's numbers, dates and codes are put into words."""

from __future__ import annotations

import json
import re
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from neuromouse.history import measures
from neuromouse.history.measures import Estimate
from neuromouse.methods.registry import KINDS, reword_labels
from profiles.records import Calibration, Change, Run

_VERDICTS = {
    "good": "good",
    "weak": "weak",
    "chance": "no better than chance",
    "eyes": "explained by the eyes",
    "muscle": "explained by muscle",
}
_REASONS = {
    "start": "not yet woken",
    "caregiver": "by the caregiver",
    "hand": "a hand on the real mouse",
    "signal_lost": "headset silent or off",
    "flicker_stopped": "flicker stopped with Escape",
    "flicker_not_cleared": "flicker not allowed",
    "flicker_rest": "a rest from flicker",
    "muscle": "muscle activity",
    "bad_signal": "a bad electrode",
    "user": "the user's own choice",
    "long_rest": "after a long rest",
    "suspended": "the computer was suspended",
    "covered": "the desktop hid the overlay",
    "no_pointer": "the pointer could not be moved",
    "pointer_stuck": "the pointer did not follow",
    "in_vain": "trying in vain",
    "swapped_leads": "swapped leads",
}
_WEIGHT_CHANGES = {
    "calibrated": "New calibration put in use",
    "restored": "Earlier calibration restored",
    "promoted": "The decoder earned the desktop in practice",
    "withdrawn": "The decoder was taken off the desktop",
    "rolled_back": "Adapted weights did worse, and were rolled back",
    "reset": "The weights were reset to the calibration",
    "topped_up": "The weights were topped up by a morning check",
}
# They can hold a path or a device's name, and so a person's.
UNSHOWN_SETTINGS = ("source", "source_options")
_NAMES_ON_SCREEN = {
    "rhythms": "imagined movement",
    "observation": "watching a cursor",
    "use_screen_hints": "Favour buttons and text",
}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Without what could steer a terminal, or turn the words that follow it round."""
    return _CONTROL_CHARACTERS.sub("", text.encode(errors="replace").decode())


def shortened(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


@lru_cache(maxsize=256)
def words(code: str) -> str:
    """`move_and_select/vertical` is `move and select, vertical`."""
    parts = (_NAMES_ON_SCREEN.get(part, part.replace("_", " ")) for part in code.split("/"))
    return shortened(", ".join(parts), 60)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def label(name: Any) -> str:
    """`ssvep/13` is `13 Hz`, and `imagery/left vs rest` is `left vs rest`."""
    text = reword_labels(str(name), lambda kind, found: kind.short_name(found))
    return shortened(text.replace("_", " "), 24)


def method(calibration: Calibration) -> str:
    """Time-locked ones go apart: they are judged on other windows, against another chance."""
    kind = KINDS.get(calibration.kind)
    return "time-locked " * bool(kind and kind.is_time_locked) + words(calibration.method)


def verdict(calibration: Calibration) -> str:
    if calibration.p_value is None:
        return "not tested"  # starting weights, for practice
    return _VERDICTS.get(calibration.verdict, words(calibration.verdict))


def run_verdict(run: Run) -> str:
    """Empty unless muscle or the eyes explained it."""
    cause = measures.put_down_to(run)
    return f"{_VERDICTS[cause]}, so no evidence of control" if cause else ""


def held_out(calibration: Calibration) -> str:
    if accuracy := measures.accuracy(calibration):
        return f"accuracy {figure(accuracy, '%')}"
    if not measures.correlation(calibration, 0):
        return "no result"
    x, y = (figure(measures.correlation(calibration, axis), "") for axis in (0, 1))
    return f"r = {x} horizontally, {y} vertically"


def reason(code: str) -> str:
    return _REASONS.get(code, words(code))


def day(value: date) -> str:
    return f"{value.day} {value:%b %Y}"


def moment(value: datetime) -> str:
    local = value.astimezone()
    return f"{day(local)}, {local:%H:%M}"


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    if seconds < 5400:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:,.{1 if seconds < 360_000 else 0}f} h"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def amount(value: float, unit: str, *, bare: bool = False) -> str:
    if unit == "%":
        return f"{value:.0%}"
    digits = {"bit/s": 2, "": 2, "s": int(value < 100), "a minute": 1}.get(unit, 0)
    is_bare = bare or unit in ("", "an hour", "a minute")
    return f"{value:,.{digits}f}" + ("" if is_bare else f" {unit}")


def uncertainty(estimate: Estimate, unit: str) -> str:
    """`95% CI 61% to 80%; chance 25%`, or as much of that as is known."""
    parts = []
    if estimate.low is not None and estimate.high is not None:
        low, high = (amount(end, unit, bare=True) for end in (estimate.low, estimate.high))
        parts.append(f"95% CI {low} to {high}")
    if estimate.chance:
        parts.append(f"chance {amount(estimate.chance, unit)}")
    return "; ".join(parts)


def figure(estimate: Estimate | None, unit: str) -> str:
    if estimate is None:
        return "–"
    doubt = uncertainty(estimate, unit)
    return amount(estimate.value, unit) + (f" ({doubt})" if doubt else "")


def p_value(value: float) -> str:
    return "p<0.001" if value < 0.001 else f"p={value:.3f}"


def change(entry: Change) -> str:
    if entry.kind == "weights":
        known = _WEIGHT_CHANGES.get(str(entry.new), "The weights changed")
        return f"{known} ({words(entry.name)})"
    if entry.kind == "database":
        return "A backup took over from a damaged database: some history before this is missing"
    if entry.name in UNSHOWN_SETTINGS:
        return "The headset or its set-up was changed"
    old, new = (_setting(value) for value in (entry.old, entry.new))
    before = "" if entry.old is None else f" from {old}"
    return f"Setting “{words(entry.name)}” changed{before} to {new}"


def _setting(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, float):
        return f"{value:.4g}"
    return words(value if isinstance(value, str) else json.dumps(value))
