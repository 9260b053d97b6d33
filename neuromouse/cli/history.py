"""`neuromouse history` and `neuromouse report`: a profile's records, printed or as a file."""

from __future__ import annotations

import io
import json
import sys
import textwrap
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from neuromouse.cli.options import first_day_option, last_day_option, period_of, profile_option

if TYPE_CHECKING:
    from neuromouse.history.reading import History


@click.command("history")
@profile_option
@first_day_option
@last_day_option
@click.option("--json", "as_json", is_flag=True, help="Every record, as one JSON value.")
@click.option("--csv", "as_csv", is_flag=True, help="Every record, as one table in UTF-8.")
def history_command(
    name: str, first: datetime | None, last: datetime | None, as_json: bool, as_csv: bool
) -> None:
    """Summarise a profile's history, or print all of it as JSON or CSV."""
    if as_json and as_csv:
        raise click.UsageError("Give --json or --csv, not both.")
    period = period_of(first, last)
    from neuromouse.history.reading import read_history
    from neuromouse.history.tables import as_values, write_csv
    from neuromouse.storage.home import open_store

    with open_store() as store:
        profile = store.profile(name)
        history = read_history(profile, period)
        values = as_values(profile, history) if as_json or as_csv else {}
    if as_json:
        click.echo(json.dumps(values))
    elif as_csv:
        table = io.StringIO(newline="")
        write_csv(values, table)
        click.echo(table.getvalue().encode(), nl=False)
    else:
        # A name that the terminal cannot show must not cost the rest of the summary.
        encoding = sys.stdout.encoding or "utf-8"
        click.echo(_summary(history).encode(encoding, "replace").decode(encoding))


def _summary(history: History) -> str:
    from neuromouse.history import document, wording
    from neuromouse.history.findings import examine
    from neuromouse.history.report import subtitle
    from neuromouse.history.summary import summary

    parts = [f"{history.name}\n{subtitle(history)}"]
    for block in summary(examine(history)).blocks:
        match block:
            case document.Answer():
                parts.append(f"{block.headline}\n{_indented(block.text)}")
            case document.Paragraph():
                parts.append(textwrap.fill(block.text, 98))
            case document.Tiles():
                lines = (
                    textwrap.fill(
                        f"{title + ':':25}{value:13}{'; '.join(detail.splitlines())}",
                        98,
                        subsequent_indent=" " * 38,
                    )
                    for title, value, detail in block.tiles
                )
                parts.append("\n".join([*lines, block.caption]).rstrip())
    return wording.printable("\n\n".join(parts))


def _indented(text: str) -> str:
    return textwrap.indent("\n".join(textwrap.fill(line, 96) for line in text.split("\n")), "  ")


@click.command("report")
@profile_option
@click.option(
    "--output", required=True, type=click.Path(path_type=Path), help="FILE.pdf or FILE.html."
)
@first_day_option
@last_day_option
@click.option("--anonymous", is_flag=True, help="Leave out the name, and the notes with it.")
def report_command(
    name: str, output: Path, first: datetime | None, last: datetime | None, anonymous: bool
) -> None:
    """Write the clinician's report: a one-page summary, the figures and their definitions."""
    suffix = output.suffix.lower()
    if suffix not in (".pdf", ".html", ".htm"):
        raise click.UsageError(f"--output is {output}: end its name with .pdf or .html.")
    period = period_of(first, last)
    from tqdm import tqdm

    from neuromouse.history.report import build_report

    report = build_report(name, period, anonymous=anonymous)
    with tqdm(
        total=1.0, bar_format="Drawing {percentage:3.0f}%|{bar}|", disable=None, leave=False
    ) as bar:

        def progress(share: float) -> None:
            bar.update(share - bar.n)

        if suffix == ".pdf":
            from neuromouse.ui.history.pdf import write_pdf

            write_pdf(report, output, progress)
        else:
            from neuromouse.history.page import write_html

            write_html(report, output, progress)
    click.echo(f"Wrote {click.format_filename(output)}.")
