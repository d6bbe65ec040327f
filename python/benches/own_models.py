"""Holds the matheuristics on the two example models against HiGHS, at 10 s and one run at a time.

Its arguments are a table of best known values, and then OR-Library's assignment files. The runs
are stored in `results`, so it can be stopped and resumed.
"""

import sys
from pathlib import Path
from typing import Any

import matheur

sys.path.append(str(Path(__file__).parents[2] / "examples/models"))
import assignment
import lot_sizing

KEYS: dict[str, Any] = {"time_limit": 10, "jobs": 1, "quiet": True}


def assignments(references: str, files: list[str]) -> None:
    report = matheur.compare(
        files,
        ["best", "mip"],
        problem=assignment.Assignment,
        references=references,
        out="results/assignment",
        **KEYS,
    )
    print(report.to_pandas().pivot_table("gap_percent", "instance", "algorithm", margins=True))


def lots() -> None:
    first = matheur.configure("relax-and-fix", parts="period")
    both = matheur.configure("fix-and-optimize", start=first, label="both")
    plants = {f"plant-{seed}": lot_sizing.generate(seed) for seed in range(11, 17)}
    problem = lot_sizing.LotSizing
    report = matheur.compare(
        plants, [both, "mip"], problem=problem, repetitions=1, out="results/lots", **KEYS
    )
    print(report.to_pandas()[["instance", "algorithm", "status", "objective"]])


def work_through_python(file: str) -> None:
    """With one seed both take the same steps, so the ratio of their times is that of their work."""
    problem = assignment.Assignment()
    problem.model(problem.read(Path(file))).writeMPS("results/model.mps")
    for algorithm in ("best", "local-branching"):
        on_file = matheur.solve("results/model.mps", algorithm, time_limit=10)
        in_python = matheur.solve(file, algorithm, problem=problem, time_limit=10)
        print(algorithm, on_file.work, in_python.work, on_file.objective, in_python.objective)


if __name__ == "__main__":
    assignments(sys.argv[1], sys.argv[2:])
    lots()
    work_through_python(sys.argv[-1])
