"""Quadratic knapsacks, and the knapsack with setups."""

import numpy as np
from numpy.typing import ArrayLike

from .._tables import Floats, Integers, array, columns, line, lines
from ..errors import InputError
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
        count = len(weight := array("weights", weights, None))
        pairs = array("pair_profits", pair_profits, count, count)
        is_upper = not np.tril(pairs).any()
        if pairs.diagonal().any() or not (is_upper or np.array_equal(pairs, pairs.T)):
            raise InputError(
                "`pair_profits` must be symmetric or an upper triangle, with zeros on its diagonal"
            )
        text = (
            "instance\n" if knapsacks == 1 else f"knapsacks {line(array('knapsacks', knapsacks))}"
        )
        text += line(count) + line(array("profits", profits, count))
        text += lines(row[item + 1 :] for item, row in enumerate(pairs))
        text += line(0) + line(array("capacity", capacity)) + line(weight)
        self._read("qkp" if knapsacks == 1 else "qmkp", text, name)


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
        count = len(value := array("values", values, None))
        text = f"ITEMS: {count}\nCAPACITY: {line(array('capacity', capacity))}" + columns(
            value,
            array("weights", weights, count),
            array("setup_costs", setup_costs, count),
            array("setup_weights", setup_weights, count),
        )
        self._read("ikps", text, name)
