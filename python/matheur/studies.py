"""Comparisons, tunings and reproductions. A repeated call runs only what its folder lacks."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._entries import AnyInstances, AnyProblem, Files, single_settings
from ._hosted import Hosted, is_script
from ._messages import listener, to_json
from .algorithms import Algorithm, AnyAlgorithm, Configured, configure
from .errors import InputError
from .instance import StrPath
from .parameters import Range, Value, as_text
from .reports import Comparison, Reproduction, Tuning


@dataclass(frozen=True)
class Slurm:
    """Makes the runs take place on a Slurm cluster. `time` and `memory` are those of a task."""

    partition: str | None = None
    account: str | None = None
    time: str | None = None
    memory: str | None = None
    # Runs are packed into a task up to this sum of their time limits.
    pack_seconds: float = 300.0


def _placement(jobs: int | None, slurm: Slurm | None) -> dict[str, Any]:
    return {"jobs": jobs, "slurm": asdict(slurm) if slurm else None}


def _execution(
    out: StrPath, placement: dict[str, Any], retry_failed: bool, vouch: str | Iterable[str]
) -> dict[str, Any]:
    names = [vouch] if isinstance(vouch, str) else list(vouch)
    return {"out": out, "placement": placement, "retry_failed": retry_failed, "vouch": names}


def _give_references(entries: list[dict[str, Any]], key: str, values: Mapping[str, float]) -> None:
    named = {it.get("label", it["name"]): it for it in entries}
    for name, value in values.items():
        if name not in named:
            raise InputError(f"`{key}` has a value for `{name}`, which is not among the instances")
        named[name][key] = value


def compare(
    instances: AnyInstances,
    algorithms: Iterable[AnyAlgorithm],
    *,
    time_limit: float | None = None,
    max_work: int | None = None,
    repetitions: int = 3,
    seed: int = 1,
    measure: Literal["gap", "primal-integral", "time-to-target", "time-to-proof"] = "gap",
    problem: AnyProblem = None,
    optimum: Mapping[str, float] | None = None,
    best_known: Mapping[str, float] | None = None,
    tolerance: float | None = None,
    memory_limit_mb: int | None = None,
    title: str | None = None,
    out: StrPath = "results/compare",
    jobs: int | None = None,
    slurm: Slurm | None = None,
    retry_failed: bool = False,
    vouch: str | Iterable[str] = (),
    quiet: bool = False,
) -> Comparison:
    """Compares algorithms on the same instances, seeds and budget, with tests and plots.

    Args:
        instances: Sets such as `orlib`, ids or paths in which `*` and `?` are wild, and `Instance`
            objects. A dictionary gives each a name, which the objects of your own `Problem` need.
        algorithms: Names, functions under `@algorithm`, and what `configure` gives.
        time_limit: The seconds of a run. With no budget, it is 1.
        max_work: The budget of a run, in each algorithm's own unit.
        repetitions: The seeds for each algorithm and instance.
        seed: The runs' seeds follow from it.
        measure: What decides.
        problem: The problem, where the instances do not imply it.
        optimum: Proven optima by the instances' names, where the catalog has none.
        best_known: The same for values that are not proven.
        tolerance: The share within which objectives are the same.
        memory_limit_mb: That of a run.
        title: That of the report.
        out: The folder for the runs and the report.
        jobs: The runs at a time. Without it, there is one for each core.
        slurm: A cluster for the runs.
        retry_failed: Runs again what is stored as failed.
        vouch: The files, packages or functions whose change is harmless, so that the stored runs
            stay valid. The report says so.
        quiet: Writes no progress.
    """
    files = Files(Path(out), problem)
    entries = files.instances(instances)
    _give_references(entries, "optimum", optimum or {})
    _give_references(entries, "best_known", best_known or {})
    listed = [algorithms] if isinstance(algorithms, str | Algorithm | Configured) else algorithms
    names = [it.get("label", it["name"]) for it in entries]
    shown = ", ".join(names) if len(names) <= 3 else f"{len(names)} instances"
    comparison = {
        "instances": entries,
        "algorithms": [
            it
            if isinstance(it, str) and (not files.own or is_script(it))
            else files.algorithm(files.configured(it))
            for it in listed
        ],
        "time_limit": time_limit,
        "max_work": max_work,
        "memory_limit_mb": memory_limit_mb,
        "repetitions": repetitions,
        "seed": seed,
        "measure": measure,
        "tolerance": tolerance,
        "title": title or f"Comparison on {shown}",
    }
    execution = _execution(out, _placement(jobs, slurm), retry_failed, vouch)
    described = _native.compare(to_json(comparison), to_json(execution), listener(quiet))
    return Comparison(Path(out), json.loads(described))


def _space(
    configured: Configured, given: Mapping[str, Range | Sequence[Value]] | None
) -> dict[str, Any]:
    algorithm = configured.algorithm
    if isinstance(algorithm, str) or (isinstance(algorithm, Hosted) and given):
        return {
            name: {"range": [it.low, it.high], "log": it.log}
            if isinstance(it, Range)
            else {"choices": list(it)}
            for name, it in (given or {}).items()
        }
    if given is None:
        space = {
            name: it for name, it in algorithm.space().items() if name not in configured.parameters
        }
        if not space:
            raise InputError(f"`{algorithm.name}` has no parameter with a Range or with choices")
        return space
    space = {}
    for name, values in given.items():
        if isinstance(values, Range):
            algorithm.parse({name: as_text(getattr(algorithm.parameters.get(name), "default", 0))})
            space[name] = algorithm.parameters[name].within(values)
        else:
            space[name] = {"choices": list(values)}
        for value in space[name].get("range") or space[name]["choices"]:
            algorithm.parse({name: as_text(value)})
    return space


def tune(
    algorithm: AnyAlgorithm,
    instances: AnyInstances,
    *,
    test_on: AnyInstances = (),
    space: Mapping[str, Range | Sequence[Value]] | None = None,
    budget: int = 300,
    method: str = "race",
    time_limit: float | None = None,
    max_work: int | None = None,
    repetitions: int = 3,
    seed: int = 1,
    problem: AnyProblem = None,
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
        space: A `Range` or a list of choices for each parameter to tune. Without it, those that
            the algorithm declares are taken.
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
    plain_keys = {"name", "label", "problem", "format"}
    if len(problems) > 1 or any(it.keys() - plain_keys for it in training + test):
        raise InputError("`tune` takes instances of one problem, loaded without further options")
    program = files.program(configured.algorithm)
    task = {
        "algorithm": program.pop("name"),
        "problem": next(iter(problems), None),
        "instances": [it["name"] for it in training],
        "test": [it["name"] for it in test],
        "time_limit": time_limit,
        "max_work": max_work,
        "set": single_settings(configured),
        "parameters": _space(configured, space),
        **program,
    }
    tuning = {
        "task": task,
        "method": method,
        "budget": budget,
        "seed": seed,
        "repetitions": repetitions,
        "out": out,
        "placement": _placement(jobs, slurm),
    }
    return Tuning(
        Path(out), json.loads(_native.tune(to_json(tuning), listener(quiet))), configure(algorithm)
    )


def reproduce(
    papers: StrPath | Iterable[StrPath] = (),
    *,
    profile: Literal["smoke", "quick", "full", "paper"] = "quick",
    archive: bool = True,
    solver: str | None = None,
    out: StrPath | None = None,
    jobs: int | None = None,
    slurm: Slurm | None = None,
    retry_failed: bool = False,
    vouch: str | Iterable[str] = (),
    quiet: bool = False,
) -> Reproduction:
    """Regenerates the tables of published works, and says which of their claims hold.

    Args:
        papers: Ids such as `cabrera2017`, or folders that declare a paper. Without any, it is all.
        profile: `smoke` takes seconds, `quick` minutes, and `full` a night.
        archive: Whether the archived runs fill the tables, beside those that are run here.
        solver: The MIP solver of every algorithm that takes one, or `paper` for each paper's own.
        out: Without it, the folder is `results/PROFILE`.

    The other arguments are those of `compare`.
    """
    folder = Path("results", profile) if out is None else Path(out)
    placement = _placement(jobs, slurm)
    reproduction = {
        "papers": [papers] if isinstance(papers, str | os.PathLike) else list(papers),
        "profile": profile,
        "solver": solver,
        "shows_archive": archive,
        "execution": _execution(folder, placement, retry_failed, vouch),
    }
    described = _native.reproduce(to_json(reproduction), listener(quiet))
    return Reproduction(folder, json.loads(described))
