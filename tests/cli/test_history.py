"""`history`, `report` and `profile`."""

import csv
import io
import json
import os
import re
import shutil
import subprocess
import sys
from datetime import timedelta
from html.parser import HTMLParser

import pytest
from click.testing import CliRunner

from neuromouse.cli import neuromouse
from neuromouse.storage.home import open_store
from tests.profiles.examples import NOON, add_calibration, every_byte, fill

NAME = "<script>Zoë</script> & 李"
NOTE = '=HYPERLINK("x");@SUM(1) <img src=x onerror=alert(1)> $\\frac$ Привет\x1b[2J'


def run(*arguments, status=0, **options):
    result = CliRunner().invoke(neuromouse, list(map(str, arguments)), **options)
    assert result.exit_code == status, result.output or result.exception
    assert result.exception is None or isinstance(result.exception, SystemExit)
    return result


@pytest.fixture(autouse=True)
def _filled():
    with open_store() as store:
        profile = fill(store, NAME, NOTE)
        labels = {"labels": ["$\\frac{$", "<b>手"], "confusion": [[1, 0], [0, 1]]}
        advice = ["zoë_r1.edf had no rest."]
        add_calibration(profile, at=NOON + timedelta(days=9), details=labels, advice=advice)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.attributes = "", set(), []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += data


