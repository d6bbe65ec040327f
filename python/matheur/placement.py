"""Where and how the runs of a study take place."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from .instance import StrPath


@dataclass(frozen=True)
class Slurm:
    """Makes the runs take place on a Slurm cluster. `time` and `memory` are those of a task."""

    partition: str | None = None
    account: str | None = None
    time: str | None = None
    memory: str | None = None
    # Runs are packed into a task up to this sum of their time limits.
    pack_seconds: float = 300.0


def placement(jobs: int | None, slurm: Slurm | None) -> dict[str, Any]:
    return {"jobs": jobs, "slurm": asdict(slurm) if slurm else None}


def execution(
    out: StrPath,
    jobs: int | None,
    slurm: Slurm | None,
    shard: str | None,
    dry_run: bool,
    retry_failed: bool,
    vouch: str | Iterable[str],
) -> dict[str, Any]:
    return {
        "out": out,
        "placement": placement(jobs, slurm),
        "shard": shard,
        "dry_run": dry_run,
        "retry_failed": retry_failed,
        "vouch": [vouch] if isinstance(vouch, str) else list(vouch),
    }
