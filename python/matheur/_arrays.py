"""Arrays from a user, as the native part takes them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


class Words(list[str]):
    """An argument that is text, and not numbers."""


def floats(name: str, given: ArrayLike) -> Floats:
    """`given` as aligned doubles in C's order, unless that would lose a part of it."""
    try:
        values = np.asarray(given)
        # NumPy would drop a mask, an imaginary part or a unit of time without an error.
        parts = given if values.ndim > 1 and isinstance(given, list | tuple) else [given]
        if any(map(np.ma.is_masked, parts)):
            raise ValueError("some are masked; fill them first")
        if values.dtype.kind in "cmMV" or (
            values.dtype.kind == "O" and any(map(np.iscomplexobj, values.flat))
        ):
            raise ValueError(f"its type is {values.dtype}")
        values = np.asarray(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"`{name}` is no array of numbers: {error}") from None
    return values if values.flags.aligned else values.copy()
