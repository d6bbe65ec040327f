"""The TSP with pickups, deliveries and handling costs."""

from numpy.typing import ArrayLike

from .._arrays import Floats, Integers
from ..instance import Instance


class PickupAndDelivery(Instance):
    """Stop 0 is the depot, and has neither a delivery nor a pickup. Customers count from 1.

    The two handling costs are those of moving one unit out of the way and back. Without a
    `capacity`, the vehicle is the smallest that can do the job.
    """

    problems = ("tsppdh",)

    customers: int
    deliveries: Integers
    pickups: Integers
    distances: Floats
    delivery_handling: float
    pickup_handling: float
    capacity: float

    def __init__(
        self,
        deliveries: ArrayLike,
        pickups: ArrayLike,
        distances: ArrayLike,
        delivery_handling: float,
        pickup_handling: float,
        capacity: float | None = None,
        *,
        name: str = "tour",
    ) -> None:
        self._build(
            "tsppdh",
            name,
            {},
            deliveries=deliveries,
            pickups=pickups,
            distances=distances,
            delivery_handling=delivery_handling,
            pickup_handling=pickup_handling,
            capacity=capacity,
        )
