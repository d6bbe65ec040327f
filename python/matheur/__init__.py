"""A benchmark and reproducibility suite for matheuristics, with native exact solvers.

>>> import matheur
>>> instance = matheur.load("hj/20-3-25-1")
>>> matheur.solve(instance, "exact").status
'optimal'
"""

from . import _native, _program
from ._native import (
    Allocation,
    ClosureSolver,
    FacilitySolver,
    KnapsackSolver,
    QuadraticKnapsackSolver,
    Selection,
    TourEvaluator,
    TransportationSolver,
)
from .algorithms import Algorithm, Configured, algorithm, configure
from .errors import Error, FetchError, InputError, MatheurWarning, RunError
from .instance import Instance, load
from .mip_solver import LpSolution, MipSolution, MipSolver
from .own_problem import Check, Problem
from .parameters import Range
from .placement import Slurm
from .problems import (
    BlocksRelocation,
    ContinuousFunction,
    FacilityLocation,
    LotSizing,
    Mine,
    Mip,
    Observations,
    PickupAndDelivery,
    QuadraticKnapsack,
    Reliability,
    SetCovering,
    SetupKnapsack,
    Spectrum,
)
from .reports import Comparison, Report, Reproduction, Tuning
from .run import Run, Stop
from .solving import Result, solve, verify
from .stored import Audit, audit, merge, pack, versions
from .stored import open as open
from .studies import check, compare, reproduce
from .tuning import tune

__version__: str = _native.VERSION

# `open` is left out, so that `from matheur import *` does not hide Python's own.
__all__ = [
    "Algorithm",
    "Allocation",
    "Audit",
    "BlocksRelocation",
    "Check",
    "ClosureSolver",
    "Comparison",
    "Configured",
    "ContinuousFunction",
    "Error",
    "FacilityLocation",
    "FacilitySolver",
    "FetchError",
    "InputError",
    "Instance",
    "KnapsackSolver",
    "LotSizing",
    "LpSolution",
    "MatheurWarning",
    "Mine",
    "Mip",
    "MipSolution",
    "MipSolver",
    "Observations",
    "PickupAndDelivery",
    "Problem",
    "QuadraticKnapsack",
    "QuadraticKnapsackSolver",
    "Range",
    "Reliability",
    "Report",
    "Reproduction",
    "Result",
    "Run",
    "RunError",
    "Selection",
    "SetCovering",
    "SetupKnapsack",
    "Slurm",
    "Spectrum",
    "Stop",
    "TourEvaluator",
    "TransportationSolver",
    "Tuning",
    "algorithm",
    "audit",
    "check",
    "compare",
    "configure",
    "load",
    "merge",
    "pack",
    "reproduce",
    "solve",
    "tune",
    "verify",
    "versions",
]

_native.name_program(_program.PATH)
_program.lend_python()
