"""Python's objects as the entries of a study: names stay names, and the rest goes into files."""

import glob
import hashlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, cast

from ._hosted import Hosted, is_script, resolved
from ._messages import to_json
from ._packing.files import keep_object, pack, plain_name, write_atomically
from .algorithms import Algorithm, AnyAlgorithm, Configured, Kept, configure
from .errors import InputError
from .instance import Instance, StrPath, file_kinds
from .own_problem import OBJECT, Problem
from .parameters import as_text

AnyProblem = str | Problem | type[Problem] | None
# As in a study file.
Entry = Mapping[str, Any]
AnyInstances = StrPath | Instance | Iterable[StrPath | Instance | Entry] | Mapping[str, Any]
AnyRivals = StrPath | Iterable[StrPath | Entry] | Mapping[str, Any]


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


def rivals(given: AnyRivals) -> list[dict[str, Any]]:
    """The entries of `published`. A dictionary is one entry, or has each under its label."""

    def entry(rival: StrPath | Entry) -> dict[str, Any]:
        return dict(rival) if isinstance(rival, Mapping) else {"file": rival}

    if isinstance(given, Mapping) and "file" not in given:
        return [entry(rival) | {"label": label} for label, rival in given.items()]
    is_one = isinstance(given, str | os.PathLike | Mapping)
    return [entry(rival) for rival in cast("Iterable[Any]", [given] if is_one else given)]


def give_references(entries: list[dict[str, Any]], **kinds: Mapping[str, float] | None) -> None:
    named = {entry.get("label", entry["name"]): entry for entry in entries}
    for key, values in kinds.items():
        for name, value in dict({} if values is None else values).items():
            if name not in named:
                raise InputError(
                    f"`{key}` has a value for `{name}`, which is not among the instances"
                )
            named[name][key] = value


class Files:
    """The files under a study's folder that stand for its objects."""

    def __init__(self, folder: Path, problem: AnyProblem, has_report: bool = True) -> None:
        self.folder = folder / "objects"
        self.own = own_problem(problem)
        self._scripts: dict[Algorithm, str] = {}
        self._script_names: dict[Algorithm, str] = {}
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
        if isinstance(algorithm, Kept):
            return {"name": algorithm.name, "command": algorithm.command}
        if self.own is None and self.problem and ".toml" in self.problem:
            raise InputError("a Python function needs a built-in problem, or a `matheur.Problem`")
        if isinstance(algorithm, Hosted):
            # Its variants share one script, whatever their order.
            script = pack(algorithm, self.own, self.folder, algorithm.name)
            return {"name": algorithm.name, "command": [script]}
        if algorithm not in self._scripts:
            name = self._script_names.get(algorithm, algorithm.name)
            self._scripts[algorithm] = pack(algorithm, self.own, self.folder, name)
        return {"name": algorithm.name, "command": [self._scripts[algorithm]]}

    def algorithms(self, given: Iterable[AnyAlgorithm | Entry]) -> list[dict[str, Any]]:
        """Two functions of one name must not share their stored runs, in any order."""
        listed = list(given)
        labels: dict[Algorithm, list[str]] = {}
        for own in listed:
            entry: Entry = own if isinstance(own, Mapping) else {"name": own}
            configured = configure(entry.get("name", ""), label=entry.get("label"))
            if isinstance(configured.algorithm, Algorithm):
                label = configured.label or str(dict(configured.parameters, **entry.get("set", {})))
                labels.setdefault(configured.algorithm, []).append(label)
        for function, own_labels in labels.items():
            if sum(other.name == function.name for other in labels) > 1:
                mark = hashlib.sha256(min(own_labels).encode()).hexdigest()[:8]
                self._script_names[function] = f"{function.name[:50]}-{mark}"
        return [self.algorithm(own) for own in listed]

    def algorithm(self, given: AnyAlgorithm | Entry) -> dict[str, Any]:
        if isinstance(given, Mapping):
            keys = dict(given)
            if "name" not in keys:
                raise InputError(f"an algorithm's entry needs a `name`: {given!r:.80}")
            if "command" in keys:
                return keys
            return self.algorithm(configure(keys.pop("name"), **keys.pop("set", {}))) | keys
        if isinstance(given, str) and (not self.own or is_script(given)):
            return {"name": given}
        configured = self.configured(given)
        entry = self.program(configured.algorithm) | {"set": settings(configured)}
        declared = getattr(configured.algorithm, "parameters", {})
        optional = {
            "label": configured.label,
            "parameters": configured.tuned,
            "defaults": {name: as_text(own.default) for name, own in declared.items()},
        }
        return entry | {key: value for key, value in optional.items() if value}

    def instances(self, given: AnyInstances) -> list[dict[str, Any]]:
        entries = self._entries(given)
        if self.own is None or not self.own._has_features:
            return entries
        return [single for entry in entries for single in _with_features(entry, self.own)]

    def _entries(self, given: AnyInstances) -> list[dict[str, Any]]:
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
        if isinstance(given, Mapping) and label is None and given.keys() & {"name", "file"}:
            keys = dict(given)
            return self.instance(keys.pop("file" if "file" in keys else "name")) | keys
        if self.own is not None:
            if label is None:
                raise InputError("instances that are no files need names: give them as a dict")
            path = keep_object(given, self.folder, label, OBJECT)
            return {"name": path, "label": label, **problem, **_features(self.own, given)}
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


def _features(problem: Problem, instance: Any) -> dict[str, Any]:
    features = problem.features(instance)
    if not isinstance(features, Mapping):
        raise InputError(f"`features` must return a dictionary, and gave {features!r:.60}")
    plain = json.loads(to_json(dict(features), "an instance's features"))
    # A study has no truth values among its features.
    plain = {name: as_text(own) if isinstance(own, bool) else own for name, own in plain.items()}
    return {"features": plain} if plain else {}


def _with_features(entry: dict[str, Any], problem: Problem) -> list[dict[str, Any]]:
    """An entry for each file that it names."""
    name = entry["name"]
    files = [name] if os.path.isfile(name) else sorted(glob.glob(name, recursive=True))
    files = [file for file in files if os.path.isfile(file) and not file.endswith(OBJECT)]
    each = (_features(problem, problem.read(Path(file))) | entry | {"name": file} for file in files)
    return list(each) or [entry]
