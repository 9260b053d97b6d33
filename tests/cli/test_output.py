import os
import subprocess
import sys

from neuromouse.storage.home import open_store


def test_redirected_output_is_utf8_whatever_the_code_page():
    with open_store() as store:
        store.create("Ωμέγα")
    as_on_windows = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    command = [sys.executable, "-m", "neuromouse", "profile", "list"]
    assert subprocess.check_output(command, env=as_on_windows).decode().split() == ["Ωμέγα"]
