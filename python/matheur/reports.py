"""Reports as objects that show themselves in a notebook, and turn into tables."""

import csv
import hashlib
import html
import io
import json
import tomllib
import warnings
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from . import _native
from ._messages import Listener, to_json
from ._packing.files import write_atomically
from .algorithms import Configured, Kept
from .errors import InputError, MatheurWarning
from .instance import StrPath
from .parameters import Value

if TYPE_CHECKING:
    import pandas

_TEXT_COLUMNS = ("instance", "algorithm")


class Report:
    """A report. `print` gives it as text, and a notebook shows its page.

    That of a dry run or a shard has only a text and `findings`.

    Attributes:
        folder: Where its runs and files are: HTML, Markdown, LaTeX, CSV and SVG.
    """

    _usual_table = "runs"

    def __init__(self, folder: Path, answer: _native.Reported | tuple[str, str]) -> None:
        self.folder = folder
        self._answer = answer

    @cached_property
    def findings(self) -> dict[str, Any]:
        """The JSON that the command line prints, as a dictionary."""
        text = self._answer[1] if isinstance(self._answer, tuple) else self._answer.json()
        return dict(json.loads(text or "{}"))

    @property
    def fault(self) -> str | None:
        """Why the command line would exit with 1, such as a solution that was rejected."""
        return None if isinstance(self._answer, tuple) else self._answer.fault()

    @property
    def tables(self) -> list[str]:
        """The names that `rows` and `to_pandas` take."""
        return [] if isinstance(self._answer, tuple) else self._answer.tables()

    def rows(self, table: str | None = None) -> list[dict[str, str]]:
        """A table's rows as text, by column. Without a name, it is the table of all runs."""
        return list(csv.DictReader(io.TextIOWrapper(self._csv(table), "utf-8", newline="")))

    def to_pandas(self, table: str | None = None) -> "pandas.DataFrame":
        """The same as a data frame. This alone needs pandas."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("`to_pandas` needs pandas: pip install pandas") from error
        # Before 3.1, pandas loses a number's last digits unless it is told not to.
        is_old = [int(it) for it in pandas.__version__.split(".")[:2]] < [3, 1]
        exactly: dict[str, Any] = {"float_precision": "round_trip"} if is_old else {}
        frame: pandas.DataFrame = pandas.read_csv(
            self._csv(table),
            dtype=dict.fromkeys(_TEXT_COLUMNS, str),
            low_memory=False,
            keep_default_na=False,
            na_values=[""],
            **exactly,
        )
        return frame

    def solution(
        self, instance: str, algorithm: str, repetition: int = 0, experiment: str | None = None
    ) -> Any:
        """The best solution of the run that the table `runs` names so, or None."""
        run = _run_name(instance, algorithm, repetition, experiment)
        return json.loads(self._whole.solution(run) or "null")

    def log(
        self, instance: str, algorithm: str, repetition: int = 0, experiment: str | None = None
    ) -> str:
        """What that run printed."""
        return self._whole.log(_run_name(instance, algorithm, repetition, experiment))

    def write(self, folder: StrPath) -> None:
        """Writes its files, with the parts for an article, into a folder that has no study."""
        self._whole.write(folder, Listener())

    @property
    def _whole(self) -> _native.Reported:
        if isinstance(self._answer, tuple):
            raise InputError("a dry run or a shard has no results")
        return self._answer

    def _with_warning(self) -> Self:
        if fault := self.fault:
            warnings.warn(fault, MatheurWarning, stacklevel=3)
        return self

    def _csv(self, table: str | None) -> io.BytesIO:
        name = table or self._usual_table
        if (text := self._table(name)) is None:
            raise InputError(f"there is no table `{name}`; choose from {', '.join(self.tables)}")
        return io.BytesIO(text.encode())

    def _table(self, name: str) -> str | None:
        return self._whole.table(name)

    def __repr__(self) -> str:
        return self._answer[0] if isinstance(self._answer, tuple) else self._answer.text()

    def _repr_html_(self) -> str | None:
        if isinstance(self._answer, tuple):
            return None
        # In a frame, the page's styles stay out of the notebook's.
        style = "width: 100%; height: 48em; border: 0; resize: vertical; background: white"
        page = html.escape(self._answer.html())
        return f'<iframe sandbox style="{style}" srcdoc="{page}"></iframe>'


def _run_name(instance: str, algorithm: str, repetition: int, experiment: str | None) -> str:
    names = {"instance": instance, "algorithm": algorithm, "experiment": experiment}
    return to_json(names | {"repetition": repetition})


class Comparison(Report):
    """The report of `compare`."""


class Tuning(Report):
    """The report of `tune`. Its runs are those of the test.

    Attributes:
        parameters: The tuned values, without the inactive parameters.
    """

    def __init__(self, folder: Path, answer: _native.Reported, untuned: Configured | None) -> None:
        super().__init__(folder, answer)
        # Read now, since a later tuning may use the same folder.
        self._home = folder.absolute()
        try:
            self._file = (folder / "tuned.toml").read_bytes()
            self.parameters: dict[str, Value] = tomllib.loads(self._file.decode())["set"]
        except (OSError, ValueError, KeyError) as error:
            raise InputError(f"{folder / 'tuned.toml'}: cannot be read: {error}") from None
        self._untuned = untuned or _tested(folder)

    @cached_property
    def algorithm(self) -> Configured:
        """The algorithm with those values, for `solve` and `compare`."""
        untuned = self._untuned
        # A copy, which a later tuning in this folder leaves alone.
        file = self._home / "objects" / f"{hashlib.sha256(self._file).hexdigest()[:16]}.toml"
        write_atomically(file, self._file)
        name = untuned.algorithm if isinstance(untuned.algorithm, str) else untuned.algorithm.name
        settings = {**untuned.parameters, **self.parameters}
        return Configured(untuned.algorithm, settings, f"{name} (tuned)", str(file))


def _tested(folder: Path) -> Configured:
    """The algorithm of a stored tuning. A function is as it was then."""
    study = json.loads((folder / "plan.json").read_bytes()).get("declaration")
    if study is None:
        return Configured(tomllib.loads((folder / "tuned.toml").read_text())["algorithm"], {})
    entry = tomllib.loads(study["text"])["algorithm"][0]
    if "command" not in entry:
        return Configured(entry["name"], {})
    return Configured(Kept(entry["name"], entry["command"]), {})


class Reproduction(Report):
    """The summary of `reproduce`. Its `findings` are `summary.json`, and its table has the claims.

    Attributes:
        papers: Each paper's report by its id, with that paper's tables.
    """

    _usual_table = "claims"

    def __init__(
        self,
        folder: Path,
        answer: _native.Reported | tuple[str, str],
        papers: list[tuple[str, Path, _native.Reported]],
    ) -> None:
        super().__init__(folder, answer)
        self.papers = {id: Report(own, report) for id, own, report in papers}

    @property
    def fault(self) -> str | None:
        return next(filter(None, (paper.fault for paper in self.papers.values())), None)

    @property
    def tables(self) -> list[str]:
        return list(dict.fromkeys([*super().tables, "claims"])) if self.papers else []

    def _table(self, name: str) -> str | None:
        if name != "claims" or not self.papers:
            return super()._table(name)
        claims = io.StringIO()
        writer = csv.writer(claims)
        writer.writerow(["paper", "claim", "ruling", "depends_on_machine"])
        for paper in self.findings["papers"]:
            for it in paper["claims"]:
                writer.writerow([paper["id"], it["id"], it["ruling"], it["depends_on_machine"]])
        return claims.getvalue()
