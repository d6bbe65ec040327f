"""The `matheur` program that the wheel holds, and in which runs take place."""

import os
import sys
from pathlib import Path

PATH = Path(__file__).resolve().with_name("bin") / "matheur"
PACKER = "MATHEUR_PACKER"


def lend_python() -> None:
    """Lets the program run scripts, Gurobi and CPLEX with this Python, unless another is named."""
    if sys.executable:
        os.environ.setdefault("MATHEUR_PYTHON", sys.executable)
        # A function that this process packs needs this Python's packages, whichever is named.
        os.environ[PACKER] = sys.executable
