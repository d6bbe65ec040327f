"""An algorithm's link to the world: its budget, its random numbers and its incumbent."""

import contextlib
import json
import math
import os
import time
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, NamedTuple, NoReturn

import numpy as np

from ._messages import to_json
from .errors import InputError
from .instance import Sense


class Stop(BaseException):
    """The run's budget is spent. Let it pass: it is how an algorithm ends."""


class Limits(NamedTuple):
    """Those of a native search."""

    seed: int
    seconds: float | None
    work: int | None
    threads: int = 1


class Run:
    """The second argument of an algorithm.

    Attributes:
        rng: A NumPy generator with the run's seed.
        seed: That seed, for an outside solver.
        sense: `minimize` or `maximize`.
    """

    # The run whose algorithm is at work in this process.
    _active: ClassVar["Run | None"] = None

    def __init__(
        self,
        sense: Sense,
        seed: int,
        time_limit: float | None,
        max_work: int | None,
        tell: Callable[[str], None],
    ) -> None:
        self.sense, self.seed = sense, seed
        self.rng = np.random.default_rng(seed)
        self._sign = 1 if sense == "minimize" else -1
        self._deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
        self._max_work, self._tell = max_work, tell
        self._work = 0
        self._incumbent: tuple[float, str] | None = None
        self._bound: float | None = None
        # They go with the next line, so that a note costs no more than an assignment.
        self._unsaid_notes: dict[str, float] = {}
        self._limit: str | None = None
        # Whether what it says from now on comes from a model of the problem.
        self._is_of_model = False

    @property
    def work(self) -> int:
        """The units of work that were spent."""
        return self._work

    @property
    def work_left(self) -> int | None:
        """None without a work budget."""
        return None if self._max_work is None else self._max_work - self._work

    @property
    def seconds_left(self) -> float | None:
        """For an outside solver's own limit. A search that decides by it does not repeat."""
        return None if math.isinf(self._deadline) else max(0, self._deadline - time.monotonic())

    @property
    def objective(self) -> float | None:
        """That of the best solution so far."""
        return None if self._incumbent is None else self._incumbent[0]

    @property
    def incumbent(self) -> Any:
        """A copy of the best solution so far, or None."""
        return None if self._incumbent is None else json.loads(self._incumbent[1])

    @property
    def bound(self) -> float | None:
        """The tightest bound that was proved."""
        return self._bound

    def poll(self) -> None:
        """Raises `Stop` if the run must end."""
        if self._limit or time.monotonic() >= self._deadline:
            self._halt("time-limit")

    def spend(self) -> None:
        """Pays for one unit of work, before doing it. Raises `Stop` if the budget is spent."""
        if self._work == self._max_work:
            self._halt("work-limit")
        self.poll()
        self._work += 1

    def offer(self, objective: float, solution: object) -> bool:
        """Hands in a solution with the objective that you believe it has.

        It returns whether that beats the incumbent. If so, the solution goes to the checker, and
        the run is rejected if the checker disagrees. `matheur list problems` shows each problem's
        solutions; they may hold NumPy arrays and sets.
        """
        claimed = float(objective)
        if not math.isfinite(claimed):
            raise InputError(f"the objective of a solution cannot be {claimed}")
        return self._improves(claimed) and self._offer_text(
            claimed, to_json(solution, "the solution")
        )

    def prove_bound(self, bound: float) -> None:
        """Reports a proven bound. Once it meets the incumbent, the run is optimal."""
        is_tighter = self._bound is None or self._sign * (bound - self._bound) > 0
        if math.isfinite(bound) and is_tighter:
            self._bound = float(bound)
            self._say(f'"bound": {self._bound}')

    def note(self, name: str, number: float) -> None:
        """Keeps a figure of the search, for the table of runs. The last of each name stands.

        An audit holds a rerun to its notes, so note counts and values rather than seconds.
        """
        if not isinstance(name, str) or not name:
            raise InputError(f"a note's name is a text, and not {name!r}")
        if isinstance(number, str) or not math.isfinite(number):
            raise InputError(f"the note `{name}` must be a finite number, and not {number!r}")
        self._unsaid_notes[name] = float(number)

    def exhausted(self) -> None:
        """Concludes a complete search: the incumbent is optimal, and without one there is none."""
        if self._incumbent:
            self.prove_bound(self._incumbent[0])
        else:
            self._say('"status": "infeasible"')

    def _improves(self, objective: float) -> bool:
        return self._incumbent is None or self._sign * (objective - self._incumbent[0]) < 0

    def _offer_text(self, objective: float, solution: str, remark: str = "") -> bool:
        if improves := self._improves(objective):
            self._incumbent = float(objective), solution
            self._say(f'"objective": {float(objective)}, "solution": {solution}{remark}')
        return improves

    def _say(self, fields: str) -> None:
        origin = ', "model": true' if self._is_of_model else ""
        notes = f', "notes": {json.dumps(self._unsaid_notes)}' if self._unsaid_notes else ""
        self._tell(f'{{{fields}, "work": {self._work}{origin}{notes}}}')
        self._unsaid_notes.clear()

    def _limits(self, seed: int) -> Limits:
        # A run's process gets its threads in this variable.
        threads = os.environ.get("OMP_NUM_THREADS", "1") if "MATHEUR_PROBLEM" in os.environ else "1"
        return Limits(seed, self.seconds_left, self.work_left, int(threads))

    @contextlib.contextmanager
    def _current(self) -> Iterator[None]:
        outer, Run._active = Run._active, self
        try:
            yield
        finally:
            Run._active = outer

    def _halt(self, limit: str) -> NoReturn:
        self._limit = self._limit or limit
        raise Stop(self._limit)

    def _say_progress(self) -> None:
        """Its work and its notes, before its process ends in another way."""
        self._say('"bound": null')

    def _say_end(self) -> None:
        usual = "time-limit" if self.seconds_left == 0 else "finished"
        self._say(f'"status": "{self._limit or usual}"')
