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
    ],
    ids=["inner", "decorated", "search path", "data", "numpy", "child", "compiled"],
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
