import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, SupportsIndex, TypeAlias, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._messages import Listener
from .instance import Instance
from .run import Limits

__all__ = [
    "VERSION",
    "Allocation",
    "ClosureSolver",
    "FacilitySolver",
    "KnapsackSolver",
    "Loaded",
    "Model",
    "ModelSolver",
    "QuadraticKnapsackSolver",
    "Reported",
    "Selection",
    "TourEvaluator",
    "TransportationSolver",
    "agree",
    "audit",
    "check",
    "compare",
    "file_of_arrays",
    "load",
    "merge",
    "name_from_here",
    "name_program",
    "open",
    "pack",
    "problems",
    "reproduce",
    "secret_variables",
    "solve",
    "tune",
    "usual_space",
    "validate_algorithm",
    "verify",
    "versions",
]

_Path: TypeAlias = str | os.PathLike[str]
# Indices, or a mask.
_Subset: TypeAlias = Iterable[SupportsIndex] | NDArray[np.bool_] | None
_Settings: TypeAlias = list[tuple[str, str]]
_Hear: TypeAlias = Callable[[int, float, str | None], None]
_Values: TypeAlias = list[float]

# A report, or else a text and JSON in its place.
_Answer: TypeAlias = Reported | tuple[str, str]
_Papers: TypeAlias = list[tuple[str, Path, Reported]]

VERSION: str

@final
class Loaded:
    def about(self) -> str: ...
    def arrays(self) -> dict[str, Any]: ...
    def text(self) -> str: ...
    def verify(self, source: _Path, text: str | None, listener: Listener) -> str: ...
    def value(self, point: list[float]) -> float: ...
    def run(self, algorithm: str, settings: _Settings, limits: Limits, hear: _Hear) -> str: ...

@final
class Model:
    @staticmethod
    def of_lists(
        is_maximised: bool,
        constant: float,
        columns: list[tuple[str, float, float, float, bool, bool]],
        rows: list[tuple[str, float, float, list[int], _Values]],
        sets: list[tuple[str, int, list[int], _Values]],
    ) -> Model: ...
    @staticmethod
    def of_text(text: str, names: dict[str, str]) -> Model: ...
    @staticmethod
    def of_instance(instance: Loaded) -> Model: ...
    @property
    def columns(self) -> list[str]: ...
    @property
    def rows(self) -> list[str]: ...
    @property
    def sense(self) -> str: ...
    def complete(self, given: dict[int, float], seconds: float | None) -> _Values: ...
    def run(
        self,
        algorithm: str,
        settings: _Settings,
        parts: list[tuple[str, list[list[int]]]],
        limits: Limits,
        hear: _Hear,
    ) -> str: ...

@final
class ModelSolver:
    def __new__(cls, model: Model, solver: str) -> ModelSolver: ...
    def solve(
        self, restricted: Any, limits: Limits
    ) -> tuple[bool, float | None, tuple[float, _Values] | None]: ...
    def relax(
        self, restricted: Any, limits: Limits
    ) -> tuple[bool, tuple[float, _Values, _Values, _Values] | None]: ...

@final
class Reported:
    def text(self) -> str: ...
    def html(self) -> str: ...
    def json(self) -> str | None: ...
    def fault(self) -> str | None: ...
    def tables(self) -> list[str]: ...
    def table(self, name: str) -> str | None: ...
    def solution(self, run: str) -> str | None: ...
    def log(self, run: str) -> str: ...
    def write(self, folder: _Path, listener: Listener) -> None: ...

