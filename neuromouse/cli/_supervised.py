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
    from neuromouse.live.heartbeat import Heartbeat

log = logging.getLogger(__name__)

_CRASHED = 70


def supervised(work: Callable[[Heartbeat], None], give_up_after: int | None = None) -> None:
    from neuromouse.live.supervisor import ROLE_VARIABLE

    if role := os.environ.pop(ROLE_VARIABLE, None):
        _work(work, role)
    else:
        sys.exit(_supervise(give_up_after))


def say(text: str) -> None:
    click.echo(text, err=True)


def _supervise(give_up_after: int | None) -> int:
    from neuromouse.desktop import sounds
    from neuromouse.desktop.autostart import program_command
    from neuromouse.desktop.buttons import release_everything
    from neuromouse.live.instance import only_copy
    from neuromouse.live.supervisor import Patience, Supervisor
    from neuromouse.storage.logs import start_logging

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


def _work(work: Callable[[Heartbeat], None], role: str) -> None:
    from neuromouse.live.heartbeat import Heartbeat
    from neuromouse.storage.logs import start_logging

    heartbeat = Heartbeat.report(role)
    start_logging()
    log.info("Started as process %d", os.getpid())
    try:
        work(heartbeat)
    except (NeuroMouseError, StoreError):
        heartbeat.say_goodbye(1)
        raise
    except Exception:
        log.exception("Crashed")
        sys.exit(_CRASHED)
    heartbeat.say_goodbye(0)
