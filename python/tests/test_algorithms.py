import os
import threading
import time
from pathlib import Path
from typing import Annotated, Literal

import pytest

import matheur


@matheur.algorithm
def sample(
    instance,
    run,
    share: Annotated[float, matheur.Range(0.5, 1)] = 0.9,
    style: Literal["quiet", "loud"] = "quiet",
    twice: "bool" = False,
):
    solver = matheur.TransportationSolver(instance)
    assert instance.optimum is None and "cap41" not in instance.name
    while True:
        run.spend()
        if answer := solver.solve(run.rng.random(instance.sites) < share):
            run.offer(answer.objective, answer)
        if style == "loud" and twice is True:
            print({"solution": "not one"})


def test_a_function_runs_as_it_does_in_the_debugger_and_sees_no_name_or_optimum(town, capsys):
    result = matheur.solve(town(1), sample, seed=3, max_work=30, style="loud", twice=True)
    assert (result.algorithm, result.stop, result.work) == ("sample", "work-limit", 30)
    assert "not one" in capsys.readouterr().err
    run = sample.debug(town(1), seed=3, max_work=30)
    assert (run.objective, run.incumbent) == (pytest.approx(result.objective), result.solution)
    assert matheur.solve("orlib/cap41", sample, max_work=9).status == "feasible"


def test_a_function_that_never_polls_ends_at_its_limit_with_its_solution(town):
    @matheur.algorithm
    def sleeper(instance, run):
        answer = matheur.TransportationSolver(instance).solve()
        run.offer(answer.objective, answer)
        time.sleep(1000)

    result = matheur.solve(town(1), sleeper, time_limit=0.5)
    assert result.stop in ("time-limit", "killed") and result.status == "feasible"


def test_an_answer_that_comes_as_the_time_runs_out_counts(town):
    @matheur.algorithm
    def punctual(instance, run):
        answer = matheur.TransportationSolver(instance).solve()
        while run.seconds_left > 0:
            pass
        run.offer(answer.objective, answer)

    result = matheur.solve(town(1), punctual, time_limit=0.3)
    assert (result.status, result.stop) == ("feasible", "time-limit")
    assert result.seconds_to_best >= 0.29


def test_the_debugger_shows_no_name_or_optimum_either():
    assert sample.debug(matheur.load("orlib/cap41"), max_work=9).objective is not None


def test_a_lack_of_memory_is_no_result(town):
    @matheur.algorithm
    def hungry(instance, run):
        raise MemoryError

    with pytest.raises(matheur.RunError, match="2 run.s. could not take place.* not enough memory"):
        matheur.compare([town(1), town(2)], [hungry], max_work=1, repetitions=1, quiet=True)
    assert not list(Path("results").glob("compare/runs/*/*.json"))


def test_a_complete_search_is_optimal(town):
    @matheur.algorithm(name="whole")
    def search(instance, run):
        answer = matheur.FacilitySolver(instance).solve()
        run.offer(answer.objective, answer.solution)
        run.exhausted()

    result = matheur.solve(town(1), search, time_limit=60)
    assert (result.algorithm, result.status) == ("whole", "optimal")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda run: run.offer(1, {"open": range(8)}), "claimed.* 1"),
        (lambda run: run.offer(1, {"open": []}), "infeasible"),
        (lambda run: 1 / 0, "ZeroDivisionError"),
        (lambda run: os.abort(), "died"),
    ],
)
def test_a_faulty_function_raises_here(town, fault, message):
    faulty = matheur.algorithm(lambda instance, run: fault(run))
    with pytest.raises(matheur.RunError, match=message):
        matheur.solve(town(1), faulty, max_work=1)
    if message.startswith(("claimed", "infeasible")):
        with pytest.raises(matheur.RunError, match=message):
            faulty.debug(town(1))


def test_parameters_and_functions_are_refused_before_any_run(town):
    lock = threading.Lock()
    for call, message in [
        (lambda: matheur.solve(town(1), sample, share=2), "from 0.5 to 1"),
        (lambda: matheur.solve(town(1), sample, share="x"), "is a number"),
        (lambda: matheur.solve(town(1), sample, style="x"), "one of quiet, loud"),
        (lambda: matheur.solve(town(1), sample, size=1), "it has share, style, twice"),
        (lambda: matheur.algorithm(lambda instance: None), "an instance and a run"),
        (lambda: matheur.algorithm(lambda instance, run, size: None), "needs a default"),
        (lambda: matheur.solve(town(1), matheur.algorithm(lambda a, b: lock)), "cannot be sent"),
    ]:
        with pytest.raises(matheur.InputError, match=message):
            call()
