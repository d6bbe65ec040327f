"""Open-pit mines."""

from numpy.typing import ArrayLike

from .._arrays import Floats, Integers, floats
from ..instance import Instance


class Mine(Instance):
    """Blocks with `values`. Each row of `precedences` has a block, and one that must go before it.

    With `amounts[resource, block]` and `upper_limits[resource, period]`, the constructor makes an
    instance of `cpit`, and without them one of `upit`. `places` has each block's x, y and z, or no
    rows. A mine of `pcpsp` has its values and amounts by block, and within that by destination.
    """

    problems = ("upit", "cpit", "cpit-p", "pcpsp")

    blocks: int
    periods: int
    destinations: int
    discount_rate: float
    values: Floats
    precedences: Integers
    amounts: Floats
    lower_limits: Floats
    upper_limits: Floats
    places: Floats
    # For `cpit-p`: the cones' basal radius, and their slope in degrees.
    cone: tuple[float, float] | None

    def __init__(
        self,
        values: ArrayLike,
        precedences: ArrayLike,
        amounts: ArrayLike = (),
        upper_limits: ArrayLike | None = None,
        lower_limits: ArrayLike | None = None,
        discount_rate: float = 0.0,
        places: ArrayLike = (),
        *,
        problem: str | None = None,
        name: str = "mine",
        **options: float,
    ) -> None:
        implied = "cpit" if floats("amounts", amounts).size else "upit"
        self._build(
            problem or implied,
            name,
            options,
            values=values,
            precedences=precedences,
            amounts=amounts,
            upper_limits=upper_limits,
            lower_limits=lower_limits,
            discount_rate=discount_rate,
            places=places,
        )
