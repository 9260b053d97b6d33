"""The rest of the program asks a kind, and never which kind."""

import ast
import re
import subprocess
import sys
from pathlib import Path

from neuromouse.methods.registry import KINDS, pointing_method, usual_kinds
from neuromouse.settings import Settings

ROOT = Path(__file__).parents[2]
MOST_FILES = 8


def names_a_method(path):
    """By a string other than a docstring, or by importing from one method's folder."""
    forms = [kind.label_form for kind in KINDS.values() if kind.label_form]
    families = "|".join(form.shown_as.partition("/")[0] for form in forms)
    named = re.compile(rf"^({'|'.join([*KINDS, *usual_kinds()])}|{families})$|\b({families})/")
    folder = re.compile(rf"neuromouse\.methods\.({'|'.join(usual_kinds())})\b")
    nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    for node in nodes:
        match node:
            case ast.Constant(str(text)) if node not in docstrings and named.search(text):
                return True
            case ast.Import(names) | ast.ImportFrom(_, names):
                module = getattr(node, "module", "")
                if any(folder.search(f"{module}.{alias.name}") for alias in names):
                    return True
    return False


def test_few_files_name_a_method():
    packages = ("neuromouse", "calibration", "profiles")
    paths = [path.relative_to(ROOT) for name in packages for path in (ROOT / name).rglob("*.py")]
    outside = [path for path in paths if path.parts[1] not in ("methods", "bench")]
    naming = [path.as_posix() for path in outside if names_a_method(ROOT / path)]
    assert "neuromouse/simulation/brain.py" in naming, "the search itself is broken"
    assert len(naming) <= MOST_FILES, naming


def test_the_kinds_are_known_at_once_and_without_numpy():
    program = (
        "import sys; from neuromouse.settings import CHOICES; from neuromouse.eeg import labels;"
        "print('rhythms' in CHOICES['click_by'], labels.is_label('ssvep/9'),"
        " 'numpy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "True", "False"], done.stderr


def test_which_method_points():
    both = {"rhythms", "beacons"}
    assert pointing_method(Settings(), both) == "beacons"
    assert pointing_method(Settings(), both, lambda method: method == "rhythms") == "rhythms"
    assert pointing_method(Settings(), both, lambda method: False) == "beacons"
    assert pointing_method(Settings(point_by="rhythms"), both, lambda method: False) == "rhythms"
    assert pointing_method(Settings(point_by="observation"), both) == "beacons"
    assert pointing_method(Settings(point_by="switch"), ()) == "switch"
    assert pointing_method(Settings(), ()) is None
