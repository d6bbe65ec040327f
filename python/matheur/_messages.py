"""What passes between the package and its native part: JSON, notes and warnings."""

import json
import os
import sys
import warnings
from collections.abc import Set
from typing import Any

from . import _native
from .errors import InputError, MatheurWarning


def _plain(value: Any) -> Any:
    if isinstance(value, _native.Allocation):
        return value.solution
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Set):
        return sorted(value)
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} is no number, text, list, dictionary or array")


def to_json(value: object, what: str = "an argument") -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{what} cannot be written as JSON: {error}") from None


class Listener:
    """Writes notes to standard error unless it is `quiet`, and issues warnings.

    In a notebook, it shows the progress of runs as a bar.
    """

    def __init__(self, quiet: bool = False) -> None:
        self._quiet = quiet
        shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
        self.shows_bars = not quiet and hasattr(shell, "kernel")
        self._bar: Any = None

    def __call__(self, kind: str, text: str) -> None:
        if kind == "warning":
            warnings.warn(text, MatheurWarning, stacklevel=3)
        elif kind == "bar":
            self._show_bar(text)
        elif not self._quiet:
            print(text, file=sys.stderr, flush=True)

    def _show_bar(self, text: str) -> None:
        page = ""
        if text:
            done, runs, remark = text.split(" ", 2)
            page = f'<progress value="{done}" max="{runs}"></progress> {done}/{runs} runs{remark}'
        content = {"text/html": page, "text/plain": ""}
        if self._bar:
            self._bar.update(content, raw=True)
        else:
            self._bar = sys.modules["IPython.display"].display(content, raw=True, display_id=True)
