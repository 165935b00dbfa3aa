"""The options that several methods take."""

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias, Union

from orograph.errors import InputError
from orograph.options.checks import require_size
from orograph.options.declaration import Option, Options, column, input_table
from orograph.options.input_checks import (
    SEPARATORS,
    column_or_columns,
    placeholder_list,
    require_decimal_mark,
    require_encoding,
    require_fills,
    require_separator,
    require_splits,
    require_text,
    require_time_format,
    require_time_zone,
    table_list,
)
from orograph.options.machine import machine_memory
from orograph.spelling import flag_of

if TYPE_CHECKING:
    import pandas
    from pyspark.sql import DataFrame

Path: TypeAlias = str | os.PathLike[str]
# Also a graph, a sparse matrix or an Arrow table, from libraries that need not be installed.
Source: TypeAlias = Union[Path, "DataFrame", "pandas.DataFrame", Any]
SideSource: TypeAlias = Source | tuple[Source, str]

ANY_TABLE = "a file, a folder, a pattern or table:NAME; in Python also a DataFrame"
_TEXT = "Text files"
ROW_STEPS = ("fill", "join", "split", "where", "aliases")  # These change a main table's rows.


class ReadsFiles(Options):
    format: Annotated[
        Literal["table", "adjacency", "incidence", "baskets", "adjlist", "metis"] | None,
        Option(
            "What a file is, if it cannot show it: a plain table, an adjacency or incidence "
            "matrix, baskets (a line is a follower), adjlist or metis.",
            "NAME",
            "Input",
        ),
    ] = None
    sep: Annotated[
        str | None,
        Option(
            "What separates cells: a character, tab or blanks.",
            "TEXT",
            _TEXT,
            check=require_separator,
        ),
    ] = None
    header: Annotated[
        bool | None, Option("Whether the first line names the columns.", panel=_TEXT)
    ] = None
    encoding: Annotated[
        str | None,
        Option("Such as cp1251, if it is not Unicode.", "NAME", _TEXT, check=require_encoding),
    ] = None

    @cached_property
    def text(self) -> "TextOptions":
        """The options that say how to read a table, picked out of the command's options."""
        return self.part(TextOptions, side_tables=tuple(self.sources()[1:]))


class ReadsText(ReadsFiles):
    fill: Annotated[
        str | Sequence[str] | Mapping[str, str] | None,
        Option(
            "Fill a column's empty cells from the rows with the same key. Repeat it for more.",
            "COLUMN=KEY",
            "Input",
            check=require_fills,
            is_repeated=True,
        ),
    ] = None
    join: Annotated[
        SideSource | list[SideSource] | None,
        Option(
            "Add the columns of this table, by the column that both have. Repeat it for more; in "
            "Python, give a list.",
            "TABLE[:[MAIN=]KEY]",
            "Input",
            check=table_list,
            is_input=True,
            is_repeated=True,
        ),
    ] = None
    split: Annotated[
        str | Sequence[str] | Mapping[str, str] | None,
        Option(
            "Make lists of a column's cells, as in 'genres=|'. Repeat it for more.",
            "COLUMN=SEPARATOR",
            "Input",
            check=require_splits,
            is_repeated=True,
        ),
    ] = None
    where: Annotated[
        str | None,
        Option(
            'Keep only the rows that meet this SQL condition, such as "Quantity > 0".',
            "CONDITION",
            "Input",
            check=require_text,
        ),
    ] = None
    missing: Annotated[
        str | Sequence[str] | None,
        Option(
            "Cells that stand for none, such as NA.", "TEXT[,TEXT]", "Input", check=placeholder_list
        ),
    ] = None
    fold_ids: Annotated[
        bool, Option("Join ids that differ only in case, width or blanks.", panel="Input")
    ] = False
    aliases: Annotated[
        Source | None,
        input_table("Two columns: an id, and what to read it as. An empty cell drops it.", "TABLE"),
    ] = None
    time_format: Annotated[
        str | None,
        Option(
            "How dates are written, if they cannot show it: day-first, month-first, s, ms, us, ns, "
            "spreadsheet, or a pattern like '%d/%m/%y'.",
            "FORMAT",
            "Input",
            check=require_time_format,
        ),
    ] = None
    time_zone: Annotated[
        str | None,
        Option(
            "Where days begin, and the zone of times that name none, such as Asia/Tokyo or +09:00. "
            "Default: UTC.",
            "ZONE",
            "Input",
            check=require_time_zone,
        ),
    ] = None


class ReadsNumbers(ReadsText):
    decimal: Annotated[
        str | None,
        Option("The decimal mark: '.' or ','.", "MARK", _TEXT, check=require_decimal_mark),
    ] = None


