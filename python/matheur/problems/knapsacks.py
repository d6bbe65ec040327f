"""Quadratic knapsacks, and the knapsack with setups."""

from numpy.typing import ArrayLike

from .._arrays import Floats, Integers
from ..instance import Instance


class QuadraticKnapsack(Instance):
    """Items for one knapsack (`qkp`), or for several `knapsacks` of the same capacity (`qmkp`).

    Two items in one knapsack earn `pair_profits[i, j]` once. That matrix is symmetric, and has
    zeros on its diagonal. The constructor also takes its upper triangle. All numbers are whole.
    """

    problems = ("qkp", "qmkp")

    items: int
    knapsacks: int
    capacity: int
    weights: Integers
    profits: Integers
    pair_profits: Integers

    def __init__(
        self,
        weights: ArrayLike,
        profits: ArrayLike,
        pair_profits: ArrayLike,
        capacity: int,
        *,
        knapsacks: int = 1,
        name: str = "knapsacks",
    ) -> None:
        self._build(
            "qkp" if knapsacks == 1 else "qmkp",
            name,
            {},
            weights=weights,
            profits=profits,
            pair_profits=pair_profits,
            capacity=capacity,
            knapsacks=knapsacks,
        )


class SetupKnapsack(Instance):
    """The integer knapsack in which the first unit of an item also takes a setup."""

    problems = ("ikps",)

    capacity: int
    values: Floats
    weights: Integers
    setup_costs: Floats
    setup_weights: Integers

    def __init__(
        self,
        values: ArrayLike,
        weights: ArrayLike,
        setup_costs: ArrayLike,
        setup_weights: ArrayLike,
        capacity: int,
        *,
        name: str = "setups",
    ) -> None:
        self._build(
            "ikps",
            name,
            {},
            values=values,
            weights=weights,
            setup_costs=setup_costs,
            setup_weights=setup_weights,
            capacity=capacity,
        )
