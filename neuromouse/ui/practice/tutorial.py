"""The tutorial: the real engine and overlay, on a page where no click or key can do harm.

The engine's screen is the page alone, so nothing that it draws can reach the instruction above.
"""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from neuromouse.decoding.decoder import Model
from neuromouse.eeg.sources.base import Source
from neuromouse.eeg.sources.link import Clock
from neuromouse.events import REST, Alarm, Connected, Event, Offer, Prompt, RegionOffer, State
from neuromouse.language.translation import tr
from neuromouse.live.loop import LiveLoop
from neuromouse.settings import Settings
from neuromouse.simulation.answers import Goal, answer_regions
from neuromouse.training.practice.tutorial import Course
from neuromouse.training.practice.tutorial_steps import Pupil, Step, steps_for
from neuromouse.training.wizard.job import EXPECTED_ERRORS, explain
from neuromouse.training.wizard.wording import duration, instruction
from neuromouse.ui.overlay.words import entry_name, key_name
from neuromouse.ui.practice.exercise import Exercise
from neuromouse.ui.practice.tutorial_page import TutorialPage
from neuromouse.ui.screens import as_rect
from neuromouse.ui.stage import Stage
from neuromouse.ui.widgets import button, column, label, row

SPOKEN_PER_S = 12.0  # characters
_SPARE_PX = 20  # for the strip's margins and border


