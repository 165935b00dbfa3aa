"""The options of `islands`."""

import math
import numbers
from dataclasses import field
from typing import Annotated, Any, Literal

from orograph.errors import InputError, quoted
from orograph.options.checks import is_number
from orograph.options.declaration import Option, Options, input_table, limit, names_in
from orograph.options.shared import (
    ANY_TABLE,
    EdgeColumns,
    Labelled,
    LimitsMemory,
    ReadsNumbers,
    RunsTasks,
    SideSource,
    Source,
)

_BY, _WHICH = "Islands by (choose one)", "Which islands"


def _level(flag: str, level: Any) -> float:
    if not is_number(level) or not math.isfinite(level):
        raise InputError(f"{flag} is {quoted(level)}. Give a finite number.")
    return int(level) if isinstance(level, numbers.Integral) else float(level)


class ChoosesIslands(Options):
    """The options that choose islands from the hierarchy, and so may change for a saved run."""

    min_size: Annotated[int, Option("The fewest vertices of an island.", panel=_WHICH)] = 2
    max_size: Annotated[
        int | None, Option("The most vertices. Default: no limit.", panel=_WHICH)
    ] = None
    simple: Annotated[bool, Option("Only those with one local peak.", panel=_WHICH)] = False
    level: Annotated[
        float | None, Option("The components of the cut at this level.", panel=_WHICH, check=_level)
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_size is not None and self.max_size < self.min_size:
            raise InputError(
                f"--max-size is {self.max_size:,}, below --min-size {self.min_size}. Change one of them."
            )


class Measures(Options):
    """The options that give the lines' weights or the vertices' values. At most one may be set."""

    weight: Annotated[
        str | None,
        Option("Line weights. Default: the column weight, or the first of numbers.", "COLUMN", _BY),
    ] = None
    distance: Annotated[
        str | None, Option("Line lengths; the weight is minus the length.", "COLUMN", _BY)
    ] = None
    weight_by: Annotated[
        Literal["transitive", "cyclic", "triangles", "rings4", "spc"] | None,
        Option("Line weights by a count of triangles, 4-cycles or search paths.", panel=_BY),
    ] = None
    values: Annotated[SideSource | None, input_table("Vertex values: id, number.", panel=_BY)] = (
        None
    )
    value_by: Annotated[
        Literal["degree", "core", "pagerank"] | None,
        Option("Vertex values from the network itself.", panel=_BY),
    ] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(given := self.changed(names_in(Measures))) > 1:
            raise InputError(f"{' and '.join(given)} each say what the islands stand on. Give one.")


class IslandsOptions(
    Measures,
    ChoosesIslands,
    EdgeColumns,
    Labelled,
    RunsTasks,
    LimitsMemory,
    ReadsNumbers,
    command="islands",
):
    """Find the groups of vertices that stand above their surroundings, within size limits."""

    table: Annotated[
        Source,
        input_table(f"The lines: {ANY_TABLE}. Or a saved islands run, for other limits.", "EDGES"),
    ] = field(kw_only=False)
    undirected: Annotated[bool, Option("Take each row as two opposite arcs.", panel="Input")] = (
        False
    )
    keep_lines: Annotated[
        int, limit("Past this many rows, keep only a spanning forest.", least=0)
    ] = 1_000_000
    max_pairs: Annotated[int, limit("The most pairs of lines to search for rings.")] = (
        10_000_000_000
    )
