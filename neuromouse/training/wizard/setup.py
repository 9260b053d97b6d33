"""What the set-up wizard has been told so far, and how it fits and stores a calibration."""

from __future__ import annotations

import math
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from calibration.validation import SIGNIFICANCE
from neuromouse.decoding.decoder import Outcome, Progress
from neuromouse.decoding.forecast import seconds_per_click
from neuromouse.decoding.kind import Kind, Steadiness
from neuromouse.eeg.electrodes import UNUSED, name_inputs, split_names
from neuromouse.eeg.labels import is_label
from neuromouse.eeg.readers import ReadOptions, read_labelled, read_recording
from neuromouse.eeg.readers.labels import has_cursor
from neuromouse.eeg.recording import Recording
from neuromouse.eeg.writing import write_recording
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.methods.calibrating import calibrate
from neuromouse.methods.registry import KINDS, kind_named, usual_kinds
from neuromouse.methods.suitability import layout_for
from neuromouse.settings import Settings
from neuromouse.storage import profile
from neuromouse.storage.demonstration import SIMULATED, demonstration_profile
from neuromouse.storage.home import data_folder, open_store
from neuromouse.training.wizard.headset import Headset, SourceMaker
from neuromouse.training.wizard.saving import Saved, save
from neuromouse.training.wizard.wording import duration

_SURE_KAPPA = 0.7
_LOOKS_AT_THE_DATA = 4
_ANSWERS = ("photosensitivity", "gaze", "by_ear")


class Sweep(NamedTuple):
    frequencies_hz: tuple[float, ...]
    alpha_hz: float | None


class Attempt(NamedTuple):
    """A calibration that is not yet stored, as another kind may do better."""

    outcome: Outcome
    recordings: Sequence[Recording]
    settings: Settings
    notes: list[str]

    @property
    def kind(self) -> Kind:
        return kind_named(self.outcome.model.kind)

    @property
    def click_s(self) -> float:
        if not self.outcome.fit_for_desktop:
            return math.inf
        return seconds_per_click(self.outcome.model, self.kind, self.settings)

    def in_words(self) -> str:
        if math.isinf(self.click_s):
            return tr("“{kind}” gave no clear signal.").format(kind=self.kind.title)
        found = tr("With “{kind}” a click would take about {time}.")
        return found.format(kind=self.kind.title, time=duration(self.click_s))


@dataclass(frozen=True)
class Preview:
    channels: tuple[str, ...]
    duration_s: float
    events: Counter[str]
    has_cursor: bool


@dataclass
class Files:
    """Recordings from another program, and what the caregiver has said about them."""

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


