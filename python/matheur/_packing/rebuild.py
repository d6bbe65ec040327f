"""What a packed script calls to build its objects again."""

import abc
import base64
import builtins
import collections
import dataclasses
import decimal
import functools
import importlib
import json
import marshal
import os
import sys
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

module = importlib.import_module
cell = types.CellType

# An instance's file has the same classes as the algorithm's, and must not make them a second time.
_classes: dict[tuple[str, str], type] = {}
_earlier_classes: dict[tuple[str, str], type] = {}


def load(file: Path) -> Any:
    """The object of an instance's file."""
    _earlier_classes.update(_classes)
    namespace = vars(sys.modules["__main__"])
    exec(compile(file.read_bytes(), file, "exec"), namespace)
    return namespace.pop("_value")


def search(folders: list[str]) -> None:
    sys.path[:0] = map(os.path.abspath, folders)


def named(module_name: str, name: str) -> Any:
    return functools.reduce(getattr, name.split("."), module(module_name))


def path(name: str) -> str:
    return os.path.abspath(name)


def assign(owner: object, name: str, value: object) -> None:
    setattr(owner, name, value)


def items(text: str) -> list[Any]:
    return [tuple(item) if isinstance(item, list) else item for item in json.loads(text)]


def fill(container: Any, keys: list[Any], values: list[Any]) -> None:
    for key, value in zip(keys, values, strict=True):
        container[key] = value


def array(dtype: Any, shape: tuple[int, ...], order: Any, content: str) -> Any:
    return np.frombuffer(bytearray(base64.b64decode(content)), dtype).reshape(shape, order=order)


def view(base: Any, dtype: Any, shape: tuple[int, ...], offset: int, strides: Any) -> Any:
    return np.ndarray(shape, dtype, base.ravel(order="K"), offset, strides)


def variable(name: str) -> str:
    """A secret, which the script must not hold. Whoever runs it sets their own."""
    return os.environ.get(name, "")


def decimals(settings: tuple[int, str]) -> None:
    decimal.getcontext().prec, decimal.getcontext().rounding = settings


def numpy_errors(settings: Any) -> None:
    np.seterr(**settings)


def set_state(value: Any, state: Any) -> None:
    """As pickle does."""
    if hasattr(value, "__setstate__"):
        value.__setstate__(state)
        return
    attributes, slots = state if isinstance(state, tuple) else (state, {})
    if attributes:
        vars(value).update(attributes)
    set_slots(value, slots)


def set_slots(value: object, slots: dict[str, Any]) -> None:
    for name, content in slots.items():
        object.__setattr__(value, name, content)


def code(template: types.FunctionType, name: str) -> types.CodeType:
    """That which is defined in `template`, perhaps inside a class."""
    found = template.__code__
    while found is template.__code__ or found.co_name != name:
        found = [inner for inner in found.co_consts if isinstance(inner, types.CodeType)][-1]
    return found


def bytecode(version: str, content: str) -> Any:
    if version != sys.implementation.cache_tag:
        raise RuntimeError(f"a function was packed without its source, and so needs {version}")
    return marshal.loads(base64.b64decode(content))


def function(
    body: types.CodeType, namespace: dict[str, Any], name: str, **cells: types.CellType
) -> types.FunctionType:
    namespace.setdefault("__builtins__", builtins)
    closure = tuple(cells[variable] for variable in body.co_freevars)
    return types.FunctionType(body.replace(co_qualname=name), namespace, closure=closure)


def with_options(decorator: Callable[..., Any], options: dict[str, Any], inner: object) -> Any:
    return decorator(**options)(inner)


def single_dispatch(registry: dict[type, Callable[..., Any]]) -> Any:
    dispatcher = functools.singledispatch(registry[object])
    for kind, implementation in registry.items():
        dispatcher.register(kind, implementation)
    return dispatcher


def _once(module_name: str, name: str, make: Callable[[str], type]) -> type:
    if (module_name, name) in _earlier_classes:
        return _earlier_classes[module_name, name]
    made = _classes[module_name, name] = make(name.rpartition(".")[2])
    made.__module__, made.__qualname__ = module_name, name
    return made


def new_class(
    module_name: str, name: str, bases: tuple[Any, ...], metaclass: type, body: dict[str, Any]
) -> type:
    def prepare(namespace: dict[str, Any]) -> None:
        fill(namespace, ["__module__", *body], [module_name, *body.values()])

    options = {"metaclass": metaclass}
    return _once(module_name, name, lambda own: types.new_class(own, bases, options, prepare))


def named_tuple(module_name: str, name: str, fields: list[str], defaults: list[Any]) -> type:
    make: Any = collections.namedtuple
    return _once(module_name, name, lambda own: make(own, fields, defaults=defaults, rename=True))


def members(made: type, given: dict[str, Any]) -> None:
    if made not in _earlier_classes.values():
        for name, member in given.items():
            setattr(made, name, member)
        abc.update_abstractmethods(made)


def dataclass(
    made: type, given: dict[str, Any], fields: dict[str, dict[str, Any]], options: dict[str, bool]
) -> None:
    if made in _earlier_classes.values():
        return
    members(made, {name: member for name, member in given.items() if member is not None})
    made.__annotations__ = {name: field.pop("type") for name, field in fields.items()}
    for name, field in fields.items():
        setattr(made, name, dataclasses.field(**field))
    dataclasses.dataclass(made, **options)
    members(made, given)
