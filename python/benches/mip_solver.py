"""Times a call of `MipSolver` beside highspy and PuLP, on the same subproblems and with HiGHS.

Each subproblem frees the jobs of two agents in a generalised assignment.
"""

import runpy
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pulp

import matheur

EXAMPLE = runpy.run_path(str(Path(__file__).parents[2] / "examples/models/assignment.py"))
CALLS = 20

Fixing = dict[str, float]
Solve = Callable[[Fixing], float]


def instance(agents: int, jobs: int) -> tuple[Any, list[Fixing]]:
    """The capacities are those that a random assignment fills."""
    rng = np.random.default_rng(1)
    sizes, costs = rng.integers(5, 26, (agents, jobs)), rng.integers(10, 51, (agents, jobs))
    agent_of = rng.integers(0, agents, jobs)
    loads = np.bincount(agent_of, sizes[agent_of, range(jobs)], agents).astype(int)
    fixings = []
    for _ in range(CALLS):
        free = rng.choice(agents, 2, replace=False)
        fixed = ((i, j) for i, j in np.ndindex(agents, jobs) if i not in free)
        fixings.append({f"x_{i}_{j}": float(agent_of[j] == i) for i, j in fixed})
    return EXAMPLE["Data"](costs, sizes, loads), fixings


def ours(data: Any, is_lp: bool) -> Solve:
    solver = matheur.MipSolver(EXAMPLE["Assignment"]().model(data))

    def solve(fixing: Fixing) -> float:
        found = solver.relaxation(fixing) if is_lp else solver.solve(fixing)
        assert found
        return found.objective

    return solve


def in_highspy(data: Any, is_lp: bool) -> Solve:
    """It keeps its model, and changes all bounds in one call."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "solve_relaxation": is_lp}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    with tempfile.TemporaryDirectory() as folder:
        EXAMPLE["Assignment"]().model(data).writeMPS(f"{folder}/model.mps")
        highs.readModel(f"{folder}/model.mps")
    names = highs.getLp().col_names_
    places, every = {name: place for place, name in enumerate(names)}, np.arange(len(names))

    def solve(fixing: Fixing) -> float:
        fixed, lower, upper = [places[name] for name in fixing], 0.0 * every, 0.0 * every + 1
        lower[fixed] = upper[fixed] = list(fixing.values())
        highs.changeColsBounds(len(names), every, lower, upper)
        highs.run()
        assert len(highs.getSolution().col_value) == len(names)
        return float(highs.getObjectiveValue())

    return solve


def in_pulp(data: Any, is_lp: bool) -> Solve:
    def solve(fixing: Fixing) -> float:
        model = EXAMPLE["Assignment"]().model(data)
        for variable in model.variables():
            if variable.name in fixing:
                variable.lowBound = variable.upBound = fixing[variable.name]
        model.solve(pulp.HiGHS(mip=not is_lp, msg=False, threads=1, gapRel=0))
        return float(model.objective.value())

    return solve


def main() -> None:
    print("columns  kind  ms: ours  highspy     PuLP")
    for agents, jobs in [(5, 40), (20, 200), (50, 1000)]:
        data, fixings = instance(agents, jobs)
        for is_lp in (False, True):
            seconds, objectives = [], []
            for peer in (ours, in_highspy, in_pulp):
                solve, started = peer(data, is_lp), time.process_time()
                objectives.append([solve(fixing) for fixing in fixings])
                seconds.append((time.process_time() - started) / CALLS)
            assert np.allclose(objectives, objectives[0])
            times = "".join(f"{1000 * own:9.2f}" for own in seconds)
            print(f"{agents * jobs:7}  {'LP ' if is_lp else 'MIP'}  {times}")


if __name__ == "__main__":
    main()
