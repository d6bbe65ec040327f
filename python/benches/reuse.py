"""What watching adds to a Python run, and how long it takes to find stored runs valid.

Run it on an idle machine, with the wheel installed. It takes two minutes, and writes 2 GB.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WATCHER = Path(__file__).parents[2] / "crates/lab/src/execute/watch/watcher.py"
SCRIPTS = {
    "an empty script": "",
    "a script that imports json, random and argparse": "import json, random, argparse",
    "a script that imports NumPy and matheur": "import numpy, matheur",
}
PAIRS = 100
ANSWER = '{"solution": {"open": [0]}}'
PROGRAMS = {
    "watched.py": f"open('data.bin', 'rb').read(1)\nprint('{ANSWER}')",
    "assumed.sh": f"echo '{ANSWER}'",
}
STUDY = "instances = ['site.txt']\nrepetitions = 1000\nmax_work = 1\nalgorithms = ['{}']"
GIGABYTE = 10**9


def seconds(command: list[str], folder: Path, variables: dict[str, str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, env=os.environ | variables, check=True, capture_output=True)
    return time.perf_counter() - start


def watching_ms(script: str, folder: Path) -> tuple[float, float]:
    """A plain run's time, and the median of what watching adds."""
    (folder / "script.py").write_text(script)
    command, plain, added = [sys.executable, "script.py"], [], []
    (folder / "cache").mkdir()
    shutil.copy(WATCHER, folder / "cache/sitecustomize.py")
    path = os.pathsep.join(filter(None, [f"{folder}/cache", os.environ.get("PYTHONPATH")]))
    for _ in range(PAIRS):
        with tempfile.TemporaryDirectory() as scratch:
            watching = {"PYTHONPATH": path, "MATHEUR_WATCH": f"{scratch}/log"}
            plain.append(seconds(command, folder, {}))
            added.append(seconds(command, folder, watching) - plain[-1])
    return 1e3 * statistics.median(plain), 1e3 * statistics.median(added)


def validation_seconds(program: str, folder: Path) -> list[float]:
    """The whole of `run --dry-run` on 1,000 stored runs: at once, and after a touch of the data."""
    (folder / program).write_text(PROGRAMS[program])
    (folder / "site.txt").write_text("1 1\n5 10\n1\n1\n")
    (folder / "study.toml").write_text(STUDY.format(program))
    with open(folder / "data.bin", "wb") as data:
        data.writelines(os.urandom(GIGABYTE // 100) for _ in range(100))
    run = [sys.executable, "-m", "matheur", "run", "study.toml"]
    seconds(run, folder, {})
    untouched = statistics.median(seconds([*run, "--dry-run"], folder, {}) for _ in range(5))
    (folder / "data.bin").touch()
    return [untouched, seconds([*run, "--dry-run"], folder, {})]


def main() -> None:
    for name, script in SCRIPTS.items():
        with tempfile.TemporaryDirectory() as folder:
            plain, added = watching_ms(script, Path(folder))
        print(f"{name}: {plain:.1f} ms, and watching adds {added:.1f} ms")
    for program in PROGRAMS:
        with tempfile.TemporaryDirectory() as folder:
            untouched, touched = validation_seconds(program, Path(folder))
        print(f"{program}: valid in {untouched:.2f} s, and {touched:.2f} s after a touch")


if __name__ == "__main__":
    main()
