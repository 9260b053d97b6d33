"""Checks that this computer can run NeuroMouse, by trying each thing that it needs."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Iterator

from neuromouse.desktop.session import has_display
from neuromouse.errors import NeuroMouseError
from neuromouse.live.doctor import desktop, equipment
from neuromouse.live.doctor.desktop import DisplayFacts
from neuromouse.live.doctor.findings import Finding, without_identity
from profiles.errors import StoreError

log = logging.getLogger(__name__)


def examine(probe_display: Callable[[], DisplayFacts]) -> Iterator[Finding]:
    """Yields each finding as it is made. It moves the pointer and puts it back, but never clicks.

    `probe_display` asks Qt, which this layer may not import.
    """
    checks: dict[str, Callable[[], Iterable[Finding]]] = {
        "System": equipment.check_system,
        "Display": lambda: desktop.check_display(probe_display),
    }
    if has_display():
        checks |= {
            "Permissions": desktop.check_permissions,
            "Pointer": desktop.check_pointer,
            "Escape key and switch": desktop.check_keys,
            "Magnifier": desktop.check_capture,
            "Lock-out": desktop.check_unattended_start,
        }
    checks |= {
        "Sound": equipment.check_sound,
        "Serial ports": equipment.check_serial_ports,
        "BrainFlow": equipment.check_brainflow,
        "LSL": equipment.check_lsl,
        "Database": equipment.check_database,
    }
    for name, check in checks.items():
        for finding in _survive(name, check):
            yield finding._replace(text=without_identity(finding.text))


def _survive(name: str, check: Callable[[], Iterable[Finding]]) -> Iterator[Finding]:
    try:
        yield from check()
    except (NeuroMouseError, StoreError) as error:
        yield Finding(name, "failed", str(error))
    except Exception as error:
        log.debug("The check %r broke", name, exc_info=True)
        text = f"The check itself broke ({type(error).__name__}). Install NeuroMouse again."
        yield Finding(name, "failed", text)
