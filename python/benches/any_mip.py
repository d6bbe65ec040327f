"""Holds `best` against HiGHS, SCIP, CP-SAT and Local-MIP on `miplib2017`, by the primal integral.

The runs go one at a time, and each is kept in the folder `--out`, so it can be stopped and resumed.
"""

import argparse
import csv
import gzip
import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import mip_peers

CATALOG = Path(__file__).parents[2] / "data/miplib2017/instances.csv"
OURS = {"best": "best", "highs": "mip"}
SHIFT = 0.01
# The seconds and the objective of each solution.
Trace = list[tuple[float, float]]


@dataclass
class Model:
    name: str
    file: Path
    optimum: float
    half: str


def models(folder: Path) -> list[Model]:
    """Families such as `swath1` and `swath3` stay together, and go to the two halves in turn."""
    families: dict[str, int] = {}
    found = []
    for row in csv.DictReader(CATALOG.read_text().splitlines()):
        name = row["file"].removesuffix(".mps.gz")
        family = re.findall(r"neos.*|[A-Za-z]+", name)[0]
        half = "other" if families.setdefault(family, len(families)) % 2 else "tuned"
        found.append(Model(name, folder / row["file"], float(row["value"]), half))
    return found


def our_trace(algorithm: str, model: Model, options: argparse.Namespace) -> Trace:
    command = [options.program, "solve", model.file, "--algo", algorithm, "--json"]
    command += ["--time-limit", str(options.seconds), "--threads", str(options.threads)]
    # The integral grows no further at the optimum.
    command += [f"--target={model.optimum + 1e-6 * abs(model.optimum)}", f"--seed={options.seed}"]
    trace = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["trace"]
    return [
        (point["seconds"], point["objective"])
        for point in trace
        if point.get("objective") is not None
    ]


def peer_trace(peer: str, model: Model, options: argparse.Namespace) -> Trace:
    with tempfile.TemporaryDirectory() as folder:
        plain, log = Path(folder, "model.mps"), Path(folder, "log")
        plain.write_bytes(gzip.decompress(model.file.read_bytes()))
        command = [sys.executable, "-u", mip_peers.__file__, peer, str(plain)]
        with log.open("w") as output:
            limits = [str(options.seconds), str(options.threads)]
            subprocess.run(command + limits, stdout=output, check=True)
        lines = re.findall(mip_peers.LOG_LINES[peer], log.read_text(), re.MULTILINE)
    return [(float(seconds), float(objective)) for seconds, objective in lines]


def stored_trace(solver: str, model: Model, options: argparse.Namespace) -> Trace:
    series = f"{solver}-{options.seconds:g}s-{options.threads}"
    if solver in OURS:
        series += f"-{options.seed}-{options.build}"
    file = options.out / series / f"{model.name}.json"
    if not file.exists():
        if solver in OURS:
            trace = our_trace(OURS[solver], model, options)
        else:
            trace = peer_trace(solver, model, options)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(trace))
    return [
        (time, value) for time, value in json.loads(file.read_text()) if time <= options.seconds
    ]


def mean_gap(trace: Trace, optimum: float, seconds: float) -> float:
    """The primal integral (Berthold 2013) over the run's length. Peers' claims go unchecked."""
    total, time, gap = 0.0, 0.0, 1.0
    for next_time, objective in trace:
        total += gap * (next_time - time)
        excess = max(objective - optimum, 0.0)
        size = max(abs(objective), abs(optimum))
        time, gap = next_time, min(gap, excess / size if excess > 1e-9 else 0.0)
    return (total + gap * (seconds - time)) / seconds


def table(half: list[Model], options: argparse.Namespace) -> None:
    print(f"\n| {half[0].half} half | {' | '.join(options.solvers)} |")
    print("|---|" + "--:|" * len(options.solvers))
    gaps, solved = [], []
    for model in half:
        traces = [stored_trace(solver, model, options) for solver in options.solvers]
        gaps.append([mean_gap(trace, model.optimum, options.seconds) for trace in traces])
        solved.append([bool(trace) for trace in traces])
        cells = [
            f"{gap:.4f}" if trace else "none" for gap, trace in zip(gaps[-1], traces, strict=True)
        ]
        print(f"| {model.name} | {' | '.join(cells)} |", flush=True)
    means = [
        geometric_mean(gap + SHIFT for gap in side) - SHIFT for side in zip(*gaps, strict=True)
    ]
    print(f"| shifted geometric mean | {' | '.join(f'{mean:.4f}' for mean in means)} |")
    print(
        f"| with a solution | {' | '.join(str(sum(side)) for side in zip(*solved, strict=True))} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", nargs="+", default=[*OURS, *mip_peers.LOG_LINES])
    parser.add_argument("--halves", nargs="+", default=["tuned", "other"])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1, help="of our runs")
    parser.add_argument("--every", type=int, default=1, help="takes only each nth model")
    parser.add_argument("--program", default="matheur")
    parser.add_argument("--out", type=Path, default=Path("results/any-mip"))
    options = parser.parse_args()
    fetch = [options.program, "fetch", "miplib2017"]
    said = subprocess.run(fetch, stdout=subprocess.PIPE, text=True, check=True).stdout
    # A run of another build must not count for this one.
    program = Path(shutil.which(options.program) or options.program)
    options.build = hashlib.sha256(program.read_bytes()).hexdigest()[:12]
    chosen = models(Path(re.findall(r"files are in (.*), with", said)[0], "miplib2017"))[
        :: options.every
    ]
    for half in options.halves:
        table([model for model in chosen if model.half == half], options)


if __name__ == "__main__":
    main()
