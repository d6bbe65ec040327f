"""The check that a crate's modules import each other in one direction."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest


def check(folder, low):
    """Runs it on a crate in which `high` imports `low`."""
    source = folder / "crates/made/src"
    source.mkdir(parents=True)
    (source / "lib.rs").write_text("mod high;\nmod low;\npub use high::High;\n")
    (source / "high.rs").write_text("use crate::low::Low;\n")
    (source / "low.rs").write_text(low)
    (folder / "ci").mkdir()
    script = shutil.copy(Path(__file__).parents[2] / "ci/imports.py", folder / "ci")
    return subprocess.run([sys.executable, script], capture_output=True, text=True, check=False)


@pytest.mark.parametrize("path", ["crate::high::High", "super::high::High", "crate::{High}"])
def test_a_circle_fails_and_names_its_files(tmp_path, path):
    result = check(tmp_path, f"use {path};\n")
    assert result.returncode == 1
    assert "low.rs imports high" in result.stderr and "high.rs imports low" in result.stderr


def test_a_comment_makes_no_circle(tmp_path):
    assert check(tmp_path, "// See crate::high.\n").returncode == 0
