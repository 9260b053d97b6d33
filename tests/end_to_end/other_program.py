"""A program that knows nothing of NeuroMouse, and prints what it receives as JSON lines."""

import json
import sys

from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QMenu, QPushButton, QWidget

PLACES = {
    "north": (420, 170, 110, 70),
    "west": (190, 480, 110, 70),
    "east": (900, 330, 110, 70),
    "pad": (620, 420, 200, 160),
    "field": (190, 280, 300, 70),
}
MENU_ENTRY = (850, 560, 160, 90)


def report(what, **details):
    print(json.dumps({"what": what, **details}), flush=True)


class Pad(QLabel):
    is_dragged = False

    def mouseDoubleClickEvent(self, event):
        report("double")

    def mouseMoveEvent(self, event):
        self.is_dragged = True

    def mouseReleaseEvent(self, event):
        where = event.globalPosition().toPoint()
        if self.is_dragged and not self.geometry().contains(where):
            report("dropped", x=where.x(), y=where.y())
        self.is_dragged = False

    def wheelEvent(self, event):
        report("scrolled", up=event.angleDelta().y() > 0)

    def contextMenuEvent(self, event):
        menu = QMenu(self)
        menu.setStyleSheet("QMenu::item { padding: 40px 60px; }")
        menu.addAction("Rename").triggered.connect(lambda: report("menu entry"))
        menu.popup(QPoint(*MENU_ENTRY[:2]))
        report("menu")


class Window(QWidget):
    def __init__(self):
        super().__init__()
        self.setWindowTitle("Another program")
        for name in ("north", "west", "east"):
            button = QPushButton(name, self)
            button.setGeometry(*PLACES[name])
            button.clicked.connect(lambda _, name=name: report("pressed", name=name))
        pad = Pad("Drag me", self)
        pad.setGeometry(*PLACES["pad"])
        field = QLineEdit(self)
        field.setGeometry(*PLACES["field"])
        field.returnPressed.connect(lambda: report("typed", text=field.text()))

    def mouseDoubleClickEvent(self, event):
        report("stray")

    def mouseReleaseEvent(self, event):
        report("stray")


if __name__ == "__main__":
    application = QApplication(sys.argv)
    window = Window()
    window.showFullScreen()
    QTimer.singleShot(300, lambda: report("ready"))
    application.exec()
