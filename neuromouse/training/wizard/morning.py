"""The morning check: does the stored decoder still work today?"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from calibration.validation import Validation
from neuromouse.decoding.decoder import Model
from neuromouse.decoding.forecast import is_much_slower, seconds_per_click
from neuromouse.decoding.retest import ReadTrial, missing_from
from neuromouse.decoding.top_up import top_up
from neuromouse.eeg.recording import Recording
from neuromouse.events import REST
from neuromouse.methods.registry import kind_named
from neuromouse.settings import Settings
from neuromouse.storage.home import open_store
from profiles.records import TrialRecord

_SIGNIFICANCE = 0.05

Finding = Literal["ready", "weaker", "lost", "electrodes"]


@dataclass(frozen=True, eq=False)
class Check:
    finding: Finding
    labels: tuple[str, ...]
    today: Validation
    """Of the weights as they were stored."""
    click_s: float
    """The forecast for today, after any top-up."""
    calibrated_click_s: float
    """The forecast that the calibration's result gave."""
    trials: tuple[TrialRecord, ...]
    topped_up: Model | None
    kind: str


def check_decoder(
    model: Model, recordings: Sequence[Recording], settings: Settings | None = None
) -> Check:
    """Score the stored decoder first; only then may it learn from the same trials."""
    kind, labels = kind_named(model.kind), (REST, *model.commands)
    result = top_up(model, kind, recordings)
    finding: Finding = "weaker" if is_much_slower((result.today, kind), (model, kind)) else "ready"
    if not kind.start(model, recordings[0].rate_hz).do_without(missing_from(model, recordings)):
        finding = "electrodes"
    elif result.validation.p_value > _SIGNIFICANCE:
        finding = "lost"
    settings = settings or Settings()
    click_s, then_s = (seconds_per_click(one, kind, settings) for one in (result.today, model))
    trials = tuple(_record_of(one, model, labels) for one in result.read)
    return Check(
        finding, labels, result.stored, click_s, then_s, trials, result.topped_up, kind.name
    )


def figures_at_calibration(name: str, check: Check) -> Mapping[str, Any]:
    with open_store() as store:
        return store.profile(name).calibrations.running()[check.kind].figures


def save_check(
    name: str, method: str, check: Check, contact: Mapping[str, str], *, simulated: bool
) -> bool:
    """Say whether the weights were topped up. Simulated EEG never changes real ones."""
    with open_store() as store, store.atomic():
        person = store.profile(name)
        calibration = person.calibrations.running()[check.kind]
        run_id = person.runs.start(
            "morning_check",
            method=method,
            chance=check.today.chance,
            simulated=simulated,
            calibration_id=calibration.id,
        )
        for trial in check.trials:
            person.runs.add_trial(run_id, trial)
        figures = check.today.figures | {"p_value": check.today.p_value}
        details = {"contact": contact, "labels": check.labels, "confusion": check.today.confusion}
        person.runs.finish(run_id, figures, details)
        if check.topped_up is None or (simulated and not calibration.simulated):
            return False
        person.calibrations.save_adapted(calibration.id, check.topped_up.to_arrays(), "topped_up")
        return True


def _record_of(read: ReadTrial, model: Model, labels: Sequence[str]) -> TrialRecord:
    scores = sum(reading.log_likelihood for reading in read.readings)
    by_label = dict(zip(model.labels, np.asarray(scores).tolist(), strict=True))
    is_hit = max(labels, key=by_label.__getitem__) == read.trial.label
    return TrialRecord(read.trial.label, "hit" if is_hit else "wrong", read.trial.duration_s)
