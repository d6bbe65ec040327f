"""A function is sent to its process as source, and so can be read and audited anywhere."""

import json
import os
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

ORDINARY = Path(__file__).with_name("ordinary.py")
# `ci/wheel` names a Python of another minor version that has the wheel.
OTHER_PYTHON = os.environ.get("MATHEUR_OTHER_PYTHON")


def test_ordinary_python_works_in_a_run_as_it_does_outside(python):
    inside, outside = python(ORDINARY)[0].splitlines()
    assert inside == outside and "23416728348467685" in inside


NUMBA = """
import numpy as np, matheur
{head}

@matheur.algorithm
def mine(instance, run):
    {inner}
    run.offer(value := draw(), value)

class Echo(matheur.Problem):
    name = "echo"
    def check(self, instance, solution):
        return solution

report = matheur.compare({{"one": [1]}}, [mine], problem=Echo, max_work=1, repetitions=1, jobs=1)
run = report.rows("runs")[0]
print(float(run["objective"]), np.random.RandomState(int(run["seed"])).random())
"""
COMPILED = "import numba\n@numba.njit(cache=True)\ndef draw(): return np.random.random()"


@pytest.mark.parametrize(("head", "inner"), [(COMPILED, "pass"), ("", "from helper import draw")])
def test_numba_gets_the_seed_and_its_runs_are_reused(write, python, head, inner):
    write("helper.py", "import numpy as np\n" + COMPILED)
    write("study.py", NUMBA.format(head=head, inner=inner))
    for _ in range(2):
        drawn, expected = map(float, python("study.py")[0].split())
        assert drawn == pytest.approx(expected)
    assert len(list(Path("results/compare/runs").rglob("*.json"))) == 1


@pytest.mark.parametrize("referee", [sys.executable, OTHER_PYTHON], ids=["same", "other"])
def test_a_pack_has_source_and_versions_and_audits_in_another_folder(python, referee):
    if not referee:
        pytest.skip("needs a Python of another minor version in MATHEUR_OTHER_PYTHON")
    os.mkdir("author")
    shutil.copy(ORDINARY, "author")
    python("ordinary.py", os.path.abspath("author/out"), cwd="author")
    assert python("-m", "matheur", "pack", "out", "--out", "../sent.zip", cwd="author")[1] == ""
    shutil.rmtree("author")

    with zipfile.ZipFile("sent.zip") as pack:
        texts = {name: pack.read(name).decode() for name in pack.namelist()}
    assert not [name for name, text in texts.items() if os.getcwd() in text or sys.prefix in text]
    assert any("def everything(items):" in text for text in texts.values())
    assert "\nnumpy==" in texts["requirements.txt"]
    command = ["-m", "matheur", "audit", "sent.zip", "--all", "--run-programs", "--json"]
    environment = {name: value for name, value in os.environ.items() if name != "MATHEUR_PYTHON"}
    audit = json.loads(python(*command, program=referee, env=environment)[0])
    assert (audit["checked"], audit["identical"], audit["faults"]) == (3, 3, [])


TIED = """
import matheur
@matheur.algorithm
def mine(instance, run):
    open(".token").read()
    answer = matheur.TransportationSolver(instance).solve()
    run.offer(answer.objective, answer)
matheur.compare("orlib/cap41", [mine], max_work=1, repetitions=1, out="out")
"""


def test_pack_tells_the_author_what_would_not_work_and_gives_no_secret_away(write, python):
    write(".token", "secret")
    python("-", input=TIED)
    listing, warning = python("-m", "matheur", "pack", "out")
    assert "whose source was not found" in warning and ".token, which is left out" in warning
    assert ".token" not in listing
