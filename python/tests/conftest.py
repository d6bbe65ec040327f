import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

import matheur


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def town():
    def make(seed, sites=8, customers=12, **options):
        rng = np.random.default_rng(seed)
        demands = rng.integers(1, 20, customers)
        capacities = rng.integers(1, 1 + 7 * demands.sum() // sites, sites)
        fixed_costs, costs = rng.integers(0, 90, sites), rng.integers(0, 60, (sites, customers))
        options.setdefault("name", f"town-{seed}")
        return matheur.FacilityLocation(capacities, fixed_costs, demands, costs, **options)

    return make


@pytest.fixture
def write():
    def make(name, text):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(textwrap.dedent(text))

    return make


@pytest.fixture
def python():
    """Runs a Python of its own, and returns its output and its error output."""

    def run(*arguments, program=sys.executable, code=0, **options):
        done = subprocess.run([program, *arguments], capture_output=True, text=True, **options)
        assert done.returncode == code, done.stdout + done.stderr
        return done.stdout.strip(), done.stderr

    return run
