"""Reading tables and saved runs."""

import functools
import inspect
import os
from collections.abc import Callable
from typing import Any

import pandas as pd
from pyspark.sql import DataFrame, SparkSession

from orograph.api.catalogue import command_of, function_of
from orograph.api.options import ReadOptions
from orograph.io.formats.read import read_table
from orograph.io.stores.locations import locate
from orograph.options.shared import Path
from orograph.runs.choose_engine import preview_engine
from orograph.runs.frames import pandas_frame
from orograph.runs.public import public
from orograph.runs.result import Result
from orograph.runs.saving import open_run
from orograph.spark.failures import translating_errors
from orograph.spark.session import using

Function = Callable[..., Any]


def _session_optional(instead: Function | None = None) -> Callable[[Function], Function]:
    """Return a decorator that lets a call leave out the first argument, `spark`.

    The function then gets None for it. If `instead` is given, that runs in its place.
    """

    def decorate(function: Function) -> Function:
        @functools.wraps(function)
        def either(*arguments: Any, **keywords: Any) -> Any:
            starts_with_path = not arguments or isinstance(arguments[0], str | os.PathLike)
            if "spark" in keywords or not starts_with_path:
                return function(*arguments, **keywords)
            return (instead or function)(None, *arguments, **keywords)

        return either

    return decorate


def _read_to_pandas(options: ReadOptions) -> pd.DataFrame:
    with translating_errors(), preview_engine(options.path).in_use(None):
        return pandas_frame(read_table(options.path, "input", options.text).to_arrow())


_read_to_pandas.__name__ = "read"  # For the message about a wrong argument.


@_session_optional(public(ReadOptions)(_read_to_pandas))
@public(ReadOptions)
def read(options: ReadOptions) -> DataFrame:
    """Read a table as the commands do: `read(path)` to pandas, and `read(spark, path)` to Spark.

    The first form starts no Spark for local files.

    Returns:
        All its columns. In text, one holds integers if every cell is a plain integer.

    Example:
        >>> import orograph as og, pathlib
        >>> _ = pathlib.Path("fans.csv").write_text("fan;artist\\n1;Muse\\n2;Blur\\n")
        >>> og.read("fans.csv").artist.tolist()
        ['Muse', 'Blur']
        >>> og.read(None, "fans.csv").dtypes
        [('fan', 'bigint'), ('artist', 'string')]
    """
    with using(options.spark), translating_errors():
        return read_table(options.path, "input", options.text).to_spark()


@_session_optional()
def load(spark: SparkSession | None, path: Path) -> Result:
    """Open a saved run: `load(path)`, or `load(spark, path)`.

    Args:
        spark: If it is left out or None, the active session. Without one, a local run starts Spark
            only when a Spark DataFrame is asked for.
        path: The run's folder.

    Returns:
        The kind of result that the run's command returns, such as a `PeaksResult`.

    Example:
        >>> import orograph as og, pandas as pd
        >>> og.peaks(pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]})).save("monday")
        >>> og.load("monday").to_pandas("peaks").id.tolist()
        [7]
    """
    with using(spark), translating_errors():
        record, tables = open_run(locate(path))
        function = function_of(command_of(record, locate(path)))
        kind: type[Result] = inspect.signature(function).return_annotation
        return kind(record, tables)
