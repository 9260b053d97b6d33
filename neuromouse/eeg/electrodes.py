"""Electrode names in their many spellings, where each sits, and the regions of the scalp."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from neuromouse.errors import NeuroMouseError

UNUSED = "-"
"""In a list of names, marks an input with no electrode on it."""

# The rows of the 10-05 system (Oostenveld and Praamstra, 2001) from front to back, 5% apart.
_ROWS = "AFp AF AFF F FFC FC FCC C CCP CP CPP P PPO PO POO".split()  # noqa: SIM905
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}

_PREFIX = re.compile(r"^(?:eeg|raw)[\s._:-]*(?=\S)", re.IGNORECASE)
_PREFIX_WORD = re.compile(r"^EEG +")
_UNIT = re.compile(r"\s*[(\[]\s*(?:[uµμmn]?v|microvolts?)\s*[)\]]$|[\s_][uµμm]v$", re.IGNORECASE)
_SUFFIX = re.compile(
    r"\s*[-:_/ ]\s*(?:ref\d?|le|ar|avg?|car|value|eeg|[am][12]|[am]1[+/]?[am]2)$", re.IGNORECASE
)
_NUMBERED = re.compile(r"(?:(?:ch|chan|channel|electrode)[\s._#-]*)?(\d{1,4})", re.IGNORECASE)
_OPENBCI_INPUT = re.compile(r"exg[ _.]?channel[ _.]?(\d{1,2})", re.IGNORECASE)


class Position(NamedTuple):
    """A point on a unit sphere whose equator runs through Fpz, T7, Oz and T8."""

    x: float
    """Towards the right ear."""
    y: float
    """Towards the nose."""
    z: float

    @property
    def flat(self) -> tuple[float, float]:
        """Seen from above, nose towards +y: the equator has radius 0.8, the ears and inion 1."""
        radius = math.degrees(math.acos(max(-1.0, min(1.0, self.z)))) / 112.5
        azimuth = math.atan2(self.y, self.x)
        return radius * math.cos(azimuth), radius * math.sin(azimuth)


def _on_sphere(from_top_deg: float, from_nose_deg: float) -> Position:
    polar, azimuth = math.radians(from_top_deg), math.radians(from_nose_deg)
    ring = math.sin(polar)
    return Position(ring * math.sin(azimuth), ring * math.cos(azimuth), math.cos(polar))


def _along_row(middle: Position, end: Position, share: float) -> Position:
    """A row is the circle through its two ends and its middle, divided evenly."""
    top, right = np.array(middle), np.array(end)
    down = np.array([0.0, end.y, end.z]) - top
    depth = float(np.linalg.norm(down))
    radius = (depth**2 + right[0] ** 2) / (2 * depth)
    angle = share * math.atan2(right[0], radius - depth)
    y, z = (top + down / depth * radius * (1 - math.cos(angle)))[1:]
    return Position(float(radius * math.sin(angle)), float(y), float(z))


def _right_side() -> Iterator[tuple[str, int, str, Position]]:
    """Row, even number (0 on the midline), `h` for a half step, and position."""
    for index, row in enumerate(_ROWS):
        back = index - _ROWS.index("C")
        middle = _on_sphere(abs(back) * 11.25, 180 if back > 0 else 0)
        end = _on_sphere(90, 90 + back * 9)
        yield row, 0, "", middle
        for step in range(1, 11):
            if step <= 8:
                place = _along_row(middle, end, step / 8)
            else:
                place = _on_sphere(90 + (step - 8) * 11.25, 90 + back * 9)
            name = row.replace("C", "T") if step > 6 else row  # Central becomes temporal.
            yield name, step + step % 2, "h" * (step % 2), place
    for row, from_top in (("Fp", 90), ("O", 90), ("OI", 101.25), ("I", 112.5)):
        for number, half, turn in ((0, "", 0), (2, "h", 9), (2, "", 18)):
            yield row, number, half, _on_sphere(from_top, turn if row == "Fp" else 180 - turn)
    yield "A", 2, "", _on_sphere(120, 90)
    yield "M", 2, "", _on_sphere(120, 112)


def _all_positions() -> dict[str, Position]:
    positions = {}
    for row, number, half, place in _right_side():
        positions[f"{row}{number or 'z'}{half}"] = place
        if number:
            positions[f"{row}{number - 1}{half}"] = place._replace(x=-place.x)
    return positions


_POSITIONS = _all_positions()
_SPELLINGS = {name.upper(): name for name in _POSITIONS} | _OLD_NAMES


def _region(pattern: str) -> frozenset[str]:
    return frozenset(name for name in _POSITIONS if re.fullmatch(f"(?:{pattern})h?", name))


OCCIPITAL = _region(r"(PO|POO|O|OI|I)(z|\d+)")
PARIETAL = _region(r"(CPP|P|PPO)(z|\d+)")
SENSORIMOTOR = _region(r"(FC|FCC|C|CCP|CP)[z1-6]")
EYE = _region(r"(Fp|AFp|AF)(z|\d+)|F([789]|10)")


def canonical_name(name: str) -> str:
    """`Fc3.`, `EEG FC3-REF` and `fc3` are all `FC3`, and `EEG 1` is `Ch1`. Others are kept."""
    trimmed = name.strip(" \t.\0'\"")
    core = _SUFFIX.sub("", _PREFIX.sub("", _UNIT.sub("", trimmed))).strip(" .")
    if numbered := _NUMBERED.fullmatch(core):
        return f"Ch{int(numbered[1])}"
    if from_zero := _OPENBCI_INPUT.fullmatch(core):
        return f"Ch{int(from_zero[1]) + 1}"
    sites = [_SPELLINGS.get(site.strip(" ."), "") for site in core.upper().split("-")]
    return "-".join(sites) if all(sites) and len(sites) <= 2 else _PREFIX_WORD.sub("", trimmed)


def position(name: str) -> Position | None:
    """None for a name that does not say where the electrode is."""
    return _POSITIONS.get(canonical_name(name))


def numbered_names(count: int) -> tuple[str, ...]:
    return tuple(f"Ch{number}" for number in range(1, count + 1))


def pick(region: Collection[str], available: Sequence[str]) -> list[int]:
    """The indices of those channels that lie in the region."""
    return [index for index, name in enumerate(available) if canonical_name(name) in region]


def find_channels(wanted: Sequence[str], available: Sequence[str]) -> list[int]:
    """Where each wanted channel stands among the available ones, however either is spelt."""
    names = [canonical_name(name).casefold() for name in available]
    keys = [canonical_name(name).casefold() for name in wanted]
    missing = [name for name, key in zip(wanted, keys, strict=True) if key not in names]
    if missing:
        raise NeuroMouseError(
            f"The signal lacks {list_names(missing)} (it has {list_names(available) or 'nothing'}):"
            " use the headset that was calibrated, name its electrodes with --electrodes, or"
            " calibrate again."
        )
    return [names.index(key) for key in keys]


def name_inputs(given: Sequence[str], count: int, owner: str) -> dict[int, str]:
    """The user's name for each of `count` inputs by its index, without the unused ones."""
    if len(given) != count:
        raise NeuroMouseError(
            f"{len(given)} electrodes were named, but {owner} has {count} EEG channels: give one"
            f" name for each, in order, with {UNUSED} for any that is unused."
        )
    names = {index: canonical_name(name) for index, name in enumerate(given) if name != UNUSED}
    if not names or not all(names.values()):
        raise NeuroMouseError("An electrode's name is missing: give them like O1,Oz,O2.")
    if twice := [name for name, times in Counter(names.values()).items() if times > 1]:
        raise NeuroMouseError(f"{list_names(twice)} was named twice: give each electrode once.")
    return names


def split_names(text: str) -> tuple[str, ...]:
    """The names in `O1, Oz, O2`."""
    return tuple(re.split(r"\s*[,;]\s*|\s+", text.strip())) if text.strip() else ()


def list_names(names: Sequence[str], most: int = 16) -> str:
    """Names for a message, cut short where there are many."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(name[:40] for name in names[:most]) + more
