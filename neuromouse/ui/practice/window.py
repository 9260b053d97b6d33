"""The practice window that the tray opens, in which an exercise is chosen."""

from __future__ import annotations

import time
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from neuromouse.eeg.sources.base import Source
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.live.plan import NoHeadset
from neuromouse.live.sources import make_source
from neuromouse.methods.registry import pointing_method
from neuromouse.settings import Settings
from neuromouse.storage.profile import (
    active_models,
    calibrations_of,
    read_settings,
    require_flicker_allowed,
)
from neuromouse.training.practice import Lesson, fresh_starts, ladder
from neuromouse.training.practice.games import hands_free_lesson, lesson_for
from neuromouse.training.wizard.headset import SourceMaker
from neuromouse.training.wizard.wording import method_name, verdict_name
from neuromouse.ui.fields import Beside, Picker, field
from neuromouse.ui.frame import Frame, Page
from neuromouse.ui.practice import exercise
from neuromouse.ui.practice.exercise import Exercise
from neuromouse.ui.practice.game_screen import GameScreen
from neuromouse.ui.practice.tutorial import ZoomTutorial
from neuromouse.ui.widgets import Notice, button, card, column, label, row

_IDLE_S = 180.0


def make_exercise(
    name: str, lesson: Lesson | None, make_source: SourceMaker, *, hands_free: bool = False
) -> Exercise:
    """The lesson's game, or without one the Zoom tutorial."""
    settings, models = read_settings(name), active_models(name)
    if lesson:
        source = _headset_of(
            settings, make_source, lesson.calibration.method if lesson.calibration else ""
        )
        return GameScreen(name, lesson, settings, source, hands_free=hands_free)
    method = pointing_method(settings, models)
    if method is None:
        raise NeuroMouseError(tr("Zoom needs a calibration that works: play the games first."))
    source = NoHeadset() if method == "switch" else _headset_of(settings, make_source, method)
    return ZoomTutorial(name, models, settings, source, hands_free=hands_free)


def _headset_of(settings: Settings, make_source: SourceMaker, method: str) -> Source:
    if not settings.source:
        raise NeuroMouseError(tr("No headset has been chosen yet: choose “Set up” in the tray."))
    require_flicker_allowed(settings, method)
    return make_source(settings.source, settings.source_options)


