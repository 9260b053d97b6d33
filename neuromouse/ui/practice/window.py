"""The practice window that the tray opens, in which an exercise is chosen."""

from __future__ import annotations

import time
from dataclasses import replace

from PySide6.QtWidgets import QSizePolicy, QWidget

from neuromouse.eeg.electrodes import split_names
from neuromouse.eeg.sources.base import Source
from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.live.plan import NoHeadset
from neuromouse.live.sources import make_source
from neuromouse.methods.registry import pointing_method
from neuromouse.settings import Settings
from neuromouse.storage.profile import (
    active_models,
    read_settings,
    require_flicker_allowed,
    worn_electrodes,
)
from neuromouse.training.practice import Lesson, fresh_starts, ladder
from neuromouse.training.practice.diary import seconds_on
from neuromouse.training.practice.games import (
    calibrations_to_practise,
    hands_free_lesson,
    lesson_for,
)
from neuromouse.training.practice.schedule import DAILY_S
from neuromouse.training.practice.stages import kind_and_labels
from neuromouse.training.practice.tutorial_steps import Pupil
from neuromouse.training.practice.wording import (
    calibration_in_words,
    desktop_in_words,
    passed_over,
    stage_in_words,
    today_in_words,
    totals_in_words,
    tutorial_in_words,
)
from neuromouse.training.wizard.headset import SourceMaker, lacking_from
from neuromouse.ui.fields import Beside, Picker, progress_bar
from neuromouse.ui.frame import Frame, Page
from neuromouse.ui.practice import exercise
from neuromouse.ui.practice.curve import LearningCurve
from neuromouse.ui.practice.exercise import Exercise
from neuromouse.ui.practice.game_screen import GameScreen
from neuromouse.ui.practice.tutorial import Tutorial
from neuromouse.ui.widgets import Notice, button, card, column, label, row
from profiles.records import Calibration

_IDLE_S = 180.0


def make_exercise(
    name: str, lesson: Lesson | None, make_source: SourceMaker, *, hands_free: bool = False
) -> Exercise:
    """The lesson's game, or without one the tutorial."""
    settings, models = read_settings(name), active_models(name)
    if lesson:
        if layout := _other_layout(lesson, settings):
            options = settings.source_options | {"electrodes": ",".join(layout)}
            settings = replace(settings, source_options=options)
        source = _headset_of(
            settings, make_source, lesson.calibration.method if lesson.calibration else ""
        )
        return GameScreen(name, lesson, settings, source, hands_free=hands_free)
    method = pointing_method(settings, models)
    if method is None:
        raise NeuroMouseError(
            tr("The tutorial needs a calibration that works: play the games first.")
        )
    source = NoHeadset() if method == "switch" else _headset_of(settings, make_source, method)
    return Tutorial(name, models, settings, source, hands_free=hands_free)


def _other_layout(lesson: Lesson, settings: Settings) -> tuple[str, ...]:
    """That of their screening, where the pointer's layout cannot serve this lesson."""
    start, worn = lesson.start, worn_electrodes(settings)
    if isinstance(start, str):
        is_served = kind_and_labels(start)[0].fit_of(worn) == "yes"
    else:
        is_served = not lacking_from(start, settings)
    layout = split_names(settings.practice_electrodes)
    can_serve = isinstance(start, str) or set(start.channels) <= set(layout)
    return tuple(layout) if can_serve and not is_served and len(layout) == len(worn) else ()


def _headset_of(settings: Settings, make_source: SourceMaker, method: str) -> Source:
    if not settings.source:
        raise NeuroMouseError(tr("No headset has been chosen yet: choose “Set up” in the tray."))
    require_flicker_allowed(settings, method)
    return make_source(settings.source, settings.source_options)


