"""`neuromouse profile`: list, export, import, rename and delete."""

from __future__ import annotations

from pathlib import Path

import click

from neuromouse.cli.options import profile_option


@click.group("profile")
def command() -> None:
    """List, export, import, rename or delete profiles."""


@command.command("list")
def list_profiles() -> None:
    """Print the name of each profile."""
    from neuromouse.storage.home import open_store

    with open_store() as store:
        for name in store.names():
            click.echo(name)


@command.command("export")
@profile_option
@click.option(
    "--output", required=True, type=click.Path(path_type=Path), help="Such as ann.neuromouse."
)
@click.option("--with-words", is_flag=True, help="Add their learnt words and saved phrases.")
def export_profile(name: str, output: Path, with_words: bool) -> None:
    """Write a profile, with its weights, recordings and history, to one file."""
    from neuromouse.storage import transfer

    transfer.export_to(name, output, with_words)
    click.echo(f"Wrote {output}. It holds health data and is not encrypted: keep it safe.")


@command.command("import")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--profile", "name", metavar="NAME", help="Call it this, not the name in the file.")
def import_profile(file: Path, name: str | None) -> None:
    """Add an exported profile. It never replaces one."""
    from neuromouse.storage import transfer

    name = transfer.import_from(file, name)
    click.echo(
        f"Imported {name!r}. Choose Set up in the tray: beacons stay still until the question "
        "about seizures has been answered again."
    )


@command.command("rename")
@profile_option
@click.option("--to", "new_name", required=True, metavar="NAME", help="The new name.")
def rename_profile(name: str, new_name: str) -> None:
    """Give a profile another name."""
    from neuromouse.storage import transfer

    click.echo(f"Renamed {name!r} to {transfer.rename(name, new_name)!r}.")


@command.command("delete")
@profile_option
@click.option("--yes", is_flag=True, help="Do not ask first.")
def delete_profile(name: str, yes: bool) -> None:
    """Delete a profile for good, from the recordings and backups too."""
    from neuromouse.live.instance import is_running
    from neuromouse.safety.protections import IN_USE
    from neuromouse.storage import transfer
    from neuromouse.storage.home import open_store, protections

    with open_store() as store:
        profile = store.profile(name)
        name = profile.name
    if not yes:
        click.confirm(
            f"Delete {name!r} for good, with its weights, history and recordings? It also goes "
            "from the backups, and any damaged database that was set aside is deleted",
            abort=True,
            err=True,
        )
    transfer.delete(name)
    if not is_running():  # Otherwise its user may be sitting there, and the alarm must still ring.
        protections().lift(IN_USE + profile.uid)
    click.echo(f"Deleted {name!r}. Files that you exported yourself are still where you put them.")
