"""Photograph the overlay on a private X server, while the simulated person uses it.

python -m docs.make_overlay_pictures            the manual's pictures, into docs/images
python -m docs.make_overlay_pictures FOLDER     every stage, with and without a compositor
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from tests.xserver import XServer

SIZE = (1440, 900)
IMAGES = Path(__file__).parent / "images"
CHOSEN = {"zoom.png": "spot.png", "palette.png": "palette-00.png", "steer.png": "steer-00.png"}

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


def photograph(folder):
    from PySide6.QtTest import QTest

    from neuromouse.events import Click, Connected, DirectionOffer, Rect, RegionOffer, State
    from neuromouse.settings import Settings
    from neuromouse.ui.application import create_application
    from neuromouse.ui.overlay import DesktopSurface, Overlay
    from neuromouse.ui.screens import as_rect
    from tests.people import closed_loop

    application = create_application()
    windows = [letter_window(), files_window()]
    QTest.qWait(500)
    overlay = Overlay(DesktopSurface(), Settings())
    loop = closed_loop(screens=[Rect(0, 0, *SIZE)], awake=False)
    overlay.take(Connected(0.0, loop.engine.commands))
    taken = {}

    def shoot(stage):
        QTest.qWait(150 if stage == "click" else 600)
        stage = "lens" if overlay.magnifier.lens and stage == "zoom" else stage
        taken[stage] = taken.get(stage, -1) + 1
        picture = application.primaryScreen().grabWindow(0)
        picture.save(os.fspath(folder / f"{stage}-{taken[stage]:02}.png"))
        if stage == "lens" and "click" not in taken:
            picture.save(os.fspath(folder / "spot.png"))

    def is_enough(kind):
        return taken.get(kind, -1) >= 1 and kind != "zoom"

    def watch(events):
        for event in events:
            overlay.take(event)
            if isinstance(event, RegionOffer) and event.regions and not is_enough(event.kind):
                shoot(event.kind)
            elif isinstance(event, DirectionOffer):
                shoot("steer")
            elif isinstance(event, Click) or (isinstance(event, State) and event.detail):
                shoot(event.type)

    def place_of(window):
        target = window.target
        return as_rect(target.rect().translated(target.mapToGlobal(target.rect().topLeft())))

    watch(loop.pursue(*map(place_of, windows), "keyboard", "h", "close", timeout_s=400))
    watch(loop.engine.set_mode("steer"))
    watch(loop.engine.pause("bad_signal", "Oz has come loose: press it back and add some gel."))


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
