"""`neuromouse`, with no command."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from neuromouse.cli._supervised import say, supervised

if TYPE_CHECKING:
    from neuromouse.app.supervisor.duty import Duty


@click.command("tray")
def command() -> None:
    """Start in the tray, as with no command.

    It takes the last profile, waits for its headset, and sits asleep. The first start opens the
    set-up wizard.
    """
    supervised(_work)


def _work(duty: Duty) -> None:
    from neuromouse.app.live.request import Request
    from neuromouse.ui.tray.program import run_program

    run_program(Request(is_restart=duty.is_restart), duty, say)
