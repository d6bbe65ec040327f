"""One run, and one check."""

import contextlib
import json
import os
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._entries import AnyProblem, Files, own_problem, single_settings
from ._hosted import resolved
from ._messages import Listener, to_json
from .algorithms import AnyAlgorithm, configure
from .errors import InputError
from .instance import Instance, load, name_request
from .own_problem import Check


@dataclass(frozen=True)
class Result:
    """A run's result, with the keys of `matheur solve --json`.

    Attributes:
        status: `optimal` means proved.
        stop: Why it ended, such as `finished`, `time-limit` or `work-limit`.
        objective: The checker's, or None without a solution.
        seconds: Without reading the instance.
        work: In the algorithm's own unit.
        trace: Each better solution and bound, with its seconds and work.
    """

    instance: str
    problem: str
    algorithm: str
    seed: int
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    objective: float | None
    bound: float | None
    seconds: float
    work: int
    seconds_to_best: float | None = field(repr=False)
    solution: Any = field(repr=False)
    stop: str = field(repr=False)
    parameters: dict[str, Any] = field(repr=False)
    solver: str | None = field(repr=False)
    error: str | None = field(repr=False)
    cpu_seconds: float = field(repr=False)
    peak_memory_bytes: int = field(repr=False)
    facts: dict[str, float] = field(repr=False)
    notes: list[str] = field(repr=False)
    trace: list[dict[str, Any]] = field(repr=False)


def _confirm(instance: Instance, problem: str | None) -> None:
    if problem not in (None, instance.problem):
        raise InputError(
            f"{instance.name} is loaded as {instance.problem}; give `load` the problem"
        )


def solve(
    instance: Any,
    algo: AnyAlgorithm,
    *,
    seed: int = 1,
    time_limit: float | None = None,
    max_work: int | None = None,
    target: float | None = None,
    threads: int = 1,
    problem: AnyProblem = None,
    **parameters: Any,
) -> Result:
    """Runs one algorithm on one instance, in a process of its own.

    Args:
        instance: An `Instance`, an id or a path. For a `Problem` of your own, a path or an object.
        algo: A name such as `exact`, `best` or `mip`, a script, or a function under `@algorithm`.
        seed: With `max_work`, it always gives the same result.
        time_limit: In seconds. A heuristic with no budget gets 10.
        max_work: A budget in the algorithm's own unit.
        target: The run ends at a solution this good.
        threads: For an algorithm that can use several.
        problem: The problem, where an id or a file does not imply it.
        parameters: The algorithm's, such as `available=0.5`.

    Raises:
        InputError: If an argument or the instance is wrong.
        RunError: If the run crashed, or the checker rejected it.
    """
    configured = configure(algo, **parameters)
    names: dict[str, str] = {}
    with contextlib.ExitStack() as stack:
        is_plain = isinstance(problem, str | None) and isinstance(
            resolved(configured, own_problem(problem)).algorithm, str
        )
        folder = "" if is_plain else stack.enter_context(tempfile.TemporaryDirectory())
        files = Files(Path(folder), problem, has_report=False)
        configured = files.configured(configured)
        given: _native.Loaded | str
        if isinstance(instance, Instance) and files.own is None:
            _confirm(instance, files.problem)
            given, names["instance"] = instance._loaded, instance.name
        else:
            is_named = isinstance(instance, str | os.PathLike)
            names["instance"] = os.fspath(instance) if is_named else "instance"
            entry = files.instance(instance, None if is_named else "instance")
            given = name_request(entry["name"], files.problem)
        program = files.program(configured.algorithm)
        request = {
            "algo": program.get("command", [program["name"]])[0],
            "seed": seed,
            "time_limit": time_limit,
            "max_work": max_work,
            "target": target,
            "threads": threads,
            "set": list(single_settings(configured).items()),
        }
        found = json.loads(_native.solve(given, to_json(request), Listener()))
    return Result(**found | names | {"algorithm": program["name"]})


def verify(instance: Any, solution: Any, *, problem: AnyProblem = None) -> Check:
    """Holds a solution against the checker, which shares no code with any algorithm.

    Args:
        instance: As for `solve`.
        solution: A `Result`, a solution as a dictionary, or the path of a file that
            `matheur verify` takes.
        problem: As for `solve`.

    Raises:
        InputError: If it has not the shape of a solution. An infeasible one is no error.
    """
    if isinstance(solution, Result):
        if solution.solution is None:
            raise InputError("the result has no solution")
        is_open = problem is None and not isinstance(instance, Instance)
        problem, solution = solution.problem if is_open else problem, solution.solution
    is_file = isinstance(solution, str | os.PathLike)
    if own := own_problem(problem):
        is_named = isinstance(instance, str | os.PathLike)
        text = (
            Path(solution).read_text("utf-8-sig") if is_file else to_json(solution, "the solution")
        )
        return own._checked(own._open(Path(instance)) if is_named else instance, json.loads(text))

    name = problem if isinstance(problem, str) else None
    if is_file and not isinstance(instance, Instance):
        answer = _native.verify(name_request(instance, name), solution, Listener())
    else:
        loaded = instance if isinstance(instance, Instance) else load(instance, problem=name)
        _confirm(loaded, name)
        given = None if is_file else to_json(solution, "the solution")
        answer = loaded._loaded.verify(solution if is_file else "the solution", given, Listener())
    found = json.loads(answer)
    keys = ("objective", "violations", "claimed_objective", "claim_holds")
    return Check(*(found[key] for key in keys))
