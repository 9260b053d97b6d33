"""The calls into Windows."""

from __future__ import annotations

import ctypes
import sys
from ctypes import wintypes
from functools import cache
from typing import Any

from neuromouse.errors import DesktopError
from neuromouse.events import MouseButton

ELEVATED_WINDOW = (
    "The window in front runs as administrator, and Windows keeps NeuroMouse out of it. "
    "Someone must close it, or click another window, with a real mouse."
)
SECURE_DESKTOP = (
    "Windows is showing its lock screen or an administrator prompt, which NeuroMouse cannot "
    "reach. Someone must answer it with a real mouse."
)

DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2 = -4
PROCESS_QUERY_LIMITED_INFORMATION = 0x1000
TOKEN_QUERY = 0x0008
TOKEN_ELEVATION = 20
ES_CONTINUOUS = 0x80000000
ES_SYSTEM_REQUIRED = 0x1
ES_DISPLAY_REQUIRED = 0x2
VK_LBUTTON, VK_RBUTTON, VK_MBUTTON = 0x01, 0x02, 0x04
KEY_IS_DOWN = 0x8000
SM_SWAPBUTTON = 23
GA_ROOT = 2
ZBID_UIACCESS = 2


@cache
def library(name: str) -> Any:
    """A handle of our own, so that the result types set here do not disturb pynput's."""
    if sys.platform == "win32":
        return ctypes.WinDLL(name)
    raise DesktopError(f"{name} exists only on Windows.")


def registry() -> Any:
    if sys.platform == "win32":
        import winreg

        return winreg
    raise DesktopError("The registry exists only on Windows.")


def read_registry(hive: str, path: str, name: str) -> object | None:
    """The value, or None where it is not set."""
    winreg = registry()
    try:
        with winreg.OpenKey(getattr(winreg, hive), path) as key:
            value: object = winreg.QueryValueEx(key, name)[0]
    except OSError:
        return None
    return value


def become_dpi_aware() -> None:
    """Work in device pixels. Qt does this itself, and warns if it is done first."""
    if "PySide6.QtGui" not in sys.modules:
        context = wintypes.HANDLE(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2)
        library("user32").SetProcessDpiAwarenessContext(context)


def is_button_down(button: MouseButton) -> bool:
    # Either side counts: Windows reports the physical button, and the two may be swapped.
    keys = (VK_MBUTTON,) if button == "middle" else (VK_LBUTTON, VK_RBUTTON)
    return any(library("user32").GetAsyncKeyState(key) & KEY_IS_DOWN for key in keys)


def as_sent(button: MouseButton) -> MouseButton:
    """Windows swaps the buttons for a left hand after we have sent them, as if from a mouse."""
    swapped: dict[MouseButton, MouseButton] = {"left": "right", "right": "left"}
    is_swapped = library("user32").GetSystemMetrics(SM_SWAPBUTTON)
    return swapped.get(button, button) if is_swapped else button


def foreground_window() -> int:
    return _window_from("GetForegroundWindow")


def find_window(class_name: str) -> int:
    return _window_from("FindWindowW", class_name, None)


def top_level_of(window: int) -> int:
    return _window_from("GetAncestor", wintypes.HWND(window), GA_ROOT)


def window_at(x: int, y: int) -> int:
    """The top-level window that a click there would reach, and so never the overlay."""
    return top_level_of(_window_from("WindowFromPoint", wintypes.POINT(x, y)))


def _window_from(function_name: str, *arguments: object) -> int:
    function = getattr(library("user32"), function_name)
    function.restype = wintypes.HWND
    return int(function(*arguments) or 0)


def foreground_is_above_topmost() -> bool:
    """Start and Task View lie in bands of their own. The call that tells is undocumented."""
    get_band, band = getattr(library("user32"), "GetWindowBand", None), wintypes.DWORD()
    if get_band and (window := foreground_window()):
        get_band(wintypes.HWND(window), ctypes.pointer(band))
    return band.value > ZBID_UIACCESS


def keep_screen_on(is_needed: bool) -> None:
    """Holds for as long as the calling thread lives."""
    needs = ES_SYSTEM_REQUIRED | ES_DISPLAY_REQUIRED if is_needed else 0
    library("kernel32").SetThreadExecutionState(wintypes.DWORD(ES_CONTINUOUS | needs))


def foreground_outranks_us() -> bool:
    """Whether Windows is dropping our input, which it does without a word."""
    user32, kernel32 = library("user32"), library("kernel32")
    if not (window := foreground_window()):
        return False
    owner = wintypes.DWORD()
    user32.GetWindowThreadProcessId(wintypes.HWND(window), ctypes.pointer(owner))
    return _is_elevated(owner.value) and not _is_elevated(kernel32.GetCurrentProcessId())


def _is_elevated(process_id: int) -> bool:
    kernel32, advapi32 = library("kernel32"), library("advapi32")
    kernel32.OpenProcess.restype = wintypes.HANDLE
    opened = kernel32.OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, False, process_id)
    if not opened:
        return False
    process, token = wintypes.HANDLE(opened), wintypes.HANDLE()
    # A token that we may not even read belongs to an account above ours.
    elevation, size = wintypes.DWORD(1), wintypes.DWORD()
    if advapi32.OpenProcessToken(process, TOKEN_QUERY, ctypes.pointer(token)):
        advapi32.GetTokenInformation(
            token,
            TOKEN_ELEVATION,
            ctypes.pointer(elevation),
            ctypes.sizeof(elevation),
            ctypes.pointer(size),
        )
        kernel32.CloseHandle(token)
    kernel32.CloseHandle(process)
    return bool(elevation.value)
