"""What all results share: their tables, their record, saving and showing."""

import copy
import html
import inspect
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, get_args

import pandas as pd
import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.errors import InputError, quoted
from orograph.io.table import ArrowTable, Table
from orograph.options.checks import require_count
from orograph.options.out_tables import WritesTables
from orograph.report.content import Content
from orograph.report.page import page_html, summary_html
from orograph.report.terminal import summary_text
from orograph.runs.explanation import Explainer, Explanation, explain_nothing
from orograph.runs.frames import pandas_frame
from orograph.runs.graphs import ResultGraph
from orograph.runs.out_tables import OutTables
from orograph.runs.saving import open_run, output_folder, save_run
from orograph.spark.failures import translating_errors
from orograph.spark.session import existing_session, using

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# The frame keeps the page's styles and scripts apart from the notebook's.
_FRAME = (
    '<iframe title="Report" sandbox="allow-scripts allow-downloads" srcdoc="{page}" '
    'style="width: 100%; height: {height}px; border: 0"></iframe>'
)


class Result:
    """The outcome of a run. Its tables are Spark DataFrames under the user's own ids.

    Example:
        >>> import orograph as og, pandas as pd
        >>> result = og.peaks(pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]}))
        >>> result.run["counts"]["peaks"]
        1
    """

    _page_of: ClassVar[Callable[[Mapping[str, Any], Mapping[str, Table]], Content]]
    _explanation_of: ClassVar[Explainer] = explain_nothing
    # For each table that only some runs have, the words after "This run has no".
    _optional: ClassVar[Mapping[str, str]] = {}
    # The tables that no property returns, and that `_optional` does not name.
    _without_property: ClassVar[tuple[str, ...]] = ()

    def __init__(self, record: dict[str, Any], tables: Mapping[str, Table | pa.Table]) -> None:
        self._record = record
        self._tables = {
            name: table if isinstance(table, Table) else ArrowTable(name, table)
            for name, table in tables.items()
        }
        self._spark = existing_session()  # With None, Spark starts when a DataFrame is first used.
        self._frames: dict[str, DataFrame] = {}
        self._described: Content | None = None

    @property
    def run(self) -> dict[str, Any]:
        """What run.json holds: options, inputs, counts, warnings, times and versions."""
        return copy.deepcopy(self._record)

    def to_arrow(self, table: str) -> pa.Table:
        """Return one of the run's tables, by its name, in Arrow. A local run starts no Spark.

        Example:
            >>> import orograph as og, pandas as pd
            >>> result = og.peaks(pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]}))
            >>> result.to_arrow("nodes")["height"].to_pylist()
            [2, 1]
        """
        with using(self._spark), translating_errors():
            return self._table(table).to_arrow()

    def to_pandas(self, table: str) -> pd.DataFrame:
        """Return one of the run's tables in pandas. Integers stay integers if some are missing.

        Example:
            >>> import orograph as og, pandas as pd
            >>> result = og.peaks(pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]}))
            >>> result.to_pandas("peaks").id.tolist()
            [7]
        """
        return pandas_frame(self.to_arrow(table))

    def explain(self, name: str | int) -> Explanation:
        """Return what the run says about one node: a dict of facts, which prints as sentences.

        Args:
            name: An id or a label. Unless one matches exactly, case, accents, punctuation and word
                order do not count. Of several matches the highest is explained, and the facts list
                them all as `matches`.

        Raises:
            InputError: If nothing matches, with the nearest spellings.

        Example:
            >>> import orograph as og, pandas as pd
            >>> result = og.peaks(pd.DataFrame({"fan": [1, 2, 2], "band": ["Muse", "Muse", "AC/DC"]}))
            >>> result.explain("acdc")["height"]
            1
        """
        with using(self._spark), translating_errors():
            return type(self)._explanation_of(self._record, self._tables, name)

    def show(self, height: int = 800) -> None:
        """Show the whole report in a notebook, in a frame that is so many pixels high."""
        height = require_count("height=", height)
        ipython = sys.modules.get("IPython")
        if not (ipython and hasattr(ipython.get_ipython(), "kernel")):
            raise InputError("show() needs a notebook. Elsewhere, use save() and open report.html.")
        frame = _FRAME.format(page=html.escape(self._page()), height=height)
        ipython.display.display_html(frame, raw=True)

    def save(
        self, path: str | os.PathLike[str], *, overwrite: bool = False, report: bool = True
    ) -> None:
        """Write the tables, report.html and run.json to a folder on any file system of Spark's.

        An existing folder needs `overwrite`, and must be empty or hold a run. If saving fails,
        the run that was there stays whole. It returns nothing.

        Example:
            >>> import orograph as og, pandas as pd, os
            >>> og.peaks(pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]})).save("run")
            >>> sorted(os.listdir("run"))
            ['edges', 'leaders', 'nodes', 'peaks', 'report.html', 'run.json']
        """
        with using(self._spark), translating_errors():
            folder, page = output_folder(path), self._page if report else None
            self._record = save_run(folder, self._record, self._tables, page, overwrite)
            if any(table.name == str(folder / name) for name, table in self._tables.items()):
                record, tables = open_run(folder)  # It has replaced the files that it was reading.
                if record == self._record:  # Or else another writer has come since.
                    self._tables, self._frames = tables, {}

    def save_tables(
        self,
        prefix: str,
        *,
        partition: Mapping[str, Any] | None = None,
        tables: str | Sequence[str] | None = None,
        overwrite: bool = False,
    ) -> str:
        """Write the tables to the session's catalogue, and last the run's record to PREFIX_runs.

        Args:
            prefix: With "analytics.music", the leaders go to analytics.music_leaders. A missing
                table is made in the catalogue's default format.
            partition: Constant columns of text, such as {"day": "2026-12-20"}. The run takes the
                place of the rows with these values, and leaves all others.
            tables: The names of those to write. By default all.
            overwrite: Replace the partition's earlier run. Without it, such a run is an error.

        Returns:
            The `run_id` that every written row has.

        Example:
            >>> import orograph as og, pandas as pd
            >>> result = og.peaks(pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]}))
            >>> run_id = result.save_tables("default.music", partition={"day": 1}, tables="peaks")
            >>> result.peaks.sparkSession.table("default.music_peaks").select("id", "day").first()
            Row(id=7, day='1')
        """
        options = WritesTables(
            out_tables=prefix or "", partition=partition, tables=tables, overwrite=overwrite
        )
        command = f"{self._record['command']} {self._record.get('study', '')}".strip()
        with using(self._spark), translating_errors():
            return OutTables.of(command, options).write(self._record, self._tables)

    def plot(self, figure: int | str = 0) -> "Figure":
        """Return one of the report's figures, by its place or its title, as a Plotly figure.

        Example:
            >>> import orograph as og, pandas as pd
            >>> result = og.peaks(pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]}))
            >>> type(result.plot("The skyline")).__name__
            'Figure'
        """
        from plotly.graph_objects import Figure

        figures = self._content().figures
        for place, found in enumerate(figures):
            if figure in (place, found.title):
                return Figure(found.plotly)
        known = ", ".join(f"{place} ({found.title!r})" for place, found in enumerate(figures))
        raise InputError(f"This result has no figure {figure!r}. It has: {known or 'none'}.")

    def __repr__(self) -> str:
        return summary_text(self._content(), self._record)

    def _repr_html_(self) -> str:
        return summary_html(self._content(), self._record)

    @classmethod
    def _table_names(cls) -> list[str]:
        """Return the names of the tables that such a run may have. A study's class knows none."""
        members = inspect.getmembers(cls, lambda member: isinstance(member, property))
        kinds = {name: inspect.signature(found.fget).return_annotation for name, found in members}
        frames = (name for name, kind in kinds.items() if DataFrame in (kind, *get_args(kind)[:1]))
        return sorted({*frames, *cls._optional, *cls._without_property})

    def _describe(self) -> Content:
        """Build the content of the report and the summary. `_content` keeps it."""
        return type(self)._page_of(self._record, self._tables)

    def _graphs(self) -> dict[str, ResultGraph]:
        """Return the graphs that `export` writes as GraphML and Pajek, by name."""
        return {}

    def _content(self) -> Content:
        if self._described is None:
            with using(self._spark), translating_errors():
                self._described = self._describe()
        return self._described

    def _page(self) -> str:
        """Return the text of report.html."""
        return page_html(self._content(), self._record)

    def _table(self, name: str) -> Table:
        if name in self._tables:
            return self._tables[name]
        unknown = f"table {quoted(name)}. It has: {', '.join(self._tables)}."
        raise InputError(f"This run has no {self._optional.get(name, unknown)}")

    def _frame(self, name: str) -> DataFrame:
        """Return a table as a Spark DataFrame, which is made once."""
        if name not in self._frames:
            with using(self._spark):
                self._frames[name] = self._table(name).to_spark()
        return self._frames[name]


class StudyResult(Result):
    """The tables of one evaluation.

    Example:
        >>> import orograph as og
        >>> og.study("random-landscapes", points=2, repeats=1).tables["means"].count() > 0
        True
    """

    @property
    def tables(self) -> dict[str, DataFrame]:
        """Each table by its name."""
        return {name: self._frame(name) for name in self._tables}