@dataclass
class Setup:
    make_source: SourceMaker
    name: str = ""
    is_demonstration: bool = False
    set_aside: str = ""
    """The person whose set-up gave way to the demonstration, if anyone's did."""
    method: str = field(default_factory=lambda: next(iter(usual_kinds())))
    from_file: bool = False
    spec: str = ""
    options: dict[str, str] = field(default_factory=dict)
    headset: Headset | None = None
    electrodes: tuple[str, ...] = ()
    """Those with good contact: the ones to record."""
    chosen_kind: Kind | None = None
    decoder: str | None = None
    """Where the caregiver wants another than the usual one for the same cues."""
    contrast: float | None = None
    steadiness: Steadiness | None = None
    attempts: list[Attempt] = field(default_factory=list)
    fell_back: list[str] = field(default_factory=list)
    """Why the kinds that come before `kind` were passed over."""
    beacon_count: int | None = None
    presets: dict[str, Callable[[Settings], Settings]] = field(default_factory=dict)
    """By method: a paper's display, where the caregiver chose one."""
    sweep: Sweep | None = None
    files: Files = field(default_factory=Files)
    recordings: Sequence[Recording] = ()
    notes: list[str] = field(default_factory=list)
    """What the verdict should mention about the way that the recording went."""
    saved: Saved | None = None
    is_changed: bool = False
    """Whether this profile now has something new to point with."""

    @property
    def settings(self) -> Settings:
        """As they will be in use, if the calibration succeeds."""
        stored = profile.read_settings(self.name)
        preset = None if self.from_file else self.presets.get(self.method)
        wanted = preset(stored) if preset else stored
        return replace(wanted, beacon_contrast=self.contrast) if self.contrast else wanted

    @property
    def kind(self) -> Kind:
        """What will be recorded for. A switch has none."""
        usual = usual_kinds()[self.method]
        return self.chosen_kind or KINDS.get(usual.successor, usual)

    def choose_method(self, method: str | None) -> None:
        """None is a recording, whose labels will tell."""
        self.method, self.from_file = method or self.method, method is None
        self.saved = self.chosen_kind = self.decoder = self.contrast = self.steadiness = None
        self.attempts, self.fell_back = [], []

    def fall_back(self, why: str) -> None:
        """To the next kind that the screen and the headset can serve."""
        kind = KINDS[self.kind.fall_back]
        while self.steadiness and kind.timing_problem(self.steadiness):
            kind = KINDS[kind.fall_back]
        self.chosen_kind = kind
        self.fell_back.append(why)

    @property
    def has_nobody(self) -> bool:
        """The demonstration was chosen before anyone was named, so nothing else is on offer."""
        return self.is_demonstration and not self.set_aside

    def demonstrate(self, set_aside: str = "") -> None:
        """Go on in the simulated person's own profile. Whoever was asked about will be watching."""
        answers = self.settings.as_dict() if set_aside else {}
        self.choose_profile(demonstration_profile(), is_new=False)
        self.is_demonstration, self.set_aside = True, set_aside
        self.change_settings(**{name: answers[name] for name in _ANSWERS if answers})

    def return_to_person(self) -> None:
        if self.set_aside:
            self.choose_profile(self.set_aside, is_new=False)

    def choose_profile(self, name: str, *, is_new: bool) -> None:
        with open_store() as store:
            chosen = store.create(name) if is_new else store.profile(name)
        self.is_demonstration, self.set_aside = False, ""
        if chosen.name != self.name:
            self.name, self.saved, self.is_changed = chosen.name, None, False
            self.disconnect()
        if self.headset is None:
            self.spec, self.options = self.settings.source, self.settings.source_options

    def connect(self, spec: str, options: dict[str, str], movable_inputs: int = 0) -> None:
        """Returns at once. Movable electrodes get the layout that suits the method."""
        options = {key: value.strip() for key, value in options.items() if value.strip()}
        if spec == SIMULATED and not self.is_demonstration:
            self.demonstrate(set_aside=self.name)
        worn = split_names(self.options.get("electrodes", "")) if spec == self.spec else ()
        if spec == SIMULATED:
            movable_inputs = max(self.kind.simulated_electrodes, len(worn))
        fitted = self.saved.outcome.model.channels if self.from_file and self.saved else ()
        if 0 < len(fitted) <= movable_inputs:
            worn = (*fitted, *[UNUSED] * (movable_inputs - len(fitted)))
        elif movable_inputs:
            worn = layout_for(self.method, movable_inputs, worn)
        self._open(spec, options | ({"electrodes": ",".join(worn)} if worn else {}))

    def name_electrodes(self, names: Sequence[str]) -> None:
        if tuple(names) != self.inputs:
            self._open(self.spec, self.options | {"electrodes": ",".join(names)})

    @property
    def inputs(self) -> tuple[str, ...]:
        """The electrode at each of the headset's inputs, `-` where there is none."""
        named = split_names(self.options.get("electrodes", ""))
        return named or (self.headset.source.channels if self.headset else ())

    def reconnect(self) -> Headset:
        return self.headset or self._open(self.spec, self.options)

    def disconnect(self) -> None:
        headset, self.headset = self.headset, None
        if headset:
            headset.close()

    def take(self, outcome: Outcome, notes: Sequence[str]) -> None:
        """Store the best so far, unless another kind is worth a try. `attempts` then remain."""
        attempt = Attempt(outcome, self.recordings, self.settings, [*self.notes, *notes])
        self.attempts.append(attempt)
        following = None if self.from_file else KINDS.get(self.kind.fall_back)
        if following and min(each.click_s for each in self.attempts) > following.usual_click_s:
            problem = self.kind.timing_problem(self.steadiness) if self.steadiness else ""
            self.fall_back(f"{attempt.in_words()} {problem}".strip())
        else:
            self.save_best()

    def save_best(self) -> None:
        attempts, self.attempts = self.attempts, []
        best = min(reversed(attempts), key=lambda attempt: attempt.click_s)
        headset = None if self.from_file else (self.spec, self.options)
        self.saved = save(self.name, best.outcome, best.recordings, best.settings, headset)
        reasons, self.fell_back = self.fell_back, []
        if best is not attempts[-1]:
            reasons.append(attempts[-1].in_words())
        if reasons and best.outcome.fit_for_desktop:
            reasons.append(tr("So “{kind}” will be used.").format(kind=best.kind.title))
        self.recordings, self.notes = (
            best.recordings,
            [*filter(None, [" ".join(reasons)]), *best.notes],
        )
        self.method, self.is_changed = best.outcome.model.method, True
        if self.from_file:
            self.spec, self.options = self.settings.source, self.settings.source_options

    def electrodes_in_use(self) -> set[str]:
        """Those of this method's working calibration, if there is one that could be kept."""
        active = {c.method: c for c in profile.calibrations_of(self.name) if c.active}
        kept = active.get(self.method)
        if kept is None or self.from_file or kept.simulated != self.is_demonstration:
            return set()
        return set(profile.active_models(self.name)[self.method].channels)

    def remember_headset(self) -> None:
        self.change_settings(source=self.spec, source_options=self.options)

    def change_settings(self, **changes: Any) -> None:
        profile.change_settings(self.name, changes)

    def mark_used(self) -> None:
        with open_store() as store:
            store.profile(self.name).mark_used()
        self.is_changed = True

    def _open(self, spec: str, options: dict[str, str]) -> Headset:
        source = self.make_source(spec, options)
        self.disconnect()
        self.attempts, self.steadiness = [], None  # They were another headset's.
        self.spec, self.options, self.headset = spec, options, Headset(source)
        return self.headset


def recommend(settings: Settings) -> str:
    return next(method for method, kind in usual_kinds().items() if kind.suits(settings))


def is_sure(recordings: Sequence[Recording]) -> bool:
    """Whether more trials would be a waste of the person's time.

    Looking at the data again and again gives luck more chances, so the test is stricter.
    """
    try:
        outcome = calibrate(recordings)
    except NeuroMouseError:
        return False
    chance, (lowest, _) = outcome.figures["chance"], outcome.figures["interval"]
    is_clear = outcome.p_value <= SIGNIFICANCE / _LOOKS_AT_THE_DATA
    return bool(is_clear and lowest - chance >= _SURE_KAPPA * (1 - chance))


def fit_as_kept(
    recordings: Sequence[Recording], progress: Progress | None = None, kind: str | None = None
) -> Outcome:
    """Fit on the files as they will be kept, so that calibrating on them again gives the same."""
    with tempfile.TemporaryDirectory(prefix="fitting-", dir=data_folder()) as folder:
        paths = [Path(folder, f"part-{number + 1}.bdf") for number in range(len(recordings))]
        for recording, path in zip(recordings, paths, strict=True):
            write_recording(recording, path)
        as_kept = [read_labelled(path) for path in paths]
    return calibrate(as_kept, progress, kind)
