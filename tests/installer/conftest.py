"""Clean environments that need no network.

Downloading the dependencies again would take minutes. Each environment is given links to exactly
those that the project declares, so one that is used and not declared is still missed.
"""

import os
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import environment


def declared_distributions():
    found, wanted = {}, [(Requirement(text), "") for text in ["pip", *environment.requirements()]]
    while wanted:
        need, extra = wanted.pop()
        if need.name == "evdev" or (need.marker and not need.marker.evaluate({"extra": extra})):
            continue
        distribution = metadata.distribution(need.name)
        assert need.specifier.contains(distribution.version, prereleases=True), need
        if distribution.name not in found:
            found[distribution.name] = distribution
            for text in distribution.requires or ():
                wanted += [(Requirement(text), extra) for extra in ("", *need.extras)]
    return found.values()


@pytest.fixture(scope="session")
def seed_environment():
    """Makes an environment that holds pip and the declared dependencies, and not NeuroMouse."""
    if sys.platform != "linux":
        pytest.skip("links between environments are tried on Linux only")
    entries = {
        Path(distribution.locate_file(file.parts[0]))
        for distribution in declared_distributions()
        for file in distribution.files
        if file.parts[0] not in ("..", "__pycache__")
    }

    def seed(folder):
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
        packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
        for entry in entries:
            (packages / entry.name).symlink_to(entry)
        return environment.program_in(folder)

    return seed


@pytest.fixture
def outside(tmp_path, monkeypatch):
    """A scratch home, from which neither the checkout nor any package index can be seen."""
    home = tmp_path / "home of ann"
    home.mkdir()
    hidden = ("PYTHONPATH", "NEUROMOUSE_HOME", "SUDO_USER")
    for name in [name for name in os.environ if name.startswith(("XDG_", "PIP_", *hidden))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.chdir(home)
    return home
