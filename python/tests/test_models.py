"""The matheuristics for MIPs on a `Problem` with a model, against enumeration."""

import itertools
import sys
from pathlib import Path

import numpy as np
import pulp
import pytest

import matheur

sys.path.append(str(Path(__file__).parents[2] / "examples/models"))
import lot_sizing
from assignment import Assignment, Data

PROVERS = "mip best local-branching rins corridor vnds drt fix-and-optimize proximity-search"
OTHERS = "kernel-search popmusic relax-and-fix blind steepest-descent next-descent tabu"


def data(seed=1, agents=3, jobs=7):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(5, 25, (agents, jobs))
    return Data(30 - sizes + rng.integers(0, 9, sizes.shape), sizes, sizes.sum(axis=1) // agents)


def feasible(instance):
    """Each feasible solution after its cost, the best first."""
    solutions = map(list, itertools.product(range(3), repeat=7))
    checks = ((Assignment().check(instance, solution), solution) for solution in solutions)
    return sorted((check.objective, solution) for check, solution in checks if check.feasible)


SOLUTIONS = feasible(data())
OPTIMUM, (WORST, POOR) = SOLUTIONS[0][0], SOLUTIONS[-1]


@pytest.mark.parametrize("name", f"{PROVERS} {OTHERS}".split())
def test_each_algorithm_runs_on_the_model(name):
    budget = 3000 if name in PROVERS.split() else 30
    result = matheur.solve(data(), name, problem=Assignment, max_work=budget)
    assert result.algorithm == name
    assert result.objective == Assignment().check(data(), result.solution).objective
    if name in PROVERS.split():
        assert (result.status, result.objective) == ("optimal", OPTIMUM)


def test_a_run_takes_the_steps_that_it_takes_on_the_models_file():
    instance = data(2, 5, 30)
    Assignment().model(instance).writeMPS("model.mps")
    own = matheur.solve(instance, "local-branching", problem=Assignment, max_work=3, radius=4)
    on_file = matheur.solve("model.mps", "local-branching", max_work=3, radius=4)
    assert (own.objective, own.work, own.stop) == (on_file.objective, 3, "work-limit")


@matheur.algorithm
def poor(instance, run):
    run.offer(WORST, POOR)


def test_a_start_is_a_solution_a_function_or_an_algorithm():
    for start in (POOR, poor):
        result = matheur.solve(data(), "rins", problem=Assignment, start=start, max_work=99)
        assert (result.trace[0]["objective"], result.objective) == (WORST, OPTIMUM)
    first = matheur.configure("relax-and-fix", parts="job")
    alone = matheur.solve(data(), first, problem=Assignment)
    both = matheur.solve(data(), "fix-and-optimize", problem=Assignment, start=first)
    assert both.work > alone.work and both.objective == OPTIMUM


def test_a_built_in_problem_takes_a_start_too():
    Assignment().model(data()).writeMPS("model.mps")
    start = {"values": Assignment().encode(data(), POOR)}
    result = matheur.solve("model.mps", "vnds", start=start, max_work=99)
    assert (result.trace[0]["objective"], result.objective) == (WORST, OPTIMUM)
    overloaded = {"values": Assignment().encode(data(), [0] * 7)}
    with pytest.raises(matheur.RunError, match="row agent_0"):
        matheur.solve("model.mps", "vnds", start=overloaded)


def test_they_are_compared_and_tuned_beside_a_function():
    instances = {f"made-{seed}": data(seed) for seed in range(4)}
    algorithms = ["mip", "rins:dives=2", matheur.configure("popmusic", size=[1, 2])]
    given = {"problem": Assignment, "max_work": 3, "repetitions": 1, "quiet": True}
    comparison = matheur.compare(instances, algorithms, **given)
    assert len(comparison.to_pandas()) == 4 * 4 and "on its own clock" in str(comparison)
    tuning = matheur.tune("fix-and-optimize", instances, budget=30, method="random", **given)
    assert matheur.solve(data(), tuning.algorithm, problem=Assignment, max_work=3).objective


class WithoutCapacities(Assignment):
    def model(self, data):
        return super().model(data._replace(capacities=10 * data.capacities))


class TooCheap(Assignment):
    def model(self, data):
        return super().model(data._replace(costs=data.costs - 1))


class TooDear(Assignment):
    def model(self, data):
        return super().model(data._replace(costs=data.costs + 1))


class Reversed(Assignment):
    def decode(self, data, values):
        return super().decode(data, values)[::-1]


class Misspelt(Assignment):
    def decode(self, data, values):
        return [values["y"]]


class UnknownPart(Assignment):
    def parts(self, data):
        return {"job": [["x_0_0"], ["x_9_9"]]}


class Maximised(Assignment):
    sense = "maximize"


class TooTight(Assignment):
    def model(self, data):
        model = super().model(data)
        banned = [own for own in model.variables() if own.name == f"x_{POOR[0]}_0"]
        model += pulp.lpSum(banned) == 0, "ban"
        return model


@pytest.mark.parametrize(
    ("problem", "given", "message"),
    [
        (WithoutCapacities, {}, r"model and the checker disagree.*overloaded.*solution is \["),
        (TooCheap, {}, "model and the checker disagree.*the checker finds"),
        (Reversed, {}, "model and the checker disagree"),
        (Misspelt, {}, "`decode` failed.*the model has no `y`"),
        (UnknownPart, {}, "a part of `job` names an unknown column.*x_9_9"),
        (Maximised, {}, "the model is to minimize"),
        (Assignment, {"parts": "jobs"}, "unknown decomposition `jobs`"),
        (Assignment, {"start": [0] * 7}, "the start is infeasible: agent 0"),
        (TooTight, {"start": POOR}, "the model rejects the start: row ban"),
    ],
)
def test_a_mistake_is_named(problem, given, message):
    with pytest.raises(matheur.RunError, match=message):
        matheur.solve(data(), "fix-and-optimize", problem=problem, max_work=5, **given)


@pytest.mark.filterwarnings("ignore::matheur.MatheurWarning")
def test_a_model_that_is_too_dear_is_suspected_and_then_refuted_by_its_bound():
    with pytest.warns(matheur.MatheurWarning, match=r"checker disagree.*solution is \["):
        matheur.solve(data(), "fix-and-optimize", problem=TooDear, max_work=2)
    with pytest.raises(matheur.RunError, match=r"checker disagree: its bound.*solution is \["):
        matheur.solve(data(), "mip", problem=TooDear)


def test_a_run_is_made_again_when_the_models_file_changes():
    class FromFile(Assignment):
        def model(self, data):
            return f"model-{len(data.costs)}.mps"

    def gap():
        given = {"problem": FromFile, "max_work": 99, "repetitions": 1, "quiet": True}
        return (
            matheur.compare({"made": data()}, ["mip"], **given).to_pandas().objective[0] - OPTIMUM
        )

    Assignment().model(data()).writeMPS("model-3.mps")
    assert gap() == 0
    Assignment().model(data()._replace(capacities=data().capacities - 4)).writeMPS("model-3.mps")
    assert gap() != 0


def test_a_wrong_parameter_is_refused_before_any_run():
    with pytest.raises(matheur.InputError, match="unknown parameter `dive`"):
        matheur.solve(data(), "rins", problem=Assignment, dive=2)
    with pytest.raises(matheur.InputError, match="unknown algorithm `greedy`"):
        matheur.solve(data(), "rins", problem=Assignment, start="greedy")


def test_a_problem_without_a_model_is_told_what_it_lacks():
    class Plain(Assignment):
        model = matheur.Problem.model

    with pytest.raises(matheur.InputError, match="`rins` needs a `model` and a `decode`"):
        matheur.solve(data(), "rins", problem=Plain)


def test_a_start_that_cannot_be_used_is_refused():
    nested = matheur.configure("vnds", start=POOR)
    with pytest.raises(matheur.InputError, match="a start's own `start`"):
        matheur.solve(data(), "rins", problem=Assignment, start=nested)


@pytest.mark.filterwarnings("ignore::matheur.MatheurWarning")
def test_a_setup_that_the_model_pays_in_vain_is_no_disagreement():
    plant = lot_sizing.generate(1, levels=2, width=2, periods=5)
    optimum = matheur.solve(plant, "mip", problem=lot_sizing.LotSizing)
    result = matheur.solve(plant, "best", problem=lot_sizing.LotSizing, max_work=400)
    assert optimum.status == "optimal" and result.objective == pytest.approx(optimum.objective)


@pytest.mark.filterwarnings("ignore::matheur.MatheurWarning")
def test_an_error_in_a_later_call_loses_no_stored_run():
    keys = {"problem": Assignment, "max_work": 5, "repetitions": 1, "quiet": True}
    matheur.compare({"a": data()}, ["rins"], **keys)
    (record,) = Path("results/compare/runs").glob("*/*.json")
    stored = record.read_bytes()
    wrong = matheur.configure("local-branching", start=[99])
    rows = matheur.compare({"a": data()}, ["rins", wrong], **keys).rows()
    assert rows[0]["objective"] and "the start is infeasible" in rows[1]["error"]
    assert record.read_bytes() == stored
    matheur.check({"a": data()}, ["rins"], **keys)
    with pytest.raises(AssertionError, match="the start is infeasible"):
        matheur.check({"a": data()}, [wrong], **keys)
