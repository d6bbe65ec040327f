"""Giving a run's seed to the generators that Python, NumPy and numba keep for everybody."""

import os
import random
import sys

import numpy as np


def seed_globals(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)
    seeder = _NumbaSeeder(seed % 2**32)
    sys.meta_path[:] = [seeder, *(it for it in sys.meta_path if type(it) is not _NumbaSeeder)]
    seeder.find_spec("numba")


def seed_children(seed: int) -> None:
    """Python would give each forked process, such as a pool's worker, a seed from the system."""
    forks: list[None] = []
    os.register_at_fork(
        before=lambda: forks.append(None),
        after_in_child=lambda: random.seed(f"{seed} {len(forks)}"),
    )


class _NumbaSeeder:
    """Compiled code draws from numba's own generators. This seeds them as they are loaded."""

    def __init__(self, seed: int) -> None:
        self.seed: int | None = seed

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        helpers = sys.modules.get("numba._helperlib")
        if self.seed is not None and helpers and hasattr(helpers, "rnd_seed"):
            helpers.rnd_seed(helpers.rnd_get_np_state_ptr(), self.seed)
            helpers.rnd_seed(helpers.rnd_get_py_state_ptr(), self.seed)
            self.seed = None
