"""Give a recording's channels their standard names, or the ones that the user gave."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from neuromouse.eeg import electrodes
from neuromouse.eeg.recording import Recording


def standard_names(labels: Sequence[str]) -> tuple[str, ...]:
    """Distinct canonical names. Channels whose labels say nothing of their place are numbered."""
    names = [electrodes.canonical_name(label) for label in labels]
    references = {name.partition("-")[2] for name in names}
    if len(names) > 2 and len(references) == 1 and electrodes.position(references.pop()):
        names = [name.partition("-")[0] for name in names]
    # BioSemi letters its sockets A1 to H32: that C3 is not the C3 of the 10-20 system.
    in_banks = {"A3", "B1"} <= set(names)
    if in_banks or not all(names):
        return electrodes.numbered_names(len(names))
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[name] += 1
        names[index] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    return tuple(names)


def apply_names(recording: Recording, given: Sequence[str]) -> Recording:
    if given:
        named = electrodes.name_inputs(given, len(recording.channels), recording.name)
        rows = list(named) if len(named) < len(given) else slice(None)
        samples_uv = recording.samples_uv[rows]
        return replace(recording, samples_uv=samples_uv, channels=tuple(named.values()))
    names = standard_names(recording.channels)
    notes = recording.notes
    if not any(electrodes.position(name) for name in names):
        notes += (
            "The channels do not say where their electrodes were: name them in order with"
            " --electrodes, as in --electrodes O1,Oz,O2.",
        )
    return replace(recording, channels=names, notes=notes)
