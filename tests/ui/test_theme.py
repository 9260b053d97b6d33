import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from neuromouse.ui.theme import DARK, LIGHT, apply_theme, colours
from neuromouse.ui.widgets import Notice, label


def contrast(first, second):
    def luminance(name):
        parts = QColor(name).getRgbF()[:3]
        r, g, b = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
        return 0.2126 * r + 0.7152 * g + 0.0722 * b

    darker, lighter = sorted((luminance(first), luminance(second)))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("theme", [LIGHT, DARK], ids=lambda theme: theme.name)
def test_contrast_meets_wcag_aa(theme):
    for ground in (theme.window, theme.surface, theme.tint):
        for ink in (theme.text, theme.muted, theme.accent, theme.good, theme.warning, theme.bad):
            assert contrast(ink, ground) >= 4.5, (ink, ground)
        assert contrast(theme.outline, ground) >= 3
    for fill in (theme.accent, theme.good, theme.warning, theme.bad):
        assert contrast(theme.on_accent, fill) >= 4.5


def test_an_open_window_follows_a_change_of_theme(qapp, qtbot):
    notice = Notice("Hello")
    qtbot.addWidget(notice)
    notice.show()
    for dark, theme in ((True, DARK), (False, LIGHT)):
        apply_theme(qapp, dark=dark)
        assert colours() == theme
        assert notice.grab().toImage().pixelColor(42, 4).name() == theme.surface


def test_labels_never_guess_rich_text(qapp):
    assert label("<b>Ann</b>").textFormat() == Qt.TextFormat.PlainText
