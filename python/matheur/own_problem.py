"""A problem of your own, and a checker's finding."""

import json
import pickle
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._packing import rebuild
from .errors import InputError
from .instance import Sense

# The extension of the file in which an instance that was given as an object is kept.
OBJECT = ".matheur-object"


@dataclass(frozen=True)
class Check:
    """A checker's finding.

    Attributes:
        objective: None if the solution is too malformed to have one.
        violations: What makes it infeasible, in words.
        claimed_objective: The objective that a solution's file states.
        claim_holds: Whether that is the true one.
    """

    objective: float | None
    violations: Sequence[str] = ()
    claimed_objective: float | None = None
    claim_holds: bool | None = None

    @property
    def feasible(self) -> bool:
        return self.objective is not None and not self.violations


class Problem(ABC):
    """A problem of your own. Give it a `name`, a `sense` and a `check`.

    Its instances are files, or any objects that can be pickled. Give the checker no code in common
    with the algorithms. With a `model` and a `decode`, every algorithm of `mip` runs on it.
    """

    name: str
    sense: Sense = "minimize"
    # The share within which two objectives are the same.
    tolerance: float = 1e-9

    def read(self, path: Path) -> Any:
        """An instance's file as the checker and the algorithms get it: its JSON, or its text."""
        text = path.read_text(encoding="utf-8-sig")
        return json.loads(text) if path.suffix.lower() == ".json" else text

    @abstractmethod
    def check(self, instance: Any, solution: Any) -> Check | float:
        """The objective of a feasible solution, or a `Check` with the violations.

        The solution has passed through JSON, so its arrays, tuples and sets are lists.
        """

    def model(self, instance: Any) -> Any:
        """The instance's MIP model, with the checker's sense and objective.

        It is a model of highspy, gurobipy, PuLP, Pyomo, python-mip or PySCIPOpt, a `matheur.Mip`,
        or the path of an MPS or LP file. Each run builds it on its own clock.
        """
        raise InputError(f"the problem `{self.name}` has no `model`")

    def decode(self, instance: Any, values: Mapping[str, float]) -> Any:
        """The solution, from each column's value by its name. An integer's is a whole number."""
        raise InputError(f"the problem `{self.name}` needs a `decode` beside its `model`")

    def encode(self, instance: Any, solution: Any) -> Mapping[str, float]:
        """The reverse of `decode`, for a `start`. An integer column that is left out is 0."""
        raise InputError(f"the problem `{self.name}` needs an `encode` for a `start`")

    def parts(self, instance: Any) -> Mapping[str, Sequence[Sequence[str]]]:
        """For each decomposition's name, its parts in order, each a list of columns' names."""
        return {}

    def features(self, instance: Any) -> Mapping[str, float | str]:
        """Numbers or words that describe the instance. Results can be grouped `by` each."""
        return {}

    def _open(self, path: Path) -> Any:
        if path.suffix != OBJECT:
            return self.read(path)
        # A pack of format 1 holds a pickle.
        content = path.read_bytes()
        return pickle.loads(content) if content.startswith(pickle.PROTO) else rebuild.load(path)

    @property
    def _has_model(self) -> bool:
        return type(self).model is not Problem.model

    @property
    def _has_features(self) -> bool:
        return type(self).features is not Problem.features

    def _checked(self, instance: Any, solution: Any) -> Check:
        finding = self.check(instance, solution)
        if isinstance(finding, Check):
            return finding
        if finding is None or type(finding).__name__.startswith("bool"):
            raise TypeError(f"`check` must return an objective or a Check, and gave {finding}")
        return Check(float(finding))
