"""A function's stored run is reused when nothing that it used has changed, and only then."""

import os
import shutil
import sys
from pathlib import Path

import pytest

# The objective is whatever `pick()` gives, so a stale run shows.
STUDY = """
import sys, matheur
{head}

class Echo(matheur.Problem):
    name = "echo"
    def check(self, instance, solution):
        return solution

@matheur.algorithm
def mine(instance, run):
    {body}
    run.offer(value, value)

report = matheur.compare(
    {{"one": [1]}}, [mine], problem=Echo, max_work=1, repetitions=1, jobs=1, vouch=sys.argv[1:]
)
print(report.rows("runs")[0]["objective"])
"""


@pytest.fixture
def study(write, python):
    def run(head, body, *vouched, **options):
        write("study.py", STUDY.format(head=head, body=body))
        objective, notes = python("study.py", *vouched, **options)
        return float(objective), notes

    return run


def records():
    return len(list(Path("results/compare/runs").rglob("*.json")))


CACHED = "import functools\n@functools.cache\ndef pick(): return {}"
SHELL = "import subprocess; value = int(subprocess.check_output(['sh', 'front.sh']))"
READ_NATIVELY = "import ctypes; c = ctypes.CDLL(None); text = ctypes.create_string_buffer(1)"
READ_NATIVELY += "; c.read(c.open(b'' + 'v.prm'.encode(), 0), text, 1); value = int(text.raw)"
HIGHS = "h = highspy.Highs(); h.readOptions('cfg/%s.opt' % 'fast'[: 3 + run.work_left])"
HIGHS += "; value = h.getOptionValue('mip_max_nodes')[1]"


@pytest.mark.parametrize(
    ("head", "body", "file", "content"),
    [
        ("", "import helper; value = helper.VALUE", "helper.py", "VALUE = {}"),
        ("from helper import pick", "value = pick()", "helper.py", CACHED),
        ("sys.path.append('lib')", "value = __import__('far').VALUE", "lib/far.py", "VALUE = {}"),
        ("", "value = int(open('da' + 'ta'[: run.work_left + 1]).read())", "data", "{}"),
        ("import numpy", "value = float(numpy.loadtxt('t/v' + '.csv'))", "t/v.csv", "{}"),
        ("", SHELL, "back.txt", "{}"),
        ("", READ_NATIVELY, "v.prm", "{}"),
        ("import highspy", HIGHS, "cfg/fast.opt", "mip_max_nodes={}"),
        (
            "import gurobipy",
            "value = gurobipy.Env().getParam('MIPFocus')",
            "gurobi.env",
            "MIPFocus {}",
        ),
        ("import os", "value = int(os.popen('cat .hidden').read())", ".hidden", "{}"),
    ],
    ids=[
        "inner",
        "decorated",
        "search path",
        "data",
        "numpy",
        "child",
        "compiled",
        "opt",
        "env",
        "cat",
    ],
)
def test_an_edit_of_whatever_the_run_used_is_named_and_shows(
    study, write, head, body, file, content
):
    write("front.sh", "cat back.txt")
    write(file, content.format(1))
    assert study(head, body)[0] == 1
    write(file, content.format(2))
    objective, notes = study(head, body)
    assert objective == 2 and f"{file} has changed" in notes
    write(file, content.format(1))
    assert (study(head, body)[0], records()) == (1, 2)


@pytest.mark.parametrize(
    ("body", "file"),
    [
        ("import os; value = 2 if os.path.exists('fast') else 1", "fast"),
        ("import glob; value = 1 + len(glob.glob('*.cut'))", "a.cut"),
        ("value = 2\n    try: import fast\n    except ImportError: value = 1", "fast.py"),
    ],
)
def test_a_file_that_the_run_looked_for_in_vain_counts(study, write, body, file):
    assert study("", body)[0] == 1
    write(file, "")
    assert study("", body)[0] == 2


def test_a_variable_that_the_function_reads_counts(study):
    body = "import os; value = int(os.environ.get('SIZE', 1))"
    assert study("", body)[0] == 1
    assert study("", body, env=os.environ | {"SIZE": "2"})[0] == 2


def test_comments_other_files_its_own_log_and_a_move_leave_a_run_alone(study, write, monkeypatch):
    os.mkdir("here")
    monkeypatch.chdir("here")
    head = """
import dataclasses, pathlib, typing, helper
from random import choice
DATA, WORDS = pathlib.Path(__file__).parent / "data.txt", {"a", "b", "c", "d"}
@dataclasses.dataclass
class Share:
    value: int = 1
class Pair(typing.NamedTuple):
    first: int
"""
    body = "print(choice(list(WORDS)), file=open('calls', 'a'))\n"
    body += "    value = Share().value + Pair(helper.MORE).first + int(DATA.read_text())"
    write("helper.py", "MORE = 10")
    write("data.txt", "100")
    assert study(head, body)[0] == 111
    write("helper.py", "# More.\n\nMORE = 10  # than one\n")
    write("notes.txt", "unrelated")
    monkeypatch.chdir("..")
    os.mkdir("deeper")
    shutil.move("here", "deeper/there")
    monkeypatch.chdir("deeper/there")
    Path("other-name").symlink_to(Path(sys.executable).parent.parent)
    assert study("# A comment.\n" + head, body, program="other-name/bin/python")[0] == 111
    assert records() == 1


