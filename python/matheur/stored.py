"""Stored studies: opening them, asking them anew, and sharing them."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _native
from ._entries import AnyRivals, rivals
from ._messages import Listener, to_json
from .errors import MatheurWarning
from .instance import StrPath
from .reports import Comparison, Report, Reproduction, Tuning
from .studies import Measure


def open(
    folder: StrPath | Iterable[StrPath],
    *,
    time_limit: float | None = None,
    max_work: int | None = None,
    earlier: str | Iterable[str] | Mapping[str, str] = (),
    published: AnyRivals = (),
    by: str | None = None,
    control: str | None = None,
    measure: Measure | None = None,
    tolerance: float | None = None,
    partial: bool = False,
) -> Any:
    """What `compare`, `tune` or `reproduce` returned when it wrote to `folder`. Nothing is run.

    Further arguments ask a comparison a new question. The folder stays as it is, and the result's
    `write` saves the new report.

    Args:
        folder: Several are joined into one comparison, if their conditions were the same.
        time_limit: The results after so many seconds, from the traces.
        max_work: The same after so much work.
        earlier: Adds the last version of an algorithm, or one of those that `versions` lists. A
            dictionary gives each a label.
        partial: Takes a study that lacks some of its runs.

    The other arguments are those of `compare`.

    Raises:
        InputError: If a folder has no study or is cut short, or if the question would be unfair.
    """
    folders = _paths(folder)
    if isinstance(earlier, Mapping):
        named: list[tuple[str, str | None]] = [(name, label) for label, name in earlier.items()]
    else:
        named = [(name, None) for name in ([earlier] if isinstance(earlier, str) else earlier)]
    asking = {
        "time_limit": time_limit,
        "max_work": max_work,
        "earlier": named,
        "published": rivals(published),
        "by": by,
        "control": control,
        "measure": measure,
        "tolerance": tolerance,
        "partial": partial,
    }
    kind, report, papers = _native.open(folders, to_json(asking), Listener())
    if kind == "papers":
        return Reproduction(folders[0], report, papers)
    return Tuning(folders[0], report, None) if kind == "tuning" else Comparison(folders[0], report)


def versions(folder: StrPath) -> list[dict[str, Any]]:
    """The versions of each algorithm whose runs a comparison's folder has, oldest first.

    Each has its `name`, the `time` of its last run, its `runs`, whether it `is_current`, and the
    `changes` from the version before.
    """
    return list(json.loads(_native.versions(folder, Listener())))


def merge(shards: Iterable[StrPath], out: StrPath) -> Report:
    """Copies the runs of the shards' folders into `out`, and writes the report there."""
    _native.merge(_paths(shards), out, Listener())
    report: Report = open(out, partial=True)
    return report._with_warning()


def pack(folder: StrPath, out: StrPath | None = None) -> Path:
    """Packs a study with its code and instances into one file, which a referee can audit.

    It returns that file, which without `out` is the folder's name with `.zip`.
    """
    file, obstacles = _native.pack(folder, out, Listener())
    if obstacles:
        text = "\n".join(["as it is, a referee cannot audit this pack in full:", *obstacles[:20]])
        warnings.warn(text, MatheurWarning, stacklevel=2)
    return file


@dataclass(frozen=True)
class Audit:
    """The result of `audit`. It is true only if the audit has passed.

    Attributes:
        fault: Why it has not.
        findings: The JSON that the command line prints, with `faults` and what is `trusted`.
        folder: That of the unpacked results, for `open`.
    """

    fault: str | None
    findings: dict[str, Any]
    folder: Path

    def __bool__(self) -> bool:
        return self.fault is None


def audit(
    pack: StrPath,
    *,
    run_programs: bool = False,
    reruns: int | None = 3,
    out: StrPath | None = None,
    jobs: int | None = None,
) -> Audit:
    """Holds a pack's records against its study, checks its solutions, and repeats some runs.

    Args:
        run_programs: Starts the pack's functions and checkers, with your rights. Read them first.
        reruns: The runs of each algorithm that are repeated. None is all.
        out: The folder to unpack it into. Without it, one beside the pack is taken.
        jobs: The runs at a time.
    """
    auditing = to_json({"reruns": reruns, "runs_programs": run_programs, "jobs": jobs})
    findings, folder, fault = _native.audit(pack, out, auditing, Listener())
    if fault:
        warnings.warn(fault, MatheurWarning, stacklevel=2)
    return Audit(fault, json.loads(findings), folder)


def _paths(given: StrPath | Iterable[StrPath]) -> list[Path]:
    return [Path(own) for own in ([given] if isinstance(given, str | os.PathLike) else given)]