class TextOptions(ReadsNumbers):
    """How to read one table."""

    is_binding: bool = True  # If not, the options settle only what the file leaves open.
    names: tuple[str, ...] = ()  # Column names that the caller expects, which betray a header.
    is_preview: bool = False  # The first rows are enough.
    # These come from options that only some commands have.
    label_column: str | Sequence[str] | None = None
    account_separator: str | None = None
    heights: Any = None  # These two may ask for aggregates.
    attributes: Sequence[Any] | None = None
    side_tables: tuple[Any, ...] = ()  # All that the command was given, but the main table.

    @property
    def label_columns(self) -> list[str]:
        """The names in --label-column, as a list. It is empty except for the main input."""
        names = self.label_column if self.is_binding else None
        return (
            list(names)
            if isinstance(names, list | tuple)
            else []
            if names is None
            else [str(names)]
        )

    @property
    def separators(self) -> dict[str, str]:
        """--split, as the separator for each column's name."""
        pairs = (split.partition("=") for split in self.split or ())
        return {name: SEPARATORS.get(sep.lower(), sep) for name, _, sep in pairs}

    @property
    def layout(self) -> str | None:
        """--format for the main input, and None for any other table."""
        return self.format if self.is_binding else None

    @property
    def condition(self) -> str | None:
        """--where for the main input, and None for any other table."""
        return self.where if self.is_binding else None


LABEL_COLUMN = Option(
    "The input's own column of names. Each id takes its commonest. Repeat it to join several.",
    "COLUMN",
    "Input",
    check=column_or_columns,
    is_repeated=True,
)


class HasLabels(Options):
    labels: Annotated[SideSource | None, input_table("Names to show: id, label.")] = None


class Labelled(HasLabels):
    """For a command with a main table, which may hold the labels itself."""

    label_column: Annotated[str | Sequence[str] | None, LABEL_COLUMN] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.label_column is None:
            return
        if self.labels is not None:
            raise InputError("Give --labels or --label-column, not both.")
        for name in ("account_separator", "actor_separator"):
            if getattr(self, name, None):
                raise InputError(
                    f"--label-column gives a row one label, and {flag_of(name)} gives it several "
                    "ids. Use --labels."
                )


class SplitsAccounts(Options):
    account_separator: Annotated[
        str | None,
        Option(
            "Split each cell of accounts at this text, such as '|'.",
            "TEXT",
            "Input",
            check=require_text,
        ),
    ] = None


class EdgeColumns(Options):
    src: Annotated[str | None, column("The column of one end of each edge.")] = None
    dst: Annotated[str | None, column("The column of the other end.")] = None


class Seeded(Options):
    seed: Annotated[int, Option("Seeds every random choice.", least=0)] = 0


class LimitsMemory(Options):
    max_memory: Annotated[
        str | int | None,
        Option(
            "What the driver may take, such as 8g. Default: half the machine.",
            "SIZE",
            "Limits",
            check=require_size,
        ),
    ] = None

    @property
    def memory(self) -> int:
        """The bytes that the driver may take: --max-memory, or half the machine's."""
        return int(self.max_memory or machine_memory() // 2)

    def record(self) -> dict[str, Any]:
        return super().record() | {"max_memory": self.memory}


class Iterates(Options):
    tolerance: Annotated[
        float, Option("Stop when a round changes the scores by less, in sum.", panel="Rounds")
    ] = 1e-6
    max_iterations: Annotated[
        int, Option("Stop, with a warning, after this many rounds.", panel="Rounds")
    ] = 200


class RunsRounds(Iterates):
    engine: Annotated[
        Literal["auto", "graphframes", "driver"],
        Option("Where the rounds run. The scores are the same.", panel="Rounds"),
    ] = "auto"
    graphframes_jar: Annotated[
        Path | None,
        Option(
            "GraphFrames' jars, or their folder, in place of a download.", "PATH[,PATH]", "Rounds"
        ),
    ] = None


class RunsTasks(Options):
    engine: Annotated[
        Literal["auto", "spark", "driver"],
        Option(
            "Where the work runs; the driver starts no JVM. The result is the same.", panel="Limits"
        ),
    ] = "auto"
    scratch: Annotated[
        Path | None, Option("Where the run keeps its index and tables meanwhile.", "DIR", "Limits")
    ] = None

    @property
    def needs_spark(self) -> bool:
        return self.engine == "spark"


class Overwrites(Options):
    overwrite: Annotated[bool, Option("Replace what is there.", panel="Output")] = False
