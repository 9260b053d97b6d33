"""The Help window. It needs no network, and the user's mouse goes on working beside it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QResizeEvent, QTextCursor
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

from neuromouse.errors import NeuroMouseError
from neuromouse.language.translation import tr
from neuromouse.storage.manual import BEDSIDE_PAGE, FIRST_PAGE, manual_folder
from neuromouse.ui.help.pages import fill, fit_pictures, markdown_of, print_on_one_sheet
from neuromouse.ui.theme import colours
from neuromouse.ui.widgets import Notice, button, column, fit_to_screen, named, row

_LISTED = (
    *(FIRST_PAGE, BEDSIDE_PAGE, "troubleshooting.md", "using.md", "talk.md", "practice.md"),
    *("safety.md", "headsets.md", "clinician.md", "privacy.md", "reference.md"),
)
_MARGIN_PX, _WIDEST_PICTURE_PX = 20, 900


class PageView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.document().setDocumentMargin(_MARGIN_PX)

    def show_page(self, page: Path) -> None:
        self.document().setDefaultFont(self.font())
        fill(self.document(), page, colours(), self._room_px)
        self.moveCursor(QTextCursor.MoveOperation.Start)
        self.verticalScrollBar().setValue(0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        fit_pictures(self.document(), self._room_px)

    @property
    def _room_px(self) -> int:
        """As if the scroll bar were there, or a picture could bring and remove it in turns."""
        return min(self.width() - 2 * _MARGIN_PX - 48, _WIDEST_PICTURE_PX)


class HelpWindow(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle(tr("Help – NeuroMouse"))
        self._folder = manual_folder()
        self._listed = [page for name in _LISTED if (page := self._folder / name).is_file()]
        self._trail: list[tuple[Path, int]] = []
        """The pages before this one, each with how far it was scrolled."""
        self.page = self._folder / FIRST_PAGE
        self.contents = named(QListWidget(), tr("Pages"))
        self.contents.ensurePolished()  # or its rows are measured without their padding
        self.contents.addItems([_title_of(page) for page in self._listed])
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view, self.problem = named(PageView(), tr("The manual")), Notice()
        self.back = button(tr("Back"), self._go_back)
        printing = button(tr("Print the bedside page…"), self._choose_printer)
        pages = row(self.contents, self.view)
        pages.setStretch(1, 1)
        self.contents.setSizeAdjustPolicy(QListWidget.SizeAdjustPolicy.AdjustToContents)
        buttons = row(self.back, None, printing, button(tr("Close"), self.close))
        layout = column(pages, self.problem, buttons)
        layout.setContentsMargins(16, 16, 16, 12)
        self.setLayout(layout)
        fit_to_screen(self, 1180, 760)
        self._show(self.page)
        self.contents.currentRowChanged.connect(self._on_row)
        self.view.anchorClicked.connect(self.follow)

    def follow(self, link: QUrl) -> None:
        target = QUrl.fromLocalFile(self.page).resolved(link)
        if target.isLocalFile():
            self._attempt(partial(self._open, Path(target.toLocalFile()), target.fragment()))
        else:
            QDesktopServices.openUrl(link)

    def _open(self, page: Path, anchor: str = "") -> None:
        if page.suffix != ".md":
            raise NeuroMouseError(tr("That link leads to the source code, which Help cannot show."))
        here = (self.page, self.view.verticalScrollBar().value())
        self._show(page)
        self._trail.append(here)
        self.back.setEnabled(True)
        self.view.scrollToAnchor(anchor)

    def _go_back(self) -> None:
        page, scrolled = self._trail.pop()
        self._attempt(partial(self._show, page))
        self.view.document().size()  # lays it all out, so that it can be scrolled that far
        self.view.verticalScrollBar().setValue(scrolled)

    def _show(self, page: Path) -> None:
        self.view.show_page(page)
        self.page = page
        self.back.setEnabled(bool(self._trail))
        self.contents.setCurrentRow(self._listed.index(page) if page in self._listed else -1)

    def _on_row(self, number: int) -> None:
        if number >= 0 and self._listed[number] != self.page:
            self._attempt(partial(self._open, self._listed[number]))

    def _choose_printer(self) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(tr("NeuroMouse bedside page"))
        dialog = QPrintDialog(printer, self)
        dialog.setWindowTitle(tr("NeuroMouse: print"))
        work = partial(print_on_one_sheet, self._folder / BEDSIDE_PAGE, printer)
        dialog.accepted.connect(lambda: self._attempt(work))
        dialog.finished.connect(dialog.deleteLater)
        dialog.show()

    def _attempt(self, act: Callable[[], object]) -> None:
        self.problem.say("")
        try:
            act()
        except NeuroMouseError as error:
            self.problem.say(str(error), "warning")


def _title_of(page: Path) -> str:
    return markdown_of(page).partition("\n")[0].lstrip("# ")
