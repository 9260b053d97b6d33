"""Options that the commands about a profile's history share."""

from __future__ import annotations

from datetime import datetime
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from profiles.records import Period

_DAY = click.DateTime(["%Y-%m-%d"])

profile_option = click.option("--profile", "name", required=True, metavar="NAME", help="Whose.")
first_day_option = click.option(
    "--from", "first", type=_DAY, metavar="YYYY-MM-DD", help="The first day, in local time."
)
last_day_option = click.option(
    "--to", "last", type=_DAY, metavar="YYYY-MM-DD", help="The last day, which is included."
)


def period_of(first: datetime | None, last: datetime | None) -> Period:
    from profiles.records import Period

    if first and last and first > last:
        raise click.UsageError(f"--from {first.date()} is after --to {last.date()}: swap them.")
    if any(day and not 1970 < day.year < 3000 for day in (first, last)):
        raise click.UsageError("Give days between the years 1971 and 2999, or leave them out.")
    return Period(first.date() if first else None, last.date() if last else None)
