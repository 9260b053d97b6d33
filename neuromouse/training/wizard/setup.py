"""What the set-up wizard has been told so far, and what it stores."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from neuromouse.decoding.outcome import Outcome
from neuromouse.eeg.electrodes import UNUSED, split_names
from neuromouse.eeg.recording import Recording
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.methods.beacons.frequencies import USUAL_COUNT
from neuromouse.methods.beacons.preset import apply_preset
from neuromouse.settings import Settings
from neuromouse.storage import profile
from neuromouse.storage.home import open_store
from neuromouse.training.wizard.files import Files
from neuromouse.training.wizard.fitting import Sweep
from neuromouse.training.wizard.headset import Headset, SourceMaker
from neuromouse.training.wizard.layouts import layout_for
from neuromouse.training.wizard.saving import SIMULATED, Saved, save

_SIMULATED_ELECTRODES = {"beacons": 8, "rhythms": 8, "observation": 16}


def recommend(settings: Settings) -> str:
    """Beacons work on the first day, so they come first for whoever can use them."""
    can_use_beacons = settings.photosensitivity == "cleared" and settings.gaze != "fixed"
    return "beacons" if can_use_beacons else "rhythms"


@dataclass
class Setup:
    make_source: SourceMaker
    name: str = ""
    method: str = "beacons"
    from_file: bool = False
    spec: str = ""
    options: dict[str, str] = field(default_factory=dict)
    headset: Headset | None = None
    electrodes: tuple[str, ...] = ()
    """Those with good contact: the ones to record."""
    beacon_count: int = USUAL_COUNT
    think_pointer: bool = False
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
        uses_preset = self.think_pointer and self.method == "beacons" and not self.from_file
        return apply_preset(stored) if uses_preset else stored

    @property
    def is_simulated(self) -> bool:
        return self.spec == SIMULATED and not self.from_file

    def choose_profile(self, name: str, *, is_new: bool) -> None:
        with open_store() as store:
            chosen = store.create(name) if is_new else store.profile(name)
        if chosen.name != self.name:
            self.name, self.saved, self.is_changed = chosen.name, None, False
            self.disconnect()
        if self.headset is None:
            self.spec, self.options = self.settings.source, self.settings.source_options

    def connect(self, spec: str, options: dict[str, str], movable_inputs: int = 0) -> None:
        """Returns at once. Movable electrodes get the layout that suits the method."""
        options = {key: value.strip() for key, value in options.items() if value.strip()}
        worn = split_names(self.options.get("electrodes", "")) if spec == self.spec else ()
        if spec == SIMULATED:
            self._require_no_real_calibration()
            movable_inputs = max(_SIMULATED_ELECTRODES[self.method], len(worn))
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

    def save(self, outcome: Outcome) -> None:
        headset = None if self.from_file else (self.spec, self.options)
        self.saved = save(self.name, outcome, self.recordings, self.settings, headset)
        self.method, self.is_changed = outcome.model.method, True
        if self.from_file:
            self.spec, self.options = self.settings.source, self.settings.source_options

    def electrodes_in_use(self) -> set[str]:
        """Those of this method's working calibration, if there is one that could be kept."""
        active = {c.method: c for c in profile.calibrations_of(self.name) if c.active}
        kept = active.get(self.method)
        if kept is None or self.from_file or kept.simulated != self.is_simulated:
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
        self.spec, self.options, self.headset = spec, options, Headset(source)
        return self.headset

    def _require_no_real_calibration(self) -> None:
        if any(not calibration.simulated for calibration in profile.calibrations_of(self.name)):
            raise NeuroMouseError(
                tr(
                    "{name} has a real calibration, which a simulated one must not replace. Go "
                    "back and make a separate profile for trying things out."
                ).format(name=self.name)
            )
