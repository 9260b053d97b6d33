"""What a run keeps of itself, and the papers' figures that the history gets from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from calibration.tasks.scene import STILL, Control, Demand, Point, r_squared
from neuromouse.arrays import Floats
from neuromouse.decoding.decoder import Reading
from neuromouse.eeg.artifacts import MAINS_HZ, MUSCLE_BAND_HZ
from neuromouse.eeg.electrodes import EYE, pick
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.eeg.usable import rows_of, working_electrodes
from neuromouse.training.practice.control import TaskController

REACTION_S = 0.5

_SIGNALS = ("horizontal", "vertical", "select")
_SEGMENT_S = 0.5
_SHOWN_HZ = (4.0, 46.0)
_FEWEST_TRIALS = 8


@dataclass(eq=False)
class Episode:
    """A stretch in which one thing was asked: a movement, a selection or a named command."""

    demand: Demand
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

    @property
    def duration_s(self) -> float:
        return self.samples / self._rate_hz

    def add(self, tick_uv: Floats, extras: Mapping[str, Floats]) -> None:
        self._ticks.append(tick_uv.astype(np.float32))
        for name, values in extras.items():
            self._extras.setdefault(name, []).append(values)
        self.samples += tick_uv.shape[1]

    def episode_for(self, demand: Demand, label: str | None) -> Episode | None:
        """The episode to which the newest tick belongs, if anything was being asked."""
        asking = demand._replace(push=STILL)
        is_new, self._asking = asking != self._asking or not self.open, asking
        if asking == Demand():
            return None
        if is_new:
            self.open.append(Episode(demand, label, self.samples - self._ticks[-1].shape[1]))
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
            if (label := episode.demand.label)
        )
        extras = {name: np.concatenate(parts) for name, parts in self._extras.items()}
        extras = {name: values for name, values in extras.items() if len(values) == self.samples}
        samples_uv = np.hstack(self._ticks, dtype=float)
        return Recording(samples_uv, self._channels, rate_hz, trials, extras, "the practice run")


def run_details(
    recording: Recording, episodes: Sequence[Episode], controller: TaskController
) -> dict[str, Any]:
    names = controller.decoder.model.channels
    details: dict[str, Any] = {
        "contact": {n: controller.contact[n] / controller.ticks for n in names}
    }
    size = round(_SEGMENT_S * recording.rate_hz)
    episodes = [e for e in episodes if e.demand.label is None and e.stop - e.start >= size]
    if len(episodes) < _FEWEST_TRIALS or not controller.kind.is_learnt:
        return details
    goals = np.array([_goals_of(episode) for episode in episodes])
    signals = np.array(
        [np.mean([(*c.velocity, c.select) for c in e.controls], 0) for e in episodes]
    )
    asked = {
        index: rows
        for index, rows in enumerate(np.isfinite(goals).T)
        if rows.sum() >= _FEWEST_TRIALS and np.ptp(goals[rows, index])
    }
    channels = working_electrodes([recording])
    if not asked or not channels:
        return details

    from scipy.signal import welch

    samples_uv = rows_of(recording, channels)
    pieces = [samples_uv[:, episode.start : episode.stop] for episode in episodes]
    spectra = [
        welch(p - p.mean(axis=0) * (len(p) > 3), recording.rate_hz, "hann", size) for p in pieces
    ]
    hertz, log_power = spectra[0][0], np.log([power + 1e-12 for _, power in spectra])
    shown = (hertz >= _SHOWN_HZ[0]) & (hertz <= _SHOWN_HZ[1])
    lengths = np.array([piece.shape[1] for piece in pieces], dtype=float)
    rivals = {
        "eye": np.array([piece.mean(axis=1)[pick(EYE, channels)] for piece in pieces]),
        "muscle": _muscle_levels(hertz, log_power),
    }
    return details | {
        "screening": {
            "channels": channels,
            "frequencies_hz": hertz[shown].round(2).tolist(),
            "r2": {
                _SIGNALS[i]: _signed_r2(log_power[rows][..., shown], goals[rows, i]).tolist()
                for i, rows in asked.items()
            },
        },
        "cross_talk": {
            "signals": [_SIGNALS[index] for index in asked],
            "targets": [_SIGNALS[index] for index in asked],
            "r2": [
                [r_squared(signals[r, i].tolist(), goals[r, j].tolist()) for j, r in asked.items()]
                for i in asked
            ],
        },
        "shares": {
            _SIGNALS[i]: {
                k: _explained(signals[rows, i], v[rows], lengths[rows]) for k, v in rivals.items()
            }
            for i, rows in asked.items()
        },
    }


def _goals_of(episode: Episode) -> Floats:
    """Horizontal, vertical and select, with NaN where nothing was asked."""
    goal = episode.demand.goal or (None, None)
    if episode.demand.goal == (None, None):  # holding a height: the goal moved with the cursor
        goal = (None, float(np.mean(episode.pushes, axis=0)[1]))
    return np.array([*goal, episode.demand.select], dtype=float)


def _muscle_levels(hertz: Floats, log_power: Floats) -> Floats:
    """(trials, up to 2): the main ways in which the muscle band's power varies over the scalp."""
    clear_of_mains = np.abs(hertz[:, None] - MAINS_HZ).min(axis=1) > 3
    band = (hertz >= MUSCLE_BAND_HZ[0]) & (hertz <= MUSCLE_BAND_HZ[1]) & clear_of_mains
    if not band.any():
        return np.zeros((len(log_power), 0))
    # The logarithm comes last: that of a short trial's single bins reads low, and short trials
    # would then pass for a change of tension.
    levels = np.log(np.exp(log_power[..., band]).mean(axis=2))
    return np.asarray(np.linalg.svd(levels - levels.mean(axis=0), full_matrices=False)[0][:, :2])


def _signed_r2(values: Floats, goals: Floats) -> Floats:
    values, goals = values - values.mean(axis=0), goals - goals.mean()
    r = np.tensordot(goals, values, 1) / np.sqrt(goals @ goals * (values**2).sum(axis=0) + 1e-12)
    return np.asarray(r * np.abs(r)).round(3)


def _explained(signal: Floats, rivals: Floats, lengths: Floats) -> float | None:
    """Adjusted R², or None where there is nothing to check against.

    Trials count by their length: the means of a few short ones are extreme, and agree by accident.
    """
    rivals = rivals[:, : len(signal) // 4]
    if not rivals.size:
        return None
    weights = np.sqrt(lengths / lengths.mean())
    inputs = np.column_stack([rivals, np.ones(len(signal))]) * weights[:, None]
    signal = (signal - np.average(signal, weights=lengths)) * weights
    left_over = signal - inputs @ np.linalg.lstsq(inputs, signal)[0]
    freedom = (len(signal) - inputs.shape[1]) / (len(signal) - 1)
    return max(1 - float(left_over @ left_over / (signal @ signal + 1e-12)) / freedom, 0.0)
