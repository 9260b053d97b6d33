"""The parts of a report. The window, the HTML file and the PDF each show these same parts.

All text in them is plain: whoever shows it must not read markup into it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Tone = Literal["info", "good", "warning", "bad"]

PICTURE_WIDTH_IN = 7.0


class Ink(NamedTuple):
    """The colours of a report. The defaults are those for paper."""

    surface: str = "#ffffff"
    text: str = "#17202c"
    muted: str = "#4b5768"
    line: str = "#d5dbe4"
    accent: str = "#1457b8"
    good: str = "#146c3a"
    warning: str = "#875200"
    bad: str = "#b3261e"

    def of(self, tone: Tone) -> str:
        return self.accent if tone == "info" else str(getattr(self, tone))


PAPER = Ink()


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_aside: bool = False


@dataclass(frozen=True)
class Answer:
    """A question that the clinician has, its short answer, and the grounds for it."""

    headline: str
    text: str
    tone: Tone = "info"


class Tile(NamedTuple):
    title: str
    value: str
    detail: str


@dataclass(frozen=True)
class Tiles:
    tiles: Sequence[Tile]
    caption: str = ""


@dataclass(frozen=True)
class Table:
    columns: dict[str, float]
    """Each heading with its share of the width."""
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True, eq=False)
class Picture:
    """It is drawn only when it is shown."""

    draw: Callable[[Figure, Ink], None]
    height_in: float
    description: str
    """What it shows, for someone who cannot see it."""
    caption: str = ""


Block = Heading | Paragraph | Answer | Tiles | Table | Picture


class Section(NamedTuple):
    title: str
    blocks: list[Block]


class Report(NamedTuple):
    """The first section is the summary, and fits one page."""

    name: str | None
    subtitle: str
    sections: list[Section]

    @property
    def title(self) -> str:
        return f"NeuroMouse report: {self.name}" if self.name else "NeuroMouse report"


FOOTNOTE = "NeuroMouse is not a medical device. This report holds health data."
