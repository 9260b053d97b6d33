"""The morning check: contact, a minute of cues, and whether to carry on or calibrate."""

from __future__ import annotations

import math
import secrets
import time
from contextlib import suppress

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.electrodes import find_channels
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.live.sources import make_source
from neuromouse.methods.registry import kind_named, pointing_method
from neuromouse.settings import Settings
from neuromouse.storage.demonstration import SIMULATED
from neuromouse.storage.profile import active_models, read_settings, require_flicker_allowed
from neuromouse.training.wizard.headset import Headset, SourceMaker
from neuromouse.training.wizard.job import Job
from neuromouse.training.wizard.morning import (
    Check,
    check_decoder,
    figures_at_calibration,
    save_check,
)
from neuromouse.training.wizard.verdict import check_in_words
from neuromouse.training.wizard.wording import method_name
from neuromouse.ui.cue_screen import CueScreen
from neuromouse.ui.fields import Beside, bullets, figure_card
from neuromouse.ui.frame import Frame, Page, PageMaker
from neuromouse.ui.widgets import Notice, button, label, row
from neuromouse.ui.wizard.contact import ContactView
from profiles.errors import StoreError

LINGER_S = 30.0
_FORGOTTEN_S = 900.0
"""The pointer is off while this window is open, and the caregiver may have left the room."""


def has_morning_check(profile: str) -> bool:
    with suppress(NeuroMouseError, StoreError):
        return bool(_what_to_check(profile))
    return False


def _what_to_check(profile: str) -> tuple[Settings, dict[str, Model], str]:
    """With the method that points."""
    settings, models = read_settings(profile), active_models(profile)
    method = pointing_method(settings, models)
    if method == "switch":
        raise NeuroMouseError(tr("A switch needs no morning check: just press it."))
    if method is None or not settings.source:
        problem = tr("{name} has no calibration and headset to check: choose “Set up” in the tray.")
        raise NeuroMouseError(problem.format(name=profile))
    require_flicker_allowed(settings, method)
    return settings, models, method


class MorningCheck(Frame):
    finishing_steps = ("result",)

    def __init__(self, profile: str, *, make_source: SourceMaker = make_source) -> None:
        settings, models, method = _what_to_check(profile)
        source = make_source(settings.source, settings.source_options)
        steps = [("contact", tr("Contact")), ("result", tr("Result"))]
        super().__init__(tr("Morning check"), steps)
        self.profile, self.settings, self.model = profile, settings, models[method]
        self.clicker = models.get(settings.click_by) if settings.click_by != method else None
        """A second method that clicks, until it has had its turn."""
        self.headset = Headset(source)
        self.checking: Job[tuple[Check, bool]] | None = None
        self.cancel_text = tr("Skip the check")
        self.go_to(lambda: ContactPage(self))

    @property
    def is_fitting(self) -> bool:
        """Whether the caregiver is still putting the headset on."""
        return isinstance(self.page, ContactPage) and self.full_screen is None

    def page_after(self, page: Page) -> PageMaker | None:
        return (lambda: ResultPage(self)) if isinstance(page, ContactPage) else None

    def let_go(self) -> None:
        self.headset.close()
        if self.checking:
            self.checking.wait()
        self.profile_changed.emit(self.profile)


class ContactPage(Page):
    step = "contact"

    def __init__(self, window: MorningCheck) -> None:
        super().__init__(window)
        self._window = window
        self.title = tr("Put the headset on {name}").format(name=window.profile)
        self.next_text = tr("Start the check")
        is_simulated = window.settings.source == SIMULATED
        if is_simulated:
            self.title = tr("Each morning, the headset is put on")
        self.view = ContactView(window.headset, window.model.channels, is_simulated=is_simulated)
        about = tr(
            "First see that the skin is not sore or broken. When every electrode is good, start. "
            "They then follow the screen for a minute."
        )
        self.fill(label(about), self.view)
        self._opened_at_s = time.monotonic()

    def refresh(self) -> None:
        self.view.refresh()
        if time.monotonic() - self._opened_at_s > _FORGOTTEN_S and not self.frame.full_screen:
            self.frame.close()
        if self._window.headset.is_flowing:  # Raises, naming any electrode that the headset lacks.
            find_channels(self._window.model.channels, self._window.headset.source.channels)

    def is_ready(self) -> bool:
        is_whole = len(self.view.qualities) == len(self._window.model.channels)
        return self.view.is_ready and is_whole

    def advance(self) -> None:
        window, model = self._window, self._window.model
        commands = [name for name in model.labels if name in model.commands]
        kind = kind_named(model.kind)
        beacons = commands if kind.flickers else []
        require_flicker_allowed(window.settings, model.method)
        cues = kind.morning_cues(commands, secrets.randbits(32))
        screen = CueScreen(window.headset, cues, self.view.good, window.settings, beacons)
        window.show_full_screen(screen, lambda: self._judge(screen))

    def _judge(self, screen: CueScreen) -> None:
        window, model = self._window, self._window.model
        if not screen.run.finished:
            window.problem.say(
                window.headset.failure or tr("Stopped. Nothing was changed."), "warning"
            )
            return
        recordings, is_simulated = screen.run.recordings(), not window.headset.source.is_live
        contact = self.view.qualities | screen.run.failed

        def work() -> tuple[Check, bool]:
            check = check_decoder(model, recordings, window.settings)
            return check, save_check(
                window.profile, model.method, check, contact, simulated=is_simulated
            )

        window.checking = Job(work)
        window.go_on()


class ResultPage(Page):
    step = "result"

    def __init__(self, window: MorningCheck) -> None:
        super().__init__(window)
        self._window, self._job = window, window.checking
        self.title, self.next_text = tr("Checking…"), tr("Done")
        self._closes_at_s = math.inf

    def is_ready(self) -> bool:
        return self._job is None

    def refresh(self) -> None:
        if (job := self._job) and job.is_done:
            self._job = None
            if job.result:
                self._show(*job.result)
            else:
                self.title = tr("The check could not be made")
                self.fill(Notice(job.problem, "bad"), None)
        if math.isfinite(left_s := self._closes_at_s - time.monotonic()):
            self.next_text = tr("Done ({seconds})").format(seconds=math.ceil(left_s))
            if left_s <= 0:
                self.frame.close()

    def _show(self, check: Check, is_topped_up: bool) -> None:
        window = self._window
        verdict = check_in_words(check, is_topped_up, figures_at_calibration(window.profile, check))
        self.title = verdict.title
        window.model = active_models(window.profile)[window.model.method]
        buttons = [button(tr("Check again"), window.go_back)]
        if window.clicker:
            also = tr("Check the clicking: {method}").format(
                method=method_name(window.clicker.method)
            )
            buttons.append(button(also, self._check_clicker))
        self.fill(
            Notice(verdict.summary, verdict.tone),
            Beside(*(figure_card(*figure) for figure in verdict.figures)),
            bullets(verdict.advice),
            label(tr("Once this window closes, they have their mouse. Stay until they wake it.")),
            row(*buttons, None),
            None,
        )
        self._closes_at_s = time.monotonic() + LINGER_S * (1 if check.finding == "ready" else 10)

    def _check_clicker(self) -> None:
        window = self._window
        assert window.clicker is not None
        window.model, window.clicker = window.clicker, None
        window.go_back()
