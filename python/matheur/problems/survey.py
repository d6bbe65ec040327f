"""The further problems of Caserta's survey."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._tables import Floats, Integers, array, columns, grouped, indices, line, lines
from ..errors import InputError
from ..instance import Instance

# A lot-sizing file has the demands of so many items side by side.
_ITEMS_IN_A_ROW = 15
_MAX_COUNT = 10_000_000


class SetCovering(Instance):
    """Columns with `costs`. Each row of `covers` has a row, and a column that covers it."""

    problems = ("scp",)

    rows: int
    costs: Floats
    covers: Integers

    def __init__(
        self, costs: ArrayLike, covers: ArrayLike, rows: int, *, name: str = "covering"
    ) -> None:
        cost, pairs = array("costs", costs, None), array("covers", covers, None, 2)
        count = int(indices("rows", array("rows", rows).ravel(), _MAX_COUNT)[0])
        ends = [
            indices("covers", pairs[:, 0], count),
            indices("covers", pairs[:, 1], len(cost)) + 1,
        ]
        lists = lines([len(it), *it] for it in grouped(np.column_stack(ends), count))
        self._read("scp", line(count, len(cost)) + line(cost) + lists, name)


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
        items = len(demand := array("demands", demands, None, None))
        text = line(*demand.shape) + line(1) + line(array("capacity", capacity))
        text += columns(
            array("unit_times", unit_times, items),
            array("holding_costs", holding_costs, items),
            array("setup_times", setup_times, items),
            array("setup_costs", setup_costs, items),
        )
        for first in range(0, items, _ITEMS_IN_A_ROW):
            text += lines(demand[first : first + _ITEMS_IN_A_ROW].T)
        self._read("clsp", text, name)


class BlocksRelocation(Instance):
    """Each row of `stacks` goes from the bottom up. Block 1 leaves first, and 0 is no block."""

    problems = ("brp",)

    stacks: Integers
    height: int

    def __init__(self, stacks: Sequence[ArrayLike], height: int, *, name: str = "bay") -> None:
        rows = [np.trim_zeros(array("stacks", stack, None), "b") for stack in stacks]
        text = line(len(rows), sum(map(len, rows)), array("height", height))
        self._read("brp", text + "".join(line(len(row), row) for row in rows), name)


class Spectrum(Instance):
    """The `oligos` of sequencing by hybridisation, and the `length` of the sequence."""

    problems = ("sbh",)

    oligos: tuple[str, ...]
    length: int

    def __init__(self, oligos: Sequence[str], length: int, *, name: str = "spectrum") -> None:
        if isinstance(oligos, str) or not all(str(oligo).isalpha() for oligo in oligos):
            raise InputError("`oligos` is a list of words of the letters A, C, G and T")
        text = f"LENGTH: {line(array('length', length))}" + "".join(f"{it}\n" for it in oligos)
        self._read("sbh", text, name)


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
        numbers = indices("subsystem_of", array("subsystem_of", subsystem_of, None), _MAX_COUNT) + 1
        count = int(numbers.max(initial=0))
        limits = f"BUDGETS: {line(array('budgets', budgets, 2))}"
        if most is None:
            text = f"MODULES: {count}\n{limits}"
            modules = array("program_modules", program_modules, None, count)
            shares = array("program_shares", program_shares, len(modules))
            for share, members in zip(shares, modules, strict=True):
                text += f"PROGRAM: {line(share, members.nonzero()[0] + 1)}"
        else:
            text = f"SUBSYSTEMS: {count}\nMOST: {line(array('most', most))}{limits}"
        text += f"COMPONENTS: {len(numbers)}\n" + columns(
            numbers,
            array("reliabilities", reliabilities, len(numbers)),
            array("uses", uses, len(numbers), 2),
        )
        self._read("srp" if most is None else "rap", text, name)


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
        table = array("values", values, None, None, may_lack=True)
        if np.isinf(table).any():
            raise InputError("`values` has an infinite number; write NaN for one that is missing")
        text = columns(table, array("classes", classes, len(table)))
        self._read(problem, text.replace("nan", "?").replace(" ", ","), name, **options)


class ContinuousFunction(Instance):
    """A test function on the cube within ±`reach`, which is least at `shift`.

    The instance has no attribute for that place, but its file states it. So an algorithm in Python
    is trusted to learn of the function only through `value`.
    """

    problems = ("continuous",)

    dimensions: int
    reach: float

    def __init__(self, function: str, shift: ArrayLike, *, name: str = "function") -> None:
        if not function.isalpha():
            raise InputError("`function` is a name, such as rastrigin")
        text = f"FUNCTION: {function}\nSHIFT: {line(array('shift', shift, None))}"
        self._read("continuous", text, name)

    def value(self, point: ArrayLike) -> float:
        """The function's value at a point."""
        return self._loaded.value(array("point", point, self.dimensions).tolist())
