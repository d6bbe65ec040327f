"""Algorithms that are written in Python, and algorithms with settings."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Concatenate, overload

from . import _native
from ._messages import Listener
from ._seeding import seed_globals
from .errors import InputError, RunError
from .instance import Instance, _from_text
from .own_problem import Problem
from .parameters import Value, as_text, declared_by
from .run import Run, Stop

Function = Callable[Concatenate[Any, Run, ...], object]


class Algorithm:
    """A function under `@matheur.algorithm`, which `solve`, `compare` and `tune` take.

    Attributes:
        name: Its name in reports.
        parameters: Its typed parameters, by their names.
    """

    def __init__(self, function: Function, name: str | None = None) -> None:
        self.function = function
        self.name: str = name or getattr(function, "__name__", "algorithm")
        self.parameters = declared_by(function)
        self.__doc__ = function.__doc__

    def __call__(self, instance: Any, run: Run, /, *arguments: Any, **parameters: Any) -> object:
        """Calls the function, as a part of another algorithm."""
        return self.function(instance, run, *arguments, **parameters)

    def __repr__(self) -> str:
        return f"<Algorithm {self.name}({', '.join(self.parameters)})>"

    def debug(
        self,
        instance: Any,
        *,
        problem: Problem | None = None,
        seed: int = 1,
        time_limit: float | None = None,
        max_work: int | None = None,
        **parameters: Value,
    ) -> Run:
        """Runs it in this process, where a debugger or a profiler can follow it.

        Each better solution is checked at once. Only `spend` and `poll` keep the budget.
        """
        if problem is None and not isinstance(instance, Instance):
            raise InputError("`debug` needs an instance from `matheur.load`, or a `problem`")

        def check(line: str) -> None:
            if "solution" not in (offer := json.loads(line)):
                return
            if problem is None:
                found = json.loads(instance._loaded.verify("the offer", line, Listener()))
                objective, violations = found["objective"], found["violations"]
            else:
                finding = problem._checked(instance, offer["solution"])
                objective, violations = finding.objective, finding.violations
            if objective is None or violations:
                raise RunError(f"infeasible solution: {'; '.join(violations[:3])}")
            if not _native.agree(objective, offer["objective"]):
                raise RunError(
                    f"it claimed {offer['objective']}, but the checker finds {objective}"
                )

        values = self.parse({name: as_text(value) for name, value in parameters.items()})
        # As in any run, it has no name and no reference value.
        if isinstance(instance, Instance):
            instance = _from_text(instance.problem, instance._loaded.text(), "instance")
        seed_globals(seed)
        run = Run((problem or instance).sense, seed, time_limit, max_work, check)
        try:
            with run._current():
                self.function(instance, run, **values)
        except Stop:
            pass
        return run

    def space(self) -> dict[str, Any]:
        """The entries of a tuning's space, for the parameters whose values are bounded."""
        return {name: space for name, own in self.parameters.items() if (space := own.space())}

    def parse(self, settings: Mapping[str, str]) -> dict[str, Value]:
        """The typed values of settings that are given as text."""
        for name in settings.keys() - self.parameters.keys():
            known = ", ".join(self.parameters) or "none"
            raise InputError(f"`{self.name}` has no parameter `{name}`; it has {known}")
        return {name: self.parameters[name].parse(text) for name, text in settings.items()}


class Kept(Algorithm):
    """One that a stored study has only as a command."""

    def __init__(self, name: str, command: list[str] | str) -> None:
        self.name, self.command, self.parameters = name, command, {}

    def parse(self, settings: Mapping[str, str]) -> dict[str, Value]:
        return dict(settings)


@overload
def algorithm(function: Function, /) -> Algorithm: ...
@overload
def algorithm(*, name: str) -> Callable[[Function], Algorithm]: ...
def algorithm(
    function: Function | None = None, /, *, name: str | None = None
) -> Algorithm | Callable[[Function], Algorithm]:
    """Makes an algorithm of a function of an instance and a `Run`.

    Further arguments are its parameters. Each needs a default, and is a bool, an int, a float, a
    str or a `Literal`. A number may be annotated with a `Range`. The function may be defined in a
    script, a module or a notebook, and each run of it takes place in a process of its own.
    """
    return Algorithm(function, name) if function else lambda it: Algorithm(it, name)


@dataclass(frozen=True)
class Configured:
    """An algorithm with settings, as `configure` and a tuning give it."""

    algorithm: str | Algorithm
    parameters: Mapping[str, Any]
    label: str | None = None
    # The file of a tuning, which tells a comparison on which instances it was trained.
    tuned: str | None = None


AnyAlgorithm = str | Algorithm | Configured


def configure(
    algorithm: AnyAlgorithm, /, *, label: str | None = None, **parameters: Any
) -> Configured:
    """Sets an algorithm's parameters. In `compare`, a list of values makes one variant for each.

    The `start` of a matheuristic for MIPs is a solution, a `Result` or another algorithm.
    """
    if isinstance(algorithm, Configured):
        merged = {**algorithm.parameters, **parameters}
        return Configured(algorithm.algorithm, merged, label or algorithm.label, algorithm.tuned)
    if not isinstance(algorithm, str | Algorithm):
        raise InputError(
            f"an algorithm is a name, or a function under @matheur.algorithm, and not {algorithm!r}"
        )
    return Configured(algorithm, parameters, label)
