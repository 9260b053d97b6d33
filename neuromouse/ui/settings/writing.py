"""The caregiver's side of writing: the language, saved phrases, shortcuts and learnt words."""

from __future__ import annotations

from PySide6.QtCore import QLocale, Signal
from PySide6.QtWidgets import QCheckBox, QListWidget, QPlainTextEdit, QWidget

from neuromouse.control.shortcuts import MOST_OWN, parse
from neuromouse.errors import NeuroMouseError
from neuromouse.language.languages import load_language
from neuromouse.language.own_words import MOST_PHRASES, tidied
from neuromouse.language.phrases import saved_phrases
from neuromouse.language.translation import tr
from neuromouse.settings import CHOICES, Settings
from neuromouse.storage.words import changing_words, read_words, uid_of
from neuromouse.ui import dialogs
from neuromouse.ui.fields import Beside, Picker, field
from neuromouse.ui.settings.catalogue import Entry
from neuromouse.ui.widgets import Notice, button, column, holder, label, named, row

_BOX_PX, _LIST_PX = 150, 100


def entries() -> list[Entry]:
    return [
        Entry(
            "language",
            tr("Language"),
            tr("Of the keyboard, its suggestions and the voice."),
            [(load_language(code).name, code) for code in CHOICES["language"]],
        ),
        Entry(
            "learn_words",
            tr("Learn their words"),
            tr(
                "Words that they write are kept on this computer, and suggested sooner. You could "
                "read them in the settings, so ask them first."
            ),
        ),
    ]


class WritingQuestions(QWidget):
    """For the wizard."""

    def __init__(self) -> None:
        super().__init__()
        language, learning = entries()
        self.language = Picker(language.title, language.choices)
        self.learns = named(QCheckBox(learning.title), learning.title, learning.explanation)
        consent = column(row(self.learns, None), label(learning.explanation, "small"), spacing=0)
        writes_in = field(tr("They write in"), self.language)
        self.setLayout(column(Beside(writes_in, holder(consent), shares=(1, 3))))

    def fill_in(self, settings: Settings | None) -> None:
        """Someone new is offered the computer's language."""
        own = Settings.from_stored({"language": QLocale.system().name()[:2]})
        self.language.choose((settings or own).language)
        self.learns.setChecked((settings or own).learn_words)

    @property
    def answers(self) -> dict[str, object]:
        return {"language": self.language.currentData(), "learn_words": self.learns.isChecked()}


class Lists(QWidget):
    """The saved phrases and the caregiver's shortcuts, a line each."""

    def __init__(self, profile: str, settings: Settings) -> None:
        super().__init__()
        self._uid = uid_of(profile)
        self._first_phrases = saved_phrases(load_language(settings.language), read_words(self._uid))
        self._first_shortcuts = settings.shortcuts
        self.phrases = _box(self._first_phrases)
        self.keys = _box([f"{title} = {keys}" for title, keys in settings.shortcuts.items()])
        phrases = tr("One a line, up to {count}. The four basic needs are always there.")
        shortcuts = tr("One a line, up to {count}, such as: Reopen tab = Ctrl+Shift+T")
        parts = (
            field(tr("Saved phrases"), self.phrases, hint=phrases.format(count=MOST_PHRASES)),
            field(tr("More shortcuts"), self.keys, hint=shortcuts.format(count=MOST_OWN)),
        )
        self.setLayout(column(Beside(*parts, shares=(1, 1))))

    @property
    def changes(self) -> dict[str, dict[str, str]]:
        """To the settings."""
        found = {}
        for line in _lines_of(self.keys, MOST_OWN):
            title, _, keys = (part.strip() for part in line.partition("="))
            if not title or not keys:
                text = tr("“{line}” is not a shortcut: write its name, then =, then its keys.")
                raise NeuroMouseError(text.format(line=line))
            parse(keys)
            found[title] = keys
        return {} if found == self._first_shortcuts else {"shortcuts": found}

    def store_phrases(self) -> bool:
        """Says whether they were changed. Any that the user has saved meanwhile stay."""
        written = _lines_of(self.phrases, MOST_PHRASES)
        if written == self._first_phrases:
            return False
        with changing_words(self._uid) as own:
            added = [text for text in own.phrases or () if text not in self._first_phrases]
            own.phrases = self._first_phrases = tidied([*written, *added])
        return True


class LearntWords(QWidget):
    changed = Signal()

    def __init__(self, profile: str) -> None:
        super().__init__()
        self._uid = uid_of(profile)
        self.list = named(QListWidget(), tr("Learnt words"))
        self.list.setFlow(QListWidget.Flow.LeftToRight)
        self.list.setWrapping(True)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setFixedHeight(_LIST_PX)
        self.show_button = button(tr("Show learnt words"), self._fill)
        self.forget = button(tr("Forget this word"), self._forget)
        self.erase = button(tr("Erase them all…"), self._erase, "danger")
        self.status = Notice()
        buttons = row(self.show_button, self.forget, None, self.erase)
        self.setLayout(column(buttons, self.list, self.status))
        self.list.hide()  # They are the user's own, so not for whoever only passes by.
        self.forget.setEnabled(False)
        self.list.currentRowChanged.connect(lambda at: self.forget.setEnabled(at >= 0))

    def _fill(self) -> None:
        words = sorted(read_words(self._uid).words, key=str.casefold)
        self.list.clear()
        self.list.addItems(words)
        self.list.setVisible(bool(words))
        self.status.say("" if words else tr("No words have been learnt."))

    def _forget(self) -> None:
        self._drop(self.list.currentItem().text())

    def _erase(self) -> None:
        explanation = tr("Their saved phrases stay. The words cannot be brought back.")
        if dialogs.confirm(self, tr("Erase all learnt words?"), explanation, tr("Erase")):
            self._drop(None)

    def _drop(self, word: str | None) -> None:
        try:
            with changing_words(self._uid) as own:
                own.forget(word) if word else own.pairs.clear()
        except NeuroMouseError as error:
            self.status.say(str(error), "bad")
        else:
            self._fill()
            self.changed.emit()


def _box(lines: list[str]) -> QPlainTextEdit:
    box = QPlainTextEdit("\n".join(lines))
    box.setTabChangesFocus(True)
    box.setFixedHeight(_BOX_PX)
    return box


def _lines_of(box: QPlainTextEdit, most: int) -> list[str]:
    lines = [line.strip() for line in box.toPlainText().splitlines() if line.strip()]
    if len(lines) > most:
        text = tr("“{title}” has {count} lines, and only {most} fit on the screen: delete some.")
        raise NeuroMouseError(text.format(title=box.accessibleName(), count=len(lines), most=most))
    return lines
