"""How an object is made again, in the form that `__reduce__` gives.

That method serves for most. Here are those for which it fails, or names what only this version of
Python or NumPy has.
"""

import copyreg
import dataclasses
import functools
import pathlib
import sys
import types
import typing
from typing import Any

import cloudpickle  # type: ignore[import-untyped]
import numpy as np

from . import rebuild


def importable(value: Any) -> tuple[str, str] | None:
    """The module and the name under which another process finds the same object."""
    name = getattr(value, "__qualname__", None) or getattr(value, "__name__", None)
    if not isinstance(name, str):
        return None
    # NumPy's functions may name no module.
    home = str(getattr(value, "__module__", None) or type(value).__module__)
    # `from random import choice` gives a method of the generator that the run seeds.
    shared = [(module, name.rpartition(".")[2]) for module in ("random", "numpy.random")]
    # A package's inner modules change their names between versions.
    for module, inner in [(home.partition(".")[0], name), (home, name), *shared]:
        if module != "__main__" and find(module, inner) is value:
            return module, inner
    return None


def find(module: str, name: str) -> object:
    first, *inner = name.split(".")
    found = getattr(sys.modules.get(module), "__dict__", {}).get(first)
    return functools.reduce(lambda owner, part: getattr(owner, part, None), inner, found)


def reduction(value: Any) -> tuple[Any, ...] | str:
    kind = type(value)
    if kind.__module__.startswith("numba.") and hasattr(value, "py_func"):
        return _compiled_by_numba(value)
    if isinstance(value, functools._lru_cache_wrapper):
        options = value.cache_parameters()
        return rebuild.with_options, (functools.lru_cache, options, value.__wrapped__)
    if isinstance(value, functools.cached_property):
        return kind, (value.func,), {"attrname": value.attrname}
    if isinstance(value, pathlib.PurePath):
        return kind, (str(value),)
    if isinstance(value, np.generic) and value.dtype.kind in "biuf" and value.itemsize <= 8:
        return kind, (value.item(),)
    if isinstance(value, types.MethodType):
        return types.MethodType, (value.__func__, value.__self__)
    if isinstance(value, type):
        return (
            (rebuild.named, ("builtins", "dict"))
            if typing.is_typeddict(value)
            else _built_in(value)
        )
    if dataclasses.is_dataclass(value) and "__slots__" in vars(kind):
        fields = [field.name for field in dataclasses.fields(value) if hasattr(value, field.name)]
        state = {name: getattr(value, name) for name in fields}
        return vars(copyreg)["__newobj__"], (kind,), state, None, None, rebuild.set_slots
    special = cloudpickle.Pickler.dispatch_table.get(kind)
    reduced: tuple[Any, ...] | str = special(value) if special else value.__reduce_ex__(4)
    return reduced


def _built_in(kind: type) -> tuple[Any, ...]:
    """A type such as that of None, which `builtins` does not name."""
    name = next(name for name, known in vars(types).items() if known is kind)
    return rebuild.named, ("types", name)


def _compiled_by_numba(dispatcher: Any) -> tuple[Any, ...]:
    options = dispatcher.targetoptions | {
        "locals": dispatcher.locals,
        "cache": dispatcher.stats.cache_path is not None,
    }
    if not dispatcher._can_compile:
        options["signature_or_function"] = dispatcher.nopython_signatures
    return rebuild.with_options, (sys.modules["numba"].jit, options, dispatcher.py_func)
