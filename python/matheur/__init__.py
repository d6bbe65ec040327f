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
from .studies import Slurm, compare, reproduce, tune

__version__: str = _native.VERSION

__all__ = [
    "Algorithm",
    "Allocation",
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
    "compare",
    "configure",
    "load",
    "reproduce",
    "solve",
    "tune",
    "verify",
]

_native.name_program(_program.PATH)
_program.lend_python()
