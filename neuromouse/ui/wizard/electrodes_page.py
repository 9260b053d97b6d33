"""Which electrode sits where."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from neuromouse.eeg.electrodes import UNUSED, canonical_name, list_names, name_inputs
from neuromouse.language.translation import tr
from neuromouse.methods.suitability import methods_for, ready_layouts
from neuromouse.storage.profile import active_models
from neuromouse.training.wizard.headset import is_movable
from neuromouse.training.wizard.wording import landmarks, method_name, place_on_head, what_it_serves
from neuromouse.ui.fields import Beside, Picker
from neuromouse.ui.widgets import Notice, column, holder, label, named, row, scrolling
from neuromouse.ui.wizard.head_map import HeadMap
from neuromouse.ui.wizard.setup_page import SetupFrame, SetupPage


class ElectrodeNames(QWidget):
    """A head map beside the list of inputs, whose names can be changed if `editable` or AUX."""

    changed = Signal()

    def __init__(self, names: Sequence[str], *, editable: bool, aux: Sequence[int] = ()) -> None:
        super().__init__()
        self._map = HeadMap(tr("Where the electrodes sit on the head"))
        self._edits = [QLineEdit(name, maxLength=16) for name in names]
        self._places = [label(role="small") for _ in names]
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        for index, edit in enumerate(self._edits):
            title = tr("Input {number}").format(number=index + 1)
            if index in aux:
                title = f"{title} (AUX)"
            edit.setFixedWidth(84)
            edit.setProperty("role", "compact")
            edit.textEdited.connect(self._show)
            grid.addWidget(label(title, wrap=False), index, 0)
            is_open = editable or index in aux
            name = named(edit, title) if is_open else label(names[index], "strong")
            grid.addWidget(name, index, 1)
            grid.addWidget(self._places[index], index, 2)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(len(names), 1)
        self._layouts = Picker(tr("Ready layout"))
        self._ready = ready_layouts(len(names))
        self._layouts.offer([*((title, title) for title in self._ready), (tr("My own"), "")])
        self._layouts.activated.connect(self._take_layout)
        chooser = row(label(tr("Layout"), "strong", wrap=False), self._layouts)
        chooser.setStretch(1, 1)
        inputs = scrolling(holder(grid))
        inputs.setMinimumHeight(180)
        listing = holder(column(*([chooser] if editable else []), inputs, spacing=8))
        self.setLayout(column(Beside(listing, self._map)))
        self._show()

    @property
    def names(self) -> tuple[str, ...]:
        """`-` for an input that is not used."""
        typed = (edit.text().replace(",", " ").strip() for edit in self._edits)
        return tuple(canonical_name(text) if text not in ("", UNUSED) else UNUSED for text in typed)

    def _take_layout(self) -> None:
        if layout := self._ready.get(self._layouts.currentData()):
            for edit, name in zip(self._edits, layout, strict=True):
                edit.setText(name)
            self._show()

    def _show(self) -> None:
        names = self.names
        for place, name in zip(self._places, names, strict=True):
            place.setText(tr("not used") if name == UNUSED else place_on_head(name))
        self._layouts.choose(next((t for t, layout in self._ready.items() if layout == names), ""))
        self._map.show_electrodes(names)
        self.changed.emit()


class ElectrodesPage(SetupPage):
    step = "headset"

    def __init__(self, wizard: SetupFrame) -> None:
        super().__init__(wizard)
        self.title = tr("Put on the headset")
        self._is_editable = is_movable(self.setup.spec)
        self._calibrated = active_models(self.setup.name)
        source = self.setup.headset.source if self.setup.headset else None
        aux = source.aux_inputs if source else ()
        self._at_first = source.inputs if source and aux else self.setup.inputs
        self._names = ElectrodeNames(self._at_first, editable=self._is_editable, aux=aux)
        self._serves = Notice()
        movable = tr(
            "Electrodes are the sensors that touch the scalp. Put the one from each input at the "
            "place shown, or change a name if it sits elsewhere. Ear clips go on the ear lobes."
        )
        fixed = tr(
            "Electrodes are the sensors that touch the scalp. On this headset their places are "
            "fixed. Put it on as its maker shows, and part the hair under each one."
        )
        self._landmarks = label(role="small")
        extra = tr("If an extra electrode is in the AUX socket, type its place: Oz for beacons.")
        about = label(f"{movable if self._is_editable else fixed} {extra if aux else ''}".strip())
        self.fill(about, self._names, self._landmarks, self._serves)
        self._names.changed.connect(self._judge)
        self._judge()

    def advance(self) -> None:
        names = self._names.names
        name_inputs(names, len(names), tr("The headset"))
        if names != self._at_first:
            self.setup.name_electrodes(names)
        super().advance()

    def is_ready(self) -> bool:
        return methods_for(self._names.names)[self.setup.method] != "no"

    def _judge(self) -> None:
        names, method = self._names.names, self.setup.method
        self._landmarks.setText(landmarks(names))
        fits = methods_for(names)
        text = what_it_serves(fits)
        if fits[method] == "no":
            advice = tr("Choose another layout, or go back and choose another method.")
            advice = advice if self._is_editable else tr("Go back and choose another method.")
            self._serves.say(f"{text} {advice}", "bad")
            return
        for other, model in self._calibrated.items():
            lacking = [name for name in model.channels if name not in names]
            if lacking and (other != method or self.setup.from_file):
                warning = tr("The calibration “{method}” needs {names}, and will not work without.")
                warning = warning.format(method=method_name(other), names=list_names(lacking))
                self._serves.say(warning, "warning")
                return
        self._serves.say(text, "good" if fits[method] == "yes" else "warning")