class PracticeChoices(QWidget):
    def __init__(self, frame: Frame, name: str, make_source: SourceMaker) -> None:
        super().__init__()
        self._frame, self._name, self._make_source = frame, name, make_source
        self._starts, self.stages = Picker(tr("Practise with")), Picker(tr("Game"))
        self._result, self._moving, self._curve = Notice(), Notice(), LearningCurve()
        self._today, self._plan = label(role="heading"), label(role="small")
        self._done = progress_bar(tr("Today's practice"))
        self._score, self._standing = label(), label(role="small")
        self._tutorial_words = label(role="small")
        self.tutorial = button(tr("Start the tutorial"), lambda: self._play(None), "primary")
        self.play = button(
            tr("Play the game"), lambda: self._play(self._chosen_lesson()), "primary"
        )
        game = row(self.stages, self.play, spacing=8)
        game.setStretch(0, 1)
        today = card(self._today, self._done, self._plan, None, self._score, game, spacing=6)
        start = row(label(tr("Practise with"), "small", wrap=False), self._starts, spacing=8)
        start.setStretch(1, 1)
        key = label(tr("Blue: the chosen game. Grey: each day's mean of all games."), "small")
        progress = card(start, self._curve, key, self._standing, spacing=6)
        tutorial = row(self._tutorial_words, self.tutorial)
        tutorial.setStretch(0, 1)
        self.setLayout(
            column(self._result, self._moving, card(tutorial), Beside(today, progress), spacing=8)
        )
        self._starts.activated.connect(self._list_stages)
        self.stages.activated.connect(self._show_stage)
        self._result.say(passed_over(self._list_starts()))

    def _list_starts(self) -> list[Calibration]:
        calibrations = calibrations_to_practise(self._name)
        starts: list[tuple[str, int | str]] = [
            (calibration_in_words(c), c.id) for c in calibrations
        ]
        afresh = tr("Start afresh: {title}")
        starts += [(afresh.format(title=tr(s.title)), kind) for kind, s in fresh_starts().items()]
        self._starts.offer(starts)
        self._list_stages()
        settings, models = read_settings(self._name), active_models(self._name)
        method = pointing_method(settings, models)
        self.tutorial.setEnabled(method is not None)
        self.play.setEnabled(bool(settings.source))
        self._tutorial_words.setText(
            tutorial_in_words(Pupil.of(models, settings))
            if method
            else tr("The tutorial opens once the test for the desktop is passed.")
        )
        return calibrations

    def _list_stages(self) -> None:
        self._lesson = lesson = lesson_for(self._name, self._starts.currentData())
        schedule, marked = lesson.schedule, tr("{title} (next up)")
        titles = {stage.name: tr(stage.title) for stage in ladder(lesson.start)}
        titles[lesson.stage.name] = marked.format(title=titles[lesson.stage.name])
        self.stages.offer([(title, name) for name, title in titles.items()], lesson.stage.name)
        self._show_stage()
        self._standing.setText(f"{totals_in_words(schedule.diary)} {desktop_in_words(lesson)}")

        has_plan = kind_and_labels(lesson.start)[0].is_learnt and bool(schedule.games)
        plan = (
            today_in_words(schedule) if has_plan else [tr("This method needs no daily practice.")]
        )
        settings = read_settings(self._name)
        if layout := _other_layout(lesson, settings):
            move = tr(
                "First move the electrodes to {names}, in the order of the headset's inputs. Move "
                "them back afterwards, or the pointer will not work."
            )
            self._moving.say(move.format(names=", ".join(layout)), "warning")
        else:
            self._moving.say("")
        if not settings.source:
            has_plan, plan = False, [tr("The games need a headset.")]
        self._today.setText(tr("Today's ten minutes") if has_plan else tr("Games"))
        self._plan.setText("\n".join(plan))
        self._done.setVisible(has_plan)
        share = seconds_on(schedule.today, schedule.diary) / DAILY_S
        self._done.setValue(round(1000 * share) if schedule.rest_of_today() else 1000)

    def _show_stage(self) -> None:
        stage, diary = self._chosen_lesson().stage, self._lesson.schedule.diary
        self._curve.show_runs(diary, stage.name)
        self._score.setText(stage_in_words(stage, diary))

    def _chosen_lesson(self) -> Lesson:
        stages = {stage.name: stage for stage in ladder(self._lesson.start)}
        return replace(self._lesson, stage=stages[self.stages.currentData()])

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
        chosen, offered = self._starts.currentData(), self._starts.itemData(0)
        calibrations = self._list_starts()
        # A first game or a passed test makes a new calibration, which is then at the top.
        if calibrations and calibrations[0].id == offered and isinstance(chosen, int):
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
        self.fill(self.choices, label(idle, "small"))
        self.choices.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)


class HandsFreePage(_WaitingPage):
    def __init__(self, window: PracticeWindow) -> None:
        super().__init__(window, exercise.READING_S)
        self._window, self._has_tried = window, False
        self.fill(label(tr("This window closes by itself.")), None)

    def refresh(self) -> None:
        if self.isVisible() and not self._has_tried:  # Once shown, so that the game lies on top.
            self._has_tried = True
            name, sources = self._window.profile, self._window.make_source
            lesson = hands_free_lesson(name)
            if lesson and _other_layout(lesson, read_settings(name)):
                lesson = None  # Nobody is there to move the electrodes.
            screen = make_exercise(name, lesson, sources, hands_free=True)
            self.frame.show_full_screen(screen, self.frame.close)
        super().refresh()
