"""Keeps the manual true."""

import re
from pathlib import Path

import click
import pytest

from neuromouse import events
from neuromouse.cli import neuromouse

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
REFERENCE = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_the_reference_names_every_command_flag_and_event():
    context = click.Context(neuromouse)
    for name in neuromouse.list_commands(context):
        assert f"`neuromouse {name}" in REFERENCE
        for option in neuromouse.get_command(context, name).params:
            assert not isinstance(option, click.Option) or f"`{option.opts[0]}`" in REFERENCE
    for kind in {*events.Event.__subclasses__(), events.Connected, events.Notice}:
        assert f"`{kind.type}`" in REFERENCE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_lists_the_page(page):
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text(encoding="utf-8")
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_source_files_that_it_names_exist(page):
    for path in re.findall(r"`(\w+/[\w/]+\.py)`", page.read_text(encoding="utf-8")):
        assert (ROOT / path).exists() or (ROOT / "neuromouse" / path).exists(), path
