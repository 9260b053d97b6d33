"""One run of a practice game, drawn on the full screen."""

from __future__ import annotations

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent

from calibration.tasks.scene import Point, Scene, Target
from neuromouse.decoding.decoder import Model
from neuromouse.eeg.sources.base import Source
from neuromouse.events import REST
from neuromouse.language.translation import tr
from neuromouse.settings import Settings
from neuromouse.training.practice import Lesson, PracticeOutcome
from neuromouse.training.practice.games import Game
from neuromouse.training.practice.stages import TEST, kind_and_labels
from neuromouse.training.practice.wording import practice_in_words
from neuromouse.training.wizard.headset import Headset
from neuromouse.training.wizard.job import EXPECTED_ERRORS, Job, explain
from neuromouse.training.wizard.wording import instruction
from neuromouse.ui.beacons import Beacon, EdgeBeacons
from neuromouse.ui.cue_screen import (
    draw_caption,
    draw_cross,
    draw_cursor,
    draw_progress,
    draw_words,
)
from neuromouse.ui.practice.exercise import Exercise
from neuromouse.ui.symbols import symbol_name
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import draw_sign, pen


def draw_scene(painter: QPainter, scene: Scene, room: QRectF) -> None:
    theme, field = colours(), QRectF(room)
    if scene.square:
        field.setWidth(min(room.width(), room.height()))
        field.setHeight(field.width())
        field.moveCenter(room.center())

    def place(point: Point) -> QPointF:
        return field.topLeft() + QPointF(point[0] * field.width(), point[1] * field.height())

    painter.setPen(pen(theme.line, 2))
    painter.setBrush(QColor(theme.surface))
    painter.drawRoundedRect(field, 10, 10)
    if scene.route:
        for colour, width in ((theme.accent, 30.0), (theme.tint, 26.0)):
            painter.setPen(pen(colour, width))
            painter.drawPolyline([place(point) for point in scene.route])
    for target in scene.targets:
        x, y, width, height = target.box
        _draw_target(painter, target, QRectF(place((x, y)), place((x + width, y + height))))
    painter.setPen(pen(theme.outline, 2))
    painter.drawPolyline([place(point) for point in scene.trail])
    if scene.cursor:
        draw_cursor(painter, place(scene.cursor), max(7.0, scene.cursor_size * field.height() / 2))


def _draw_target(painter: QPainter, target: Target, box: QRectF) -> None:
    """Each role differs in more than colour."""
    theme = colours()
    edge, fill, sign = {
        "goal": (theme.accent, theme.accent, ""),
        "other": (theme.outline, theme.window, ""),
        "touched": (theme.text, theme.tint, "info"),
        "selected": (theme.text, theme.accent, ""),
        "hit": (theme.good, theme.good, "good"),
        "missed": (theme.bad, theme.surface, "bad"),
    }[target.role]
    outline = pen(edge, 2 if target.role == "other" else 4)
    if target.role == "other":
        outline.setStyle(Qt.PenStyle.DashLine)
    painter.setPen(outline)
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(box, 6, 6)
    if sign:
        half = max(12.0, min(box.width(), box.height(), 56) / 2 - 4)
        middle = box.center()
        draw_sign(painter, QRectF(middle.x() - half, middle.y() - half, 2 * half, 2 * half), sign)