class Tutorial(Exercise):
    def __init__(
        self,
        name: str,
        models: Mapping[str, Model],
        settings: Settings,
        source: Source,
        *,
        hands_free: bool,
        clock: Clock | None = None,
    ) -> None:
        self._pupil = pupil = Pupil.of(models, settings)
        self.steps = steps_for(pupil, is_alone=hands_free)
        titles = ". ".join(dict.fromkeys(step.title for step in self.steps))
        words = tr(
            "The steps: {titles}. Nothing is really clicked or typed, and the top of the screen "
            "always says what to do."
        ).format(titles=titles)
        real = tr("A call for help still rings the alarm.")
        if not hands_free:
            real = tr("Stay with them. One step asks for a practice call: any other call is real.")
        super().__init__(
            tr("Learn to use it"),
            f"{words} {real}",
            settings,
            flickers=pupil.looks,
            hands_free=hands_free,
        )
        self.course: Course | None = None
        self._name, self._source = name, source
        self.page = TutorialPage()
        self.stage = Stage(self.page, models, settings, source, awake=False, clock=clock)
        self.stage.event_seen.connect(self._see)
        self.stage.failed.connect(self._fail)
        self._lay_out()
        self._state = ""
        self._wanted: object = None
        self._number: int | None = None
        """Of the step that is shown."""
        self._is_held = self._is_prepared = False
        self._waited_s = self._followed_at_s = self._spoken_at_s = 0.0

    def begin(self) -> None:
        self._make_room_for_instructions()
        self.course = self.page.course = Course(self.steps, as_rect(self.page.rect()))
        self._followed_at_s = time.monotonic()
        self.stage.start()

    def follow(self) -> bool:
        assert self.course is not None
        is_held, now_s = self.hold_for_caregiver(), time.monotonic()
        if not is_held:
            self.hold()
        self._hold_engine(is_held or now_s < self._spoken_at_s)
        step = self.course.step
        if step and self._state and not (self._is_held or self._is_prepared):
            self._prepare(step)
        is_moving = not is_held and (self._is_held or self._state in ("awake", "asleep"))
        self._waited_s += (now_s - self._followed_at_s) * is_moving
        self._followed_at_s = now_s
        if step and self._waited_s > step.patience_s:
            self._end_step("timeout")
        return is_moving

    def let_go(self) -> None:
        if self.course and not self.conclusion:
            self._finish(self.course)

    def _lay_out(self) -> None:
        self.step_title, self.how = label(role="heading", wrap=False), label(role="speech")
        self.hint = label(role="strong", wrap=False)
        self.hint.setMinimumWidth(1)
        self.how.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.skip_button = button(tr("Skip this step"), lambda: self._end_step("skipped"))
        self.skip_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # A switch may send Space.
        heading = row(self.step_title, self.hint, spacing=24)
        heading.setStretch(1, 1)
        words = column(heading, self.how, spacing=2)
        words.setStretch(1, 1)
        line = row(words, self.skip_button, self.pause_button)
        line.setStretch(0, 1)
        line.setContentsMargins(20, 6, 12, 6)
        for each in (self.skip_button, self.pause_button):
            policy = each.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            each.setSizePolicy(policy)
        self.skip_button.hide()
        self.strip = QFrame()
        self.strip.setProperty("role", "card")
        self.strip.setLayout(line)
        self._column = column(self.strip, self.page, spacing=0)
        self._column.setStretch(1, 1)
        self.setLayout(self._column)
        self.strip.hide()

    def _make_room_for_instructions(self) -> None:
        """Once, for the longest, since the page must keep its size while the engine runs."""
        self.step_title.setText(tr("Connecting…"))
        self.strip.show()
        self._column.activate()
        heights = []
        for step in self.steps:
            self.how.setText(self._instruction(step, has_called=step.name == "sleep"))
            heights.append(self.how.heightForWidth(self.how.width()))
        self.how.clear()
        self.strip.setFixedHeight(self.step_title.sizeHint().height() + max(heights) + _SPARE_PX)
        self._column.activate()

    def _see(self, event: Event) -> None:
        course = self.course
        if course is None or self.conclusion:
            return
        if isinstance(event, Alarm) and event.reason == "call" and self._source.is_live:
            # This screen must not hide the window that answers it.
            self._finish(course, tr("They are calling for help"))
            self.close()
            return
        if isinstance(event, State):
            self._state = event.state
        shown = (course.typed, course.scrolled)
        course.see(event)
        if isinstance(event, Connected) or self._number not in (None, len(course.outcomes)):
            self._show_step(course)
        elif course.step is None:
            self._finish(course)
        elif shown != (course.typed, course.scrolled):
            self._redraw()
        if event is course.offer and not self.conclusion:
            self._guide(course)

    def _end_step(self, outcome: str) -> None:
        if self.course and self.course.step and not self.conclusion:
            self.course.end_step(outcome)
            self._show_step(self.course)

    def _show_step(self, course: Course) -> None:
        if (step := course.step) is None:
            return self._finish(course)
        self._number, self._waited_s, self._is_prepared = len(course.outcomes), 0.0, False
        self.step_title.setText(
            tr("Step {number} of {count}: {title}").format(
                number=self._number + 1, count=len(self.steps), title=step.title
            )
        )
        self.how.setText(self._instruction(step, course.has_called))
        self.skip_button.show()
        self._ask(lambda loop: loop.rehearse_call(False))
        if self.settings.by_ear:  # The turns wait until it has been heard.
            words = f"{step.title}. {self.how.text()}"
            self._spoken_at_s = time.monotonic() + len(words) / SPOKEN_PER_S
            self._hold_engine(True)
            self._ask(lambda loop: loop.publish([Prompt(0.0, "ask", words)]))
        self._redraw()

    def _prepare(self, step: Step) -> None:
        assert self.course is not None
        self._is_prepared, sleeps = True, self._pupil.rung == "question"
        self._ask(lambda loop: loop.rehearse_call(step.name == "call"))
        self._ask(lambda loop: loop.tell(lambda engine: Course.prepare(step, engine, sleeps)))
        self._guide(self.course)

    def _instruction(self, step: Step, has_called: bool) -> str:
        return f"{_after_the_call()} {step.how}" if has_called else step.how

    def _guide(self, course: Course) -> None:
        goal = course.goal if self._is_prepared else None
        before, self._wanted = self._wanted, (goal, course.typed)  # A letter can come twice.
        if self._wanted != before and (user := getattr(self._source, "user", None)):
            user.want(goal)
        self.hint.setText(self._hint(course.offer, goal) if goal else "")

    def _hint(self, offer: Offer | None, goal: Goal) -> str:
        """What to do this very moment, where the offer does not say so itself."""
        if not isinstance(offer, RegionOffer) or offer.asked or offer.kind == "wake":
            return ""
        answer = next(iter(answer_regions(offer, goal)))
        cards = [choice for choice in offer.choices if choice.label == answer]
        if answer == REST:
            return ""
        if self._pupil.method == "switch":
            return tr("Press the switch now")
        if not self._pupil.looks:
            return instruction(answer)
        if not cards:
            return tr("Look at the beacon in the part that holds it")
        card = cards[0] if len(cards) == 1 else next((c for c in cards if c.name == goal), None)
        if card is None:
            return ""
        name = card.text or (key_name if offer.typing else entry_name)(card.name)
        if len(cards) > 1:
            return tr("Look at the beacon in the colour of “{entry}”").format(entry=name)
        return tr("Look at the beacon marked “{entry}”").format(entry=name)

    def _hold_engine(self, is_held: bool) -> None:
        if is_held != self._is_held:
            self._is_held, self._is_prepared = is_held, False
            self._ask(lambda loop: loop.rehearse_call(False))  # A call in a pause is real.
            self._ask(lambda loop: loop.hold("caregiver") if is_held else loop.let_go("caregiver"))

    def _ask(self, request: Callable[[LiveLoop], object]) -> None:
        if self.stage.running is not None:
            self.stage.running.loop.ask(request)

    def _redraw(self) -> None:
        self.page.update()
        self.stage.show_change()

    def _fail(self, reason: str) -> None:
        self.conclude(tr("The tutorial could not go on"), reason)

    def _finish(self, course: Course, heading: str = "") -> None:
        self.stage.stop()
        self.page.course = None
        self.strip.hide()
        done, message = _result_of(course)
        try:
            is_simulated = self._pupil.method != "switch" and not self._source.is_live
            course.keep(self._name, self._pupil.method, simulated=is_simulated)
        except EXPECTED_ERRORS as error:
            message += "\n\n" + explain(error)
        self.conclude(heading or done, message)


def _after_the_call() -> str:
    return tr("That was a practice call, and nobody was called. Any call from now on is real.")


def _result_of(course: Course) -> tuple[str, str]:
    """A heading and a message."""
    if not course.outcomes:
        return tr("The tutorial was stopped"), tr("It can be started again.")
    lines, count = [], course.outcomes.count("hit")
    if times_s := [trial.time_s for trial in course.clicks if trial.outcome == "hit"]:
        click = tr("A click took about {time}. It works just the same in any program.")
        lines.append(click.format(time=duration(statistics.median(times_s))))
    if course.has_called:
        lines.append(_after_the_call())
    outcomes = dict(enumerate(course.outcomes))
    left = [step.title for n, step in enumerate(course.steps) if outcomes.get(n) != "hit"]
    if left:
        lines.append(tr("Still to learn: {steps}.").format(steps="; ".join(dict.fromkeys(left))))
    if course.outcomes.count("wrong") + course.outcomes.count("timeout") > count:
        lines.append(tr("Check the contact and try again. If it is no better, calibrate again."))
    heading = tr("{done} of {count} steps done").format(done=count, count=len(course.steps))
    return heading, " ".join(lines)
