"""The report as one HTML file, which holds its own pictures and fetches and runs nothing."""

from __future__ import annotations

import base64
import html
import io
from collections.abc import Callable
from pathlib import Path
from string import Template

from neuromouse.history import document, wording
from neuromouse.history.document import FOOTNOTE, PAPER, Block, Report
from neuromouse.history.figures.rendering import render
from neuromouse.history.report import saved_whole

_DPI = 180
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = Template("""
body { font: 15px/1.45 system-ui, sans-serif; color: $text; background: $surface;
  max-width: 56rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.7em; margin: 0; }
h2 { font-size: 1.3em; margin-top: 2em; border-bottom: 2px solid $accent; }
h3 { font-size: 1.05em; margin: 1.4em 0 .3em; }
p, td { white-space: pre-line; }
.aside, figcaption, footer { color: $muted; font-size: .88em; }
.answer { border-left: 5px solid; padding: .1em .8em; margin: .9em 0; }
.answer strong { font-size: 1.1em; }
.answer p { color: $text; margin: .1em 0; }
.info { color: $accent; } .good { color: $good; } .warning { color: $warning; }
.bad { color: $bad; }
.tiles { display: flex; flex-wrap: wrap; gap: .6em; margin: 1em 0; }
.tiles div { flex: 1 1 9em; border: 1px solid $line; border-radius: 8px; padding: .5em .6em;
  font-size: .88em; }
.tiles strong { display: block; font-size: 1.5em; color: $accent; }
.tiles p { margin: 0; }
figure { margin: .8em 0; break-inside: avoid; }
img { width: 100%; }
table { border-collapse: collapse; width: 100%; margin: .8em 0; table-layout: fixed; }
th { text-align: start; color: $muted; }
th, td { padding: .3em .8em .3em 0; border-bottom: 1px solid $line; vertical-align: top;
  box-sizing: border-box; }
footer { margin-top: 3em; }
@media print { body { font-size: 11px; margin: 0; } h2, h3 { break-after: avoid; }
  section:first-of-type { break-after: page; } }
""")


def write_html(
    report: Report, path: Path, progress: Callable[[float], None] = lambda _: None
) -> None:
    name = f": <bdi>{_text(report.name)}</bdi>" if report.name else ""
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_text(report.title)}</title>",
        f"<style>{_STYLE.substitute(PAPER._asdict())}</style>\n</head>\n<body>",
        f'<h1>NeuroMouse report{name}</h1>\n<p class="aside">{_text(report.subtitle)}</p>',
    ]
    with saved_whole(path) as draft:
        for index, (title, blocks) in enumerate(report.sections):
            heading = f"<h2>{_text(title)}</h2>" if index else ""
            parts += [f"<section>{heading}", *map(_block, blocks), "</section>"]
            progress((index + 1) / len(report.sections))
        parts.append(f"<footer>{FOOTNOTE}</footer>\n</body>\n</html>\n")
        draft.write_text("\n".join(parts), encoding="utf-8")


def _text(text: str) -> str:
    return html.escape(wording.printable(text))


def _block(block: Block) -> str:
    match block:
        case document.Heading():
            return f"<h3>{_text(block.text)}</h3>"
        case document.Paragraph():
            return ('<p class="aside">' if block.is_aside else "<p>") + f"{_text(block.text)}</p>"
        case document.Answer():
            return (
                f'<div class="answer {block.tone}"><strong>{_text(block.headline)}</strong>'
                f"<p>{_text(block.text)}</p></div>"
            )
        case document.Tiles():
            tiles = (
                f"<div>{_text(title)}<strong>{_text(value)}</strong>"
                f'<p class="aside">{_text(detail)}</p></div>'
                for title, value, detail in block.tiles
            )
            aside = _block(document.Paragraph(block.caption, is_aside=True))
            return f'<div class="tiles">{"".join(tiles)}</div>' + aside * bool(block.caption)
        case document.Table():
            return _table(block)
        case document.Picture():
            png = base64.b64encode(_png(block)).decode()
            caption = f"<figcaption>{_text(block.caption)}</figcaption>" if block.caption else ""
            image = f'<img alt="{_text(block.description)}" src="data:image/png;base64,{png}">'
            return f"<figure>{image}{caption}</figure>"


def _png(picture: document.Picture) -> bytes:
    from matplotlib.image import imsave

    pixels, png = render(picture, _DPI), io.BytesIO()
    imsave(png, pixels, format="png", pil_kwargs={"compress_level": 3})
    return png.getvalue()


def _table(table: document.Table) -> str:
    head = (f'<th style="width:{w:.0%}">{_text(name)}</th>' for name, w in table.columns.items())
    rows = ("".join(f'<td dir="auto">{_text(cell)}</td>' for cell in row) for row in table.rows)
    return "<table>\n" + "".join(f"<tr>{row}</tr>\n" for row in ("".join(head), *rows)) + "</table>"
