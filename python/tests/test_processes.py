"""Each run has a process that no earlier run has touched."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import matheur


class Any(matheur.Problem):
    name = "any"

    def check(self, instance, solution):
        return 1


def runs(algorithm, repetitions=4, **keys):
    keys = {"max_work": 1, "jobs": 1, "warmup": 0, "quiet": True} | keys
    report = matheur.compare({"a": 1}, [algorithm], problem=Any, repetitions=repetitions, **keys)
    return report.to_pandas()


def is_alive(process):
    stat = Path(f"/proc/{int(process)}/stat")
    return stat.exists() and ") Z" not in stat.read_text()


@matheur.algorithm
def leave_traces(instance, run):
    run.note("traces", hasattr(np, "trace_of_a_run") + ("TRACE" in os.environ) + (os.umask(1) == 1))
    np.trace_of_a_run = os.environ["TRACE"] = "here"
    run.note("process", os.getpid())
    run.note("worker", os.getppid())
    run.note("child", subprocess.Popen(["sleep", "99"], start_new_session=True).pid)
    run.offer(1, 0)


def test_runs_share_a_worker_and_nothing_else():
    table = runs(leave_traces)
    assert (list(table.traces), table.process.nunique(), table.worker.nunique()) == ([0] * 4, 4, 1)
    assert not any(map(is_alive, [*table.child, *table.worker]))


@matheur.algorithm
def end_the_server(instance, run):
    words = ["pgrep", "--pgroup", str(os.getpgid(os.getppid())), "--full", "_fork_server"]
    servers = subprocess.run(words, capture_output=True).stdout.split()
    for server in servers:
        os.kill(int(server), signal.SIGKILL)
    run.note("servers", len(servers))
    run.offer(1, 0)


def test_a_lost_server_costs_no_run():
    table = runs(end_the_server)
    assert list(table.stop) == ["finished"] * 4 and table.servers[0] == 1


@matheur.algorithm
def grow(instance, run, megabytes: int = 0):
    run.note("sum", np.ones(megabytes * 10**6, np.uint8).sum())
    run.offer(1, 0)


@pytest.mark.filterwarnings("ignore::matheur.MatheurWarning")
def test_a_run_is_held_to_its_own_memory():
    table = runs(matheur.configure(grow, megabytes=[300, 1]), 2, memory_limit_mb=200)
    assert list(table.stop) == ["memory-limit", "memory-limit", "finished", "finished"]


SCRIPT = """
    import matheur

    def share(total, parts):
        return total / parts  # the user's line

    @matheur.algorithm
    def mine(instance, run):
        run.note("so far", 7)
        share(1, 0)

    report = matheur.compare(["hj/20-3-25-1"], [mine], max_work=1, repetitions=1, quiet=True)
    print(report.rows()[0]["so far"], report.log("hj/20-3-25-1", "mine"))
"""


def test_a_crash_keeps_its_notes_and_shows_the_users_lines(write, python):
    write("main.py", SCRIPT)
    printed, _ = python("main.py", program=sys.executable)
    assert printed.startswith("7 Traceback") and "_fork_server" not in printed
    assert "share(1, 0)" in printed and "return total / parts" in printed


@pytest.mark.parametrize("number", [float("nan"), "3"])
def test_a_note_is_a_finite_number(number):
    with pytest.raises(matheur.InputError, match="finite number"):
        matheur.algorithm(lambda instance, run: run.note("a", number)).debug(1, problem=Any())
