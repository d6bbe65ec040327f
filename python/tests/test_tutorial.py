"""The manual's Python runs as it stands, and prints what its comments say."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

import matheur

ROOT = Path(__file__).parents[2]


def blocks(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def promised(code):
    return re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)


@pytest.mark.parametrize("page", ["docs/tutorials/python.md", "docs/tutorials/project.md"])
def test_a_tutorial_runs_in_a_notebook(page):
    cells = [nbformat.v4.new_code_cell(it) for it in blocks(page)]
    client = nbclient.NotebookClient(nbformat.v4.new_notebook(cells=cells), timeout=600)
    hear, shown = client.process_message, []
    client.process_message = lambda message, *rest: (shown.append(message), hear(message, *rest))[1]
    client.execute()
    assert any("<progress" in str(it["content"].get("data")) for it in shown)
    outputs = [output for cell in cells for output in cell.outputs]
    printed = "".join(it.text for it in outputs if it.get("name") == "stdout")
    assert printed.splitlines() == promised("".join(blocks(page)))
    assert any("<iframe" in it.get("data", {}).get("text/html", "") for it in outputs)


@pytest.mark.parametrize("page", ["README.md", "docs/reference/python.md"])
def test_the_first_example_of_a_page_runs_as_a_script(page):
    code = blocks(page)[0]
    Path("example.py").write_text(code)
    done = subprocess.run([sys.executable, "example.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert all(line in done.stdout for line in promised(code) or ["random_closing"])


def test_the_tutorial_on_models_runs_as_a_script(python):
    code = "\n\n".join(blocks("docs/tutorials/own-model.md"))
    Path("tutorial.py").write_text(code)
    Path("assignment.py").write_text((ROOT / "examples/models/assignment.py").read_text())
    assert python("tutorial.py")[0].splitlines() == promised(code)


def test_the_tutorial_and_the_stubs_pass_mypy():
    Path("tutorial.py").write_text("\n\n".join(blocks("docs/tutorials/python.md")))
    for words in (["mypy", "--strict", "tutorial.py"], ["mypy.stubtest", "matheur._native"]):
        done = subprocess.run([sys.executable, "-m", *words], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout


def test_the_example_of_next_descent_reaches_the_optimum():
    example = runpy.run_path(str(ROOT / "examples/module/next_descent.py"))["next_descent"]
    instance = matheur.load("orlib/cap131")
    result = matheur.solve(instance, example, available=0.5, max_work=300)
    assert result.objective == pytest.approx(instance.optimum)
