"""The process of a packed algorithm or checker. It speaks the protocol of outside programs."""

import argparse
import json
import os
import pickle
import signal
import sys
import time
from pathlib import Path
from typing import Any, NoReturn, TextIO

from ._messages import to_json
from ._seeding import seed_children, seed_globals
from .algorithms import Algorithm
from .instance import Sense, file_kinds, load
from .own_problem import Problem
from .run import Run, Stop

# Past the time limit, a function that has not polled is stopped after so many seconds. The worker's
# grace is a little longer, so that the process can still end by itself.
_GRACE = 0.4
# The same once it has handed in a solution after the limit.
_AFTER_A_LATE_OFFER = 0.02

PARSER = argparse.ArgumentParser()
PARSER.add_argument("--instance", type=Path)
PARSER.add_argument("--seed", type=int)
PARSER.add_argument("--time-limit", type=float)
PARSER.add_argument("--max-work", type=int)
PARSER.add_argument("--set", action="append", default=[])


def take_output() -> TextIO:
    """Whatever the user's code prints from now on goes to the log, even if it looks like JSON."""
    channel = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    # What a module draws as it is imported is then the same in every run, and for the checker.
    seed_globals(0)
    return channel


def unpickle() -> NoReturn:
    """Runs a function of a pack of format 1, which has a line and two pickles."""
    channel = take_output()
    with open(sys.argv.pop(1), "rb") as file:
        file.readline()
        # Its folders are the author's. The pack's own modules lie where the run takes place.
        sys.path[:0] = [os.getcwd(), *pickle.load(file)]
        algorithm, problem = pickle.load(file)
    main(channel, algorithm, problem)


def main(channel: TextIO, algorithm: Algorithm | None, problem: Any) -> NoReturn:
    arguments = PARSER.parse_args()
    if algorithm is None:
        _check(problem, arguments.instance, channel)
    else:
        _run(algorithm, problem, arguments, channel)
    channel.flush()
    # Tidying the interpreter up would count against the run.
    os._exit(0)


def _check(problem: Problem, path: Path, channel: TextIO) -> None:
    instance = problem._open(path)
    for line in sys.stdin:
        found = problem._checked(instance, json.loads(line))
        answer = {
            "feasible": found.feasible,
            "objective": found.objective,
            "violations": list(found.violations),
        }
        print(to_json(answer, "the checker's finding"), file=channel, flush=True)


def _open(problem: Problem | None, path: Path) -> tuple[Any, Sense]:
    if problem is not None:
        return problem._open(path), problem.sense
    name = os.environ["MATHEUR_PROBLEM"]
    instance = load(path, problem=name, format=file_kinds()[name].format)
    # The arrays are made now, before the clock starts.
    _ = instance.data
    return instance, instance.sense


def _run(
    algorithm: Algorithm, problem: Problem | None, arguments: argparse.Namespace, channel: TextIO
) -> None:
    parameters = algorithm.parse(dict(pair.split("=", 1) for pair in arguments.set))
    instance, sense = _open(problem, arguments.instance)
    seed_globals(arguments.seed)
    seed_children(arguments.seed)
    may_stop, is_late = True, False

    def tell(line: str) -> None:
        # The alarm must not cut a line in two.
        nonlocal may_stop, is_late
        could_stop, may_stop = may_stop, False
        print(line, file=channel, flush=True)
        if could_stop and not is_late and run.seconds_left == 0:
            is_late = True
            signal.setitimer(signal.ITIMER_REAL, _AFTER_A_LATE_OFFER, 0.05)
        may_stop = could_stop

    def ring(*_: object) -> None:
        if may_stop:
            run._halt("time-limit")

    run = Run(sense, arguments.seed, arguments.time_limit, arguments.max_work, tell)
    print(f"{time.process_time():.6f}", file=channel, flush=True)
    try:
        try:
            if arguments.time_limit is not None:
                signal.signal(signal.SIGALRM, ring)
                signal.setitimer(signal.ITIMER_REAL, min(arguments.time_limit, 1e8) + _GRACE, 0.05)
            with run._current():
                algorithm.function(instance, run, **parameters)
        finally:
            may_stop = False
    except Stop:
        pass
    except SystemExit:
        run._say_progress()
        raise
    except Exception as error:
        run._say_progress()
        # The harness's own frame would only push the user's out of the report.
        frames = error.__traceback__ and error.__traceback__.tb_next
        sys.excepthook(type(error), error.with_traceback(frames), frames)
        os._exit(1)
    run._say_end()
