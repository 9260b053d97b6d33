"""Run the linters, the type checker and all tests, first installing whatever is missing.

Any arguments go to pytest.
"""

from __future__ import annotations

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import environment
import system_packages
from commands import run_script, say

STATIC_CHECKS = {
    "ruff check": ["ruff", "check", "."],
    "ruff format": ["ruff", "format", "--check", "."],
    "import-linter": ["lint-imports"],
    **{
        f"mypy for {system}": ["mypy", f"--platform={system}", f"--cache-dir=.mypy_cache/{system}"]
        for system in ("linux", "win32", "darwin")
    },
}
MOST_WORKERS = 8
HUNG_AFTER_S = 600
IN_REAL_TIME = (
    "tests/end_to_end",
    "tests/desktop",
    "tests/eeg/sources",
    "tests/live/test_supervisor.py",
    "tests/ui/test_pointing_test.py",
)
KEEP_FREED_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(2**28), "MALLOC_MMAP_THRESHOLD_": str(2**25)}
"""Otherwise glibc hands every large array back to the system, and must fault it in again."""


def passes_quietly(name: str, folder: Path) -> bool:
    program, *arguments = STATIC_CHECKS[name]
    giving_way = ["nice", "-n", "19"] if os.name == "posix" else []
    result = subprocess.run(
        [*giving_way, str(environment.program_in(folder, program)), *arguments],
        cwd=environment.ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    print(f"{name}: FAILED\n{result.stdout}" if result.returncode else f"{name}: ok", flush=True)
    return result.returncode == 0


def tests_pass(python: Path, arguments: list[str]) -> bool:
    # Strict: a test whose X server or compositor is missing fails, where else it would skip.
    env = {**os.environ, **KEEP_FREED_MEMORY, "NEUROMOUSE_TEST_STRICT": "1"}
    env.pop("PYTHONDONTWRITEBYTECODE", None)  # or each program that a test starts compiles anew
    if data := env.get("NEUROMOUSE_TEST_DATA"):
        env["NEUROMOUSE_TEST_DATA"] = str(Path(data).resolve())
    on_hang = ["-o", f"faulthandler_timeout={HUNG_AFTER_S}", "-o", "faulthandler_exit_on_timeout=1"]
    pytest = [str(python), "-m", "pytest", "-q", "-ra", *on_hang]
    workers = ["--numprocesses=auto", f"--maxprocesses={MOST_WORKERS}", "--dist=loadfile"]
    workers.append("--no-loadscope-reorder")  # tests/conftest.py puts the longest files first

    def passes(*options: str, **streams: Any) -> bool:
        return subprocess.call([*pytest, *options], cwd=environment.ROOT, env=env, **streams) == 0

    if arguments:
        return passes(*workers, *arguments)
    # Tests in real time mostly wait, so they run beside the others, which give way to them.
    with ThreadPoolExecutor(1) as pool, TemporaryFile("w+", errors="replace") as report:
        in_real_time = pool.submit(passes, *IN_REAL_TIME, stdout=report)
        others_pass = passes(*workers, "--give-way", *(f"--ignore={one}" for one in IN_REAL_TIME))
        all_pass = in_real_time.result() and others_pass
        report.seek(0)
        print(report.read(), flush=True)
    return all_pass


def main() -> int:
    python = environment.prepare("test", system_packages.FOR_TESTS)
    # The static checks take up the time in which the tests only wait.
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = pool.map(lambda name: passes_quietly(name, python.parent.parent), STATIC_CHECKS)
        have_tests_passed = tests_pass(python, sys.argv[1:])
        failed = [name for name, passed in zip(STATIC_CHECKS, results, strict=True) if not passed]
    if not have_tests_passed:
        failed.append("tests")
    if failed:
        say(f"Failed: {', '.join(failed)}.")
    return 1 if failed else 0


if __name__ == "__main__":
    run_script(main)
