"""One MIP model that is solved again and again, for a matheuristic of your own."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from . import _native
from ._models import Model
from ._models.libraries import ends
from .errors import InputError
from .run import Limits, Run

# Each column's factor, a relation, and a number.
Row = tuple[Mapping[str, float], Literal["<=", ">=", "=="], float]
Bounds = Mapping[str, tuple[float | None, float | None]]


@dataclass(frozen=True)
class MipSolution:
    """The best solution of a subproblem. `values` has each column by its name."""

    objective: float
    values: Mapping[str, float] = field(repr=False)
    is_optimal: bool
    bound: float | None


@dataclass(frozen=True)
class LpSolution:
    """The optimum of an LP relaxation."""

    objective: float
    values: Mapping[str, float] = field(repr=False)
    _model: Model = field(repr=False)
    _duals: list[float] = field(repr=False)
    _reduced_costs: list[float] = field(repr=False)

    @cached_property
    def reduced_costs(self) -> Mapping[str, float]:
        return self._model.named(self._model.columns, self._reduced_costs)

    @cached_property
    def duals(self) -> Mapping[str, float]:
        """For each row by its name, what the objective gains as the row's side rises."""
        return self._model.named(self._model.rows, self._duals)

    @property
    def added_duals(self) -> list[float]:
        """The same for the `rows` of the call, in their order."""
        return self._duals[len(self._model.rows) :]


class _Restricted(NamedTuple):
    fixed: list[int]
    values: list[float]
    bounds: list[tuple[int, float, float]]
    rows: list[tuple[float, float, list[int], list[float]]]
    relaxed: list[int]
    start: list[float] | None = None
    cutoff: float | None = None


class MipSolver:
    """Solves a model under restrictions, each of which holds for one call.

    Inside an algorithm, `solve` pays one unit of work, and both methods keep to the run's time,
    seed and threads. They raise `Stop` once its budget is spent.

    Args:
        model: Anything that a `Problem`'s `model` may return.
        solver: `highs`, `scip`, `gurobi` or `cplex`. Relaxations always take HiGHS.

    Attributes:
        columns: The names of its columns.
        is_complete: Whether the last call ended by itself, so that None was a proof.
    """

    def __init__(self, model: Any, solver: str = "highs") -> None:
        self._model = Model(model)
        self._native = _native.ModelSolver(self._model.native, solver)
        self._calls = 0
        self.columns = tuple(self._model.columns)
        self.is_complete = True

    def solve(
        self,
        fix: Mapping[str, float] | None = None,
        *,
        bounds: Bounds | None = None,
        rows: Iterable[Row] = (),
        relax: Iterable[str] = (),
        start: Mapping[str, float] | None = None,
        cutoff: float | None = None,
        nodes: int | None = None,
        time_limit: float | None = None,
    ) -> MipSolution | None:
        """The best solution that it finds, or None.

        Args:
            fix: Columns with the values at which they are held.
            bounds: Columns with a lower and an upper bound, which narrow their own. None is open.
            rows: Further rows, as in `({"x": 1, "y": 2}, "<=", 3)`.
            relax: Integer columns that may take any value.
            start: Values from which the solver may start. A column that is left out is 0.
            cutoff: Only a solution that beats it by more than the solver's tolerance is sought.
            nodes: A limit under which a seed gives the same result on any machine.
            time_limit: In seconds.
        """
        restricted = self._restricted(fix, bounds, rows, relax)._replace(cutoff=cutoff)
        if start is not None:
            values = [0.0] * len(self.columns)
            places = self._model.places(start, "`start`")
            for place, value in zip(places, start.values(), strict=True):
                values[place] = value
            restricted = restricted._replace(start=values)
        if nodes is not None and nodes < 0:
            raise InputError("`nodes` must not be negative")
        if Run._active:
            Run._active.spend()
        limits = self._limits(time_limit)._replace(work=nodes)
        self.is_complete, bound, found = self._native.solve(restricted, limits)
        if found is None:
            self._stop_if_late()
            return None
        return MipSolution(found[0], self._by_column(found[1]), self.is_complete, bound)

    def relaxation(
        self,
        fix: Mapping[str, float] | None = None,
        *,
        bounds: Bounds | None = None,
        rows: Iterable[Row] = (),
    ) -> LpSolution | None:
        """The optimum without integrality, or None. It starts from the last call's basis."""
        restricted = self._restricted(fix, bounds, rows, ())
        self.is_complete, found = self._native.relax(restricted, self._limits(None))
        if found is None:
            self._stop_if_late()
            return None
        objective, values, duals, reduced_costs = found
        return LpSolution(objective, self._by_column(values), self._model, duals, reduced_costs)

    def _stop_if_late(self) -> None:
        """The end of the run's time must not look like a proof."""
        if Run._active and not self.is_complete:
            Run._active.poll()

    def _by_column(self, values: list[float]) -> Mapping[str, float]:
        return self._model.named(self.columns, values)

    def _limits(self, time_limit: float | None) -> Limits:
        self._calls += 1
        run = Run._active
        limits = (
            run._limits((run.seed << 20) + self._calls) if run else Limits(self._calls, None, None)
        )
        seconds = [own for own in (limits.seconds, time_limit) if own is not None]
        return limits._replace(seed=limits.seed % 2**63, seconds=min(seconds, default=None))

    def _restricted(
        self,
        fix: Mapping[str, float] | None,
        bounds: Bounds | None,
        rows: Iterable[Row],
        relax: Iterable[str],
    ) -> _Restricted:
        fix, bounds, places = fix or {}, bounds or {}, self._model.places
        narrowed = zip(places(bounds, "`bounds`"), bounds.values(), strict=True)
        listed = []
        for factors, relation, side in rows:
            if relation not in ("<=", ">=", "=="):
                raise InputError(f"a row's relation is <=, >= or ==, and not {relation!r}")
            low = -math.inf if relation == "<=" else side
            high = math.inf if relation == ">=" else side
            listed.append((low, high, places(factors, "a row"), list(factors.values())))
        return _Restricted(
            places(fix, "`fix`"),
            list(fix.values()),
            [(place, *ends(low, high)) for place, (low, high) in narrowed],
            listed,
            places(relax, "`relax`"),
        )
