"""Times what a study costs beyond its algorithms: a trivial run, and each function of the module.

With `--peers PYTHON`, whose packages are `lab` and `benchopt`, it times their trivial runs too.
"""

import argparse
import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matheur

LAB = """
import sys
from lab.environments import LocalEnvironment
from lab.experiment import Experiment

experiment = Experiment("lab-" + sys.argv[1], LocalEnvironment(processes=1))
for number in range(int(sys.argv[1])):
    run = experiment.add_run()
    run.add_command("solve", [sys.executable, "-c", "print(1)"])
    run.set_property("id", [str(number)])
experiment.build()
experiment.start_runs()
"""
BENCHOPT = {
    "objective.py": """
from benchopt import BaseObjective
class Objective(BaseObjective):
    name = "nothing"
    def set_data(self, x): pass
    def get_objective(self): return {"x": 1}
    def get_one_result(self): return {"x": 1}
    def evaluate_result(self, x): return {"value": x}
""",
    "datasets/one.py": """
from benchopt import BaseDataset
class Dataset(BaseDataset):
    name = "one"
    def get_data(self): return {"x": 1}
""",
    "solvers/trivial.py": """
from benchopt import BaseSolver
class Solver(BaseSolver):
    name, sampling_strategy = "trivial", "run_once"
    def set_objective(self, x): pass
    def run(self, _): pass
    def get_result(self): return {"x": 1}
""",
}
OPEN = """
import resource, sys, time
started = time.perf_counter()
import matheur
rows = len(matheur.open(sys.argv[1]).to_pandas("runs"))
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
print(f"{rows:9} runs  {time.perf_counter() - started:6.2f} s  {megabytes:6.0f} MB")
"""
INSTANCES = [f"hj/20-3-25-{number}" for number in range(1, 6)]


class Anything(matheur.Problem):
    name = "anything"

    def check(self, instance: Any, solution: Any) -> float:
        return 1


@matheur.algorithm
def trivial(instance: Any, run: matheur.Run, setting: int = 0) -> None:
    run.offer(int(instance == 1), {"knapsack_of": [None] * 20})


def seconds(call: Callable[..., object], *arguments: Any, **keys: Any) -> float:
    started = time.perf_counter()
    call(*arguments, **keys)
    return time.perf_counter() - started


def cost_of_a_run(peers: str | None) -> None:
    def ours(instances: Any, algorithm: Any, **keys: Any) -> Callable[[int], object]:
        keys |= {"max_work": 1, "jobs": 1, "quiet": True}
        return lambda count: matheur.compare(
            instances, [algorithm], repetitions=count, out=tempfile.mkdtemp(dir="."), **keys
        )

    def theirs(*words: str) -> Callable[[int], object]:
        return lambda count: subprocess.run([*words, str(count)], check=True, capture_output=True)

    studies = {
        "Rust": ours(INSTANCES[:1], "best"),
        "Python": ours(INSTANCES[:1], trivial),
        "Python, with a Python checker": ours({"one": 1}, trivial, problem=Anything),
    }
    if peers:
        Path("experiment.py").write_text(LAB)
        for name, text in BENCHOPT.items():
            Path("bench", name).parent.mkdir(parents=True, exist_ok=True)
            Path("bench", name).write_text(text)
        studies["Downward Lab"] = theirs(peers, "experiment.py")
        benchopt = ("-m", "benchopt", "run", "bench", "--no-plot", "--no-cache", "-r")
        studies["Benchopt"] = theirs(peers, *benchopt)
    for name, study in studies.items():
        study(2)
        few, many = seconds(study, 5), seconds(study, 105)
        print(f"{name:30} {10 * (many - few):6.1f} ms a run", flush=True)


def enlarged(source: Path, copies: int) -> Path:
    """A study with so many copies of each instance and its runs."""
    plan, target = json.loads((source / "plan.json").read_text()), Path(f"{source}-{copies}")
    (store,) = (source / "runs").glob("*/")
    (target / "runs" / store.name).mkdir(parents=True)
    runs, instances = [], {}
    for run in plan["runs"]:
        record = (store / f"{run['key']}.json").read_text()
        for copy in range(copies):
            key, name = f"{copy:08x}{run['key'][8:]}", f"{run['instance']}-{copy}"
            (target / "runs" / store.name / f"{key}.json").write_text(
                record.replace(run["key"], key)
            )
            runs.append(run | {"key": key, "instance": name})
            instances[name] = plan["instances"][run["instance"]]
    (target / "plan.json").write_text(json.dumps(plan | {"runs": runs, "instances": instances}))
    return target


def cost_of_functions(copies: list[int]) -> None:
    keys: dict[str, Any] = {"max_work": 1, "quiet": True, "repetitions": 10}
    matheur.compare(INSTANCES, [matheur.configure(trivial, setting=[0, 1])], out="small", **keys)
    for folder in [Path("small"), *(enlarged(Path("small"), count) for count in copies)]:
        os.sync()
        subprocess.run([sys.executable, "-c", OPEN, folder], check=True)
    for folder in [Path("small"), Path(f"small-{copies[0]}")]:
        names = json.loads((folder / "plan.json").read_text())["instances"]
        Path("rival.csv").write_text("instance,mean\n" + "".join(f"{name},500\n" for name in names))
        questions: dict[str, Any] = {
            "report": {},
            "by": {"by": "items"},
            "shorter": {"time_limit": 1e-4},
        }
        questions["published"] = {"published": "rival.csv"}
        study = matheur.open(folder)
        times = {name: seconds(ask, folder, question) for name, question in questions.items()} | {
            "join": seconds(ask, [folder, folder], {}),
            "versions": seconds(matheur.versions, folder),
            "traces": seconds(study.to_pandas, "traces"),
            "solution": seconds(study.solution, next(iter(names)), "trivial(setting=0)"),
            "write": seconds(study.write, "written"),
        }
        print(folder, *(f"{name} {own:.2f}" for name, own in times.items()), sep="  ", flush=True)


def ask(folder: Any, question: dict[str, Any]) -> str:
    return str(matheur.open(folder, **question))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", metavar="PYTHON")
    parser.add_argument("--copies", type=int, nargs="+", default=[1000], help="of 100 runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        cost_of_a_run(arguments.peers)
        cost_of_functions(arguments.copies)


if __name__ == "__main__":
    main()
