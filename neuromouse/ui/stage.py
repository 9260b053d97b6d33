"""The engine and its overlay on one window, for practice, the pointing test and the demo."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from neuromouse.decoding.decoder import Model
from neuromouse.desktop import sounds
from neuromouse.desktop.pointer import Pointer, VirtualPointer
from neuromouse.eeg.sources.base import Source
from neuromouse.eeg.sources.link import Clock
from neuromouse.live.loop import LiveLoop
from neuromouse.live.plan import Plan
from neuromouse.live.services import Sounds
from neuromouse.settings import Settings
from neuromouse.ui.overlay import Overlay
from neuromouse.ui.running import Running
from neuromouse.ui.surfaces import WidgetSurface


class Stage(QObject):
    """It learns and stores nothing. Coordinates are the widget's own pixels.

    Without `open_pointer` the pointer is only drawn, and nothing is really clicked.
    """

    event_seen = Signal(object)
    failed = Signal(str)

    def __init__(
        self,
        widget: QWidget,
        models: Mapping[str, Model],
        settings: Settings,
        source: Source,
        mode: str | None = None,
        *,
        awake: bool = True,
        open_pointer: Callable[[], Pointer] | None = None,
        clock: Clock | None = None,
    ) -> None:
        super().__init__(widget)
        self.running: Running | None = None
        self._widget, self._open_pointer, self._clock = widget, open_pointer, clock
        settings = replace(settings, mode=mode or settings.mode)
        self._plan = Plan(
            models, settings, source, awake=awake, learn=False, waits_for_headset=False
        )
        if "switch" in (settings.point_by, settings.click_by):
            key = QKeySequence("Return" if settings.switch_key == "enter" else settings.switch_key)
            switch = QShortcut(key, widget)
            switch.setAutoRepeat(False)
            switch.activated.connect(self._press_switch)

    def start(self) -> None:
        """Once the widget is shown at its full size."""
        surface = WidgetSurface(self._widget)
        drawn = VirtualPointer(self._widget.width() // 2, self._widget.height() // 2)
        open_pointer = self._open_pointer or (lambda: drawn)
        loop = LiveLoop(self._plan, surface.screens(), open_pointer, self._clock, surface.display())
        Sounds(loop, sounds.play)
        draws_pointer = self._open_pointer is None
        overlay = Overlay(surface, self._plan.settings, draws_pointer, loop.beacon_time)
        self.running = Running(loop, overlay)
        self.running.event_seen.connect(self.event_seen)
        self.running.ended.connect(self._on_end)
        self._widget.destroyed.connect(loop.stop)
        self.running.start()

    def stop(self) -> None:
        running, self.running = self.running, None
        if running is not None:
            running.stop()

    def show_change(self) -> None:
        """The widget shows something new, and so must a magnifier that is open."""
        if self.running is not None:
            self.running.overlay.draw()

    def _press_switch(self) -> None:
        if self.running is not None:
            self.running.loop.ask(lambda loop: loop.tell(lambda engine: engine.press_switch()))

    def _on_end(self, failure: Exception | None) -> None:
        self.running = None
        self.failed.emit(str(failure or "The recording has ended."))
