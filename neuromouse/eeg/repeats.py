"""Counts every stretch of EEG once, however often the files or their trials hold it.

A decoder that is tested on samples it was fitted on recognises them, and so passes noise.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from neuromouse.arrays import Bools, Floats, Ints
from neuromouse.eeg.electrodes import canonical_name
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.eeg.usable import rows_of

_ROUNDING_S = 0.1
"""Trials that overlap by less than this only touch. No decoder reads the start of a trial."""

_BAND_HZ = (4.0, 30.0)
_RATE_HZ = 512
"""So fast that two copies line up, wherever the samples of each fell."""
_BITS, _BIT_SAMPLES = 52, 10
"""A fingerprint is the signal's sign, about twice a cycle of the band's top, for one second."""
_PRINT_SAMPLES = (_BITS - 1) * _BIT_SAMPLES
_FAINTEST = 1e-3
"""Of the band's usual power. Below this there is only the rounding of a format."""
_REPEATED_SHARE = 0.01
"""Of a stretch's fingerprints. A resampled copy shares a tenth or more, and other EEG none."""
_STRETCH_S, _SHORTEST_PIECE_S = 2.0, 10.0


def counted_once(recordings: Sequence[Recording]) -> tuple[list[Recording], list[str]]:
    """The recordings with no sample in two trials, and sentences on what that took.

    A recording without trials is all one task, and is cut into the pieces that are new.
    """
    apart = [_without_overlaps(recording) for recording in recordings]
    notes = []
    if any(new is not old for new, old in zip(apart, recordings, strict=True)):
        notes.append(
            "Trials overlapped: those of one label were joined into one, and the others end at "
            "the next cue."
        )
    spans = [recording.trials or _stretches(recording) for recording in apart]
    kept: list[Recording] = []
    for recording, its_spans, repeated in zip(apart, spans, _repeated(apart, spans), strict=True):
        if not repeated.any():
            kept.append(recording)
            continue
        seconds = sum(its_spans[index].duration_s for index in np.flatnonzero(repeated))
        notes.append(
            f"{seconds:.0f} s of {recording.name} repeat earlier EEG, and were counted once."
        )
        if not recording.trials:
            kept += _new_pieces(recording, repeated)
        elif not repeated.all():
            trials = tuple(its_spans[index] for index in np.flatnonzero(~repeated))
            kept.append(replace(recording, trials=trials))
    return kept or apart[:1], notes


def _without_overlaps(recording: Recording) -> Recording:
    trials: list[Trial] = []
    overlapped = False
    for trial in sorted(recording.trials):
        last = trials[-1] if trials else None
        if last is None or last.onset_s + last.duration_s < trial.onset_s + _ROUNDING_S:
            trials.append(trial)
            continue
        overlapped, until_cue_s = True, trial.onset_s - last.onset_s
        if last.label == trial.label:
            trials[-1] = last._replace(
                duration_s=max(last.duration_s, until_cue_s + trial.duration_s)
            )
        else:
            trials[-1:] = [last._replace(duration_s=until_cue_s), trial]
    return replace(recording, trials=tuple(trials)) if overlapped else recording


def _stretches(recording: Recording) -> tuple[Trial, ...]:
    count = int(recording.duration_s // _STRETCH_S)
    return tuple(Trial(index * _STRETCH_S, _STRETCH_S, "") for index in range(count))


def _new_pieces(recording: Recording, repeated: Bools) -> Iterator[Recording]:
    edges = np.flatnonzero(np.diff(~repeated, prepend=False, append=False)) * _STRETCH_S
    for start_s, stop_s in edges.reshape(-1, 2):
        if stop_s - start_s >= _SHORTEST_PIECE_S:
            span = slice(round(start_s * recording.rate_hz), round(stop_s * recording.rate_hz))
            extras = {name: values[span] for name, values in recording.extras.items()}
            yield replace(recording, samples_uv=recording.samples_uv[:, span], extras=extras)


def _repeated(recordings: Sequence[Recording], spans: Sequence[Sequence[Trial]]) -> list[Bools]:
    """For each recording, which of its spans share fingerprints with any earlier span."""
    pair, prints = _telling_pair(recordings), []
    for recording, its_spans in zip(recordings, spans, strict=True):
        signs = _whitened(recording, pair) > 0
        for onset_s, duration_s, _ in its_spans:
            start, stop = (max(round(t * _RATE_HZ), 0) for t in (onset_s, onset_s + duration_s))
            prints.append(_fingerprints(signs[start:stop]))
    sizes = np.array([len(one) for one in prints], int)
    owners = np.repeat(np.arange(len(prints)), sizes)
    _, firsts, which = np.unique(
        np.concatenate([np.zeros(0, np.int64), *prints]), return_index=True, return_inverse=True
    )
    seen = np.bincount(owners[owners[firsts[which]] < owners], minlength=len(prints))
    return np.split(seen > _REPEATED_SHARE * sizes, np.cumsum([len(one) for one in spans])[:-1])


def _telling_pair(recordings: Sequence[Recording]) -> list[str]:
    """Two electrodes of middling size that all have. Their difference suits any reference."""
    first, *others = ([canonical_name(name) for name in r.channels] for r in recordings)
    sizes = {
        name: float(np.median(np.abs(np.diff(np.nan_to_num(row)[::7])))) if len(row) > 7 else 0.0
        for name, row in zip(first, recordings[0].samples_uv, strict=True)
        if all(name in other for other in others)
    }
    alive = sorted((name for name in sizes if sizes[name] > 0), key=sizes.__getitem__)
    return (
        list(dict.fromkeys([alive[len(alive) // 4], alive[3 * len(alive) // 4]])) if alive else []
    )


def _whitened(recording: Recording, pair: Sequence[str]) -> Floats:
    """Flat across the band, so that no unit, filter, hum or beacon's line makes any difference."""
    from scipy.fft import irfft, rfft, rfftfreq
    from scipy.signal import welch

    rate_hz = recording.rate_hz
    if not pair or recording.duration_s < _STRETCH_S:
        return np.zeros(0)
    first, *other = rows_of(recording, pair)
    signal = first - sum(other)
    steps = np.diff(signal, append=signal[-1])
    steps_hz = rfftfreq(len(steps), 1 / rate_hz)
    power = np.interp(steps_hz, *welch(steps, rate_hz, nperseg=round(rate_hz), average="median"))
    in_band = (steps_hz >= _BAND_HZ[0]) & (steps_hz <= _BAND_HZ[1])
    floor = _FAINTEST * float(np.median(power[in_band])) if in_band.any() else 0.0
    gains = in_band / np.sqrt(power + floor + 1e-30)
    return np.asarray(irfft(rfft(steps) * gains, round(recording.duration_s * _RATE_HZ)))


def _fingerprints(signs: Bools) -> Ints:
    """One for each moment. A signal that stands still, or rings slowly after a pop, has none."""
    count = max(len(signs) - _PRINT_SAMPLES, 0)
    prints = np.zeros(count, np.int64)
    for bit in range(_BITS if count else 0):
        prints += prints + signs[bit * _BIT_SAMPLES :][:count]
    return np.asarray(prints[np.bitwise_count(prints ^ (prints >> 1)) >= _BITS // 3])
