"""A built-in algorithm inside a Python run: on a `Problem`'s model, or after a function's start."""

import functools
import json
import traceback
from collections.abc import Mapping
from typing import Any

from . import _native
from ._messages import to_json
from ._models import Model
from .algorithms import Algorithm, Configured, configure
from .errors import Error, InputError, RunError
from .instance import Instance
from .own_problem import Check, Problem
from .parameters import Value, as_text
from .run import Run, Stop

Settings = list[tuple[str, str]]


class Hosted(Algorithm):
    """Its `start` is a solution, a configured Python function, or None."""

    def __init__(self, built_in: str, problem: Problem | None, start: Any, name: str) -> None:
        self.function = functools.partial(_search, built_in, problem, start)
        self.name, self.parameters = name, {}
        self.built_in, self.has_model = built_in, problem is not None

    def parse(self, settings: Mapping[str, str]) -> dict[str, Value]:
        if self.has_model:
            _native.validate_algorithm("mip", self.built_in, list(settings.items()))
        return dict(settings)

    def space(self) -> dict[str, Any]:
        """Which solvers there are is no matter for a tuner."""
        ranges = json.loads(_native.usual_space("mip", self.built_in))
        return {name: range for name, range in ranges.items() if not name.endswith("solver")}


def is_script(name: str) -> bool:
    return any(sign in name.partition(":")[0] for sign in "./")


def resolved(given: Configured, problem: Problem | None) -> Configured:
    """The same with a start that is a text, and as a `Hosted` algorithm where it needs Python."""
    name = given.algorithm
    if not isinstance(name, str) or is_script(name):
        return given
    if problem is None and "start" not in given.parameters:
        return given
    if problem is not None and not problem._has_model:
        raise InputError(f"`{name}` needs a `model` and a `decode` in the problem `{problem.name}`")
    given = _with_own_settings(given)
    name, parameters = str(given.algorithm), dict(given.parameters)
    start, label = parameters.pop("start", None), given.label
    if isinstance(start, str | Algorithm | Configured):
        start = configure(start)
        if isinstance(start.algorithm, str):
            parameters["start"], start = _start_text(start), None
        else:
            name = f"{name} from {start.label or start.algorithm.name}"
    elif start is not None:
        name = f"{name} from a solution"
        start = start.solution if hasattr(start, "seconds_to_best") else start
        if problem is None:
            parameters["start"], start, label = to_json(start, "the start"), None, label or name
    if problem is None and start is None:
        return Configured(given.algorithm, parameters, label, given.tuned)
    return Configured(
        Hosted(str(given.algorithm), problem, start, name), parameters, label, given.tuned
    )


def _with_own_settings(given: Configured) -> Configured:
    """A name may have settings, as in `rins:dives=5`."""
    name, _, settings = str(given.algorithm).partition(":")
    pairs = (setting.partition("=") for setting in settings.split(",") if setting)
    own = {key.strip(): value.strip() for key, _, value in pairs}
    return Configured(name, {**own, **given.parameters}, given.label, given.tuned)


def _start_text(start: Configured) -> str:
    if not isinstance(start.parameters.get("start", ""), str):
        raise InputError("a start's own `start` must be the name of an algorithm")
    settings = ";".join(f"{key}={as_text(value)}" for key, value in start.parameters.items())
    return f"{start.algorithm}:{settings}" if settings else str(start.algorithm)


def _search(
    algorithm: str, problem: Problem | None, start: Any, instance: Any, run: Run, /, **settings: str
) -> None:
    is_function = isinstance(start, Configured)
    solution = _solution_of(start, instance, run) if is_function else start
    try:
        if problem is None:
            _on_instance(algorithm, instance, solution, list(settings.items()), run)
        else:
            _ModelSearch(problem, instance, run).search(algorithm, solution, list(settings.items()))
    except Error as error:
        # Our own frames would only hide the cause.
        if error.__cause__:
            traceback.print_exception(error.__cause__)
        raise SystemExit(str(error)) from None


