"""The benchmark's results as text, in tables that are also valid Markdown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

Report = Mapping[str, Any]

_POINTING = (
    ("bit_per_s", "bit/s", ".2f"),
    ("s_per_target", "s a target", ".1f"),
    ("right", "right", ".0%"),
    ("wrong", "wrong", ".1%"),
)
_RESTING = (
    ("rest_clicks_per_h", "clicks an hour", ".1f"),
    ("rest_wakes_per_h", "wake-ups an hour", ".1f"),
    ("rest_paused", "paused", ".1%"),
)
_COSTS = (
    ("fit_s", "s to calibrate", ".1f"),
    ("cpu_share", "engine, of a core", ".1%"),
    ("engine_mb", "engine, MB", ".0f"),
)


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The first column is set to the left, and the others to the right."""
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]

    def line(cells: Sequence[str]) -> str:
        figures = map(str.rjust, cells[1:], widths[1:])
        return f"| {' | '.join([cells[0].ljust(widths[0]), *figures])} |"

    return "\n".join(map(line, (header, rule, *rows)))


def people_text(report: Report) -> str:
    course, windows_s = report["course"], report["rival_windows_s"]
    people = [*report["people"], {"name": "mean", "verdicts": [], **report["mean"]}]
    header = ["person", "verdicts", "chance", "NeuroMouse"]
    header += [f"{rival} ({window_s:g} s)" for rival, window_s in windows_s.items()]
    rows = [
        [
            person["name"],
            " ".join(person["verdicts"]),
            f"{person['chance']:.2f}",
            *(f"{value:.3f}" for value in (person["accuracy"], *person["rivals"].values())),
        ]
        for person in people
    ]
    sections = {"Balanced accuracy on held-out recordings": table(header, rows)}
    pointing = (
        f"{course['mode'].title()} to targets of {course['size_px']} pixels, {course['targets']} "
        "for each recording (replayed EEG, simulated behaviour)"
    )
    resting = f"Replayed rest, {course['rest_s'] / 60:g} min for each recording"
    for title, columns in ((pointing, _POINTING), (resting, _RESTING), ("Cost", _COSTS)):
        if columns[0][0] in report["mean"]:
            rows = [[p["name"], *(format(p[key], f) for key, _, f in columns)] for p in people]
            sections[title] = table(["person", *(name for _, name, _ in columns)], rows)
    return "\n\n".join(f"{title}\n\n{body}" for title, body in sections.items())


def growth_text(report: Report) -> str:
    rows = report["rows"]
    skills = list(dict.fromkeys(row["skill"] for row in rows))
    cells: dict[int, list[str]] = {}
    for row in rows:
        cell = f"{row['bit_per_s']:.2f} ({row['wrong']:.0%} wrong)"
        cells.setdefault(row["beacons"], []).append(cell)
    header = ["beacons", *(f"skill {skill:g}" for skill in skills)]
    body = table(header, [[str(count), *cell] for count, cell in cells.items()])
    return f"Bits a second in Zoom, for {report['people']} simulated people at each skill\n\n{body}"


def cost_text(report: Report) -> str:
    def cells(row: Report) -> list[str]:
        value, limit, unit = row["value"], row["limit"], row["unit"]
        if value is None:
            return [row["what"], row["why_not"], f"{limit:g} {unit}", ""]
        within = "yes" if value <= limit else "NO"
        return [row["what"], f"{value:.3g} {unit}", f"{limit:g} {unit}", within]

    body = table(["what", "measured", "budget", "within"], [cells(row) for row in report["rows"]])
    return f"{report['computer']}\n\n{body}"
