"""Runs a command twice over: first as the supervisor, which then starts it as the worker."""

from __future__ import annotations

import logging
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

import click

from neuromouse.errors import NeuroMouseError
from profiles.errors import StoreError

if TYPE_CHECKING:
    from neuromouse.app.supervisor.duty import Duty

log = logging.getLogger(__name__)

_CRASHED = 70


def supervised(work: Callable[[Duty], None], give_up_after: int | None = None) -> None:
    from neuromouse.app.supervisor import ROLE_VARIABLE

    if role := os.environ.pop(ROLE_VARIABLE, None):
        _work(work, role)
    else:
        sys.exit(_supervise(give_up_after))


def say(text: str) -> None:
    click.echo(text, err=True)


def _supervise(give_up_after: int | None) -> int:
    from neuromouse.app import sounds
    from neuromouse.app.instance import only_copy
    from neuromouse.app.logs import start_logging
    from neuromouse.app.supervisor.watching import Patience, Supervisor
    from neuromouse.desktop.buttons import release_everything
    from neuromouse.desktop.launching import program_command

    with only_copy():
        start_logging("supervisor")
        supervisor = Supervisor(
            [*program_command(), *sys.argv[1:]],
            release_everything,
            lambda: sounds.play("alarm"),
            Patience(give_up_after=give_up_after),
        )
        supervisor.stop_on_signals()
        return supervisor.run()


def _work(work: Callable[[Duty], None], role: str) -> None:
    from neuromouse.app.logs import start_logging
    from neuromouse.app.supervisor.duty import Duty

    duty = Duty.report(role)
    start_logging()
    log.info("Started as process %d", os.getpid())
    try:
        work(duty)
    except (NeuroMouseError, StoreError):
        duty.say_goodbye(1)
        raise
    except Exception:
        log.exception("Crashed")
        sys.exit(_CRASHED)
    duty.say_goodbye(0)
