"""`neuromouse benchmark`. A module here named `_benchmark_NAME` adds the part NAME."""

from __future__ import annotations

import pkgutil
from importlib import import_module

import click

from neuromouse import cli

_PREFIX = "_benchmark_"
_DEFAULT_PART = "recordings"


class _Parts(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(cli.__path__))
        return sorted(name.removeprefix(_PREFIX) for name in names if name.startswith(_PREFIX))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        part: click.Command = import_module(f"{cli.__name__}.{_PREFIX}{cmd_name}").command
        return part

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] not in (*self.list_commands(ctx), *ctx.help_option_names):
            args = [_DEFAULT_PART, *args]
        return super().parse_args(ctx, args)


@click.group("benchmark", cls=_Parts, subcommand_metavar="FOLDER | COMMAND [ARGS]...")
def command() -> None:
    """Measure accuracy, speed, safety and cost.

    `neuromouse benchmark FOLDER` is short for `neuromouse benchmark recordings FOLDER`.
    """
