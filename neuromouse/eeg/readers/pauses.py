"""Rest for a recording that cued none: the pauses between its trials."""

from __future__ import annotations

from dataclasses import replace
from statistics import median

import numpy as np

from neuromouse.eeg.labels import SHORTEST_TRIAL_S, is_label
from neuromouse.eeg.recording import Recording, Trial
from neuromouse.events import REST

_SHORTEST_S = 1.5
"""A shorter pause is all letting go of the last cue."""
_ENOUGH_S = 2.0
"""For every decoder."""
_USUAL_PERCENTILE = 25


def pauses_as_rest(recording: Recording) -> Recording:
    """A rest ends at each cue, and lasts no longer than a trial or than the usual pause.

    So a break counts no more than any pause, and a trial that got no label is not taken for one.
    """
    trials = sorted(
        t for t in recording.trials if is_label(t.label) and t.duration_s >= SHORTEST_TRIAL_S
    )
    ends_s = np.maximum.accumulate([trial.onset_s + trial.duration_s for trial in trials])
    gaps_s = {t.onset_s: t.onset_s - end_s for t, end_s in zip(trials[1:], ends_s, strict=False)}
    pauses_s = {cue_s: float(gap_s) for cue_s, gap_s in gaps_s.items() if gap_s >= _SHORTEST_S}
    if not pauses_s:
        note = f"No pause between trials lasts {_SHORTEST_S:g} s, so none was taken as rest."
        return replace(recording, notes=(*recording.notes, note))
    usual_s = float(np.percentile(list(pauses_s.values()), _USUAL_PERCENTILE))
    longest_s = max(min(usual_s, median(trial.duration_s for trial in trials)), _ENOUGH_S)
    lengths_s = {cue_s: min(pause_s, longest_s) for cue_s, pause_s in pauses_s.items()}
    rests = [Trial(cue_s - length_s, length_s, REST) for cue_s, length_s in lengths_s.items()]
    note = f"Pauses between trials were taken as rest: {len(rests)}."
    everything = tuple(sorted([*recording.trials, *rests]))
    return replace(recording, trials=everything, notes=(*recording.notes, note))
