"""An instance of a built-in problem, and `load`."""

import functools
import json
import os
import re
import tempfile
import weakref
from pathlib import Path
from typing import Any, ClassVar, Literal, NamedTuple, Self

from . import _native
from ._arrays import Words, floats
from ._messages import Listener, to_json
from .errors import InputError

Sense = Literal["minimize", "maximize"]
StrPath = str | os.PathLike[str]


class FileKind(NamedTuple):
    """That of the files which the suite writes for a problem."""

    format: str
    extension: str


@functools.cache
def file_kinds() -> dict[str, FileKind]:
    return {problem: FileKind(*kind) for problem, *kind in _native.problems()}


def name_request(
    instance: StrPath, problem: str | None, format: str | None = None, **options: float
) -> str:
    named = {name.replace("_", "-"): value for name, value in options.items()}
    return to_json({"instance": instance, "problem": problem, "format": format, "options": named})


def _remove(path: str, owner: int) -> None:
    # A forked child shares the file with its parent.
    if os.getpid() == owner:
        Path(path).unlink(missing_ok=True)


class Instance:
    """An instance in memory. Its subclass names its data, which are read-only NumPy arrays.

    Attributes:
        name: Its id or path, or the name that it was made with.
        problem: The problem, such as `cflp`.
        sense: `minimize` or `maximize`.
        optimum: The catalog's proven optimum, if it has one.
        best_known: The catalog's best value, proven or not.
    """

    problems: ClassVar[tuple[str, ...]] = ()

    name: str
    problem: str
    sense: Sense
    optimum: float | None
    best_known: float | None
    _loaded: _native.Loaded
    # The entry that names it in a study, if it is in the catalog.
    _entry: dict[str, Any] | None

    def __init__(self) -> None:
        raise TypeError("an instance comes from `matheur.load`, or from one of its subclasses")

    @classmethod
    def load(
        cls,
        instance: StrPath,
        *,
        problem: str | None = None,
        format: str | None = None,
        **options: float,
    ) -> Self:
        """As `matheur.load`, but it fails on an instance of another class."""
        loaded = load(instance, problem=problem, format=format, **options)
        if not isinstance(loaded, cls):
            raise InputError(f"{instance} is of {loaded.problem}, and so is no {cls.__name__}")
        return loaded

    def write(self, path: StrPath) -> None:
        """Writes it as one file, which `load` and the command line read with its `problem`."""
        Path(path).write_text(self._loaded.text(), encoding="utf-8")

    @property
    def data(self) -> dict[str, Any]:
        """All its arrays and numbers, by their names."""
        return dict(self._fields)

    @functools.cached_property
    def _fields(self) -> dict[str, Any]:
        fields = self._loaded.arrays()
        for name, value in fields.items():
            if isinstance(value, list):
                fields[name] = tuple(value)
            elif hasattr(value, "setflags"):
                value.setflags(write=False)
        # So that a later use costs no more than that of any attribute.
        vars(self).update(fields)
        return fields

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._fields:
            known = ", ".join(self._fields)
            raise AttributeError(f"an instance of {self.problem} has no `{name}`, but has {known}")
        return self._fields[name]

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an instance is read-only; make a new one from its arrays")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields})

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name} ({self.problem})>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_text, (self.problem, self._loaded.text(), self.name)

    def _take(self, loaded: _native.Loaded, name: str, options: dict[str, float]) -> None:
        about = json.loads(loaded.about())
        reference = about["reference"] or {}
        entry = {"name": name, "problem": about["problem"], **options}
        vars(self).update(
            name=name,
            problem=about["problem"],
            sense=about["sense"],
            optimum=reference["value"] if reference.get("kind") == "optimum" else None,
            best_known=reference.get("value"),
            _loaded=loaded,
            _entry=entry if about["is_listed"] else None,
        )

    def _build(self, problem: str, name: str, options: dict[str, float], /, **given: Any) -> None:
        if problem not in self.problems:
            raise InputError(f"`problem` must be one of {', '.join(self.problems)}")
        arrays = [
            (key, [str(word) for word in it] if isinstance(it, Words) else floats(key, it))
            for key, it in given.items()
            if it is not None
        ]
        self._read(problem, _native.file_of_arrays(problem, arrays), name, options)

    def _read(self, problem: str, text: str, name: str, options: dict[str, float]) -> None:
        kind = file_kinds()[problem]
        handle, path = tempfile.mkstemp(prefix="matheur-", suffix=f".{kind.extension}")
        # Its runs read the file, so that stays as long as the instance does.
        weakref.finalize(self, _remove, path, os.getpid())
        with open(handle, "w", encoding="utf-8") as file:
            file.write(text)
        try:
            request = name_request(path, problem, kind.format, **options)
            loaded = _native.load(request, Listener())
        except InputError as error:
            place = rf"^{re.escape(path)}: (line \d+(, column \d+)?: )?"
            raise InputError(re.sub(place, "", str(error))) from None
        self._take(loaded, name, {})


def _blank(problem: str) -> Instance:
    """A problem needs no class of its own to be loaded."""
    classes = (it for it in Instance.__subclasses__() if problem in it.problems)
    return object.__new__(next(classes, Instance))


def _from_text(problem: str, text: str, name: str) -> Instance:
    instance = _blank(problem)
    instance._read(problem, text, name, {})
    return instance


def load(
    instance: StrPath, *, problem: str | None = None, format: str | None = None, **options: float
) -> Instance:
    """Reads an instance, and downloads it first if need be.

    Args:
        instance: A catalog id such as `orlib/cap41`, or the path of a file.
        problem: The problem, where the instance does not imply it.
        format: The file's format, where it cannot be detected.
        options: Numbers that complete it, as on the command line: `knapsacks=3`, `capacity=8000`.

    Raises:
        InputError: If there is no such instance, or its file is damaged.
        FetchError: If it cannot be downloaded.
    """
    loaded = _native.load(name_request(instance, problem, format, **options), Listener())
    # Inside a run, only a file that Python opens is known to be among its inputs.
    if os.path.isfile(instance):
        open(instance, "rb").close()
    result = _blank(json.loads(loaded.about())["problem"])
    result._take(loaded, os.fspath(instance), options)
    return result
