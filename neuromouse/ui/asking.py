"""The window from which a caregiver asks a yes-or-no question, or checks the answers."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QWidget

from neuromouse.events import Answer, Event, YesOrNo
from neuromouse.history.questions import CHECKS, checks_in_words, count_today, outcome_of
from neuromouse.language.translation import tr
from neuromouse.live.loop import Order
from neuromouse.live.prompts import answer_in_words
from neuromouse.storage.home import open_store
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import Notice, Tone, button, column, fit_to_screen, holder, label, row
from profiles.errors import StoreError

_CHECK: tuple[YesOrNo, ...] = ("yes", "no", "yes", "no")
_GIVE_UP_MS = 125_000  # an engine that gets no samples has no time either
_WIDTH_PX = 760


class AskWindow(QWidget):
    """`tell` gives an order to the running engine, whose events come back through `see`."""

    def __init__(
        self, profile: str, tell: Callable[[Order], object], is_running: Callable[[], bool]
    ) -> None:
        super().__init__()
        self.setWindowTitle(tr("NeuroMouse: ask a question"))
        self._tell, self._is_running = tell, is_running
        self._today: Counter[str] = Counter()
        with suppress(StoreError), open_store(timeout_s=0.5) as store:
            self._today = count_today(store.profile(profile))
        self._checks: list[YesOrNo] = []
        self._waiting = QTimer(self, singleShot=True, interval=_GIVE_UP_MS)
        self._waiting.timeout.connect(lambda: self._give_up("signal_lost"))
        self.guide, self.answer, self.sureness = label(role="heading"), label(), label()
        self.answer.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.answer.setStyleSheet(f"font-size: 84px; font-weight: bold; color: {colours().text}")
        self.today = Notice()
        again = tr(
            "If the answer matters, ask again the other way round: after “Are you in pain?”, ask "
            "“Are you free of pain?”. Act only if the two answers agree."
        )
        self._result = holder(column(self.answer, self.sureness, self.today, Notice(again)))
        self.listen = button("", self._toggle, "primary")
        self.check = button("", self._toggle_check)
        buttons = row(self.listen, self.check, None, button(tr("Close"), self.close))
        layout = column(self.guide, self._result, None, buttons)
        layout.setContentsMargins(24, 16, 24, 16)
        self.setLayout(layout)
        self._show_step()
        # The question is drawn over the lower part of the screen.
        top = self.screen().availableGeometry()
        self.move(QPoint(max(top.center().x() - _WIDTH_PX // 2, top.x()), top.y()))

    def see(self, event: Event) -> None:
        if not isinstance(event, Answer) or not self._waiting.isActive():
            return
        self._waiting.stop()
        self._today[outcome_of(event)] += 1
        self._checks = self._checks[1:]
        self.answer.setText(answer_in_words(event))
        self.sureness.setText(_sureness(event))
        self._show_step()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._waiting.isActive():
            self._give_up("stopped")
        super().closeEvent(event)

    @property
    def _known(self) -> YesOrNo | None:
        return next(iter(self._checks), None)

    def _toggle(self) -> None:
        if self._waiting.isActive():
            self._give_up("stopped")
            return
        known = self._known
        self._waiting.start()
        self._show_step()
        if self._is_running():
            self._tell(lambda engine: engine.ask(known))
        else:
            self._give_up("signal_lost")

    def _give_up(self, cause: str) -> None:
        self._tell(lambda engine: engine.stop_asking(cause))
        self.see(Answer(0.0, None, cause=cause, known=self._known))

    def _toggle_check(self) -> None:
        self._checks = [] if self._checks else random.sample(_CHECK, len(_CHECK))
        self.answer.clear()
        self._show_step()

    def _show_step(self) -> None:
        is_waiting = self._waiting.isActive()
        guide = tr("Ask aloud a question that yes or no answers. Then choose Listen.")
        if is_waiting:
            guide = tr(
                "Listening, for two minutes at most. Keep quiet and still. Stay with them: they "
                "cannot call for help meanwhile."
            )
        elif self._checks:
            guide = tr(
                "Check {number} of {count}. Ask something to which you know that their answer is "
                "{answer}. Then choose Listen."
            ).format(
                number=len(_CHECK) - len(self._checks) + 1,
                count=len(_CHECK),
                answer=tr("YES") if self._known == "yes" else tr("NO"),
            )
        self.guide.setText(guide)
        self.listen.setText(tr("Stop") if is_waiting else tr("Listen"))
        self.check.setText(tr("End the check") if self._checks else tr("Check with known answers"))
        self.check.setEnabled(not is_waiting)
        self.today.say(*_trust(self._today))
        for part in (self.answer, self.sureness):
            part.setVisible(bool(self.answer.text()))
        self._result.setVisible(not is_waiting)
        if layout := self.layout():
            layout.activate()
            fit_to_screen(self, _WIDTH_PX, layout.totalHeightForWidth(_WIDTH_PX))


def _sureness(answer: Answer) -> str:
    if answer.answer:
        return tr(
            "About {share:.0%} sure: the signal fits this {odds:.0f} times better than the other "
            "answer or none. Luck can give a silent person an answer, at worst once in 20."
        ).format(share=min(answer.odds / (1 + answer.odds), 0.99), odds=answer.odds)
    poor = tr("The signal was poor. Check the electrodes, and ask again.")
    causes = {
        "": tr("This does not mean no. They may be asleep or unsure, or the signal may be weak."),
        "stopped": tr("The question was stopped."),
        "changed": tr("The question was stopped, as a setting or the screen changed."),
        "bad_signal": poor,
        "muscle": poor,
        "signal_lost": tr("No signal came from the headset."),
    }
    return causes.get(answer.cause) or tr("NeuroMouse is paused. Resume it, and ask again.")


def _trust(today: Counter[str]) -> tuple[str, Tone]:
    right, wrong, unclear = (today[outcome] for outcome in CHECKS)
    if not right + wrong + unclear:
        return tr("Not checked today. Do the check before you rely on an answer."), "warning"
    result = tr("Today's check: {result}.").format(result=checks_in_words(today))
    if wrong:
        return f"{result} {tr('Do not rely on answers today.')}", "bad"
    if right < len(_CHECK) - 1:
        return f"{result} {tr('That is too few to tell it from guessing.')}", "warning"
    luck = tr("Guessing gets so many right once in {count} tries.").format(count=2**right)
    return f"{result} {luck}", "good"
