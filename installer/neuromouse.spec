# PyInstaller's recipe, the same on Linux, Windows and macOS. `python installer/bundle.py` runs it.

import os
import sys
from importlib.util import find_spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

INSTALLER = Path(SPECPATH)
ROOT = INSTALLER.parent
sys.path[:0] = [str(ROOT), str(INSTALLER)]

from neuromouse.desktop.autostart import BUNDLE_WINDOWED_NAME
from neuromouse.settings import CHOICES

LANGUAGES = CHOICES["language"]
PACKAGES = ("neuromouse", "calibration", "profiles")
PYNPUT_BACK_END = {"win32": "win32", "darwin": "darwin"}.get(sys.platform, "xorg")
LIBRARY_PATTERN = {"win32": "*.dll", "darwin": "*.dylib"}.get(sys.platform, "*.so*")

# What is imported by name, and so hidden from PyInstaller.
modules = [
    "install",
    "uninstall",
    *(["pkg_resources"] if sys.version_info < (3, 12) else []),  # BrainFlow's fallback.
    *(f"pynput.{part}._{PYNPUT_BACK_END}" for part in ("mouse", "keyboard")),
    *(f"matplotlib.backends.backend_{name}" for name in ("agg", "pdf", "qtagg", "svg")),
    *collect_submodules("mne", lambda name: ".tests" not in name, on_error="ignore"),
    *(["AppKit", "ApplicationServices", "objc", "Quartz"] if sys.platform == "darwin" else []),
    *(collect_submodules("Xlib") if sys.platform == "linux" else []),
]
files = [
    (INSTALLER / "icons", "icons"),
    *collect_data_files("mne"),
    *collect_data_files("wordfreq", includes=[f"data/small_{code}.*" for code in LANGUAGES]),
    *copy_metadata("mne"),
    *copy_metadata("sqlite-utils"),
]
for path in (ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("docs/**/*.png")):
    files.append((path, path.parent.relative_to(ROOT)))  # The manual, for Help.
for package in PACKAGES:
    for path in (ROOT / package).rglob("*.*"):
        inside = path.relative_to(ROOT)
        if path.suffix == ".py":
            modules.append(".".join(inside.with_suffix("").parts).removesuffix(".__init__"))
        elif path.is_file() and path.suffix != ".pyc":
            files.append((path, inside.parent))
for package in ("brainflow", "pylsl"):  # They load these by path. BrainFlow ships every system's.
    folder = Path(find_spec(package).origin).with_name("lib")
    files += [(library, f"{package}/lib") for library in folder.glob(LIBRARY_PATTERN)]

os.environ.setdefault("PYNPUT_BACKEND", "dummy")  # So that it can be built with no display.
analysis = Analysis(
    [str(INSTALLER / "bundle_entry.py")],
    pathex=[str(ROOT), str(INSTALLER)],
    datas=[(str(source), str(folder)) for source, folder in files],
    hiddenimports=modules,
    excludes=["evdev", "hypothesis", "mypy", "pytest", "readline", "tkinter"],
    noarchive=True,  # The programs below then share one copy of the modules.
)

if sys.platform == "linux":
    # The graphics driver needs the system's own, which may be newer than this machine's.
    SYSTEMS_OWN = ("libstdc++.so", "libgcc_s.so", "libgbm.so", "libfontconfig.so", "libX11")
    analysis.binaries = [each for each in analysis.binaries if not each[0].startswith(SYSTEMS_OWN)]

consoles = {"neuromouse": True, "install-neuromouse": True, "uninstall-neuromouse": True}
if sys.platform == "win32":
    consoles[Path(BUNDLE_WINDOWED_NAME).stem] = False
archive = PYZ(analysis.pure)
programs = [
    EXE(
        archive,
        analysis.scripts,
        name=name,
        console=has_console,
        exclude_binaries=True,
        icon=str(INSTALLER / "icons" / "neuromouse.ico") if sys.platform == "win32" else None,
    )
    for name, has_console in consoles.items()
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="NeuroMouse")