class GameScreen(Exercise):
    def __init__(
        self, name: str, lesson: Lesson, settings: Settings, source: Source, *, hands_free: bool
    ) -> None:
        kind, _ = kind_and_labels(lesson.start)
        flickers, self._needs_still_eyes = kind.flickers, not kind.has_trials
        title, words = tr(lesson.stage.title), tr(lesson.stage.instruction)
        if self._needs_still_eyes:
            words += " " + tr("Keep your eyes on the cross.")
        if hands_free:
            words += " " + tr("To leave early, just rest: six misses in a row end the game.")
        super().__init__(title, words, settings, flickers=flickers, hands_free=hands_free)
        self.game: Game | None = None
        self._name, self._lesson, self._flickers = name, lesson, flickers
        self._headset = Headset(source)
        self._beacons = EdgeBeacons(settings, self, self._headset.beacon_time)
        self._labels: list[str] = []
        self._keeping: Job[PracticeOutcome] | None = None
        self._drawn: object = None
        self._standing: list[Beacon] = []
        self._hits = self._judged = 0

    def begin(self) -> None:
        """The game itself waits for the headset, in `follow`."""

    def follow(self) -> bool:
        if self._keeping:
            return self._follow_keeping(self._keeping)
        if self._headset.failure:
            self._show_beacons(None)
            self.conclude(tr("The game could not go on"), self._headset.failure)
            return False
        game = self.game or self._start_game()
        if game is None:
            return False
        if game.finished:
            self._show_beacons(None)
            self._keeping = Job(lambda: game.keep(self._name, simulated=self._is_simulated))
            return True
        game.is_paused = self.hold_for_caregiver()
        if not game.is_paused and self._headset.is_lost:
            self.hold_for_signal()
        elif not game.is_paused:
            self.hold()
        self._show_beacons(None if self.panel.isVisible() else game)
        self._redraw(game)
        return not (self.panel.isVisible() or game.hold)

    def let_go(self) -> None:
        self._beacons.close()
        self._headset.close()
        if self.game and not self._keeping:  # What was played before a stop still counts.
            game = self.game
            self._keeping = Job(lambda: game.keep(self._name, simulated=self._is_simulated))
        if self._keeping:
            self._keeping.wait()

    def paintEvent(self, event: QPaintEvent) -> None:
        game, screen = self.game, QRectF(self.rect())
        if game is None or self.panel.isVisible():
            return
        scene = game.scene
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            count = tr("{trial} of {trials}. Hits: {hits}").format(**vars(scene))
            count = count if scene.trial else tr("Warming up")
            share = scene.trial / max(scene.trials, 1)
            draw_progress(painter, QRectF(self.margin_row()), share, count)
            if scene.cursor is None and not scene.targets and scene.prompt:
                draw_cross(painter, screen.center())
                draw_caption(painter, screen, self._caption(game), is_large=self.settings.by_ear)
                return
            edge = max((place.height() for place in self._beacons.places), default=0) + 20
            room = screen.adjusted(edge + 10, edge + 44, -edge - 10, -max(edge, 70))
            draw_scene(painter, scene, room)
            if self._flickers:  # Somewhere to look in order to stop.
                draw_cross(painter, screen.center())
            elif self._needs_still_eyes:
                draw_cross(painter, room.center())
            words = QRectF(0, edge, screen.width(), 44)
            draw_words(painter, words, self._caption(game), 24)

    @property
    def _is_simulated(self) -> bool:
        return not self._headset.source.is_live

    def _start_game(self) -> Game | None:
        if not self._headset.is_flowing:
            advice = tr("Check that it is on, charged and close by.")
            self.hold(tr("Waiting for the headset"), self._headset.problem or advice)
            return None
        try:
            self.game = Game(self._lesson, self._headset.source, gives_up=self.hands_free)
        except EXPECTED_ERRORS as error:
            self.conclude(tr("This game cannot be played"), explain(error))
            return None
        self._headset.run(self.game)
        return self.game

    def _follow_keeping(self, keeping: Job[PracticeOutcome]) -> bool:
        self.hold(tr("Working out the result"), tr("This takes a few seconds."))
        if keeping.result:
            self.conclude(*practice_in_words(keeping.result))
        elif keeping.is_done:
            self.conclude(tr("The result could not be kept"), keeping.problem)
        return False

    def _redraw(self, game: Game) -> None:
        before, self._drawn = (
            self._drawn,
            (game.scene, game.label, game.hold, self.panel.isVisible()),
        )
        if before != self._drawn:
            self.setAccessibleDescription(self._caption(game))
            self.update()
        if game.scene.hits > self._hits:
            self._hits = game.scene.hits
            self.play("chosen")
        if not self._flickers:
            self._voice_cue(game)

    def _voice_cue(self, game: Game) -> None:
        """Whoever sees the cursor needs no sound for each change of the way to push it."""
        scene = game.scene
        is_voiced = self.settings.by_ear or scene.cursor is None
        is_over = scene.prompt in ("hit", "miss")
        self.voice.follow(scene.trial, game.label if is_voiced and not is_over else None)
        if is_over and self._judged != scene.trial and self.settings.by_ear:
            self._judged = scene.trial
            self.voice.tell("tick", self._caption(game))

    def _show_beacons(self, game: Game | None) -> None:
        if not self._flickers:
            return
        labels: list[str] = []
        if game and isinstance(model := self._lesson.start, Model):
            labels = list(model.labels[1:] if self._lesson.stage.name == TEST else game.directions)
        ways = game.directions if game and self._lesson.stage.name != TEST else {}
        cued = game.label if game else None
        beacons = [
            Beacon(label, index, ways.get(label), is_cued=label == cued)
            for index, label in enumerate(labels)
        ]
        if beacons != self._standing:
            self._labels, self._standing = labels, beacons
            self._beacons.stand(beacons, len(beacons))

    def _caption(self, game: Game) -> str:
        if game.hold:
            return tr(game.hold)
        fixed = {
            "": "",
            "hit": tr("Hit!"),
            "miss": tr("Missed"),
            "reject": tr("Not this one: relax"),
            "stop": tr("Stop: look at the middle"),
            "explore": tr("Move the cursor all over the square"),
        }
        if game.scene.prompt in fixed:
            return fixed[game.scene.prompt]
        if game.label in self._labels:
            return tr("Look at the beacon with the {symbol}").format(
                symbol=symbol_name(self._labels.index(game.label))
            )
        if game.scene.prompt == "ready" or game.label is None:
            return tr("Get ready") if game.scene.prompt == "ready" else ""
        is_gaze = self._flickers and game.label == REST
        return tr("Look here, at the middle") if is_gaze else instruction(game.label)
