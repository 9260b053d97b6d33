"""The calls into macOS. The frameworks come with pynput."""

from __future__ import annotations

from importlib import import_module

NO_ACCESSIBILITY = (
    "macOS does not let NeuroMouse move the pointer. Open System Settings, Privacy & Security, "
    "Accessibility, and switch NeuroMouse on."
)


def lift_window(view: int) -> None:
    """Above the Dock and open menus, on every desktop, and over a full-screen program."""
    kit = import_module("AppKit")
    window = import_module("objc").objc_object(c_void_p=view).window()
    window.setLevel_(kit.NSScreenSaverWindowLevel)
    # In place of Qt's choice: together with its MoveToActiveSpace, this would raise.
    window.setCollectionBehavior_(
        kit.NSWindowCollectionBehaviorCanJoinAllSpaces
        | kit.NSWindowCollectionBehaviorStationary
        | kit.NSWindowCollectionBehaviorFullScreenAuxiliary
    )


def may_control_computer(*, ask: bool = False) -> bool:
    """The Accessibility permission. With `ask`, macOS shows where to grant it, without waiting."""
    services = import_module("ApplicationServices")
    return bool(services.AXIsProcessTrustedWithOptions({services.kAXTrustedCheckOptionPrompt: ask}))


def may_record_screen(*, ask: bool = False) -> bool:
    """The Screen Recording permission. Without it a capture silently shows only the wallpaper."""
    quartz = import_module("Quartz")
    check = quartz.CGRequestScreenCaptureAccess if ask else quartz.CGPreflightScreenCaptureAccess
    return bool(check())


def may_watch_keys(*, ask: bool = False) -> bool:
    """The Input Monitoring permission, which the Escape key and a switch need."""
    quartz = import_module("Quartz")
    check = quartz.CGRequestListenEventAccess if ask else quartz.CGPreflightListenEventAccess
    return bool(check())
