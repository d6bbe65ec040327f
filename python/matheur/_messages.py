"""What passes between the package and its native part: JSON, notes and warnings."""

import json
import os
import sys
import warnings
from collections.abc import Callable, Set
from typing import Any

from . import _native
from .errors import InputError, MatheurWarning

Listener = Callable[[str, str], None]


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


def listener(quiet: bool = False) -> Listener:
    """Writes notes to standard error unless it is `quiet`, and issues warnings."""

    def listen(kind: str, text: str) -> None:
        if kind == "warning":
            warnings.warn(text, MatheurWarning, stacklevel=3)
        elif not quiet:
            print(text, file=sys.stderr, flush=True)

    return listen
