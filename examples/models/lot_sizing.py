"""Multi-level capacitated lot sizing with setup times and overtime, with a model in highspy.

As a script, it compares relax-and-fix and fix-and-optimize with HiGHS on generated instances.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

import matheur

OVERTIME_COST = 1000
# A smaller amount is a solver's rounding.
TRACE = 1e-5


class Plant(NamedTuple):
    # By item, and then by period.
    demands: NDArray[np.float64]
    # The units of each item that one of each other takes.
    uses: NDArray[np.float64]
    holding_costs: NDArray[np.float64]
    setup_costs: NDArray[np.float64]
    setup_times: NDArray[np.float64]
    # For each machine, the time that a unit of each item takes, and the time in a period.
    unit_times: NDArray[np.float64]
    capacities: NDArray[np.float64]


def needs(demands: NDArray[np.float64], uses: NDArray[np.float64]) -> Any:
    """Each item's demands with those of the items that it goes into."""
    return np.linalg.solve(np.eye(len(uses)) - uses, demands).round()


def generate(seed: int, levels: int = 3, width: int = 6, periods: int = 12) -> Plant:
    """Each level has a machine, and each item goes into one or two of the level above."""
    rng, items = np.random.default_rng(seed), levels * width
    demands, uses = np.zeros((items, periods)), np.zeros((items, items))
    demands[:width] = rng.integers(0, 100, (width, periods))
    for item in range(width, items):
        uses[item, (item // width - 1) * width + rng.integers(0, width, 2)] = 1
    holding_costs: Any = np.linalg.solve(np.eye(items) - uses.T, np.ones(items)).round()
    means = needs(demands, uses).mean(axis=1)
    setup_costs = (means * rng.integers(2, 6, items) ** 2 / 2).round()
    setup_times = (means * rng.uniform(0.1, 0.3, items)).round()
    unit_times = np.repeat(np.eye(levels), width, axis=1)
    capacities = (1.5 * unit_times @ means).round()
    return Plant(demands, uses, holding_costs, setup_costs, setup_times, unit_times, capacities)


class LotSizing(matheur.Problem):
    """A solution has each item's production in each period."""

    name = "multi-level-lot-sizing"
    tolerance = 1e-6

    def check(self, plant: Plant, solution: list[list[float]]) -> matheur.Check:
        made = np.array(solution)
        stocks = np.cumsum(made - plant.uses @ made - plant.demands, axis=1)
        setups = made > TRACE
        loads = plant.unit_times @ (made + plant.setup_times[:, None] * setups)
        overtime = np.maximum(loads - plant.capacities[:, None], 0)
        costs = plant.holding_costs @ stocks + plant.setup_costs @ setups
        short = np.argwhere(np.minimum(stocks, made) < -TRACE)
        violations = [f"item {item} is short in period {period}" for item, period in short]
        return matheur.Check(costs.sum() + OVERTIME_COST * overtime.sum(), violations)

    def model(self, plant: Plant) -> Any:
        model: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        items, periods = plant.demands.shape
        model.setOptionValue("output_flag", False)
        remaining = np.cumsum(needs(plant.demands, plant.uses)[:, ::-1], axis=1)[:, ::-1]
        cells = list(np.ndindex(items, periods))
        make = {(i, t): model.addVariable(name=f"make_{i}_{t}") for i, t in cells}
        stock = {(i, t): model.addVariable(obj=plant.holding_costs[i]) for i, t in cells}
        setup = {(i, t): model.addBinary(plant.setup_costs[i], f"setup_{i}_{t}") for i, t in cells}
        for i, t in cells:
            used = sum(make[parent, t] for parent in np.flatnonzero(plant.uses[i]).tolist())
            supply = make[i, t] + stock.get((i, t - 1), 0) - stock[i, t]
            model.addConstr(supply - used == plant.demands[i, t])
            model.addConstr(make[i, t] <= setup[i, t] * remaining[i, t])
        for machine, t in np.ndindex(len(plant.capacities), periods):
            own = np.flatnonzero(plant.unit_times[machine]).tolist()
            load = model.qsum(make[i, t] + setup[i, t] * plant.setup_times[i] for i in own)
            model.addConstr(
                load - model.addVariable(obj=OVERTIME_COST) <= plant.capacities[machine]
            )
        return model

    def decode(self, plant: Plant, values: Mapping[str, float]) -> list[list[float]]:
        return [[values[name] for name in row] for row in names("make", plant)]

    def parts(self, plant: Plant) -> dict[str, list[list[str]]]:
        by_item = names("setup", plant)
        return {"period": np.transpose(by_item).tolist(), "item": by_item}


def names(stem: str, plant: Plant) -> list[list[str]]:
    items, periods = plant.demands.shape
    return [[f"{stem}_{item}_{period}" for period in range(periods)] for item in range(items)]


if __name__ == "__main__":
    first = matheur.configure("relax-and-fix", parts="period")
    both = matheur.configure("fix-and-optimize", start=first, label="both")
    plants = {f"plant-{seed}": generate(seed) for seed in range(1, 9)}
    print(matheur.compare(plants, ["mip", both], problem=LotSizing, time_limit=10, repetitions=1))
