"""Facility location."""

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, floats
from ..errors import InputError
from ..instance import Instance


class FacilityLocation(Instance):
    """Sites and customers, counted from 0.

    `costs[site, customer]` is the cost of serving that customer's whole demand from that site.
    The robust problems also take, and have, a `deviation` and an `omega`.
    """

    problems = ("cflp", "sscflp", "uflp", "cflp-box", "cflp-ellipsoid")

    sites: int
    customers: int
    capacities: Floats
    fixed_costs: Floats
    demands: Floats
    costs: Floats

    def __init__(
        self,
        capacities: ArrayLike,
        fixed_costs: ArrayLike,
        demands: ArrayLike,
        costs: ArrayLike,
        *,
        problem: str = "cflp",
        name: str = "facilities",
        **options: float,
    ) -> None:
        self._build(
            problem,
            name,
            options,
            capacities=capacities,
            fixed_costs=fixed_costs,
            demands=demands,
            costs=costs,
        )

    @staticmethod
    def transportation(
        supplies: ArrayLike, demands: ArrayLike, unit_costs: ArrayLike
    ) -> "FacilityLocation":
        """A transportation problem: no fixed costs, and `unit_costs[source, customer]`."""
        supply, demand = floats("supplies", supplies), floats("demands", demands)
        units = floats("unit_costs", unit_costs)
        if units.shape != (supply.size, demand.size):
            raise InputError("`unit_costs` needs the shape of `supplies` × `demands`")
        costs = units * demand
        return FacilityLocation(supply, np.zeros_like(supply), demand, costs, name="transportation")
