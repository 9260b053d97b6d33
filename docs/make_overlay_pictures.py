"""Photograph the overlay on a private X server, while the simulated person uses it.

python -m docs.make_overlay_pictures            the manual's pictures, into docs/images
python -m docs.make_overlay_pictures FOLDER     every stage, with and without a compositor
"""

import os
import shutil
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from tests.xserver import XServer

SIZE = (1600, 900)
IMAGES = Path(__file__).parent / "images"
CHOSEN = {
    "dock.png": "reading-00.png",
    "zoom.png": "zoom-01.png",
    "palette.png": "palette-00.png",
    "keyboard.png": "writing-00.png",
    "steer.png": "steer-00.png",
}

LETTER = (
    "Dear all,\n\nThe garden has done well this year. The pears are nearly ready, and the beans "
    "have climbed past the top of their poles. Come on Sunday if you can, and bring a basket.\n\n"
    "I have put the photographs in the folder on the right. The one of the old apple tree is my "
    "favourite, though the light was going by then.\n\nWith love"
)
FILES = ("Apple tree", "Beans", "Border in June", "Greenhouse", "Pears", "Pond", "Roses", "Shed")


def main():
    if sys.argv[1:2] == ["--inside"]:
        photograph(Path(sys.argv[2]))
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if len(sys.argv) > 1 else scratch)
        for name in ("composited", "plain")[: len(sys.argv)]:
            (folder / name).mkdir(parents=True, exist_ok=True)
            with XServer(SIZE, tray=False, compositor=name == "composited") as server:
                command = [sys.executable, "-m", __spec__.name, "--inside", str(folder / name)]
                server.start(command, env={"NEUROMOUSE_HOME": scratch}).wait()
        if len(sys.argv) == 1:
            for name, stage in CHOSEN.items():
                shutil.copy(folder / "composited" / stage, IMAGES / name)


class Camera:
    """Shows an engine's events on the desktop, and saves a picture of each offer."""

    def __init__(self, engine, folder, prefix=""):
        from neuromouse.events import Connected
        from neuromouse.ui.overlay import Overlay
        from neuromouse.ui.surfaces import DesktopSurface

        self.overlay = Overlay(DesktopSurface(), engine.settings)
        self.overlay.take(Connected(0.0, engine.commands))
        self.paths, self._folder, self._prefix, self._taken = [], folder, prefix, Counter()

    def watch(self, events):
        from neuromouse.events import DirectionOffer, RegionOffer, State

        for event in events:
            self.overlay.take(event)
            if isinstance(event, RegionOffer) and (event.regions or event.choices):
                self.shoot(event.kind)
            elif isinstance(event, DirectionOffer):
                self.shoot("steer")
            elif isinstance(event, State) and event.detail:
                self.shoot("pause")

    def shoot(self, stage):
        from PySide6.QtGui import QGuiApplication
        from PySide6.QtTest import QTest

        QTest.qWait(100)
        while self.overlay.is_changing:
            QTest.qWait(50)
        QTest.qWait(50)
        self.paths.append(self._folder / f"{self._prefix}{stage}-{self._taken[stage]:02}.png")
        self._taken[stage] += 1
        QGuiApplication.primaryScreen().grabWindow(0).save(os.fspath(self.paths[-1]))


def photograph(folder):
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QPushButton

    from neuromouse.events import Rect
    from neuromouse.live.hints.scanner import Scanner, hints_from
    from neuromouse.ui.application import create_application
    from neuromouse.ui.screens import as_rect
    from tests.people import closed_loop, coded_model

    create_application()
    windows = [letter_window(), files_window()]
    QTest.qWait(500)
    loop = closed_loop(coded_model(), screens=[Rect(0, 0, *SIZE)], awake=False)

    def place_of(button):
        return as_rect(button.rect().translated(button.mapToGlobal(button.rect().topLeft())))

    # This desktop has no accessibility bus, so the buttons are named here.
    buttons = [place_of(each) for window in windows for each in window.findChildren(QPushButton)]
    seen = hints_from(Scanner().look([Rect(0, 0, *SIZE)], only_if_changed=False))
    loop.engine.set_hints(replace(seen, controls=tuple(buttons)))
    camera, target = Camera(loop.engine, folder), place_of(windows[0].target)
    camera.watch(loop.pursue(target, "sleep", timeout_s=400))
    typing = loop.show(loop.engine.wake()) + loop.pursue(*"the", "space", *"gar", timeout_s=200)
    for event in typing:
        camera.overlay.take(event)
    camera.shoot("writing")
    camera.watch(loop.engine.wake() + loop.engine.set_mode("steer"))
    advice = "Oz has come loose: press it back and add some gel."
    camera.watch(loop.engine.pause("bad_signal", advice))


def letter_window():
    from PySide6.QtWidgets import QPlainTextEdit

    buttons = ("New", "Open", "Save", "Print", "Send")
    return sample_window("Letter", 0, QPlainTextEdit(LETTER), buttons, "#ffffff", "#1c1c1c")


def files_window():
    from PySide6.QtWidgets import QListWidget

    files = QListWidget()
    files.addItems([f"{name}.jpg" for name in FILES])
    buttons = ("Back", "View", "Share")
    return sample_window("Photographs", 1, files, buttons, "#1f2227", "#e6e6e6")


def sample_window(title, side, body, buttons, ground, ink):
    from PySide6.QtWidgets import QPushButton

    from neuromouse.ui.widgets import column, holder, row

    pressable = [QPushButton(text) for text in buttons]
    window = holder(column(row(*pressable, None, spacing=4), body))
    window.layout().setContentsMargins(12, 12, 12, 12)
    window.setStyleSheet(
        f"* {{ background: {ground}; color: {ink}; font-size: 15px; }}"
        "QPushButton { padding: 5px 12px; border: 1px solid grey; border-radius: 3px; }"
        "QPlainTextEdit, QListView { border: none; }"
    )
    window.setWindowTitle(title)
    window.resize(SIZE[0] // 2 - 2, SIZE[1] - 26)
    window.move(side * SIZE[0] // 2, 0)
    window.target = pressable[2]
    window.show()
    return window


if __name__ == "__main__":
    main()
