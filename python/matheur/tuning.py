"""Tuning an algorithm's parameters."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _native
from ._entries import AnyInstances, AnyProblem, Files, give_references, single_settings
from ._hosted import Hosted
from ._messages import Listener, to_json
from .algorithms import AnyAlgorithm, Configured, Kept, configure
from .errors import InputError
from .instance import StrPath
from .parameters import Range, Value, as_text
from .placement import Slurm, placement
from .reports import Tuning


def _space(
    configured: Configured, given: Mapping[str, Range | Sequence[Value]] | None
) -> dict[str, Any]:
    algorithm = configured.algorithm
    if isinstance(algorithm, str) or (isinstance(algorithm, Hosted | Kept) and given):
        return {
            name: {"range": [it.low, it.high], "log": it.log}
            if isinstance(it, Range)
            else {"choices": list(it)}
            for name, it in (given or {}).items()
        }
    # They are not tuned, but a condition may name their choices.
    held = {
        name: {"choices": own.choices}
        for name, own in algorithm.parameters.items()
        if own.choices and name in configured.parameters
    }
    if given is None:
        space = {
            name: it for name, it in algorithm.space().items() if name not in configured.parameters
        }
        if not space:
            raise InputError(f"`{algorithm.name}` has no parameter with a Range or with choices")
        return space | held
    space = {}
    for name, values in given.items():
        if isinstance(values, Range):
            algorithm.parse({name: as_text(getattr(algorithm.parameters.get(name), "default", 0))})
            space[name] = algorithm.parameters[name].within(values)
        else:
            space[name] = {"choices": list(values)}
        for value in space[name].get("range") or space[name]["choices"]:
            algorithm.parse({name: as_text(value)})
    return space | held


def _id(entry: Mapping[str, Any]) -> str:
    return str(entry.get("label", entry["name"]))


def tune(
    algorithm: AnyAlgorithm,
    instances: AnyInstances,
    *,
    test_on: AnyInstances = (),
    space: Mapping[str, Range | Sequence[Value]] | StrPath | None = None,
    conditions: Mapping[str, str] | None = None,
    forbidden: str | Iterable[str] = (),
    budget: int = 300,
    method: str = "race",
    time_limit: float | None = None,
    max_work: int | None = None,
    repetitions: int = 3,
    seed: int = 1,
    problem: AnyProblem = None,
    optimum: Mapping[str, float] | None = None,
    best_known: Mapping[str, float] | None = None,
    references: StrPath | None = None,
    out: StrPath = "results/tune",
    jobs: int | None = None,
    slurm: Slurm | None = None,
    quiet: bool = False,
) -> Tuning:
    """Tunes an algorithm's parameters, and tests them against its defaults on other instances.

    Args:
        algorithm: As for `compare`. The parameters that `configure` has set are held.
        instances: As for `compare`. Without `test_on`, half of them are kept for the test.
        test_on: The instances of the test.
        space: A `Range` or a list of choices for each parameter to tune, or a file of them in
            TOML or of irace. Without it, those that the algorithm declares are taken.
        conditions: When each of some parameters is active, as in `{"heat": "rule == 'anneal'"}`.
        forbidden: Conditions that no configuration may meet.
        budget: The tuner's runs, without those of the test.
        method: One of those that `matheur tune --help` lists.
        repetitions: The seeds for each test instance.
        seed: The tuner's.

    The other arguments are those of `compare`.
    """
    files = Files(Path(out), problem)
    configured = files.configured(algorithm)
    training, test = files.instances(instances), files.instances(test_on)
    problems = {it.get("problem") for it in training + test} - {None}
    give_references(training + test, optimum=optimum, best_known=best_known)
    plain_keys = {"name", "label", "problem", "format", "optimum", "best_known", "features"}
    if len(problems) > 1 or any(it.keys() - plain_keys for it in training + test):
        raise InputError("`tune` takes instances of one problem, loaded without further options")
    program = files.program(configured.algorithm)
    task = {
        "algorithm": program.pop("name"),
        "problem": next(iter(problems), None),
        "instances": list(map(_id, training)),
        "test": list(map(_id, test)),
        "entries": {_id(entry): entry for entry in training + test},
        "references": references,
        "time_limit": time_limit,
        "max_work": max_work,
        "set": single_settings(configured),
        "parameters": {} if isinstance(space, str | os.PathLike) else _space(configured, space),
        "conditions": dict(conditions or {}),
        "forbidden": [forbidden] if isinstance(forbidden, str) else list(forbidden),
        **program,
    }
    tuning = {
        "task": task,
        "method": method,
        "budget": budget,
        "seed": seed,
        "repetitions": repetitions,
        "out": out,
        "placement": placement(jobs, slurm),
    }
    file = space if isinstance(space, str | os.PathLike) else None
    report = _native.tune(to_json(tuning), file, Listener(quiet))
    return Tuning(Path(out), report, configure(algorithm))._with_warning()
