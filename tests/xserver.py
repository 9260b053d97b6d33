"""A private X server with a window manager, and ways to see what happens on it."""

import os
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from neuromouse.events import Rect
from tests.processes import Processes, wait_until

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
BUTTON_MASKS = {"left": 1 << 8, "middle": 1 << 9, "right": 1 << 10}


class XServer:
    def __init__(self, size=(1280, 800), tray=True, compositor=False):
        self.size = size
        self._tray = tray
        self._compositor = compositor
        self._processes = Processes()
        self._connection = None
        self._scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        """Where a photodiode finds the screen."""

    def __enter__(self):
        try:
            self._start_server()
            self._start_desktop()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        from Xlib.error import ConnectionClosedError

        if self._connection:
            with suppress(ConnectionClosedError):
                self._connection.close()
        self._processes.close()
        self._scratch.cleanup()

    def _start_server(self):
        from Xlib.display import Display

        # With -displayfd the server finds a free number itself, so parallel tests cannot clash.
        screen, private = "{}x{}x24".format(*self.size), ("-nolisten", "tcp", "-noreset")
        self.process = self._processes.start(
            ["Xvfb", "-displayfd", "1", "-screen", "0", screen, "-fbdir", self.folder, *private],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self.display = f":{int(self.process.stdout.readline())}"
        self._connection = Display(self.display)
        self._root = self._connection.screen().root

    def _start_desktop(self):
        # Openbox runs its start-up command only once it is ready to manage windows.
        manager = self.start(
            ["openbox", "--sm-disable", "--startup", "echo ready"],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        while (line := manager.stdout.readline()) != b"ready\n":
            assert line, "openbox did not start"
        if self._compositor:
            self.start(["xcompmgr", "-n"], **QUIET)
            self._wait_for_owner("_NET_WM_CM_S0")
        if self._tray:
            layout = ["--edge", "bottom", "--align", "right", "--widthtype", "request"]
            self.start(["trayer", *layout], env={"NO_AT_BRIDGE": "1"}, **QUIET)
            self._wait_for_owner("_NET_SYSTEM_TRAY_S0")

    def _wait_for_owner(self, selection):
        atom = self._connection.intern_atom(selection)
        wait_until(lambda: self._connection.get_selection_owner(atom), selection)

    @property
    def env(self):
        """The environment in which a program shows its windows here."""
        return {**os.environ, "DISPLAY": self.display, "QT_QPA_PLATFORM": "xcb"}

    def start(self, argv, env=None, **popen):
        """Start a program on this display. It is ended with the server."""
        return self._processes.start(argv, env={**self.env, **(env or {})}, **popen)

    def xdotool(self, *words):
        """Act as a person's hand would."""
        command = ["xdotool", *map(str, words)]
        return subprocess.check_output(command, env=self.env, text=True, timeout=30)

    def pointer_position(self):
        pointer = self._root.query_pointer()
        return pointer.root_x, pointer.root_y

    def buttons_down(self):
        mask = self._root.query_pointer().mask
        return {button for button, bit in BUTTON_MASKS.items() if mask & bit}

    def screenshot(self):
        """The screen as (height, width, 3) bytes."""
        import numpy as np
        from PIL import ImageGrab

        return np.asarray(ImageGrab.grab(xdisplay=self.display))

    def save_screenshot(self, path):
        from PIL import Image

        Image.fromarray(self.screenshot()).save(path)

    def windows(self):
        """The title and place of each visible window, whether it is managed or not."""
        return list(self._titled_windows(self._root))

    def window_titles(self):
        return [title for title, _ in self.windows()]

    def wait_for_window(self, title_part, timeout_s=60.0):
        def find():
            return next((place for title, place in self.windows() if title_part in title), None)

        return wait_until(find, f"a window named {title_part!r}", timeout_s)

    def _titled_windows(self, parent):
        from Xlib import X
        from Xlib.error import XError

        name_atom = self._connection.intern_atom("_NET_WM_NAME")
        for window in parent.query_tree().children:
            with suppress(XError):  # It may close while we look.
                if window.get_attributes().map_state != X.IsViewable:
                    continue
                if title := window.get_full_text_property(name_atom) or window.get_wm_name():
                    size = window.get_geometry()
                    corner = self._root.translate_coords(window, 0, 0)
                    yield title, Rect(corner.x, corner.y, size.width, size.height)
                else:
                    yield from self._titled_windows(window)