def pdf_pages(path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    text = subprocess.run(["pdftotext", path, "-"], capture_output=True, check=True).stdout.decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def test_json_lists_oldest_first_and_keeps_estimates_apart():
    values = json.loads(run("history", "--profile", NAME, "--json").stdout)
    assert [each["time"][:10] for each in values["calibrations"]] == ["2026-03-02", "2026-03-11"]
    assert [each["active"] for each in values["calibrations"]] == [False, True]
    (session,), (cued,) = values["sessions"], values["runs"]
    assert (session["evidence"], session["clicks_per_hour"]) == ("estimated", 40)
    assert (cued["evidence"], cued["accuracy"], cued["chance"]) == ("measured", 0.5, 0.25)
    assert values["notes"] == [{"day": "2026-03-02", "text": NOTE}]


def test_a_range_of_days():
    values = json.loads(run("history", "--profile", NAME, "--json", "--from", "2026-03-05").stdout)
    assert [len(values[key]) for key in ("calibrations", "sessions", "notes")] == [1, 0, 0]
    assert "longer range" in run("history", "--profile", NAME, "--to", "2020-01-01").stdout


@pytest.mark.parametrize("separator", [",", ";"])
def test_csv_holds_every_record_and_no_formula(separator):
    text = run("history", "--profile", NAME, "--csv").stdout_bytes.decode()
    rows = list(csv.DictReader(io.StringIO(text, newline="")))
    kinds = {"calibration", "run", "trial", "session", "change", "note"}
    assert {row["record"] for row in rows} == kinds
    assert "Привет" in rows[-1]["text"]
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert [cell for cell in cells if cell.strip()[:1] in tuple("=+-@")] == []


def test_the_summary_in_a_terminal_cannot_steer_it():
    text = run("history", "--profile", NAME).stdout
    assert "Does it work?" in text and "Привет" in text and "\x1b" not in text


def test_the_html_is_one_inert_file(tmp_path, caplog):
    run("report", "--profile", NAME, "--output", tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    assert NAME in page.text and NOTE.replace("\x1b", "") in page.text
    assert not page.tags & {"script", "link", "iframe", "a", "b"}
    sources = [value for key, value in page.attributes if key in ("src", "href", "onerror")]
    assert len(sources) > 3 and all(value.startswith("data:image/png;") for value in sources)
    assert not caplog.records


def test_the_pdf_needs_no_display_and_its_summary_is_one_page(tmp_path):
    environment = {key: value for key, value in os.environ.items() if key != "QT_QPA_PLATFORM"}
    with open_store() as store:
        store.profile(NAME).notes.add("word " * 1990 + "finis")
    command = [sys.executable, "-m", "neuromouse", "report", "--profile", NAME]
    subprocess.run([*command, "--output", tmp_path / "r.pdf"], env=environment, check=True)
    pages = pdf_pages(tmp_path / "r.pdf")
    assert all(part in pages[0] for part in ("<script>Zoë", "Does it work?", "Why?", "Latest note"))
    assert pages[1].startswith("Trends")
    whole = " ".join(pages[1:])
    assert len(re.findall(r"\bword\b", whole)) == 1990
    assert whole.index("Привет") < whole.index("How each figure is defined")


@pytest.mark.parametrize("suffix", [".html", ".pdf"])
def test_the_name_can_be_left_out(tmp_path, suffix, qapp):
    run("report", "--profile", NAME, "--output", path := tmp_path / f"r{suffix}", "--anonymous")
    text = Page(path).text if suffix == ".html" else " ".join(pdf_pages(path))
    assert "[name]_r1.edf" in text
    assert not re.search("zoë|李|Привет", text, re.IGNORECASE)
    assert "Zoë".encode("utf-16-be") not in path.read_bytes()


@pytest.mark.parametrize("suffix", [".html", ".pdf"])
def test_an_empty_profile_gets_a_page_that_says_what_to_do(tmp_path, suffix, qapp):
    with open_store() as store:
        store.create("New")
    run("report", "--profile", "New", "--output", path := tmp_path / f"r{suffix}")
    (text,) = [Page(path).text] if suffix == ".html" else pdf_pages(path)
    assert "Nothing has been recorded yet" in text and "Calibrate" in text


@pytest.mark.parametrize(
    ("arguments", "status", "remedy"),
    [
        (["history", "--profile", "Nobody", "--json"], 1, "choose one of"),
        (["history", "--profile", NAME, "--json", "--csv"], 2, "not both"),
        (["history", "--profile", NAME, "--from", "2026-02-02", "--to", "2026-01-01"], 2, "swap"),
        (["history", "--profile", NAME, "--to", "9999-12-31"], 2, "between the years"),
        (["report", "--profile", NAME, "--output", "r.docx"], 2, ".pdf or .html"),
        (["report", "--profile", NAME, "--output", "missing/r.html"], 1, "another place"),
        (["profile", "import", "missing.neuromouse"], 1, "check its name"),
        (["profile", "import", __file__], 1, "export it again"),
        (["profile", "rename", "--profile", NAME, "--to", " "], 1, "give it a name"),
    ],
)
def test_bad_input_gets_its_remedy(arguments, status, remedy):
    result = run(*arguments, status=status)
    assert remedy in result.stderr and not result.stdout


def test_a_profile_moves_to_another_computer_and_is_deleted_here(tmp_path, neuromouse_home):
    file, there = tmp_path / "p.neuromouse", {"NEUROMOUSE_HOME": str(tmp_path / "there")}
    run("profile", "rename", "--profile", NAME, "--to", "Zoë")
    run("profile", "export", "--profile", "Zoë", "--output", file)
    run("profile", "import", file, env=there)
    history = ("history", "--profile", "Zoë", "--json")
    assert run(*history, env=there).stdout == run(*history).stdout
    run("profile", "delete", "--profile", "Zoë", status=1, input="n\n")
    assert run("profile", "list").stdout == "Zoë\n"
    run("profile", "delete", "--profile", "Zoë", "--yes")
    assert run("profile", "list").stdout == ""
    assert not re.search("Zoë|Привет".encode(), every_byte(neuromouse_home))


def test_after_damage_the_command_still_answers_and_gives_notice(neuromouse_home):
    (neuromouse_home / "neuromouse.db").write_bytes(b"junk" * 999)
    command = [sys.executable, "-m", "neuromouse", "history", "--profile", NAME, "--json"]
    done = subprocess.run(command, capture_output=True, check=True)
    assert len(json.loads(done.stdout)["calibrations"]) == 2
    assert b"set aside" in done.stderr