def test_a_change_that_is_vouched_for_keeps_the_run_and_the_report_says_so(study):
    assert study("", "value = 1")[0] == 1
    assert study("", "value = 2", "mine")[0] == 1
    assert (
        "vouches that a change to mine is harmless" in Path("results/compare/report.md").read_text()
    )
    assert (study("", "value = 2")[0], records()) == (1, 1)
    objective, notes = study("", "value = 3")
    assert objective == 3 and "`mine` or a value that it uses has changed" in notes


def test_another_version_of_a_package_counts(study, write):
    site = "elsewhere/site-packages"
    write(f"{site}/tool.py", "")
    write(f"{site}/tool-1.0.dist-info/RECORD", "tool.py,,")
    folders = os.pathsep.join([os.path.abspath(site), *sys.path[1:]])
    options = {"env": os.environ | {"PYTHONPATH": folders}}
    study("", "import tool; value = 1", **options)
    os.rename(f"{site}/tool-1.0.dist-info", f"{site}/tool-1.1.dist-info")
    assert (
        "the package tool is 1.1, and was 1.0" in study("", "import tool; value = 1", **options)[1]
    )


@pytest.mark.parametrize(
    "setting", ["config.SIZE = 2", "config.OPTIONS['more'] = 1", "config.Limits.extra = 1"]
)
def test_what_the_script_sets_in_a_module_reaches_the_run(study, write, setting):
    module = "import time\nSTART, SIZE, OPTIONS = time.time(), 1, {}\nclass Limits: extra = 0"
    write("config.py", module)
    write(
        "helper.py",
        "import config as c\ndef pick(): return c.SIZE + len(c.OPTIONS) + c.Limits.extra",
    )
    head = "import config, helper\n"
    assert study(head, "value = helper.pick()")[0] == 1
    assert study(head + setting, "value = helper.pick()")[0] == 2
    assert (study(head + setting, "value = helper.pick()")[0], records()) == (2, 2)


@pytest.mark.parametrize(
    "lookup",
    [
        "os.environ.copy().get('MY_SIZE', 1)",
        "max([1, *(int(it) for name, it in os.environ.items() if name.startswith('MY_'))])",
        "os.path.expandvars('$MY_SIZE').replace('$MY_SIZE', '1')",
    ],
)
def test_a_variable_counts_however_it_is_read_and_others_do_not(study, lookup):
    def run(**variables):
        return study("import os", f"value = int({lookup})", env=os.environ | variables)[0]

    assert (run(), run(UNRELATED="1"), records()) == (1, 1, 1)
    assert run(MY_SIZE="2") == 2


def test_default_settings_that_a_run_wrote_count_once_they_are_edited(study, write):
    body = "os.path.exists('c') or open('c', 'w').write('1'); value = int(open('c').read())"
    assert study("import os", body)[0] == 1
    write("c", "2")
    assert study("import os", body)[0] == 2


STATE = """
import decimal, numpy, helper
helper.Config.Tabu.tenure, helper.scale.factor, decimal.getcontext().prec = 2, 10, 2
sys.setrecursionlimit(5000)
class Move: pass
class Swap(Move): pass
whole = numpy.zeros((2, 3), order="F")
part = whole[1, ::-1]
def depth(n): return n and 1 + depth(n - 1)
def total():
    part[0] = 400
    settings = helper.Config.Tabu.tenure + helper.scale.factor + float(decimal.Decimal(1) / 3)
    return settings + whole[1, 2] + depth(3000) + 50000 * len(Move.__subclasses__())
"""


def test_a_run_has_the_state_that_the_function_has_outside(study, write):
    write(
        "helper.py", "class Config:\n class Tabu: tenure = 1\ndef scale(): pass\nscale.factor = 1"
    )
    assert study(STATE, "value = total()")[0] == 53412.33


def test_a_seed_reaches_a_pools_worker_and_a_modules_import(study, write):
    write("helper.py", "import numpy\nDRAWN = numpy.random.random()")
    head = "import multiprocessing, random, helper\ndef draw(): return random.random()"
    body = "value = helper.DRAWN + multiprocessing.get_context('fork').Pool(1).apply(draw)"
    first = study(head, body)[0]
    shutil.rmtree("results")
    assert study(head, body)[0] == first


def test_a_secret_of_the_environment_reaches_the_run_and_no_file(study):
    head = "import os\nADDRESS = 'key=' + os.environ['GRB_WLSSECRET']"
    environment = os.environ | {"GRB_WLSSECRET": "abcd-1234"}
    assert study(head, "value = len(ADDRESS)", env=environment)[0] == 13
    assert not any(b"abcd-1234" in it.read_bytes() for it in Path("results").rglob("*.py"))