def _solution_of(start: Configured, instance: Any, run: Run) -> Any:
    """The function has the run's clock, and a count of work of its own."""

    notes: dict[str, float] = {}

    def pass_on(line: str) -> None:
        offer = json.loads(line)
        notes.update(offer.get("notes", {}))
        if "solution" in offer:
            run.offer(offer["objective"], offer["solution"])

    assert isinstance(start.algorithm, Algorithm)
    values = start.algorithm.parse({key: as_text(it) for key, it in start.parameters.items()})
    inner = Run(run.sense, run.seed, run.seconds_left, run.work_left, pass_on)
    try:
        with inner._current():
            start.algorithm(instance, inner, **values)
    except Stop:
        run.poll()
    finally:
        run._unsaid_notes |= notes | inner._unsaid_notes
    return run.incumbent


def _on_instance(
    algorithm: str, instance: Instance, start: Any, settings: Settings, run: Run
) -> None:
    def hear(work: int, value: float, solution: str | None) -> None:
        run._work = work
        if solution is None:
            run.prove_bound(value)
        else:
            run.offer(value, json.loads(solution))

    if start is not None:
        settings.append(("start", to_json(start, "the start")))
    _conclude(instance._loaded.run(algorithm, settings, run._limits(run.seed), hear), run)


def _conclude(outcome_json: str, run: Run) -> None:
    outcome = json.loads(outcome_json)
    run._work = outcome["work"]
    if outcome["error"] or outcome["stop"] == "unbounded":
        raise RunError(outcome["error"] or "the model is unbounded")
    if outcome["bound"] is not None:
        run.prove_bound(outcome["bound"])
    if outcome["status"] == "infeasible":
        run._say('"status": "infeasible"')
    if outcome["stop"] in ("time-limit", "work-limit"):
        run._halt(outcome["stop"])


class _ModelSearch:
    """One run on a problem's model, each of whose solutions is held against the checker."""

    def __init__(self, problem: Problem, instance: Any, run: Run) -> None:
        self.problem, self.instance, self.run = problem, instance, run
        self.model = Model(problem.model(instance))
        if self.model.native.sense != run.sense:
            raise InputError(
                f"the model is to {self.model.native.sense}, but the problem is to {run.sense}"
            )

    def search(self, algorithm: str, start: Any, settings: Settings) -> None:
        parts = [
            (str(name), [self.model.places(part, f"a part of `{name}`") for part in own])
            for name, own in self.problem.parts(self.instance).items()
        ]
        if start is not None:
            settings.append(("start", to_json({"values": self.encoded(start)})))
        run = self.run
        run._is_of_model = True
        limits = run._limits(run.seed)
        _conclude(self.model.native.run(algorithm, settings, parts, limits, self.hear), run)

    def encoded(self, start: Any) -> list[float]:
        start = json.loads(to_json(start, "the start"))
        finding = self.problem._checked(self.instance, start)
        if finding.objective is None or finding.violations:
            raise InputError(f"the start is infeasible: {'; '.join(finding.violations[:3])}")
        self.run.offer(finding.objective, start)
        values = self.problem.encode(self.instance, start)
        given = dict(zip(self.model.places(values, "`encode`"), values.values(), strict=True))
        try:
            return self.model.native.complete(given, self.run.seconds_left)
        finally:
            self.run.poll()

    def hear(self, work: int, value: float, point: str | None) -> None:
        self.run._work = work
        if point is None:
            self.run.prove_bound(value)
            return
        text, finding = self.judged(json.loads(point)["values"])
        run, objective = self.run, finding.objective if finding.feasible else None
        if objective is not None and _native.agree(objective, value):
            run._offer_text(objective, text)
        elif objective is not None and run._sign * (objective - value) < 0:
            # A sound model may have a slack, such as a setup that is paid in vain.
            run._offer_text(objective, text, f', "model_objective": {value}')
        else:
            # The run's own checker then rejects it, and has the last word.
            run._say(f'"objective": {value}, "solution": {text}')
            raise Stop

    def judged(self, values: list[float]) -> tuple[str, Check]:
        """The solution's JSON, and the checker's finding."""
        try:
            solution = self.problem.decode(
                self.instance, self.model.named(self.model.columns, values)
            )
        except Exception as error:
            raise RunError(f"`decode` failed on a solution of the model: {error!r}") from error
        text = to_json(solution, "the solution that `decode` gave")
        try:
            return text, self.problem._checked(self.instance, json.loads(text))
        except Exception as error:
            raise RunError(
                f"`check` failed on what `decode` gave, {text:.200}: {error!r}"
            ) from error
