"""Everyday words for the program's own terms."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from neuromouse.eeg.contact import ElectrodeContact, Quality
from neuromouse.eeg.electrodes import list_names, position
from neuromouse.events import REST
from neuromouse.language.translation import tr
from neuromouse.methods.registry import owner_of, reword_labels, usual_kinds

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
    """Left and right are the wearer's."""
    place = position(electrode)
    if place is None:
        return tr("place unknown")
    side = tr("middle") if abs(place.x) < 0.1 else tr("left") if place.x < 0 else tr("right")
    if 0.55 < abs(place.x) <= 0.9:
        side = tr("far left") if place.x < 0 else tr("far right")
    if abs(place.x) > (0.8 if place.z < 0 else 0.9):  # Below the equator the head narrows.
        area = tr("by the ear")
    elif place.y < -0.8:
        area = tr("back of the head, low") if place.z < 0.1 else tr("back of the head")
    elif abs(place.y) < 0.45:
        area = tr("top of the head")
    elif place.y < 0:
        area = tr("behind the crown")
    else:
        area = tr("forehead") if place.z < 0.25 else tr("front of the head")
    return f"{area}, {side}"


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


def without_labels(sentence: str) -> str:
    """Advice from the calibration names commands as files do."""
    return reword_labels(sentence, lambda kind, label: f"“{kind.label_name(label)}”")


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
