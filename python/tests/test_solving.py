import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import matheur


def command(words):
    program = Path(sys.executable).with_name("matheur")
    return subprocess.run([program, *words.split()], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("name", "algo", "work", "settings"),
    [
        ("orlib/cap131", "tabu", 40, {"available": 0.4, "shortcuts": False}),
        ("tsppdh/40-1", "best", 2, {}),
        ("billionnet-soutif/100_25_1-m3", "ms-ils", 30, {}),
        ("holmberg/p1", "mip", 100, {}),
    ],
)
def test_solve_gives_the_command_lines_answer(name, algo, work, settings):
    sets = "".join(f" --set {key}={str(it).lower()}" for key, it in settings.items())
    printed = json.loads(
        command(f"solve {name} --algo {algo} --seed 5 --max-work {work} --json{sets}").stdout
    )
    for instance in (name, matheur.load(name)):
        result = vars(matheur.solve(instance, algo, seed=5, max_work=work, **settings))
        assert result.keys() == printed.keys()
        for key in ("instance", "algorithm", "status", "objective", "bound", "work", "solution"):
            assert result[key] == printed[key]


def test_the_command_passes_its_exit_code_on():
    assert command("solve nowhere --algo exact").returncode == 2


def test_verify_takes_results_dictionaries_and_files(town):
    instance = town(1)
    result = matheur.solve(instance, "exact")
    assert matheur.verify(instance, result).objective == pytest.approx(result.objective)
    check = matheur.verify(instance, {"open": np.array([], dtype=int)})
    assert not check.feasible and check.violations
    Path("claim.json").write_text(json.dumps({"objective": 1, "solution": result.solution}))
    instance.write("town.txt")
    for given in (instance, "town.txt"):
        check = matheur.verify(given, "claim.json")
        assert (check.feasible, check.claimed_objective, check.claim_holds) == (True, 1, False)
    with pytest.raises(matheur.InputError, match="A solution of cflp looks like"):
        matheur.verify(instance, {"tour": [1]})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algo": "tabbu"}, "tabu"),
        ({"algo": len}, "@matheur.algorithm"),
        ({"timelimit": 1}, "unknown parameter `timelimit`"),
        ({"available": 2}, "available"),
        ({"available": [0.1, 0.2]}, "needs one value"),
        ({"time_limit": -1}, "`time_limit` must be above 0"),
        ({"time_limit": float("nan")}, "JSON"),
        ({"max_work": -1}, "`max_work`"),
        ({"seed": 1.5}, "`seed`"),
        ({"threads": 0}, "`threads`"),
        ({"threads": 60000}, "`threads`"),
        ({"problem": "uflp"}, "loaded as cflp"),
    ],
)
def test_bad_arguments_are_named(town, arguments, message):
    with pytest.raises(matheur.InputError, match=message):
        matheur.solve(town(1), **{"algo": "tabu", **arguments})


def hard_knapsack():
    rng = np.random.default_rng(1)
    pairs = np.triu(rng.integers(0, 100, (600, 600)) * (rng.random((600, 600)) < 0.2), 1)
    return matheur.QuadraticKnapsack(np.full(600, 9), np.zeros(600), pairs, 900)


def children():
    tasks = Path("/proc/self/task").iterdir()
    return [pid for it in tasks for pid in (it / "children").read_text().split()]


@pytest.mark.parametrize(
    "call",
    [
        lambda it: matheur.solve(it, "exact"),
        lambda it: matheur.solve(it, "mip"),
        lambda it: matheur.QuadraticKnapsackSolver(it).solve(),
        lambda it: matheur.compare(it, ["exact", "best"], time_limit=10**6, quiet=True),
    ],
)
def test_another_thread_runs_meanwhile_and_its_ctrl_c_ends_the_call(call):
    # None of these calls would end by itself, and the timer needs the GIL.
    instance, earlier = hard_knapsack(), children()
    # A shell starts a background job, such as CI's, with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call(instance)
    assert children() == earlier
