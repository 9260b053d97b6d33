"""Shows each electrode's contact as it is now, and what to do about it."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from neuromouse.app.translation import tr
from neuromouse.app.wizard.headset import Headset
from neuromouse.app.wizard.wording import contact_advice
from neuromouse.ui.fields import Beside
from neuromouse.ui.widgets import Notice, column
from neuromouse.ui.wizard.head_map import HeadMap
from neuromouse.ui.wizard.traces import Traces


class ContactView(QWidget):
    def __init__(self, headset: Headset, wanted: Sequence[str] = ()) -> None:
        """It judges the `wanted` electrodes, or else all."""
        super().__init__()
        self.qualities: dict[str, str] = {}
        self._headset, self._wanted = headset, wanted
        self._names: list[str] = []
        self._map = HeadMap(tr("Contact of each electrode on the head"))
        self._traces = Traces()
        self._advice = Notice()
        self._anyway = QCheckBox(tr("Carry on without the electrodes that are not good"))
        pictures = Beside(self._traces, self._map)
        layout = column(pictures, self._advice, self._anyway)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self._anyway.hide()

    @property
    def good(self) -> tuple[str, ...]:
        return tuple(name for name, quality in self.qualities.items() if quality == "good")

    @property
    def is_ready(self) -> bool:
        are_all_good = len(self.good) == len(self.qualities)
        return bool(self.good) and (are_all_good or self._anyway.isChecked())

    def refresh(self) -> None:
        headset, source = self._headset, self._headset.source
        names = [name for name in source.channels if name in (self._wanted or source.channels)]
        if names != self._names:
            self._names = names
            self._map.show_electrodes(names)
        contact = {name: one for name, one in headset.contact.items() if name in names}
        self.qualities = {name: one.quality for name, one in contact.items()}
        signals = zip(source.channels, headset.recent_uv, strict=False)
        shown = {name: signal_uv for name, signal_uv in signals if name in names}
        self._traces.show_signals(shown, source.rate_hz, self.qualities)
        self._map.show_contact(self.qualities)
        self._anyway.setVisible(0 < len(self.good) < len(contact))
        if headset.is_lost:
            silent = tr("The headset sends nothing. Check that it is on, charged and close by.")
            again = tr("NeuroMouse keeps trying.")
            self._advice.say(f"{headset.problem or silent} {again}", "bad")
        elif not contact:
            self._advice.say(
                tr("Waiting for the signal. Ask them to relax their jaw and forehead.")
            )
        elif len(self.good) == len(contact):
            self._advice.say(tr("Every electrode has good contact."), "good")
        else:
            self._advice.say(contact_advice(contact), "warning")
