"""The wheel, the git URL and the installer, each in a clean environment outside the checkout."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import environment
from tests.processes import require_programs, wait_until

OFFLINE = ["--quiet", "--no-deps", "--no-build-isolation"]


def run(*command):
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def checkout_in(folder):
    folder.mkdir()
    shutil.copytree(environment.ROOT / "installer", folder / "installer")
    return environment.copy_source(folder)


def assert_demo_clicks(program):
    score = json.loads(run(program, "demo", "--json", "--seconds", "1").stdout)
    assert score["right"] >= 1


def assert_tray_starts(server, command):
    """With no profile it opens the wizard, which takes the theme, its images and the icons."""
    tray = server.start(command, stderr=subprocess.PIPE, text=True)
    server.wait_for_window("NeuroMouse")
    wait_until(lambda: server.wait_for_window("panel").width > 10, "the icon in the tray")
    tray.terminate()
    assert "Traceback" not in tray.communicate()[1]


def test_the_wheel_holds_every_file_and_runs(seed_environment, outside, x_server, monkeypatch):
    source = checkout_in(outside / "source")
    expected = {
        path.relative_to(source).as_posix()
        for package in ("neuromouse", "calibration", "profiles")
        for path in (source / package).rglob("*")
        if path.is_file()
    }
    manual = [source / "README.md", *source.glob("docs/**/*.md"), *source.glob("docs/**/*.png")]
    expected |= {f"share/neuromouse/{path.relative_to(source).as_posix()}" for path in manual}
    python = seed_environment(outside / "clean")
    run(python, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", outside, source)
    shutil.rmtree(source)
    (wheel,) = outside.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = {name.split(".data/data/")[-1] for name in archive.namelist()}
    assert {name for name in names if ".dist-info" not in name} == expected
    run(python, "-m", "pip", "install", *OFFLINE, wheel)
    assert_tray_starts(x_server, [python.with_name("neuromouse")])
    find = "from neuromouse.storage.manual import manual_folder; print(manual_folder())"
    assert Path(run(python, "-c", find).stdout.strip()) == outside / "clean/share/neuromouse/docs"
    assert "OK      Pointer" in run(python.with_name("neuromouse"), "doctor").stdout
    monkeypatch.delenv("DISPLAY")
    assert_demo_clicks(python.with_name("neuromouse"))


def test_a_git_url_installs_and_runs(seed_environment, outside, x_server, monkeypatch):
    require_programs("git")
    source = checkout_in(outside / "repository")
    shutil.copy(environment.ROOT / ".gitignore", source)
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
        run(*git, *words)
    python = seed_environment(outside / "clean")
    run(python, "-m", "pip", "install", *OFFLINE, f"git+{source.as_uri()}")
    shutil.rmtree(source)
    assert_tray_starts(x_server, [python.with_name("neuromouse")])
    monkeypatch.delenv("DISPLAY")
    assert_demo_clicks(python.with_name("neuromouse"))


def test_install_then_uninstall_leaves_only_the_profiles(seed_environment, outside, x_server):
    require_programs("desktop-file-validate")
    download = checkout_in(outside / "download")
    program = outside / ".local/share/neuromouse-program"
    python = seed_environment(program / "environment")
    said = run(sys.executable, download / "installer/install.py").stderr
    shutil.rmtree(download)

    entry = outside / ".local/share/applications/neuromouse.desktop"
    run("desktop-file-validate", entry)
    fields = dict(line.split("=", 1) for line in entry.read_text().splitlines()[1:])
    assert Path(fields["Icon"]).is_file()
    assert_tray_starts(x_server, shlex.split(fields["Exec"]))
    use = (
        "from neuromouse.desktop import autostart; autostart.set_enabled(True)\n"
        "from neuromouse.storage.home import open_store\n"
        "with open_store() as store: store.create('ann')"
    )
    run(python, "-c", use)
    command, login = outside / ".local/bin/neuromouse", outside / ".config/autostart" / entry.name
    assert run(command, "profile", "list").stdout == "ann\n"
    assert login.exists()

    run(*shlex.split(said.partition("To remove it:")[2]))
    assert not any(map(os.path.lexists, (program, entry, command, login)))
    checkout = [sys.executable, environment.ROOT / "main.py"]
    assert run(*checkout, "profile", "list").stdout == "ann\n"
    assert (
        "not installed" in run(sys.executable, environment.ROOT / "installer/uninstall.py").stderr
    )


def test_a_first_start_sets_up_and_a_second_installs_nothing(seed_environment, outside):
    clone = checkout_in(outside / "neuromouse")
    python = seed_environment(clone / ".venv")
    start = [sys.executable, clone / "installer/start.py"]
    first, second = run(*start, "--version"), run(*start, "--version")
    assert first.stdout == second.stdout
    assert first.stdout.startswith("NeuroMouse, version")
    assert "Installing Python packages" in first.stderr
    assert second.stderr == ""
    at_login = run(python, "-m", "neuromouse", "--version")
    assert at_login.stdout == first.stdout
    assert subprocess.run([*start, "no-such-command"], capture_output=True).returncode == 2

    project = clone / "pyproject.toml"
    project.write_text(project.read_text().replace('"click>', '"not-there",\n"click>'))
    failed = subprocess.run([*start, "--version"], capture_output=True, text=True)
    assert failed.returncode == 1
    assert "Check the internet connection" in failed.stderr
    assert "Traceback" not in failed.stderr
