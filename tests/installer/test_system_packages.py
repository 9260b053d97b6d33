"""Scripts on PATH stand in for sudo and the package managers."""

import os
import sys

import pytest

import environment
import system_packages
from commands import SetupError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="about Linux's packages")

NEEDS = {"libc.so.6": "libc6", "trayer": "trayer"}


@pytest.fixture
def add_program(tmp_path, monkeypatch):
    """PATH holds nothing else, and we are not root."""
    (tmp_path / "env").symlink_to("/usr/bin/env")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 1000)

    def add(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    return add


def test_only_what_is_missing_is_installed_through_sudo(add_program, tmp_path):
    log, trayer = tmp_path / "log", tmp_path / "trayer"
    add_program("sudo", '[ "$1" = -n ] && shift && exec "$@"')
    add_program("apt-get", f'echo "$@" >> {log}; /bin/cp /bin/true {trayer}')
    for _ in range(2):
        assert system_packages.provide(NEEDS)
    update, install = log.read_text().splitlines()
    assert update.endswith("update")
    assert install.endswith("install -y --no-install-recommends trayer")


@pytest.mark.parametrize(
    ("manager", "advice"),
    [
        ("apt-get", "install -y --no-install-recommends libnone1 trayer\n"),
        ("dnf", "sudo dnf install -y /usr/bin/trayer 'libnone.so.1()(64bit)'\n"),
        ("pacman", "lacks trayer, libnone.so.1. Install them with its package manager.\n"),
    ],
)
def test_without_sudo_the_line_to_run_is_printed(add_program, capsys, manager, advice):
    add_program(manager, "exit 1")
    assert not system_packages.provide({**NEEDS, "libnone.so.1": "libnone1"})
    printed = capsys.readouterr()
    assert printed.err.endswith(advice)
    assert printed.out == ""


def test_a_python_without_venv_names_its_package(add_program, monkeypatch, tmp_path):
    add_program("apt-get", "exit 1")
    monkeypatch.setattr(environment.importlib.util, "find_spec", lambda name: None)
    with pytest.raises(SetupError, match=rf"sudo apt-get .* python3\.{sys.version_info[1]}-venv"):
        environment.create(tmp_path / "private")
