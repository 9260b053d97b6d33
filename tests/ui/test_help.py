"""The real manual in the Help window."""

import re

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QImage, QPageSize, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QApplication

from neuromouse.storage.manual import BEDSIDE_PAGE, manual_folder
from neuromouse.ui.help.pages import pieces, print_on_one_sheet
from neuromouse.ui.help.window import HelpWindow
from neuromouse.ui.theme import apply_theme
from tests.caregiver import press


@pytest.fixture
def window(qtbot, qapp):
    if not qapp.property("themed"):
        apply_theme(qapp, dark=False)
    qtbot.addWidget(window := HelpWindow())
    window.show()
    return window


def formats_in(window):
    return [form for _, form in pieces(window.view.document())]


def test_every_page_that_a_link_reaches_opens_with_its_pictures_and_anchors(window):
    assert window.page.name == "caregiver.md"
    waiting, anchors, wanted, pictures = [window.page], {}, set(), 0
    while waiting:
        if (page := waiting.pop()) in anchors:
            continue
        window.follow(QUrl.fromLocalFile(page))
        assert window.page == page and not window.problem.text()
        forms = formats_in(window)
        anchors[page] = {"", *(name for form in forms for name in form.anchorNames())}
        for form in forms:
            link = QUrl.fromLocalFile(page).resolved(QUrl(form.anchorHref()))
            if link.isLocalFile() and link.path().endswith(".md"):
                waiting.append(type(page)(link.toLocalFile()))
                wanted.add((waiting[-1], link.fragment()))
            if form.isImageFormat():
                picture, kind = form.toImageFormat(), QTextDocument.ResourceType.ImageResource
                assert window.view.document().resource(kind, QUrl(picture.name()))
                assert 0 < picture.width() < window.view.viewport().width()
                pictures += 1
    assert pictures and len(anchors) >= window.contents.count() > 5
    assert [(page.name, name) for page, name in wanted if name not in anchors[page]] == []


def test_a_link_scrolls_to_its_heading_and_back_returns_to_the_place(window):
    bar = window.view.verticalScrollBar()
    QApplication.processEvents()
    assert bar.value() == 0
    window.follow(QUrl("#each-evening"))
    place = bar.value()
    assert place > 0
    window.contents.setCurrentRow(1)
    assert (window.page.name, bar.value()) == (BEDSIDE_PAGE, 0)
    press(window, "Back")
    assert (window.page.name, bar.value()) == ("caregiver.md", place)
    window.follow(QUrl("gone.md"))
    assert "cannot be read" in window.problem.text() and window.page.name == "caregiver.md"


@pytest.mark.parametrize("size", [QPageSize.PageSizeId.A4, QPageSize.PageSizeId.Letter])
def test_the_bedside_page_prints_on_one_sheet(qapp, tmp_path, size):
    paper = QPdfWriter(str(tmp_path / "page.pdf"))
    paper.setPageSize(size)
    print_on_one_sheet(manual_folder() / BEDSIDE_PAGE, paper)
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "page.pdf").read_bytes())) == 1


def test_a_long_page_is_shrunk_and_not_cut_off(qapp, tmp_path):
    page = tmp_path / "long.md"
    page.write_text("A line\n\n" * 50 + "The last line, which alone reaches the right half. " * 3)
    paper = QImage(720, 1018, QImage.Format.Format_Grayscale8)
    paper.fill("white")
    print_on_one_sheet(page, paper)
    assert min(bytes(paper.copy(360, 509, 360, 509).constBits())) < 128
