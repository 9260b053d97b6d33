"""Everyday words for the program's own terms."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence

from neuromouse.eeg.contact import ElectrodeContact, Quality
from neuromouse.eeg.electrodes import list_names, position
from neuromouse.events import REST
from neuromouse.language.translation import tr
from neuromouse.methods.registry import owner_of, reword_labels, usual_kinds

Namer = Callable[[str], str]
"""Gives a label the name by which this person knows it."""

_MANY_FAULTS = 4


def method_name(method: str) -> str:
    return tr("One switch") if method == "switch" else usual_kinds()[method].method.title


def label_name(label: str) -> str:
    if kind := owner_of(label):
        return kind.label_name(label)
    return tr("Rest") if label == REST else label.partition("/")[2] or label


def instruction(label: str) -> str:
    """What to do for a command that has no stimulus, or for rest."""
    kind = owner_of(label)
    return kind.instruction(label) if kind else tr("Relax, and think of nothing much")


def quality_name(quality: str) -> str:
    return {
        "good": tr("good"),
        "noisy": tr("noisy"),
        "flat": tr("flat"),
        "railed": tr("railed"),
    }[quality]


def verdict_name(verdict: str) -> str:
    names = {
        "good": tr("works well"),
        "weak": tr("works, but weakly"),
        "chance": tr("no better than guessing"),
        "eyes": tr("followed the eyes"),
        "muscle": tr("followed muscles"),
    }
    return names.get(verdict, verdict)


def place_on_head(electrode: str) -> str:
    """Left and right are the wearer's. It goes by angles, in which the 10-20 system is laid out."""
    place = position(electrode)
    if place is None:
        return tr("place unknown")
    down_deg = math.degrees(math.acos(place.z))  # from the top: the ring Fpz, T7, Oz is at 90
    round_deg = math.degrees(math.atan2(abs(place.x), place.y))  # from the nose: an ear is at 90
    side = tr("middle") if abs(place.x) < 0.05 else tr("left") if place.x < 0 else tr("right")
    if 48 < round_deg < 132 and down_deg > 38:
        return _near_the_ear(down_deg, round_deg).format(side=side)
    if down_deg <= 38:
        area = tr("top of the head")
    elif round_deg < 90:
        area = tr("forehead") if down_deg > 72 else tr("front of the head")
    elif down_deg < 60:
        area = tr("behind the crown")
    else:
        area = tr("back of the head, low") if down_deg > 84 else tr("back of the head")
    if abs(place.x) > 0.55:
        side = tr("far left") if place.x < 0 else tr("far right")
    return f"{area}, {side}"


def _near_the_ear(down_deg: float, round_deg: float) -> str:
    if down_deg < 84:
        if round_deg < 75:
            return tr("above the {side} temple")
        if round_deg > 105:
            return tr("high above the {side} ear, and further back")
        return tr("between the top and the {side} ear")
    if round_deg < 76:
        return tr("{side} temple")
    if round_deg > 104:
        return (
            tr("behind the {side} ear") if down_deg > 95 else tr("above and behind the {side} ear")
        )
    if down_deg > 115:
        return tr("{side} ear lobe")
    if down_deg < 105:
        return tr("above the {side} ear")
    return tr("behind the {side} ear") if round_deg > 95 else tr("in front of the {side} ear")


def landmarks(electrodes: Sequence[str]) -> str:
    """How to find the most important places without a tape measure."""
    tips = {
        "Oz": tr(
            "Oz is two fingers above the bump at the back of the skull, with O1 and O2 two fingers "
            "to either side."
        ),
        "C3": tr(
            "Cz is the very top, midway between the ears. C3 and C4 are about 7 cm to either side."
        ),
    }
    return " ".join(tip for name, tip in tips.items() if name in electrodes)


def what_it_serves(fits: Mapping[str, str]) -> str:
    """From the fit of some electrodes to each method."""
    if "unknown" in fits.values():
        return tr(
            "These names do not say where the electrodes sit. Give each its place, such as Oz."
        )
    sentences = {
        "yes": tr("Suits: {methods}."),
        "limited": tr("May do for: {methods}."),
        "no": tr("Cannot serve: {methods}."),
    }
    return " ".join(
        sentence.format(methods=", ".join(names))
        for fit, sentence in sentences.items()
        if (names := [method_name(method).lower() for method in fits if fits[method] == fit])
    )


def contact_advice(contact: Mapping[str, ElectrodeContact]) -> str:
    """A line for each kind of fault, naming its electrodes."""
    faults: dict[tuple[Quality, str], list[str]] = {}
    for name, (quality, _, advice) in contact.items():
        if quality != "good":
            faults.setdefault((quality, advice), []).append(name)
    lines = []
    for (quality, advice), names in faults.items():
        where = f" ({place_on_head(names[0])})" if len(names) == 1 else ""
        lines.append(f"{list_names(names, most=8)}{where}: {quality_name(quality)}. {tr(advice)}")
    if sum(map(len, faults.values())) >= _MANY_FAULTS:
        lines.append(tr("When many are bad, the cause is usually an ear clip or reference lead."))
    return "\n".join(lines)


def duration(seconds: float) -> str:
    if seconds < 57.5:
        return tr("{count} seconds").format(count=max(2, round(seconds)))
    if seconds < 80:
        return tr("1 minute")
    return tr("{count} minutes").format(count=max(2, round(seconds / 60)))


def without_labels(sentence: str, name_of: Namer = label_name) -> str:
    """Advice from the calibration names commands as files do."""
    return reword_labels(sentence, lambda _, label: f"“{name_of(label)}”")


def without_flags(sentence: str) -> str:
    """Point to the wizard's own fields where a message speaks of the command line."""
    fields = {
        "--rate": tr("Samples a second"),
        "--board": tr("Recorded with"),
        "--electrodes": tr("Electrodes"),
        "--trial-seconds": tr("Each trial lasts"),
        "--label": tr("Events"),
        "`neuromouse doctor`": tr("Check this computer"),
    }
    sentence = re.sub(r",? (as in|such as|with flags like) --.*", ".", sentence)
    for flag, name in fields.items():
        sentence = sentence.replace(flag, f"“{name}”")
    return sentence
