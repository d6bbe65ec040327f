"""Python's objects as the entries of a study: names stay names, and the rest goes into files."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ._hosted import Hosted, resolved
from ._packing.files import keep_object, pack, plain_name, write_atomically
from .algorithms import Algorithm, AnyAlgorithm, Configured, configure
from .errors import InputError
from .instance import Instance, StrPath, file_kinds
from .own_problem import OBJECT, Problem
from .parameters import as_text

AnyProblem = str | Problem | type[Problem] | None
AnyInstances = StrPath | Instance | Iterable[StrPath | Instance] | Mapping[str, Any]


def own_problem(problem: AnyProblem) -> Problem | None:
    if problem is None or isinstance(problem, str):
        return None
    made = problem() if isinstance(problem, type) else problem
    if not isinstance(made, Problem) or not hasattr(made, "name"):
        raise InputError("`problem` is a problem's name, or a `matheur.Problem` with a `name`")
    return made


def settings(configured: Configured) -> dict[str, list[str]]:
    """Each parameter's values as text. Those of a Python algorithm are checked here."""
    values: dict[str, list[str]] = {}
    for name, given in configured.parameters.items():
        plain = given.tolist() if hasattr(given, "tolist") else given
        is_grid = isinstance(plain, Sequence) and not isinstance(plain, str)
        values[name] = [as_text(it) for it in (plain if is_grid else [plain])]
        if isinstance(configured.algorithm, Algorithm):
            for text in values[name]:
                configured.algorithm.parse({name: text})
    return values


def single_settings(configured: Configured) -> dict[str, str]:
    values = settings(configured)
    for name in (name for name, texts in values.items() if len(texts) != 1):
        raise InputError(f"`{name}` needs one value here; a list is for `compare`")
    return {name: texts[0] for name, texts in values.items()}


class Files:
    """The files under a study's folder that stand for its objects."""

    def __init__(self, folder: Path, problem: AnyProblem, has_report: bool = True) -> None:
        self.folder = folder / "objects"
        self.own = own_problem(problem)
        self._scripts: dict[Algorithm, str] = {}
        # As `--problem` takes it.
        self.problem = problem if isinstance(problem, str) else self._declare(has_report)

    def _declare(self, has_report: bool) -> str | None:
        if self.own is None:
            return None
        checker = pack(None, self.own, self.folder, self.own.name)
        keys = {
            "name": self.own.name,
            "sense": self.own.sense,
            "tolerance": self.own.tolerance,
            "checker": [os.path.relpath(checker)],
            "folder": os.path.relpath(".", self.folder),
        }
        if has_report and self.own._has_model:
            keys["note"] = "each algorithm that uses the model builds it on its own clock"
        pairs = (f"{key} = {json.dumps(it, ensure_ascii=False)}\n" for key, it in keys.items())
        path = Path(checker).with_suffix(".toml")
        write_atomically(path, f"[[problem]]\n{''.join(pairs)}".encode())
        return str(path)

    def configured(self, algorithm: AnyAlgorithm) -> Configured:
        return resolved(configure(algorithm), self.own)

    def program(self, algorithm: str | Algorithm) -> dict[str, Any]:
        """The keys that name an algorithm, and its command if it has one."""
        if isinstance(algorithm, str):
            return {"name": algorithm}
        if self.own is None and self.problem and ".toml" in self.problem:
            raise InputError("a Python function needs a built-in problem, or a `matheur.Problem`")
        if isinstance(algorithm, Hosted):
            # Its variants share one script, whatever their order.
            script = pack(algorithm, self.own, self.folder, algorithm.name)
            return {"name": algorithm.name, "command": [script]}
        if algorithm not in self._scripts:
            # Two functions of one name must not share their stored runs.
            namesakes = sum(other.name == algorithm.name for other in self._scripts)
            name = f"{algorithm.name}-{namesakes + 1}" if namesakes else algorithm.name
            self._scripts[algorithm] = pack(algorithm, self.own, self.folder, name)
        return {"name": algorithm.name, "command": [self._scripts[algorithm]]}

    def algorithm(self, configured: Configured) -> dict[str, Any]:
        entry = self.program(configured.algorithm) | {"set": settings(configured)}
        optional = {"label": configured.label, "parameters": configured.tuned}
        return entry | {key: value for key, value in optional.items() if value}

    def instances(self, given: AnyInstances) -> list[dict[str, Any]]:
        if isinstance(given, Mapping):
            return [self.instance(it, str(label)) for label, it in given.items()]
        listed = [given] if isinstance(given, str | os.PathLike | Instance) else list(given)
        made = [it.name for it in listed if isinstance(it, Instance) and not it._entry]
        for name in (it for it in made if made.count(it) > 1):
            raise InputError(f"two instances are named `{name}`; give each a `name` of its own")
        return [self.instance(it) for it in listed]

    def instance(self, given: Any, label: str | None = None) -> dict[str, Any]:
        problem = {"problem": self.problem} if self.problem else {}
        if isinstance(given, str | os.PathLike):
            return {"name": os.fspath(given), **problem, **({"label": label} if label else {})}
        if self.own is not None:
            if label is None:
                raise InputError("instances that are no files need names: give them as a dict")
            path = keep_object(given, self.folder, label, OBJECT)
            return {"name": path, "label": label, **problem}
        if not isinstance(given, Instance):
            raise InputError(f"an instance is an id, a path or an Instance, and not {given!r:.60}")
        if given._entry and label is None:
            return given._entry | problem
        label, kind = label or given.name, file_kinds()[given.problem]
        text = given._loaded.text().encode()
        name = f"{plain_name(label)}-{hashlib.sha256(text).hexdigest()[:16]}.{kind.extension}"
        write_atomically(self.folder / name, text)
        entry = {"label": label, "problem": given.problem, "format": kind.format}
        return {"name": str(self.folder / name), **entry, **problem}
