"""The generalised assignment problem, with a model in PuLP.

Each job goes to one agent, within the agents' capacities and at the least cost.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pulp
from numpy.typing import NDArray

import matheur


class Data(NamedTuple):
    # By agent, and then by job.
    costs: NDArray[np.int64]
    sizes: NDArray[np.int64]
    capacities: NDArray[np.int64]


class Assignment(matheur.Problem):
    """A solution has each job's agent."""

    name = "assignment"

    def read(self, path: Path) -> Data:
        """OR-Library's layout: the agents, the jobs, the costs, the sizes and the capacities."""
        agents, jobs, *numbers = map(int, path.read_text().split())
        costs, sizes = np.reshape(numbers[:-agents], (2, agents, jobs))
        return Data(costs, sizes, np.array(numbers[-agents:]))

    def check(self, data: Data, solution: list[int]) -> matheur.Check:
        agents, jobs = data.costs.shape
        if len(solution) != jobs or not set(solution) <= set(range(agents)):
            return matheur.Check(None, ["each job needs one agent"])
        loads = np.bincount(solution, data.sizes[solution, range(jobs)], agents)
        full = [f"agent {agent} is overloaded" for agent in np.flatnonzero(loads > data.capacities)]
        return matheur.Check(float(data.costs[solution, range(jobs)].sum()), full)

    def model(self, data: Data) -> Any:
        agents, jobs = map(range, data.costs.shape)
        model = pulp.LpProblem("assignment", pulp.LpMinimize)
        x = [[model.add_variable(name, cat="Binary") for name in row] for row in names(data)]
        model += pulp.lpSum(pulp.lpDot(data.costs[i].tolist(), x[i]) for i in agents)
        for j in jobs:
            model += pulp.lpSum(x[i][j] for i in agents) == 1, f"job_{j}"
        for i in agents:
            model += pulp.lpDot(data.sizes[i].tolist(), x[i]) <= data.capacities[i], f"agent_{i}"
        return model

    def decode(self, data: Data, values: Mapping[str, float]) -> Any:
        return np.argmax([[values[name] for name in row] for row in names(data)], axis=0)

    def encode(self, data: Data, solution: list[int]) -> dict[str, float]:
        return {f"x_{agent}_{job}": 1 for job, agent in enumerate(solution)}

    def parts(self, data: Data) -> dict[str, list[list[str]]]:
        return {"job": np.transpose(names(data)).tolist(), "agent": names(data)}


def names(data: Data) -> list[list[str]]:
    agents, jobs = data.costs.shape
    return [[f"x_{agent}_{job}" for job in range(jobs)] for agent in range(agents)]
