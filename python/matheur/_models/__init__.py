"""A MIP model from any modelling library, with its columns by their names."""

import os
from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

from .. import _native
from ..errors import InputError
from ..instance import Instance, load
from . import libraries

T = TypeVar("T")


class ByName(dict[str, T], Generic[T]):
    """A dictionary that also knows a name as it was before its library changed it."""

    changed: Callable[[str], str] = str

    def __missing__(self, name: object) -> T:
        if isinstance(name, str) and (own := self.changed(name)) in self:
            return self[own]
        example = f"; its names are like `{next(iter(self))}`" if self else ""
        raise KeyError(f"the model has no `{name}`{example}")

    def get(self, name: str, default: Any = None) -> Any:
        return super().get(name if name in self else self.changed(name), default)


class Model:
    def __init__(self, given: Any) -> None:
        library = next(
            (name for name in _packages(given) if name in libraries.READERS),
            None,
        )
        if isinstance(given, str | os.PathLike):
            given = load(given, problem="mip")
        if isinstance(given, Instance):
            self.native = _native.Model.of_instance(given._loaded)
        elif library:
            self.native = libraries.READERS[library](given)
        else:
            raise InputError(
                "a model is one of highspy, gurobipy, PuLP, Pyomo, python-mip or PySCIPOpt, a "
                f"`matheur.Mip`, or the path of an MPS or LP file, and not {given!r:.60}"
            )
        self._changed = libraries.pulp_name if library == "pulp" else str
        self.columns, self.rows = self.native.columns, self.native.rows
        self._places = self.named(self.columns, range(len(self.columns)))

    def named(self, names: Iterable[str], values: Iterable[T]) -> ByName[T]:
        mapping = ByName(zip(names, values, strict=False))
        mapping.changed = self._changed
        return mapping

    def places(self, names: Iterable[str], source: str) -> list[int]:
        """`source` says in an error who gave the names."""
        if isinstance(names, str):
            raise InputError(f"{source} needs a list of names, and has the text `{names}`")
        try:
            return list(map(self._places.__getitem__, names))
        except KeyError as error:
            raise InputError(f"{source} names an unknown column: {error.args[0]}") from None
        except TypeError:
            raise InputError(f"{source} needs the names of columns, as texts") from None


def _packages(given: object) -> list[str]:
    return [kind.__module__.partition(".")[0] for kind in type(given).__mro__]
