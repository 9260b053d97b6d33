"""What a run keeps of itself: its EEG, and what was asked and decoded at each moment."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from calibration.tasks.scene import STILL, Control, Cue, Point
from neuromouse.arrays import Floats
from neuromouse.decoders.base import Reading
from neuromouse.eeg.recording import Recording, Trial

REACTION_S = 0.5


@dataclass(eq=False)
class Episode:
    """A stretch in which one thing was asked: a movement, a selection or a named command."""

    cue: Cue
    label: str | None
    """The one command that does what was asked, if there is one."""
    start: int
    stop: int = 0
    """Samples of the run's recording."""
    readings: list[tuple[float, Reading]] = field(default_factory=list)
    """Those from clean windows, each with `asked_s` as it then stood."""
    asked_s: float = 0.0
    """How long the user has been asked for this."""
    controls: list[Control] = field(default_factory=list)
    pushes: list[Point] = field(default_factory=list)
    is_scored: bool = True

    def settled(self, after_s: float) -> list[Reading]:
        return [reading for asked_s, reading in self.readings if asked_s >= after_s]


class Log:
    """Time in which the task was held is left out, so that a long hold costs no memory."""

    def __init__(self, channels: Sequence[str], rate_hz: float) -> None:
        self._channels, self._rate_hz = tuple(channels), rate_hz
        self._ticks: list[Floats] = []
        self._extras: dict[str, list[Floats]] = {}
        self.samples = 0
        self.episodes: list[Episode] = []
        """Of finished trials."""
        self.open: list[Episode] = []
        """Of the trial under way."""
        self._asking: object = None

    def add(self, tick_uv: Floats, extras: Mapping[str, Floats]) -> None:
        self._ticks.append(tick_uv.astype(np.float32))
        for name, values in extras.items():
            self._extras.setdefault(name, []).append(values)
        self.samples += tick_uv.shape[1]

    def episode_for(self, cue: Cue, label: str | None) -> Episode | None:
        """The episode to which the newest tick belongs, if anything was being asked."""
        asking = cue._replace(push=STILL)
        is_new, self._asking = asking != self._asking or not self.open, asking
        if asking == Cue():
            return None
        if is_new:
            self.open.append(Episode(cue, label, self.samples - self._ticks[-1].shape[1]))
        self.open[-1].stop = self.samples
        return self.open[-1]

    def close_trial(self) -> list[Episode]:
        closed, self.open = self.open, []
        self.episodes += closed
        return closed

    def drop_trial(self) -> None:
        self.open = []

    def recording(self) -> Recording:
        """With a trial for each command that was asked for by name."""
        rate_hz = self._rate_hz
        trials = tuple(
            Trial(episode.start / rate_hz, (episode.stop - episode.start) / rate_hz, label)
            for episode in self.episodes
            if (label := episode.cue.label)
        )
        extras = {name: np.concatenate(parts) for name, parts in self._extras.items()}
        extras = {name: values for name, values in extras.items() if len(values) == self.samples}
        samples_uv = np.hstack(self._ticks, dtype=float)
        return Recording(samples_uv, self._channels, rate_hz, trials, extras, "the practice run")
