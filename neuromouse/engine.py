"""The step function: samples in, events out. No clock, thread, Qt, file or database."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from neuromouse.control.attendant import SIGNAL_FAULTS, Activity, Attendant
from neuromouse.control.controller import Controller
from neuromouse.control.desktop import Desktop, Display, ScreenHints
from neuromouse.control.geometry import nearest_on, screen_near
from neuromouse.control.keyboard import Keyboard
from neuromouse.control.mouse import Mouse
from neuromouse.control.palette import changed_settings
from neuromouse.control.talk.call import CALL, WAKE
from neuromouse.control.talk.mode import MOUSE, Talk
from neuromouse.control.talk.presses import new_pace_s
from neuromouse.control.talk.prompter import Prompter
from neuromouse.control.wake import Wake
from neuromouse.decoding.commands import Evidence
from neuromouse.decoding.decoder import Model
from neuromouse.errors import NeuroMouseError
from neuromouse.events import (
    Alarm,
    Chosen,
    Event,
    Offer,
    Rect,
    RegionOffer,
    SettingChanged,
    State,
    StateName,
    YesOrNo,
)
from neuromouse.inputs import Inputs
from neuromouse.language.own_words import OwnWords
from neuromouse.language.prediction import Predictor
from neuromouse.language.translation import tr
from neuromouse.methods.registry import kind_named
from neuromouse.safety.effort import Effort
from neuromouse.safety.helpless import HelplessClock
from neuromouse.settings import CHOICES, Settings

_LONGEST_SLIP_S = 0.02  # under one hop, so that the events' times never go back
_LONGEST_STEP_S = 0.2  # a decoder that is not time-locked need not hear of less


class Engine:
    """Its time is the count of samples, lost ones too. Their chunks do not change the events.

    Every method that changes something returns the events that it caused.
    """

    def __init__(
        self,
        models: Mapping[str, Model],
        settings: Settings,
        *,
        channels: Sequence[str],
        rate_hz: float,
        screens: Sequence[Rect],
        mode: str | None = None,
        awake: bool = False,
        learn: bool = True,
        click_history: Iterable[tuple[int, int]] = (),
        calibrated: Mapping[str, Model] | None = None,
        display: Display | None = None,
        own_words: OwnWords | None = None,
    ) -> None:
        """`calibrated` holds the weights to fall back on, where `models` have been adapted."""
        _require_usable(rate_hz, screens, mode)
        self.settings = replace(settings, mode=mode or settings.mode)
        self._inputs = Inputs(models, calibrated or models, settings, channels, rate_hz, learn)
        self._desktop = Desktop(screens, click_history, display)
        self.predictor = Predictor(settings.language, own_words)
        self._mouse = Mouse(nearest_on(screens, *screens[0].centre))
        self._keyboard = Keyboard(self.predictor, self._mouse, settings.learn_words)
        self._rate_hz, self._samples, self._skipped_s = rate_hz, 0, 0.0
        self._waiting = np.empty((len(channels), 0))
        self._holds: dict[str, str] = {}
        self._effort, self._helpless = Effort(), HelplessClock()
        self._flicker_rest_ends_s = math.inf
        self._attendant = Attendant(self._inputs.user, self.settings, self._holds)
        self._activity = self._new_awake() if awake else self._new_wake()
        self._announced: tuple[StateName, str, str] | None = None
        self.offer: Offer = RegionOffer(0.0, {})

    @property
    def t(self) -> float:
        return self._samples / self._rate_hz + self._skipped_s

    @property
    def state(self) -> StateName:
        if self._attendant.stops:
            return "paused"
        return "asleep" if isinstance(self._activity, Wake) else "awake"

    @property
    def pointer(self) -> tuple[int, int]:
        return self._mouse.pointer

    @property
    def method(self) -> str:
        """What points: a method's name, or `switch`."""
        return self._inputs.method

    @property
    def kind(self) -> str:
        """Of the decoder that points. Empty for a switch."""
        return self._inputs.kind

    @property
    def commands(self) -> tuple[str, ...]:
        return self._inputs.command_set.commands

    @property
    def is_trying(self) -> bool:
        """Whether the last seconds of EEG were largely commands, whatever came of them."""
        return self._effort.is_trying

    @property
    def successes(self) -> int:
        """How often the user has got something done."""
        return self._effort.successes

    @property
    def swapped_leads(self) -> tuple[str, ...]:
        """Two electrodes whose leads seem to have changed places since the calibration."""
        return self._inputs.swapped_leads

    @property
    def obstacle(self) -> str:
        """What the EEG itself shows to be in the user's way, as a short code. Empty if nothing."""
        if fault := self._inputs.fault:
            return fault.reason
        if self.swapped_leads:
            return "swapped_leads"
        return "in_vain" if self._effort.is_in_vain and not self._holds else ""

    def step(self, samples: ArrayLike, start_s: float | None = None) -> list[Event]:
        """Take (channels, n) unfiltered microvolts, for any n.

        `start_s` is the time of the first by the beacons' clock, which the count only nears.
        """
        block = np.asarray(samples, dtype=float)
        if block.ndim != 2 or len(block) != len(self._waiting):
            raise NeuroMouseError(
                f"Samples came in the shape {block.shape}: give ({len(self._waiting)}, n), "
                "a row for each channel."
            )
        events = [] if self._announced else self._announce("start")
        if start_s is not None:
            events += self._keep_time(start_s, block.shape[1] / self._rate_hz)
        waiting, hop = np.hstack([self._waiting, block]), self._inputs.hop_samples
        start = 0
        while start + hop <= waiting.shape[1]:
            self._samples += hop
            self._inputs.expect(self._attendant.expected(self._activity))
            evidence, news = self._inputs.update(self.t, waiting[:, start : start + hop].copy())
            events += news + self._watch(hop / self._rate_hz)
            if evidence and self.state == "paused":
                events += self._follow_in_pause(evidence)
            elif evidence:
                user, followed = self._inputs.user, self._follow(evidence)
                nats = user.command_set.sharpness * evidence.log_likelihood
                self._effort.weigh(nats, evidence.elapsed_s, user.answer_s)
                self._effort.hear(followed)
                events += followed
            start += hop
        self._waiting = waiting[:, start:].copy()
        return events

    def ask(self, known: YesOrNo | None = None) -> list[Event]:
        """Put a yes-or-no question, asleep or awake. An `answer` event ends it within 120 s.

        A check gives the `known` answer, which only passes through to that event.
        """
        events = self.stop_asking("asked_again") + self._mouse.let_go(self.t, in_place=True)
        self._attendant.ask(self._new_prompter(), self.t, known)
        return events + (self._end_if_hopeless() or self._announce("question"))

    def stop_asking(self, cause: str = "stopped") -> list[Event]:
        return self._after_answer(self._attendant.stop_asking(self.t, cause))

    def pause(self, reason: str, detail: str = "") -> list[Event]:
        """Stop until `resume` with the same reason. Reasons stack."""
        self._holds[reason] = detail
        events = self._mouse.let_go(self.t, in_place=reason == "hand")
        return events + self._end_if_hopeless() + self._announce(reason)

    def resume(self, reason: str) -> list[Event]:
        if self._holds.pop(reason, None) is None:
            return []
        if not self._attendant.is_asking:
            self._carry_on()
        return self._announce("resumed")

    def sleep(self, reason: str = "caregiver") -> list[Event]:
        events = self._mouse.let_go(self.t) + self._keyboard.leave(self.t)
        self._mouse.action, self._mouse.locked = "left", False
        self._activity = self._new_wake()
        return events + self._announce(reason)

    def wake(self, reason: str = "caregiver") -> list[Event]:
        if not isinstance(self._activity, Wake):
            return self._announce(reason)
        events = self.stop_asking("changed")
        self._activity = self._new_awake()
        return events + self._announce(reason)

    def close(self) -> list[Event]:
        return self.stop_asking("exit") + self.sleep("exit")

    def set_mode(self, mode: str) -> list[Event]:
        _require_usable(self._rate_hz, self._desktop.screens, mode)
        return self.set_settings(replace(self.settings, mode=mode))

    def set_settings(self, settings: Settings) -> list[Event]:
        self._inputs.choose(settings)
        self.settings, self._keyboard.learns = settings, settings.learn_words
        self._attendant.use(self._inputs.user, settings)
        return self._start_over()

    def set_screens(self, screens: Sequence[Rect], display: Display | None = None) -> list[Event]:
        _require_usable(self._rate_hz, screens, None)
        self._desktop.screens, self._desktop.hints = tuple(screens), None
        self._desktop.display = display or self._desktop.display
        return self.find_lag() + self.set_pointer(*self.pointer) + self._start_over(in_place=True)

    def set_pointer(self, x: float, y: float) -> list[Event]:
        """Say where something else has put the pointer."""
        pointer = nearest_on(self._desktop.screens, x, y)
        self._mouse.move(self.t, pointer)
        if isinstance(self._activity, Controller):
            self._activity.follow_pointer()
        return []

    def set_hints(self, hints: ScreenHints | None) -> list[Event]:
        """They serve from the next question on, until a click. The offer does not change."""
        self._desktop.hints = hints if self.settings.use_screen_hints else None
        if isinstance(self._activity, Controller):
            self._activity.take_hints()
        return []

    def set_password_field(self, has_focus: bool) -> list[Event]:
        """While one has the focus, the keyboard is private."""
        if self._keyboard.set_password_field(has_focus) and isinstance(self._activity, Controller):
            self._activity.refresh_keys()
            return self._show()
        return []

    def press_switch(self) -> list[Event]:
        self._inputs.press_switch()
        return []

    def gap(self, lost_s: float = 0.0) -> list[Event]:
        """Say that samples were lost before the next step. Time moves on by their length."""
        self._inputs.restart()
        self._samples += self._waiting.shape[1]
        self._skipped_s += lost_s
        self._waiting = self._waiting[:, :0]
        if self._is_time_locked and isinstance(self._activity, Controller):
            self._activity.follow_pointer()  # disarms, or the wait for the lag could be a dwell
        return []

    def find_lag(self) -> list[Event]:
        """Say that the light or the EEG may now be later or earlier than it was."""
        return self.gap() if self._is_time_locked else []

    def snapshot(self, method: str) -> Model:
        """The model with all that has been learnt, to be stored."""
        return self._inputs.snapshot(method)

    @property
    def _is_time_locked(self) -> bool:
        return bool(self.kind) and kind_named(self.kind).is_time_locked

    def _keep_time(self, start_s: float, length_s: float) -> list[Event]:
        late_s = start_s - self.t - self._waiting.shape[1] / self._rate_hz
        self._skipped_s += max(late_s, -length_s / 2, -_LONGEST_SLIP_S)
        if late_s > _LONGEST_STEP_S:
            return self.gap()
        return self.find_lag() if abs(late_s) > _LONGEST_SLIP_S else []

    def _watch(self, elapsed_s: float) -> list[Event]:
        fault, events = self._inputs.fault, []
        if fault and self._holds.get(fault.reason) != fault.detail:
            events += self.pause(*fault)
        for reason in SIGNAL_FAULTS:
            if reason in self._holds and (fault is None or fault.reason != reason):
                events += self.resume(reason)
        events += self._end_if_hopeless()
        self._helpless.advance(elapsed_s, self.obstacle)
        if self._helpless.is_due:
            events.append(Alarm(self.t, "long_pause", self._helpless.cause))
            self._helpless.reset()
        if "flicker_rest" in self._holds and self.t >= self._flicker_rest_ends_s:
            self._flicker_rest_ends_s = math.inf
            events += self.resume("flicker_rest")
        return events

    def _follow(self, evidence: Evidence) -> list[Event]:
        activity, attendant, changed = self._activity, self._attendant, True
        if attendant.is_asking:
            events = attendant.hear_answer(evidence)
            return events + self._show() if attendant.is_asking else self._after_answer(events)
        chosen, events = attendant.hear_call(evidence, activity)
        if chosen == WAKE:
            return self.wake("user")
        if chosen:  # whatever those efforts have set going was not meant
            return self._obey(CALL) + self._start_over()
        if attendant.wakes_by_turns(activity):
            return events + self._show()
        if isinstance(activity, Wake):
            return events + self._follow_wake(activity, evidence)
        if isinstance(activity, Talk):
            events += activity.update(evidence)
        else:
            call = attendant.call if attendant.offers_call(activity) else None
            done, changed = activity.update(evidence, call)
            events += done
            self._inputs.learn_from(activity.spans)
            activity.spans = []
        for name in [event.name for event in events if isinstance(event, Chosen)]:
            events += self._obey(name)
        if attendant.may_sleep(self.t, activity.idle_s, self.is_trying):
            events += self.sleep("long_rest")
        events += self._follow_pace() if events else []
        return events + self._show() if changed or attendant.call.has_changed else events

    def _follow_in_pause(self, evidence: Evidence) -> list[Event]:
        chosen, events = self._attendant.hear_call(evidence, self._activity)
        return (self._obey(CALL) if chosen else events) + self._show()

    def _follow_wake(self, wake: Wake, evidence: Evidence) -> list[Event]:
        wake.update(evidence)
        if not wake.is_done:
            return self._show()
        if wake.is_calling:
            self._activity = self._new_wake()
            return self._obey(CALL) + self._show()
        self._inputs.learn_from(wake.spans)
        return self.wake("user")

    def _follow_pace(self) -> list[Event]:
        """A switch has no weights, so its pace is kept in the settings."""
        if (pace_s := new_pace_s(self._inputs.user, self.settings)) is None:
            return []
        self.settings = replace(self.settings, switch_pace_s=pace_s)
        return [SettingChanged(self.t, "switch_pace_s", pace_s)]

    def _end_if_hopeless(self) -> list[Event]:
        return self._after_answer(self._attendant.end_if_hopeless(self.t))

    def _after_answer(self, answer: list[Event]) -> list[Event]:
        if not answer:
            return []
        self._carry_on()
        return answer + self._announce("answered")

    def _carry_on(self) -> None:
        if isinstance(self._activity, Wake):
            self._activity = self._new_wake()
        elif not self._holds:
            self._activity.carry_on()

    def _obey(self, name: str) -> list[Event]:
        if name == "sleep":
            return self.sleep("user")
        if name == "call":
            return [Alarm(self.t, "call")]
        if name == MOUSE or (name == "mode" and self.settings.mode == "talk"):
            # The mouse is only visited: a sleep ends in Talk again, if the way back is too slow.
            self._activity = self._new_controller() if name == MOUSE else self._new_awake()
            return []
        if name == "flicker_rest":
            rest_s = self.settings.flicker_rest_s
            self._flicker_rest_ends_s = self.t + rest_s
            return self.pause(name, f"Resting from flicker for {rest_s:.0f} s.")
        if changes := changed_settings(name, self.settings):
            told: list[Event] = [SettingChanged(self.t, *change) for change in changes.items()]
            return told + self.set_settings(Settings.from_stored(self.settings.as_dict() | changes))
        return []

    def _start_over(self, in_place: bool = False) -> list[Event]:
        events = self.stop_asking("changed") + self._mouse.let_go(self.t, in_place)
        self._activity = self._new_wake() if isinstance(self._activity, Wake) else self._new_awake()
        return events + self._announce("start")

    @property
    def _screen(self) -> Rect:
        return screen_near(self._desktop.screens, *self.pointer)

    def _new_prompter(self) -> Prompter:
        command = self.commands[self._inputs.command_set.ranked[0]]
        words = kind_named(self.kind).instruction(command) if self.kind else tr("Press the switch")
        beacons = self._desktop.beacons(self._screen, self.settings, 2)
        return self._attendant.prompter(beacons, words)

    def _new_wake(self) -> Activity:
        desktop, user = self._desktop, self._inputs.user
        beacons = desktop.beacons(self._screen, self.settings, user.command_set.rest)
        return Wake(user, self.settings, beacons, desktop.bounds)

    def _new_awake(self) -> Activity:
        if self.settings.mode == "talk":
            return self._attendant.talk(self._new_prompter(), self.predictor)
        return self._new_controller()

    def _new_controller(self) -> Activity:
        inputs = self._inputs
        return Controller(
            inputs.user,
            self.settings,
            self._desktop,
            self._mouse,
            self._keyboard,
            trigger=inputs.trigger,
            learns=inputs.may_learn,
        )

    def _announce(self, reason: str) -> list[Event]:
        """The state and the offer, where they differ from the last ones given."""
        # A caregiver who comes to see what is wrong touches the mouse: that must not hide it.
        causes = sorted(self._attendant.stops.items(), key=lambda hold: hold[0] != "hand")
        cause = causes[-1] if causes else ("", "")
        if self._announced == (self.state, *cause):
            return self._show()
        self._announced = (self.state, *cause)
        return [State(self.t, self.state, cause[0] or reason, cause[1]), *self._show()]

    def _show(self) -> list[Event]:
        offer = self._attendant.offer(self.t, self._activity, self._screen, self._desktop.bounds)
        if replace(offer, t=self.offer.t) == self.offer:
            return []
        self.offer = offer
        return [offer]


def _require_usable(rate_hz: float, screens: Sequence[Rect], mode: str | None) -> None:
    if mode not in (None, *CHOICES["mode"]):
        raise NeuroMouseError(f"There is no mode {mode!r}: choose zoom, steer or talk.")
    if not 50 <= rate_hz <= 50_000:
        raise NeuroMouseError(f"EEG at {rate_hz:g} Hz cannot be decoded: give 50 to 50,000 Hz.")
    if not screens or any(min(screen.width, screen.height) < 1 for screen in screens):
        raise NeuroMouseError("There is no screen to point on: give each one's width and height.")
