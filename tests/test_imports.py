"""What import-linter's contracts cannot see."""

import subprocess
import sys
from graphlib import TopologicalSorter

import grimp

SUPERVISOR = """
import sys
import neuromouse.cli, neuromouse.desktop.autostart, neuromouse.desktop.backends
import neuromouse.desktop.sounds, neuromouse.live.instance, neuromouse.live.supervisor
print(*sys.modules)
"""


def test_no_circle_runs_through_a_packages_own_module():
    graph = grimp.build_graph("neuromouse", "calibration", "profiles", cache_dir=None)
    graph.remove_import(importer="neuromouse", imported="neuromouse.storage.loading")  # It is lazy.
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    TopologicalSorter(imports).prepare()  # Raises CycleError, which names the circle.


def test_the_command_line_and_the_supervisor_load_no_heavy_library():
    loaded = subprocess.check_output([sys.executable, "-c", SUPERVISOR], text=True).split()
    assert not {"numpy", "PySide6", "sqlite_utils", "pynput", "Xlib"} & set(loaded)
