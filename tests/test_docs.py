"""Keeps the manual true, short, and readable by those it is for."""

import ast
import json
import re
from functools import cache
from pathlib import Path

import click
import pytest

from neuromouse import events
from neuromouse.cli import neuromouse

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
README = ROOT / "README.md"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]
LAY_PAGES = [page for page in sorted(DOCS.glob("*.md")) if page.name != "reference.md"]
MOST_WORDS = 21_000
LONGEST_SENTENCE = 35
LOGGING = ("info", "warning", "exception")

SECOND_NAMES = r"\b(rhythms|palette|hints|observation|patch(es)?|wizard)\b"
DEVELOPERS_WORDS = (
    r"\b(decoders?|weights|engine|overlay|steradians?|portal|xgettext|pytest|processor|supervisor"
    r"|painter|held[- ]out|cross-validat\w+|permutation|time-locked|sqlite|json|top-up)\b|tests/"
)


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def text_of(page):
    return page.read_text(encoding="utf-8")


def prose_of(page):
    """On one line, without the links' targets."""
    return " ".join(re.sub(r"\]\([^)]*\)", "]", text_of(page)).split())


def anchors(page):
    titles = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@cache
def strings_in_source():
    """Each with its file, from the checkout's top. Docstrings, logs and benchmarks are left out."""
    found = []
    for path in [*(ROOT / "neuromouse").rglob("*.py"), *(ROOT / "profiles").glob("*.py")]:
        name, remarks = path.relative_to(ROOT).as_posix(), set()
        for node in () if "/bench" in name else ast.walk(ast.parse(text_of(path))):
            if isinstance(node, ast.Expr):
                remarks.add(node.value)
            elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") in LOGGING:
                remarks.update(node.args)
            elif isinstance(node, ast.Constant) and node not in remarks:
                found.append((name, str(node.value)))
    return found


def test_the_whole_is_no_longer_than_the_first_release():
    assert sum(len(text_of(page).split()) for page in PAGES) <= MOST_WORDS


def test_the_reference_names_every_command_flag_and_event():
    reference, context = text_of(DOCS / "reference.md"), click.Context(neuromouse)
    commands = {
        name: neuromouse.get_command(context, name) for name in neuromouse.list_commands(context)
    }
    commands |= {f"profile {name}": each for name, each in commands["profile"].commands.items()}
    for name, command in commands.items():
        assert f"`neuromouse {name}" in reference
        for option in command.params:
            assert not isinstance(option, click.Option) or f"`{option.opts[0]}`" in reference
    for kind in {*events.Event.__subclasses__(), events.Connected, events.Notice}:
        assert f"`{kind.type}`" in reference


def test_whatever_an_example_imports_is_in_the_reference():
    imports = [re.findall(r"^from (\S+) import (\w+)", text_of(page), re.M) for page in PAGES]
    names = {f"`{module}.{name}`" for found in imports for module, name in found}
    assert names and [name for name in names if name not in text_of(DOCS / "reference.md")] == []


@each(PAGES)
def test_links_and_pictures_lead_somewhere_and_the_readme_lists_the_page(page):
    assert page == README or f"({page.relative_to(ROOT).as_posix()})" in text_of(README)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


@each(PAGES)
def test_the_source_files_that_it_names_exist(page):
    for path in re.findall(r"`(\w+/[\w/]+\.py)`", text_of(page)):
        assert (ROOT / path).exists() or (ROOT / "neuromouse" / path).exists(), path


def test_the_pages_that_the_source_names_exist():
    for folder in ("neuromouse", "calibration", "profiles", "installer", "docs"):
        for path in (ROOT / folder).rglob("*.py"):
            for page in re.findall(r"docs/[\w/-]+\.md", text_of(path)):
                assert (ROOT / page).exists(), path


@each(LAY_PAGES)
def test_a_lay_page_has_no_developers_words_and_no_second_names(page):
    assert not re.search(f"{DEVELOPERS_WORDS}|{SECOND_NAMES}", prose_of(page), re.IGNORECASE)


@each(LAY_PAGES)
def test_a_lay_page_has_short_sentences(page):
    sentences = re.split(r"[.?:]\**\s|\||\n\n", re.sub(r"\]\([^)]*\)", "]", text_of(page)))
    assert [one for one in sentences if len(one.split()) > LONGEST_SENTENCE] == []


@each(LAY_PAGES)
def test_the_controls_and_messages_that_a_lay_page_names_are_on_the_screen(page):
    needs = json.loads(text_of(ROOT / "neuromouse/language/data/en.json"))["needs"]
    strings = {string for _, string in strings_in_source()} | set(needs.values())
    controls = [bold for bold in re.findall(r"\*\*(.+?)\*\*", prose_of(page)) if bold[-1] != "."]
    assert [name for name in controls if not {name, f"{name}…"} & strings] == []
    everything = "\n".join(strings)
    assert [said for said in re.findall("“(.+?)”", prose_of(page)) if said not in everything] == []


def test_the_screen_and_the_report_use_no_second_names():
    sentences = [
        (name, string)
        for name, string in strings_in_source()
        if string.count(" ") > 1 and "/cli/" not in name
    ]
    assert [found for found in sentences if re.search(SECOND_NAMES, found[1], re.IGNORECASE)] == []


def test_the_caregivers_guide_covers_a_whole_day_and_the_bedside_page_is_short():
    guide, bedside = text_of(DOCS / "caregiver.md"), text_of(DOCS / "bedside.md")
    for words in ("Start the day", "Stop the alarm", "Escape", "End the day", "skin", "Clean"):
        assert words in guide and words in bedside
    assert "(using.md)" in guide
    assert len(bedside.split()) < 300
