"""Reports as objects that show themselves in a notebook, and turn into tables."""

import csv
import hashlib
import html
import io
import json
import tomllib
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._packing.files import write_atomically
from .algorithms import Configured
from .errors import InputError, MatheurWarning
from .parameters import Value

if TYPE_CHECKING:
    import pandas

_TEXT_COLUMNS = ("instance", "algorithm")


class Report:
    """A finished report. `print` gives it as text, and a notebook shows its page.

    Attributes:
        folder: Where its runs and files are: HTML, Markdown, LaTeX, CSV and SVG.
        findings: The JSON that the command line prints, as a dictionary.
        fault: Why the command line would exit with 1, such as a solution that was rejected.
    """

    _usual_table = "runs"

    def __init__(self, folder: Path, described: dict[str, Any]) -> None:
        def read(name: str) -> str:
            return (folder / name).read_bytes().decode()

        # Read now, since a later study may use the same folder.
        self.folder = folder
        self.fault: str | None = described["fault"]
        self._text: str = described["text"]
        self._html = read("report.html")
        files: list[str] = described["files"]
        self._tables = {it.removesuffix(".csv"): read(it) for it in files if it.endswith(".csv")}
        objects = [read(it) for it in files if it.endswith(".json")]
        self.findings: dict[str, Any] = json.loads(objects[0]) if objects else {}
        if self.fault:
            warnings.warn(self.fault, MatheurWarning, stacklevel=3)

    @property
    def tables(self) -> list[str]:
        """The names that `rows` and `to_pandas` take."""
        return list(self._tables)

    def rows(self, table: str | None = None) -> list[dict[str, str]]:
        """A table's rows as text, by column. Without a name, it is the table of all runs."""
        return list(csv.DictReader(self._csv(table)))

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
            keep_default_na=False,
            na_values=[""],
            **exactly,
        )
        return frame

    def _csv(self, table: str | None) -> io.StringIO:
        name = table or self._usual_table
        if name not in self._tables:
            raise InputError(f"there is no table `{name}`; choose from {', '.join(self._tables)}")
        return io.StringIO(self._tables[name], newline="")

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        # In a frame, the page's styles stay out of the notebook's.
        style = "width: 100%; height: 48em; border: 0; resize: vertical; background: white"
        return f'<iframe sandbox style="{style}" srcdoc="{html.escape(self._html)}"></iframe>'


class Comparison(Report):
    """The report of `compare`."""


class Tuning(Report):
    """The report of `tune`. Its runs are those of the test.

    Attributes:
        parameters: The tuned values.
        algorithm: The algorithm with them, for `solve` and `compare`.
    """

    def __init__(self, folder: Path, described: dict[str, Any], untuned: Configured) -> None:
        super().__init__(folder, described)
        content = (folder / "tuned.toml").read_bytes()
        self.parameters: dict[str, Value] = tomllib.loads(content.decode())["set"]
        # A copy, which a later tuning in this folder leaves alone.
        file = folder.absolute() / "objects" / f"{hashlib.sha256(content).hexdigest()[:16]}.toml"
        write_atomically(file, content)
        name = untuned.algorithm if isinstance(untuned.algorithm, str) else untuned.algorithm.name
        settings = {**untuned.parameters, **self.parameters}
        self.algorithm = Configured(untuned.algorithm, settings, f"{name} (tuned)", str(file))


class Reproduction(Report):
    """The summary of `reproduce`. Its `findings` are `summary.json`, and its table has the claims.

    Attributes:
        papers: Each paper's report by its id, with that paper's tables.
    """

    _usual_table = "claims"

    def __init__(self, folder: Path, described: dict[str, Any]) -> None:
        super().__init__(folder, described["summary"])
        self.papers = {id: Report(folder / id, it) for id, it in described["papers"].items()}
        self.fault = next((it.fault for it in self.papers.values() if it.fault), None)
        claims = io.StringIO()
        writer = csv.writer(claims)
        writer.writerow(["paper", "claim", "ruling", "depends_on_machine"])
        for paper in self.findings["papers"]:
            for it in paper["claims"]:
                writer.writerow([paper["id"], it["id"], it["ruling"], it["depends_on_machine"]])
        self._tables["claims"] = claims.getvalue()
