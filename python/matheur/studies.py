"""Comparisons, checks and reproductions. A repeated call runs only what its folder lacks."""

import inspect
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._entries import AnyInstances, AnyProblem, AnyRivals, Entry, Files, give_references, rivals
from ._messages import Listener, to_json
from .algorithms import Algorithm, AnyAlgorithm, Configured
from .errors import InputError
from .instance import StrPath
from .placement import Slurm, execution
from .reports import Comparison, Reproduction

Measure = Literal["gap", "primal-integral", "time-to-target", "time-to-proof"]


def compare(
    instances: AnyInstances,
    algorithms: Iterable[AnyAlgorithm | Entry],
    *,
    time_limit: float | None = None,
    max_work: int | None = None,
    repetitions: int = 3,
    seed: int = 1,
    measure: Measure = "gap",
    target_gap: float | None = None,
    control: AnyAlgorithm | None = None,
    by: str | None = None,
    published: AnyRivals = (),
    components: Iterable[str | Entry] = (),
    problem: AnyProblem = None,
    optimum: Mapping[str, float] | None = None,
    best_known: Mapping[str, float] | None = None,
    references: StrPath | None = None,
    stop_at_optimum: bool | None = None,
    tolerance: float | None = None,
    allowed_gap: float | None = None,
    warmup: int | None = None,
    memory_limit_mb: int | None = None,
    title: str | None = None,
    out: StrPath = "results/compare",
    jobs: int | None = None,
    slurm: Slurm | None = None,
    shard: str | None = None,
    dry_run: bool = False,
    retry_failed: bool = False,
    vouch: str | Iterable[str] = (),
    quiet: bool = False,
) -> Comparison:
    """Compares algorithms on the same instances, seeds and budget, with tests and plots.

    Args:
        instances: Sets such as `orlib`, ids or paths in which `*` and `?` are wild, and `Instance`
            objects. A dictionary gives each a name, which the objects of your own `Problem` need.
            In a list, a dictionary is an entry of a study, such as `{"file": f, "capacity": 9}`.
        algorithms: Names, functions under `@algorithm`, and what `configure` gives. A dictionary
            is an entry of a study with one of these as its `name`, and may add `max_work` or more.
        time_limit: The seconds of a run. With no budget, it is 1.
        max_work: The budget of a run, in each algorithm's own unit.
        repetitions: The seeds for each algorithm and instance.
        seed: The runs' seeds follow from it.
        measure: What decides.
        target_gap: The gap, in percent, at which a run has hit its target.
        control: The algorithm that each other is tested against, or its name in the report.
        by: A feature of the instances, by which the results are grouped.
        published: A rival's table, with the columns `instance` and `best` or `mean`. It is a path
            or an entry such as `{"file": f, "runs": 10}`, or a list or dictionary of them.
        components: Parameters of the first algorithm that are switched off and on.
        problem: The problem, where the instances do not imply it.
        optimum: Proven optima by the instances' names, where the catalog has none.
        best_known: The same for values that are not proven.
        references: A table of such values.
        stop_at_optimum: Ends a run at a proven optimum, as is usual unless proofs are timed.
        tolerance: The share within which objectives are the same.
        allowed_gap: The gap, in percent, that `check` lets pass.
        warmup: The short runs of each algorithm that are thrown away first.
        memory_limit_mb: That of a run.
        title: That of the report.
        out: The folder for the runs and the report.
        jobs: The runs at a time. Without it, there is one for each core.
        slurm: A cluster for the runs.
        shard: Only this part of the runs, such as `1/4`. `merge` joins the parts.
        dry_run: Runs nothing. The report says what would run, and for how long.
        retry_failed: Runs again what is stored as failed.
        vouch: The files, packages or functions whose change is harmless, so that the stored runs
            stay valid. The report says so.
        quiet: Writes no progress.
    """
    comparison, placed = _requests(dict(locals()))
    return Comparison(
        Path(out), _native.compare(comparison, placed, Listener(quiet))
    )._with_warning()


def check(
    instances: AnyInstances,
    algorithms: Iterable[AnyAlgorithm | Entry],
    *,
    trajectories: StrPath | None = None,
    bless: bool = False,
    **arguments: Any,
) -> None:
    """Makes each run of a comparison afresh, and asserts that it is sound. Call it in a test.

    A run must end without a fault, find a solution, and come within `allowed_gap` of its
    instance's reference value.

    Args:
        trajectories: A file with the steps that each run must take.
        bless: Writes that file.
        arguments: Those of `compare`. The folder `out` gets `junit.xml`.

    Raises:
        AssertionError: With a line for each run that failed.
    """
    __tracebackhide__ = True
    for name in (name for name in ("slurm", "shard", "dry_run") if arguments.get(name)):
        raise InputError(f"`check` makes all its runs on this machine, and so takes no `{name}`")
    given = inspect.signature(compare).bind(
        instances, algorithms, **{"out": "results/check"} | arguments
    )
    given.apply_defaults()
    listener = Listener(given.arguments["quiet"])
    cases, failures = _native.check(*_requests(given.arguments), trajectories, bless, listener)
    if failures:
        raise AssertionError("\n".join([f"{len(failures)} of {cases} run(s) failed", *failures]))


def _requests(arguments: dict[str, Any]) -> tuple[str, str]:
    """The study and its execution. The arguments of `compare` that are left are a study's keys."""
    keys = {name: value for name, value in arguments.items() if name != "quiet"}
    placed = execution(**{name: keys.pop(name) for name in inspect.signature(execution).parameters})
    files = Files(Path(placed["out"]), keys.pop("problem"))
    instances = files.instances(keys["instances"])
    give_references(instances, optimum=keys.pop("optimum"), best_known=keys.pop("best_known"))
    is_one = isinstance(keys["algorithms"], str | Algorithm | Configured | Mapping)
    algorithms = files.algorithms([keys["algorithms"]] if is_one else keys["algorithms"])
    if (components := list(keys.pop("components"))) and algorithms:
        algorithms[0]["components"] = components
    names = [entry.get("label", entry["name"]) for entry in instances]
    shown = ", ".join(names) if len(names) <= 3 else f"{len(names)} instances"
    keys |= {
        "instances": instances,
        "algorithms": algorithms,
        "published": rivals(keys["published"]),
        "title": keys["title"] or f"Comparison on {shown}",
    }
    if not isinstance(keys["control"], str | None):
        keys["control"] = _label(files.algorithm(keys["control"]))
    return to_json(keys), to_json(placed)


def _label(entry: Entry) -> str:
    """That which reports give an entry with one variant."""
    if any(len(values) > 1 for values in entry.get("set", {}).values()):
        raise InputError("the `control` is one variant, and so takes no list of values")
    settings = ", ".join(
        f"{name}={values[0]}" for name, values in sorted(entry.get("set", {}).items())
    )
    return str(
        entry.get("label") or (f"{entry['name']}({settings})" if settings else entry["name"])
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
    shard: str | None = None,
    dry_run: bool = False,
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
    reproduction = {
        "papers": [papers] if isinstance(papers, str | os.PathLike) else list(papers),
        "profile": profile,
        "solver": solver,
        "shows_archive": archive,
        "execution": execution(folder, jobs, slurm, shard, dry_run, retry_failed, vouch),
    }
    answer, reports = _native.reproduce(to_json(reproduction), Listener(quiet))
    return Reproduction(folder, answer, reports)._with_warning()
