"""One look for every window: light or dark, large type, and WCAG AA contrast."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from pathlib import Path
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

_TYPE_PX = 17


@dataclass(frozen=True)
class Colours:
    name: str
    window: str
    surface: str
    """Cards and fields, which lie on the window."""
    tint: str
    """What is chosen or under the pointer."""
    text: str
    muted: str
    line: str
    """Decoration only: too faint to mark a control."""
    outline: str
    accent: str
    on_accent: str
    good: str
    warning: str
    bad: str


LIGHT = Colours(
    "light", window="#f3f5f8", surface="#ffffff", tint="#e3edfb", text="#17202c", muted="#4b5768",
    line="#d5dbe4", outline="#737f90", accent="#1457b8", on_accent="#ffffff",
    good="#146c3a", warning="#875200", bad="#b3261e",
)  # fmt: skip
DARK = Colours(
    "dark", window="#13181f", surface="#1e252f", tint="#22354f", text="#eef2f7", muted="#b0bbca",
    line="#343e4c", outline="#8491a3", accent="#8ab8ff", on_accent="#0b1420",
    good="#6fd69a", warning="#f2c063", bad="#ff9d94",
)  # fmt: skip

_STYLE = Template("""
QLabel[role="title"] { font-size: 27px; font-weight: 600; }
QLabel[role="heading"] { font-size: 19px; font-weight: 600; }
QLabel[role="figure"] { font-size: 27px; font-weight: 600; color: $accent; }
QLabel[role="speech"] { font-size: 19px; }
QLabel[role="cue"] { font-size: 32px; font-weight: 600; }
QLabel[role="strong"], QRadioButton[role="strong"] { font-weight: 600; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="small"] { color: $muted; font-size: 15px; }
QLabel:disabled { color: $muted; }
QFrame[role="card"] { background: $surface; border: 1px solid $line; border-radius: 10px; }
QFrame[chosen="true"] { background: $tint; border-color: $accent; }
QFrame[role="panel"] { background: $surface; border: none; }
QFrame[tone] { background: $surface; border: 1px solid $accent; border-radius: 8px; }
QFrame[tone="good"] { border-color: $good; }
QFrame[tone="warning"] { border-color: $warning; }
QFrame[tone="bad"] { border-color: $bad; }
QScrollArea { border: none; }

QPushButton { background: $surface; color: $text; border: 1px solid $outline; border-radius: 8px;
    padding: 9px 20px; outline: none; }
QPushButton:hover, QPushButton:pressed, QPushButton:checked { background: $tint; }
QPushButton[role="primary"] { background: $accent; color: $on_accent; border-color: $accent;
    font-weight: 600; }
QPushButton[role="danger"] { color: $bad; border-color: $bad; }
QPushButton:focus { border: 3px solid $text; padding: 7px 18px; }
QPushButton:disabled { background: $window; color: $outline; border-color: $line; }

QLineEdit, QComboBox, QAbstractSpinBox, QPlainTextEdit, QTextEdit { background: $surface;
    color: $text; placeholder-text-color: $muted; border: 1px solid $outline; border-radius: 6px;
    padding: 7px 9px; }
QLineEdit:focus, QComboBox:focus, QAbstractSpinBox:focus, QPlainTextEdit:focus, QTextEdit:focus {
    border: 3px solid $accent; padding: 5px 7px; }
QLineEdit:disabled, QComboBox:disabled, QAbstractSpinBox:disabled { background: $window;
    color: $outline; border-color: $line; }
QLineEdit[role="compact"] { padding: 4px 7px; }
QLineEdit[role="compact"]:focus { padding: 2px 5px; }
QComboBox { combobox-popup: 0; }
QComboBox::drop-down, QDateEdit::drop-down { border: none; width: 30px; }
QComboBox::down-arrow, QAbstractSpinBox::down-arrow { image: url("$images/down.svg");
    width: 14px; height: 14px; }