def agree(objective: float, claimed: float) -> bool: ...
def usual_space(problem: str, algorithm: str) -> str: ...
def validate_algorithm(problem: str, algorithm: str, settings: _Settings) -> None: ...
def name_from_here(path: _Path) -> str: ...
def name_program(path: _Path) -> None: ...
def secret_variables() -> list[tuple[str, str]]: ...
def problems() -> list[tuple[str, str, str]]: ...
def file_of_arrays(
    problem: str, given: list[tuple[str, NDArray[np.float64] | list[str]]]
) -> str: ...
def load(name: str, listener: Listener) -> Loaded: ...
def solve(instance: Loaded | str, solving: str, listener: Listener) -> str: ...
def verify(name: str, solution: _Path, listener: Listener) -> str: ...
def compare(comparison: str, execution: str, listener: Listener) -> _Answer: ...
def check(
    comparison: str, execution: str, trajectories: _Path | None, bless: bool, listener: Listener
) -> tuple[int, list[str]]: ...
def tune(tuning: str, space: _Path | None, listener: Listener) -> Reported: ...
def reproduce(reproduction: str, listener: Listener) -> tuple[_Answer, _Papers]: ...
def open(folders: list[Path], asking: str, listener: Listener) -> tuple[str, Reported, _Papers]: ...
def versions(folder: _Path, listener: Listener) -> str: ...
def merge(shards: list[Path], out: _Path, listener: Listener) -> None: ...
def pack(folder: _Path, file: _Path | None, listener: Listener) -> tuple[Path, list[str]]: ...
def audit(
    file: _Path, out: _Path | None, auditing: str, listener: Listener
) -> tuple[str, Path, str | None]: ...

@final
class Allocation:
    """Open sites with their cheapest flows. `Run.offer` and `verify` take it as a solution."""

    @property
    def objective(self) -> float: ...
    @property
    def open(self) -> NDArray[np.int64]: ...
    @property
    def flows(self) -> list[tuple[int, int, float]]: ...
    @property
    def solution(self) -> dict[str, Any]: ...

@final
class Selection:
    """An optimal set of items or nodes."""

    @property
    def objective(self) -> float: ...
    @property
    def chosen(self) -> NDArray[np.int64]: ...

@final
class FacilitySolver:
    """The native branch and bound for an instance of `cflp` or `uflp`."""

    def __new__(cls, instance: Instance) -> FacilitySolver: ...
    def solve(
        self, *, forbidden: _Subset = None, forced: _Subset = None, cutoff: float | None = None
    ) -> Allocation | None:
        """The optimum, or None if there is no solution that costs less than `cutoff`."""

@final
class TransportationSolver:
    """The transportation problem of an instance of `cflp` or `uflp`."""

    def __new__(cls, instance: Instance) -> TransportationSolver: ...
    def solve(self, open: _Subset = None) -> Allocation | None:
        """The cheapest flows from these sites, or None if their capacity is too small."""

@final
class KnapsackSolver:
    """The 0-1 knapsack with whole weights."""

    def __new__(cls, weights: ArrayLike, capacity: float) -> KnapsackSolver: ...
    def solve(
        self,
        profits: ArrayLike,
        *,
        capacity: float | None = None,
        forbidden: _Subset = None,
        forced: _Subset = None,
    ) -> Selection | None:
        """The best items, or None if the `forced` ones do not fit."""

@final
class QuadraticKnapsackSolver:
    """The native branch and bound for one knapsack of an instance of `qkp` or `qmkp`."""

    def __new__(cls, instance: Instance) -> QuadraticKnapsackSolver: ...
    def solve(
        self,
        profits: ArrayLike | None = None,
        *,
        capacity: float | None = None,
        forbidden: _Subset = None,
        forced: _Subset = None,
    ) -> Selection | None:
        """The best items, or None if the `forced` ones do not fit."""

@final
class ClosureSolver:
    """The maximum closure. Each row of `precedences` has a node, and one that it needs."""

    def __new__(cls, nodes: int, precedences: ArrayLike) -> ClosureSolver: ...
    def solve(self, weights: ArrayLike) -> Selection:
        """The smallest closure of the greatest weight."""

@final
class TourEvaluator:
    """The exact cost of a tour of a `tsppdh` instance, in linear time."""

    def __new__(cls, instance: Instance) -> TourEvaluator: ...
    def cost(self, tour: Iterable[SupportsIndex]) -> float | None:
        """Its travel and least handling, or None if it overloads the vehicle."""

    def handling(self, tour: Iterable[SupportsIndex]) -> float: ...
    def reshuffles(self, tour: Iterable[SupportsIndex]) -> NDArray[np.int64]: ...
