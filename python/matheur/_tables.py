"""Arrays from a user, checked for their shape and written as the text of an instance's file."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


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


def array(name: str, given: ArrayLike, *shape: int | None, may_lack: bool = False) -> Floats:
    """`given` in this shape, in which None is any length. NaN passes only if it `may_lack`."""
    values = floats(name, given)
    if not may_lack and np.isnan(values).any():
        raise InputError(f"`{name}` has NaN where a number should be")
    if values.size == 0 and shape[:1] == (None,) and None not in shape[1:]:
        return values.reshape(0, *(it or 0 for it in shape[1:]))
    if values.ndim != len(shape) or any(
        wanted not in (None, length) for wanted, length in zip(shape, values.shape, strict=True)
    ):
        needed = " × ".join("any" if it is None else str(it) for it in shape) or "one number"
        raise InputError(f"`{name}` has the shape {values.shape}, but needs {needed}")
    return values


def indices(name: str, values: Floats, count: float) -> Integers:
    wrong = values[(values != np.floor(values)) | (values < 0) | (values >= count)]
    if wrong.size:
        raise InputError(f"`{name}` has {wrong[0]:g}, but takes whole numbers below {count:g}")
    return values.astype(np.int64)


def grouped(pairs: Integers, count: int) -> list[list[int]]:
    """For each first member of a pair, its distinct second members."""
    groups: list[list[int]] = [[] for _ in range(count)]
    for first, second in np.unique(pairs, axis=0).tolist():
        groups[first].append(second)
    return groups


def line(*parts: Any) -> str:
    """Numbers and arrays of them, with every digit."""
    values = np.hstack([np.asarray(it, dtype=np.float64).ravel() for it in parts]) + 0.0
    return " ".join(repr(it).removesuffix(".0") for it in values.tolist()) + "\n"


def lines(rows: Iterable[Any]) -> str:
    return "".join(map(line, rows))


def columns(*parts: Any) -> str:
    return lines(np.column_stack(parts))