class PracticeChoices(QWidget):
    def __init__(self, frame: Frame, name: str, make_source: SourceMaker) -> None:
        super().__init__()
        self._frame, self._name, self._make_source = frame, name, make_source
        self._starts, self.stages = Picker(""), Picker("")
        self._result, self._next_up = Notice(), label(role="small")
        self.tutorial = button(tr("Start the tutorial"), lambda: self._play(None), "primary")
        self.play = button(tr("Play the game"), lambda: self._play(self._chosen_lesson()))
        self._tutorial_words = label()
        games = card(
            label(tr("Games"), "heading"),
            label(
                tr("The games train both the person and NeuroMouse, and move on as they improve.")
            ),
            field(tr("Practise with"), self._starts),
            field(tr("Game"), self.stages),
            self._next_up,
            None,
            row(self.play, None),
        )
        zoom = card(
            label(tr("Learn to Zoom"), "heading"),
            self._tutorial_words,
            None,
            row(self.tutorial, None),
        )
        self.setLayout(column(self._result, Beside(zoom, games, shares=(2, 3))))
        self._starts.activated.connect(self._list_stages)
        self._list_starts()

    def _list_starts(self) -> None:
        calibrations = calibrations_of(self._name)
        newest = {c.method: c for c in reversed(calibrations)}
        usable = [c for c in calibrations if c.active or c is newest[c.method]]
        starts: list[tuple[str, int | str]] = [
            (f"{method_name(c.method)}: {verdict_name(c.verdict)}", c.id) for c in usable
        ]
        afresh = tr("Start afresh: {title}")
        starts += [(afresh.format(title=tr(s.title)), kind) for kind, s in fresh_starts().items()]
        self._starts.offer(starts)
        self._list_stages()
        settings = read_settings(self._name)
        can_zoom = pointing_method(settings, {c.method: c for c in usable if c.active}) is not None
        self.tutorial.setEnabled(can_zoom)
        self.play.setEnabled(bool(settings.source))
        about = tr(
            "Zoom is how they will click anything on the screen. The tutorial gives five targets "
            "to hit, where a wrong click does no harm. It takes about 2 minutes."
        )
        locked = tr("This opens once the games show real control, and its test is passed.")
        self._tutorial_words.setText(about if can_zoom else locked)
        if not settings.source:
            self._next_up.setText(tr("The games need a headset."))

    def _list_stages(self) -> None:
        lesson = lesson_for(self._name, self._starts.currentData())
        marked = tr("{title} (next up)")
        self.stages.offer(
            [
                (
                    f"{number}. "
                    + (
                        marked.format(title=tr(stage.title))
                        if stage == lesson.stage
                        else tr(stage.title)
                    ),
                    stage.name,
                )
                for number, stage in enumerate(ladder(lesson.start), 1)
            ],
            lesson.stage.name,
        )
        is_in_use = lesson.calibration and lesson.calibration.active
        self._next_up.setText(
            tr("Results go into the history.")
            if is_in_use
            else tr(
                "Passing the last one, the test, unlocks the real pointer. Expect some weeks: "
                "play for about 20 minutes, 3 or more days a week, and stop when they tire."
            )
        )

    def _chosen_lesson(self) -> Lesson:
        lesson = lesson_for(self._name, self._starts.currentData())
        stages = {stage.name: stage for stage in ladder(lesson.start)}
        return replace(lesson, stage=stages[self.stages.currentData()])

    def _play(self, lesson: Lesson | None) -> None:
        def start() -> None:
            exercise = make_exercise(self._name, lesson, self._make_source)
            self._frame.show_full_screen(exercise, lambda: self._on_end(exercise))

        if self._frame.full_screen is None:
            self._frame.attempt(start)

    def _on_end(self, exercise: Exercise) -> None:
        if exercise.conclusion:
            heading, message = exercise.conclusion
            self._result.say(f"{heading}. {message}")
        chosen = self._starts.currentData()
        self._list_starts()
        if isinstance(chosen, int):  # Starting weights have by now become the newest calibration.
            self._starts.choose(chosen)
            self._list_stages()


class PracticeWindow(Frame):
    """With `hands_free` it plays the next game and closes. Otherwise it closes when left idle:
    while it is open the user has no mouse.
    """

    finishing_steps = ("practice",)

    def __init__(
        self, profile: str, hands_free: bool = False, *, make_source: SourceMaker = make_source
    ) -> None:
        super().__init__(tr("Practice"), [("practice", tr("Practice"))])
        self.profile, self.make_source = profile, make_source
        self.go_to(lambda: HandsFreePage(self) if hands_free else ChoicesPage(self))
        self.cancel.hide()

    def page_after(self, page: Page) -> None:
        return None

    def let_go(self) -> None:
        self.profile_changed.emit(self.profile)


class _WaitingPage(Page):
    step = "practice"

    def __init__(self, window: PracticeWindow, patience_s: float) -> None:
        super().__init__(window)
        self.title, self.next_text = (
            tr("Practice for {name}").format(name=window.profile),
            tr("Close"),
        )
        self._patience_s, self._busy_at_s = patience_s, time.monotonic()

    def refresh(self) -> None:
        if self.frame.full_screen:
            self._busy_at_s = time.monotonic()
        elif time.monotonic() - self._busy_at_s > self._patience_s:
            self.frame.close()


class ChoicesPage(_WaitingPage):
    def __init__(self, window: PracticeWindow) -> None:
        super().__init__(window, _IDLE_S)
        self.choices = PracticeChoices(window, window.profile, window.make_source)
        idle = tr(
            "The pointer is off while this is open, so it closes by itself after 3 idle minutes."
        )
        self.fill(self.choices, label(idle, "small"), None)


class HandsFreePage(_WaitingPage):
    def __init__(self, window: PracticeWindow) -> None:
        super().__init__(window, exercise.READING_S)
        self._window, self._has_tried = window, False
        self.fill(label(tr("This window closes by itself.")), None)

    def refresh(self) -> None:
        if self.isVisible() and not self._has_tried:  # Once shown, so that the game lies on top.
            self._has_tried = True
            name, sources = self._window.profile, self._window.make_source
            screen = make_exercise(name, hands_free_lesson(name), sources, hands_free=True)
            self.frame.show_full_screen(screen, self.frame.close)
        super().refresh()
