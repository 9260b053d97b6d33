"""The command line. Each public module here is one command, and imports its work lazily."""

from __future__ import annotations

import pkgutil
from importlib import import_module
from typing import Any

import click

from calibration.errors import CalibrationError
from neuromouse import __version__
from neuromouse.errors import NeuroMouseError
from profiles.errors import StoreError


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(__path__))
        return sorted(name for name in names if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (NeuroMouseError, CalibrationError, StoreError) as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Commands, invoke_without_command=True)
@click.version_option(__version__, prog_name="NeuroMouse")
@click.pass_context
def neuromouse(ctx: click.Context) -> None:
    """A desktop mouse driven by EEG. With no command, it starts in the tray."""
    if ctx.invoked_subcommand is None:
        ctx.invoke(import_module(f"{__name__}.tray").command)


def main() -> None:
    neuromouse(prog_name="neuromouse")
