"""Recordings from another program, and what the caregiver has said about them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from neuromouse.eeg.electrodes import name_inputs
from neuromouse.eeg.readers import ReadOptions, read_labelled, read_recording
from neuromouse.eeg.readers.labels import has_cursor, is_label
from neuromouse.eeg.recording import Recording
from neuromouse.language.translation import tr


@dataclass(frozen=True)
class Preview:
    channels: tuple[str, ...]
    duration_s: float
    events: Counter[str]
    has_cursor: bool


@dataclass
class Files:
    paths: Sequence[Path] = ()
    rate_hz: float | None = None
    board: str | None = None
    preview: Preview | None = None
    electrodes: tuple[str, ...] = ()
    """Empty while the files' own names stand."""
    meanings: dict[str, str] = field(default_factory=dict)
    """Each event's label, or nothing for one that is left out."""
    trial_s: float | None = None

    def look(self) -> Preview:
        options = ReadOptions(self.rate_hz, self.board)
        recordings = [read_recording(path, options) for path in self.paths]
        return Preview(
            channels=recordings[0].channels,
            duration_s=sum(recording.duration_s for recording in recordings),
            events=Counter(trial.label for recording in recordings for trial in recording.trials),
            has_cursor=has_cursor(recordings[0]),
        )

    def name_electrodes(self, names: Sequence[str]) -> None:
        name_inputs(names, len(names), tr("The recording"))
        is_unchanged = self.preview is not None and tuple(names) == self.preview.channels
        self.electrodes = () if is_unchanged else tuple(names)

    def meaning_of(self, event: str) -> str:
        return self.meanings.get(event, event if is_label(event) else "")

    def read(self) -> list[Recording]:
        """As `calibrate --recording` reads them, given the same in flags."""
        labels = {
            event: meaning or f"unused {event}"
            for event, meaning in self.meanings.items()
            if meaning != (event if is_label(event) else "")
        }
        options = ReadOptions(self.rate_hz, self.board, labels, self.electrodes, self.trial_s)
        return [read_labelled(path, options) for path in self.paths]
