"""`neuromouse report`: the clinician's report, as a PDF or one HTML file."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path

import click

from neuromouse.cli._history import first_day_option, last_day_option, period_of, profile_option


@click.command("report")
@profile_option
@click.option(
    "--output", required=True, type=click.Path(path_type=Path), help="FILE.pdf or FILE.html."
)
@first_day_option
@last_day_option
@click.option("--anonymous", is_flag=True, help="Leave out the name, and the notes with it.")
def command(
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
