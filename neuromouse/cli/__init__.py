"""The command line. Each command imports its work lazily, so that `--help` answers at once."""

from __future__ import annotations

import io
import sys
from typing import Any

import click

from calibration.errors import CalibrationError
from neuromouse import __version__
from neuromouse.cli import benchmark, calibrate, demo, doctor, history, inspect, profile, run
from neuromouse.errors import NeuroMouseError
from profiles.errors import StoreError

_COMMANDS = (
    benchmark.command,
    calibrate.command,
    demo.command,
    doctor.command,
    history.history_command,
    history.report_command,
    inspect.command,
    profile.command,
    run.acknowledge_command,
    run.run_command,
    run.tray_command,
)


class _Commands(click.Group):
    """Shows an expected failure as its sentence, without a traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (NeuroMouseError, CalibrationError, StoreError) as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Commands, commands=_COMMANDS, invoke_without_command=True)
@click.version_option(__version__, prog_name="NeuroMouse")
@click.pass_context
def neuromouse(ctx: click.Context) -> None:
    """A desktop mouse driven by EEG. With no command, it starts in the tray."""
    if ctx.invoked_subcommand is None:
        ctx.invoke(run.tray_command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # Redirected on Windows, it would be in a code page that lacks most people's names.
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors=stream.errors)
    neuromouse(prog_name="neuromouse")
