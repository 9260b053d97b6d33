"""Fitting, and what came of it."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QGridLayout, QWidget

from neuromouse.decoding.decoder import Outcome
from neuromouse.language.translation import tr
from neuromouse.methods.calibrating import calibrate
from neuromouse.methods.registry import kind_named
from neuromouse.storage.profile import read_settings
from neuromouse.training.wizard.job import Job
from neuromouse.training.wizard.reading import notes_on_reading
from neuromouse.training.wizard.saving import keep_earlier
from neuromouse.training.wizard.setup import fit_as_kept
from neuromouse.training.wizard.verdict import cost_of_contrast, put_in_words, recognised_shares
from neuromouse.training.wizard.wording import label_name
from neuromouse.ui.fields import Beside, bullets, figure_card, progress_bar
from neuromouse.ui.symbols import symbol_name
from neuromouse.ui.widgets import Notice, button, card, holder, label, row
from neuromouse.ui.wizard.head_map import HeadMap
from neuromouse.ui.wizard.setup_page import SetupFrame, SetupPage

_FULL_R2 = 0.3
"""Maps share one scale, which never stretches so far that noise looks like a finding."""
_MOST_MAPS = 5


class FittingPage(SetupPage):
    step = "result"
    is_passing = True

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Learning from the recording")
        self._share = 0.0
        self._bar = progress_bar(self.title)
        self._status = label(tr("This takes a few seconds. They can rest now."))
        self.fill(self._status, self._bar, None)
        self._job: Job[tuple[Outcome, list[str]]] | None = None
        self._fit()

    def refresh(self) -> None:
        self._bar.setValue(round(1000 * self._share))
        if (job := self._job) and job.is_done:
            self._job, self.next_text = None, tr("Try again")
            self._status.setText(tr("This did not work. Any earlier calibration is still in use."))
            self.frame.problem.say(job.problem, "bad")
            if job.result:
                self.setup.take(*job.result)
                self.frame.go_back() if self.setup.attempts else self.frame.go_on()

    def is_ready(self) -> bool:
        return self._job is None

    def advance(self) -> None:
        self._fit()

    def _fit(self) -> None:
        recordings, decoder, from_file = (
            self.setup.recordings,
            self.setup.decoder,
            self.setup.from_file,
        )

        def fit() -> tuple[Outcome, list[str]]:
            if from_file:
                return calibrate(recordings, self._note_progress), []
            outcome = fit_as_kept(recordings, self._note_progress, decoder)
            return outcome, notes_on_reading(outcome, recordings)

        self._job = Job(fit)

    def _note_progress(self, share: float) -> None:
        self._share = share


class MapsPage(SetupPage):
    step = "result"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        assert self.setup.saved is not None
        outcome = self.setup.saved.outcome
        self.title = tr("What each movement showed")
        screening, labels = outcome.details["screening"], outcome.model.labels[1 : _MOST_MAPS + 1]
        r2 = {name: np.abs(screening["r2"][f"{name} vs rest"]) for name in labels}
        scale = max(_FULL_R2, *(values.max() for values in r2.values()))
        cards = []
        for name, values in r2.items():
            electrode, band = np.unravel_index(values.argmax(), values.shape)
            best = tr("Clearest at {electrode}, {hz:.0f} Hz: r² {r2:.2f}").format(
                electrode=screening["channels"][electrode],
                hz=screening["frequencies_hz"][band],
                r2=values.max(),
            )
            head = HeadMap(f"{label_name(name)}. {best}", 140)
            head.setFixedHeight(190)
            head.show_values(dict(zip(screening["channels"], values[:, band] / scale, strict=True)))
            why_not = _why_not_usable(outcome, name)
            use = Notice(why_not, "warning") if why_not else Notice(tr("Usable"), "good")
            cards.append(
                card(label(label_name(name), "heading"), head, label(best, "small"), None, use)
            )
        about = tr(
            "Each head is seen from above, nose upward. The larger a spot, the more the brain's "
            "rhythm there changed from rest. Each hand shows on the opposite side of the head. "
            "r² measures the change: 0 is none, and in a recording of this length luck alone "
            "gives up to {luck:.2f}. One spot does not decide: a movement is usable once all "
            "the places together tell single tries of it from rest and from the other movements."
        ).format(luck=screening["r2_by_luck"])
        self.fill(label(about), Beside(*cards), None)


class VerdictPage(SetupPage):
    step = "result"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        assert self.setup.saved is not None
        self._saved = saved = self.setup.saved
        verdict = put_in_words(saved.outcome, self.setup.settings, self._name_of)
        self.title, summary = verdict.title, verdict.summary
        has_earlier = saved.earlier_id is not None
        if has_earlier and not saved.is_active:
            summary += " " + tr("The earlier calibration stays in use.")
        if self.setup.is_demonstration:
            summary += " " + tr("These figures are from the simulated person.")
        self._summary = Notice(summary, verdict.tone)
        self._undo = button(tr("Keep the earlier one instead"), self._keep_earlier)
        advice = [*saved.notes, *self.setup.notes, *verdict.advice]
        if not self.setup.from_file:
            advice += cost_of_contrast(saved.outcome, read_settings(self.setup.name))
        shares = _shares(recognised_shares(saved.outcome, self._name_of))
        lower = [card(label(tr("Recognised"), "strong"), shares, None)]
        if advice:
            heading = tr("Good to know") if verdict.tone == "good" else tr("What to try")
            lower.append(card(label(heading, "strong"), bullets(advice, role="small"), None))
        self.fill(
            self._summary,
            Beside(*(figure_card(*figure) for figure in verdict.figures)),
            Beside(*lower, shares=(2, 3)[: len(lower)]),
            row(button(tr("Calibrate again"), wizard.calibrate_again), self._undo, None),
            None,
        )
        self._undo.setVisible(has_earlier and saved.is_active)

    def _name_of(self, label: str) -> str:
        """A beacon goes by the symbol that it wore, or else by a number. A file's are unknown."""
        model = self._saved.outcome.model
        kind, beacons = kind_named(model.kind), model.labels[1:]
        if self.setup.from_file or not kind.flickers or label not in beacons:
            return label_name(label)
        if kind.is_time_locked:
            return tr("Beacon {number}").format(number=beacons.index(label) + 1)
        symbol = symbol_name(beacons.index(label))
        return tr("{symbol} beacon").format(symbol=symbol.capitalize())

    def _keep_earlier(self) -> None:
        def undo() -> None:
            keep_earlier(self.setup.name, self._saved)
            self._undo.hide()
            self._summary.say(tr("The earlier calibration is in use again. This one is kept too."))

        self.frame.attempt(undo)


def _why_not_usable(outcome: Outcome, name: str) -> str:
    """Nothing, for a command that is usable."""
    if outcome.verdict == "muscle":
        return tr("Not yet: this may be muscle")
    if not outcome.fit_for_desktop:
        return tr("Not yet: single tries are too unclear")
    model = outcome.model
    if name in model.commands:
        return ""
    taken_for = dict(zip(model.labels, model.confusion[model.labels.index(name)], strict=True))
    rival = max((model.labels[0], *model.commands), key=taken_for.__getitem__)
    return tr("Not yet: too like “{other}”").format(other=label_name(rival))


def _shares(shares: dict[str, float]) -> QWidget:
    grid = QGridLayout()
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setVerticalSpacing(2)
    for line, (name, share) in enumerate(shares.items()):
        bar = progress_bar(name)
        bar.setValue(round(1000 * share))
        grid.addWidget(label(name, "small", wrap=False), line, 0)
        grid.addWidget(bar, line, 1)
        grid.addWidget(label(f"{share:.0%}", "small", wrap=False), line, 2)
    return holder(grid)
