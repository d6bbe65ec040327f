"""Any mixed-integer linear program."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats, Integers, Words
from ..errors import InputError
from ..instance import Instance, Sense


class Mip(Instance):
    """Columns within `lower` and `upper`, and rows within `row_lower` and `row_upper`.

    Each row of `entries` has the row and the column of one of the `coefficients`. An infinite end
    of a range is open.
    """

    problems = ("mip",)

    names: tuple[str, ...]
    costs: Floats
    constant: float
    lower: Floats
    upper: Floats
    is_integer: NDArray[np.bool_]
    entries: Integers
    coefficients: Floats
    row_lower: Floats
    row_upper: Floats

    def __init__(
        self,
        costs: ArrayLike,
        lower: ArrayLike,
        upper: ArrayLike,
        is_integer: ArrayLike,
        entries: ArrayLike,
        coefficients: ArrayLike,
        row_lower: ArrayLike,
        row_upper: ArrayLike,
        constant: float = 0.0,
        *,
        sense: Sense = "minimize",
        name: str = "model",
    ) -> None:
        if sense not in ("minimize", "maximize"):
            raise InputError("`sense` is minimize or maximize")
        self._build(
            "mip",
            name,
            {},
            costs=costs,
            lower=lower,
            upper=upper,
            is_integer=is_integer,
            entries=entries,
            coefficients=coefficients,
            row_lower=row_lower,
            row_upper=row_upper,
            constant=constant,
            sense=Words([sense]),
        )