QAbstractSpinBox::up-arrow { image: url("$images/up.svg"); width: 14px; height: 14px; }
QAbstractSpinBox::up-button, QAbstractSpinBox::down-button { border: none; width: 28px; }

QListView, QTableView, QTreeView { background: $surface; border: 1px solid $outline;
    border-radius: 6px; }
QListView:focus, QTableView:focus, QTreeView:focus { border-color: $accent; }
QListView::item { padding: 8px; }
QListView::item:selected { background: $accent; color: $on_accent; }
QHeaderView::section { background: $window; color: $muted; border: none; padding: 6px; }

QCheckBox, QRadioButton { spacing: 10px; padding: 3px; border: 2px solid transparent;
    border-radius: 6px; outline: none; }
QCheckBox:focus, QRadioButton:focus { border-color: $text; }
QCheckBox:disabled, QRadioButton:disabled { color: $muted; }
QCheckBox::indicator, QRadioButton::indicator { width: 18px; height: 18px; background: $surface;
    border: 2px solid $outline; border-radius: 5px; }
QRadioButton::indicator { border-radius: 11px; }
QCheckBox::indicator:checked, QRadioButton::indicator:checked { background: $accent;
    border-color: $accent; image: url("$images/tick-$name.svg"); }
QCheckBox::indicator:disabled, QRadioButton::indicator:disabled { border-color: $line; }

QSlider { min-height: 30px; }
QSlider::groove { height: 6px; background: $outline; border-radius: 3px; }
QSlider::sub-page { background: $accent; border-radius: 3px; }
QSlider::handle { background: $accent; width: 18px; margin: -9px 0; border-radius: 12px;
    border: 3px solid $accent; }
QSlider::handle:focus { border-color: $text; }
QProgressBar { background: $line; border: none; border-radius: 5px; max-height: 10px;
    color: transparent; }
QProgressBar::chunk { background: $accent; border-radius: 5px; }

QTabWidget::pane { border: none; border-top: 1px solid $line; }
QTabBar { outline: none; qproperty-drawBase: 0; }
QTabBar::tab { color: $muted; padding: 10px 16px; border-bottom: 3px solid transparent; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:selected:focus { background: $tint; border-bottom-color: $text; }

QScrollBar { background: transparent; }
QScrollBar:vertical { width: 14px; }
QScrollBar:horizontal { height: 14px; }
QScrollBar::handle { background: $outline; border-radius: 4px; margin: 3px; min-height: 30px;
    min-width: 8px; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QToolTip { background: $surface; color: $text; border: 1px solid $outline; }
""")


def apply_theme(app: QApplication, dark: bool | None = None) -> None:
    """With `dark` left out, follow the system, now and when it changes."""
    if not app.property("themed"):
        app.setProperty("themed", True)
        app.setStyle("Fusion")
        font = app.font()
        font.setPixelSize(_TYPE_PX)
        app.setFont(font)
        if dark is None:
            app.styleHints().colorSchemeChanged.connect(lambda: apply_theme(app))
    if dark is None:
        dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if dark else LIGHT
    images = (Path(__file__).parent / "theme_images").as_posix()
    app.setStyleSheet("")  # Styled widgets keep their old palette unless they are unstyled first.
    app.setPalette(_palette(chosen))
    app.setStyleSheet(_STYLE.substitute(asdict(chosen), images=images))


def colours() -> Colours:
    """The colours in force, for widgets that paint themselves."""
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def _palette(chosen: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.surface), QColor(chosen.window))
    for colour, roles in (
        (chosen.window, (role.Window, role.AlternateBase)),
        (chosen.surface, (role.Base, role.Button, role.ToolTipBase)),
        (chosen.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (chosen.muted, (role.PlaceholderText,)),
        (chosen.accent, (role.Highlight, role.Link, role.Accent)),
        (chosen.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chosen.outline))
    return palette
