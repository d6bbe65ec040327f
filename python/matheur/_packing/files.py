"""The files that stand for a study's objects. Each is named after its content."""

import decimal
import hashlib
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..errors import InputError
from . import modules, rebuild
from .writer import Writer

SCRIPT = ".packed.py"
_USUAL_RECURSION_LIMIT = 1000
_IMPORT = "from matheur._packing import rebuild as _rebuild\n\n_main_globals = globals()"
_HEAD = "from matheur import _packed\n"
_START = """
if __name__ == "__main__":
    _packed.main(_channel, {})
"""


def _text(name: str, head: str, write: Callable[[Writer], str]) -> str:
    writer = Writer()
    try:
        ending = write(writer)
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"`{name}` cannot be sent to another process: {error}. Make such objects inside it"
        ) from error
    return "\n".join([head + _IMPORT, *writer.lines, ending])


def _keep(text: str, folder: Path, name: str, extension: str) -> str:
    content = text.encode()
    path = folder / f"{name}.{hashlib.sha256(content).hexdigest()[:16]}{extension}"
    if not path.exists() or path.read_bytes() != content:
        write_atomically(path, content)
    return os.fspath(path)


def _process_settings(writer: Writer) -> list[str]:
    """The statements that set what the user has set for this whole process."""
    calls: list[tuple[str, str, object]] = []
    if sys.getrecursionlimit() > _USUAL_RECURSION_LIMIT:
        calls.append(("sys", "setrecursionlimit", sys.getrecursionlimit()))
    context, usual = decimal.getcontext(), decimal.Context()
    if (context.prec, context.rounding) != (usual.prec, usual.rounding):
        calls.append((rebuild.__name__, "decimals", (context.prec, context.rounding)))
    if "raise" in np.geterr().values():
        calls.append((rebuild.__name__, "numpy_errors", np.geterr()))
    return [f"{writer.named(owner, name)}({writer.expression(it)})" for owner, name, it in calls]


def pack(algorithm: object, problem: object, folder: Path, name: str) -> str:
    """The script of an algorithm, or of a checker if that is None.

    Its stored runs are found by `name`, which is all that comes before the first dot.
    """

    def write(writer: Writer) -> str:
        # The user's modules may print as they load.
        writer.lines.append("_channel = _packed.take_output()")
        writer.lines.append(f"_rebuild.search({writer.expression(modules.search_path())})")
        parts = f"{writer.expression(algorithm)}, {writer.expression(problem)}"
        writer.add_subclasses()
        writer.lines += _process_settings(writer)
        for owner, attribute, value in modules.settings(writer):
            words = ", ".join(map(writer.expression, (owner, attribute, value)))
            writer.lines.append(f"_rebuild.assign({words})")
        return _START.format(parts)

    return _keep(_text(name, _HEAD, write), folder, plain_name(name), SCRIPT)


def keep_object(value: object, folder: Path, name: str, extension: str) -> str:
    text = _text(name, "", lambda writer: f"_value = {writer.expression(value)}\n")
    return _keep(text, folder, plain_name(name), extension)


def plain_name(name: str) -> str:
    """One that is safe in a path, a pattern and a command."""
    return re.sub(r"[^A-Za-z0-9_]+", "-", name)[:60].strip("-") or "unnamed"


def write_atomically(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.urandom(4).hex()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
