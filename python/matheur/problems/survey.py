"""The further problems of Caserta's survey."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Floats, Integers, Words, floats
from ..errors import InputError
from ..instance import Instance


class SetCovering(Instance):
    """Columns with `costs`. Each row of `covers` has a row, and a column that covers it."""

    problems = ("scp",)

    rows: int
    costs: Floats
    covers: Integers

    def __init__(
        self, costs: ArrayLike, covers: ArrayLike, rows: int, *, name: str = "covering"
    ) -> None:
        self._build("scp", name, {}, costs=costs, covers=covers, rows=rows)


class LotSizing(Instance):
    """Items with `demands[item, period]`, which share the `capacity` of each period."""

    problems = ("clsp",)

    capacity: float
    demands: Floats
    unit_times: Floats
    holding_costs: Floats
    setup_times: Floats
    setup_costs: Floats

    def __init__(
        self,
        demands: ArrayLike,
        unit_times: ArrayLike,
        holding_costs: ArrayLike,
        setup_times: ArrayLike,
        setup_costs: ArrayLike,
        capacity: float,
        *,
        name: str = "lots",
    ) -> None:
        self._build(
            "clsp",
            name,
            {},
            demands=demands,
            unit_times=unit_times,
            holding_costs=holding_costs,
            setup_times=setup_times,
            setup_costs=setup_costs,
            capacity=capacity,
        )


class BlocksRelocation(Instance):
    """Each row of `stacks` goes from the bottom up. Block 1 leaves first, and 0 is no block."""

    problems = ("brp",)

    stacks: Integers
    height: int

    def __init__(self, stacks: Sequence[ArrayLike], height: int, *, name: str = "bay") -> None:
        rows = [floats("stacks", stack) for stack in stacks]
        if any(row.ndim != 1 for row in rows):
            raise InputError("`stacks` needs a list of blocks for each stack")
        tallest = max(map(len, rows), default=0)
        padded = [np.pad(row, (0, tallest - len(row))) for row in rows]
        self._build("brp", name, {}, stacks=padded, height=height)


class Spectrum(Instance):
    """The `oligos` of sequencing by hybridisation, and the `length` of the sequence."""

    problems = ("sbh",)

    oligos: tuple[str, ...]
    length: int

    def __init__(self, oligos: Sequence[str], length: int, *, name: str = "spectrum") -> None:
        if isinstance(oligos, str):
            raise InputError("`oligos` is a list of words of the letters A, C, G and T")
        self._build("sbh", name, {}, oligos=Words(oligos), length=length)


class Reliability(Instance):
    """Components, each of one subsystem and with its `uses` of the two `budgets`.

    With `most`, the most components in a subsystem, this is redundancy allocation (`rap`). Without
    it, it is software reliability (`srp`), in which `program_modules[program, subsystem]` says what
    each program runs.
    """

    problems = ("rap", "srp")

    subsystem_of: Integers
    reliabilities: Floats
    uses: Integers
    budgets: Integers
    most: int | None
    program_shares: Floats
    program_modules: NDArray[np.bool_]

    def __init__(
        self,
        subsystem_of: ArrayLike,
        reliabilities: ArrayLike,
        uses: ArrayLike,
        budgets: ArrayLike,
        most: int | None = None,
        program_shares: ArrayLike = (),
        program_modules: ArrayLike = (),
        *,
        name: str = "system",
    ) -> None:
        self._build(
            "srp" if most is None else "rap",
            name,
            {},
            subsystem_of=subsystem_of,
            reliabilities=reliabilities,
            uses=uses,
            budgets=budgets,
            most=most,
            program_shares=program_shares,
            program_modules=program_modules,
        )


class Observations(Instance):
    """`values[observation, attribute]` for logical analysis of data, in which NaN is missing.

    The first observation's class is 0, and the other class is 1.
    """

    problems = ("lad", "lad-pattern")

    values: Floats
    classes: Integers
    folds: int
    fold_of: Integers

    def __init__(
        self,
        values: ArrayLike,
        classes: ArrayLike,
        *,
        problem: str = "lad",
        name: str = "observations",
        **options: float,
    ) -> None:
        self._build(problem, name, options, values=values, classes=classes)


class ContinuousFunction(Instance):
    """A test function on the cube within ±`reach`, which is least at `shift`.

    The instance has no attribute for that place, but its file states it. So an algorithm in Python
    is trusted to learn of the function only through `value`.
    """

    problems = ("continuous",)

    dimensions: int
    reach: float

    def __init__(self, function: str, shift: ArrayLike, *, name: str = "function") -> None:
        self._build("continuous", name, {}, function=Words([function]), shift=shift)

    def value(self, point: ArrayLike) -> float:
        """The function's value at a point."""
        place = floats("point", point)
        if place.shape != (self.dimensions,) or np.isnan(place).any():
            raise InputError(f"`point` needs {self.dimensions} numbers, none of them NaN")
        return self._loaded.value(place.tolist())
