"""`neuromouse`, with no command."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from neuromouse.cli._supervised import say, supervised

if TYPE_CHECKING:
    from neuromouse.live.heartbeat import Heartbeat


@click.command("tray")
def command() -> None:
    """Start in the tray, as with no command.

    It takes the last profile, waits for its headset, and sits asleep. The first start opens the
    set-up wizard.
    """
    supervised(_work)


def _work(heartbeat: Heartbeat) -> None:
    from neuromouse.live.plan import Request
    from neuromouse.ui.tray.program import run_program

    run_program(Request(is_restart=heartbeat.is_restart), heartbeat, say)
