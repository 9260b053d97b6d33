"""What each channel of a file or an LSL stream is, EEG or not, and its standard name."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from neuromouse.eeg import electrodes
from neuromouse.eeg.readers.limits import UnreadableError, check_shape
from neuromouse.eeg.readers.scaling import is_not_voltage
from neuromouse.eeg.recording import Recording

CURSOR = ("cursor_x", "cursor_y")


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


class Role(Enum):
    ELECTRODE = auto()
    """Named after its place on the scalp."""
    DECLARED = auto()
    """Called EEG, in no known place."""
    NUMBERED = auto()
    UNKNOWN = auto()
    EXTRA = auto()
    TRIGGER = auto()
    OTHER = auto()


_TRIGGER = re.compile(
    r"(dig )?d?(status|trig(ger)?s?|trg|sti(m(ulus|ulation)?)?|mark(er)?s?|mrk|events?|labels?|"
    r"(event|trial|stim) type|class|annotations?|elements|condition|cue|target)"
    r"( ?(channel|code|id|value( ?int)?|hardware|name))?( ?\d+)?"
)
_EYE = re.compile(r"\b([hvlri]?eog[hvlr]?|[hv]eo[lrud]?|[lr]oc)(\b|\d)")
_OTHER = re.compile(
    r"\b(aux|acc|gyr|mag|mot|quat|batt|count|cq|eq|quality|interpolated|valid|sync|time|"
    r"sample|index|packe|packa|seq|ecg|ekg|emg|resp|gsr|eda\b|erg|temp\b|temperature|ppg|pleth|"
    r"plet\b|pulse|spo2|sao2|photic|analog|digital|other|not used|imped|resist|hsi|head ?band|"
    r"event d(ate|uration)|delta|theta|alpha|beta|gamma|pow\b|pm\b|"
    r"unnamed|epoch|misc|dc ?\d|ibi\b|bursts|suppr|optic)"
)
_AUX = re.compile(r"\baux")
_NUMBERED = re.compile(r"[a-z] ?\d{1,3}")


def words(label: str) -> str:
    """`EEG.RawCq` and `EEG_RawCQ` are both `eeg rawcq`."""
    return " ".join(re.findall(r"[^\W_]+", label.casefold()))


def role_of(label: str, unit: str = "") -> Role:
    name, plain = electrodes.canonical_name(label), words(label)
    bare = plain.removeprefix("eeg ").removeprefix("raw")
    if plain.replace(" ", "_") in CURSOR:
        return Role.EXTRA
    if _TRIGGER.fullmatch(bare):
        return Role.TRIGGER
    if is_not_voltage(unit):
        return Role.OTHER
    if all(electrodes.position(site) for site in name.split("-")):
        return Role.ELECTRODE
    if _EYE.search(plain):
        return Role.EXTRA
    if _OTHER.search(bare) or re.match(r"(marker|ref\b|gnd|ground)", bare):
        return Role.OTHER
    if re.match(r"eeg\.\D", label, re.IGNORECASE):
        return Role.UNKNOWN  # Emotiv files all that comes with the EEG under this heading.
    if re.match(r"eeg(\b|\d)", plain):
        return Role.DECLARED
    if not plain or re.fullmatch(r"Ch\d+", name) or _NUMBERED.fullmatch(plain):
        return Role.NUMBERED
    return Role.UNKNOWN


@dataclass(frozen=True)
class Roles:
    """Which of a file's signals are what, by their index in it."""

    eeg: dict[int, str]
    extras: dict[int, str]
    triggers: dict[int, str]
    left_out: tuple[str, ...] = ()

    @property
    def notes(self) -> list[str]:
        listed = electrodes.list_names(list(dict.fromkeys(filter(None, self.left_out))), most=8)
        notes = [f"Left out, as not EEG: {listed}."] if listed else []
        if any(map(is_aux, self.left_out)):
            notes.append("If an electrode was on AUX, name it with the others in --electrodes.")
        return notes


def is_aux(label: str) -> bool:
    """A spare input, such as the one by which a Muse reaches the back of the head."""
    return bool(_AUX.search(words(label)))


def sort_signals(labels: Sequence[str], units: Sequence[str] = (), n_named: int = 0) -> Roles:
    """Raises where nothing is EEG."""
    return assign(labels, list(map(role_of, labels, units or [""] * len(labels))), n_named)


def assign(labels: Sequence[str], roles: Sequence[Role], n_named: int = 0) -> Roles:
    """Beside electrodes that say where they are, a signal that does not is something else.

    Where the user has named more electrodes than there are, AUX inputs make up the number.
    """
    counted = {Role.ELECTRODE, Role.DECLARED}
    certain = sum(role in counted for role in roles)
    if roles.count(Role.NUMBERED) > 2 * certain:
        counted.add(Role.NUMBERED)
    if not certain and roles.count(Role.UNKNOWN) > roles.count(Role.NUMBERED):
        counted.add(Role.UNKNOWN)

    def having(*wanted: Role) -> dict[int, str]:
        return {index: labels[index] for index, role in enumerate(roles) if role in wanted}

    if not having(*counted):
        raise UnreadableError(
            f"has no EEG among its signals ({electrodes.list_names(labels) or 'none'}): choose the"
            " file that holds the raw EEG."
        )
    extras = {index: _extra_name(label) for index, label in having(Role.EXTRA).items()}
    left_out = having(*set(Role) - counted - {Role.EXTRA, Role.TRIGGER})
    eeg, spare = having(*counted), [index for index in left_out if is_aux(labels[index])]
    for index in spare[: max(n_named - len(eeg), 0)]:
        eeg[index] = left_out.pop(index)
    return Roles(dict(sorted(eeg.items())), extras, having(Role.TRIGGER), tuple(left_out.values()))


def _extra_name(label: str) -> str:
    cursor = words(label).replace(" ", "_")
    return cursor if cursor in CURSOR else label


def describe_channels(
    described: Sequence[Mapping[str, str]], count: int, n_named: int = 0
) -> tuple[Roles, list[str]]:
    """Roles and units from each channel's label, unit and type, any of which may be missing."""
    check_shape(count)
    if len(described) != count:
        described = [{}] * count
    labels = [channel.get("label") or f"Ch{index + 1}" for index, channel in enumerate(described)]
    # MNE-LSL gives a power of ten in place of a unit.
    units = [{"0": "V"}.get(unit := channel.get("unit", ""), unit) for channel in described]
    roles = [
        _role(label, unit, channel.get("type", ""))
        for label, unit, channel in zip(labels, units, described, strict=True)
    ]
    return assign(labels, roles, n_named), units


def _role(label: str, unit: str, kind: str) -> Role:
    by_label, by_kind = role_of(label, unit), role_of(kind)
    is_ruled_out = by_kind in (Role.EXTRA, Role.TRIGGER, Role.OTHER)
    return by_kind if is_ruled_out and by_label not in (Role.EXTRA, Role.TRIGGER) else by_label
