"""Make the source that a text such as `brainflow:cyton` names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

from neuromouse.eeg.electrodes import split_names
from neuromouse.eeg.readers import ReadOptions
from neuromouse.eeg.sources import brainflow, lsl
from neuromouse.eeg.sources.base import Source
from neuromouse.eeg.sources.file import FileSource
from neuromouse.errors import NeuroMouseError

_NO_OPTIONS: Mapping[str, str] = MappingProxyType({})
_NO_READ_OPTIONS = ReadOptions()


def make_source(
    spec: str,
    options: Mapping[str, str] = _NO_OPTIONS,
    read_options: ReadOptions = _NO_READ_OPTIONS,
) -> Source:
    """The source, not yet open. Options that are blank count as not given."""
    kind, _, name = (part.strip() for part in spec.partition(":"))
    given = {key: value.strip() for key, value in options.items() if value.strip()}
    stored_names = split_names(given.pop("electrodes", ""))
    electrodes = read_options.electrodes or stored_names
    match kind.lower(), bool(name):
        case "brainflow", True:
            _check_options(given, brainflow.OPTIONS, spec)
            return brainflow.BrainFlowSource(name, given, electrodes)
        case "lsl", True:
            _check_options(given, lsl.OPTIONS, spec)
            return lsl.LslSource(name, electrodes, **given)
        case "file", True:
            _check_options(given, (), spec)
            return FileSource(Path(name), replace(read_options, electrodes=electrodes))
        case "simulated", False:
            from neuromouse.simulation.headset import SimulatedSource

            return SimulatedSource(channels=electrodes or None, roam=True)
    raise NeuroMouseError(
        f"{spec!r} is not a source: give brainflow:BOARD, lsl:NAME, file:PATH or simulated."
    )


def _check_options(given: Mapping[str, str], known: Sequence[str], spec: str) -> None:
    for key in given:
        if key not in known:
            raise NeuroMouseError(
                f"{spec} has no option {key!r}: it takes {', '.join([*known, 'electrodes'])}."
            )
