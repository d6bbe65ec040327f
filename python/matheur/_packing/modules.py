"""The user's own modules, which a run imports anew: where they are, and what was set in them since.

A script may write `config.SIZE = 2`, and its runs must see that. Such a setting is found by holding
the module against a fresh import in another process.
"""

import functools
import hashlib
import importlib
import json
import os
import subprocess
import sys
import sysconfig
import time
import types
from collections.abc import Iterator
from typing import Any, NoReturn

from .. import _native
from ..errors import InputError
from . import classes, source
from .writer import Writer

# For each module, the checksum of each value that its import gives.
Checksums = dict[str, dict[str, str]]

_STARTED = time.time()
_INSTALLED = (sysconfig.get_path("stdlib") + os.sep, os.path.dirname(os.path.dirname(__file__)))
# A reload gives a module a new spec. None stands for a value that differs at each import.
_fresh: dict[str, tuple[object, dict[str, str | None]]] = {}


@functools.cache
def _given_by_python() -> list[str]:
    command = [sys.executable, "-P", "-c", "import sys; print(*sys.path, sep='\\n')"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def search_path() -> list[str]:
    """What this process has on `sys.path` that a new one would not."""
    added = [os.path.abspath(folder) for folder in sys.path if folder not in _given_by_python()]
    return [_native.name_from_here(folder) for folder in dict.fromkeys(added)]


def _is_users(module: object) -> bool:
    file = getattr(module, "__dict__", {}).get("__file__") or ""
    is_importing = getattr(getattr(module, "__spec__", None), "_initializing", False)
    is_installed = file.startswith(_INSTALLED) or "-packages/" in file
    return file.endswith(".py") and not is_installed and not is_importing


def _reachable(writer: Writer) -> list[str]:
    """The user's modules that the packed code may use."""
    own = {name: it for name, it in list(sys.modules.items()) if _is_users(it)}
    own = {name: it for name, it in own.items() if it is not sys.modules["__main__"]}
    names, found = writer.modules | writer.words, set[str]()
    while more := {name for name in own.keys() - found if {name, name.split(".")[-1]} & names}:
        found |= more
        for module in map(own.__getitem__, more):
            with open(module.__file__ or "", "rb") as file:
                code = compile(file.read(), "", "exec", dont_inherit=True)
            words = [name for inner in source.codes_in(code) for name in inner.co_names]
            names |= {*words, *(word.split(".")[-1] for word in words)}
    return sorted(found)


def _values(module: types.ModuleType) -> Iterator[tuple[str, object, str, object]]:
    """Each global and each attribute of one: its full name, its owner, its name and itself."""
    for name, value in list(vars(module).items()):
        if name.startswith("__") or isinstance(value, types.ModuleType):
            continue
        yield name, module, name, value
        yield from _members(name, value, module.__name__)


def _members(name: str, owner: object, module: str) -> Iterator[tuple[str, object, str, object]]:
    if getattr(owner, "__module__", None) != module:
        return
    if isinstance(owner, types.FunctionType):
        own = vars(owner).items()
        yield from ((f"{name}.{key}", owner, key, it) for key, it in own if key[0] != "_")
    elif isinstance(owner, type):
        for key, member in classes.own_members(owner).items():
            yield f"{name}.{key}", owner, key, member
            if getattr(member, "__qualname__", None) == f"{owner.__qualname__}.{key}":
                yield from _members(f"{name}.{key}", member, module)


def _checksum(value: object) -> str:
    writer = Writer(is_for_checksum=True)
    try:
        writer.lines.append(writer.expression(value))
    except Exception:
        return f"a {type(value).__name__}"
    return hashlib.sha256("\n".join(writer.lines).encode()).hexdigest()


def _checksums(module: types.ModuleType) -> dict[str, str]:
    return {name: _checksum(value) for name, _, _, value in _values(module)}


def answer() -> NoReturn:
    """The other process."""
    channel = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    sys.path[:], names = json.load(sys.stdin)
    modules = [importlib.import_module(name) for name in names]
    print(json.dumps(dict(zip(names, map(_checksums, modules), strict=True))), file=channel)
    channel.flush()
    os._exit(0)


def _imported_anew(names: list[str]) -> Checksums:
    """It has nothing if an import fails. The runs then show why."""
    command = [sys.executable, "-B", "-P", "-c", f"from {__name__} import answer; answer()"]
    question = json.dumps([sys.path, names])
    output = subprocess.run(command, input=question, capture_output=True, text=True).stdout
    checksums: Checksums = json.loads(output or "{}")
    return checksums


def _learn(here: Checksums) -> None:
    """Enters in `_fresh` what importing these modules gives."""
    first = _imported_anew(list(here))
    again = first if first == here else _imported_anew(list(here))
    for name in first.keys() & again.keys():
        module = sys.modules[name]
        steady = {
            key: it if again[name].get(key) == it else None for key, it in first[name].items()
        }
        differing = [key for key, it in here[name].items() if steady.get(key, "") not in (it, None)]
        if differing and os.path.getmtime(module.__file__ or "") > _STARTED:
            raise InputError(
                f"`{name}.{differing[0]}` is not what importing {module.__file__} gives, and that "
                "file was edited while this process ran. Reload the module, or start Python again"
            )
        _fresh[name] = module.__spec__, steady


def settings(writer: Writer) -> list[tuple[object, str, Any]]:
    """The owner, name and value of all that was set in the modules that the code may use."""
    here = {name: _checksums(sys.modules[name]) for name in _reachable(writer)}
    known = {
        name
        for name, (spec, _) in _fresh.items()
        if name in here and spec is sys.modules[name].__spec__
    }
    if here.keys() - known:
        _learn({name: checksums for name, checksums in here.items() if name not in known})
    return [
        (owner, attribute, value)
        for name in sorted(here.keys() & _fresh.keys())
        for key, owner, attribute, value in _values(sys.modules[name])
        if _fresh[name][1].get(key, "") not in (here[name][key], None)
    ]
