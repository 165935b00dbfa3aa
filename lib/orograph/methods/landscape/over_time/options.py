"""The options of `compare` and `timeline`."""

from dataclasses import field
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias, Union

from orograph.errors import InputError, quoted
from orograph.methods.landscape.map.options import DrawsMap
from orograph.methods.landscape.options import FindsPeaks, Plans, ReadsFollows
from orograph.options.aggregates import parse_aggregate
from orograph.options.declaration import Option, Options, column, input_table, limit
from orograph.options.shared import ANY_TABLE, HasLabels, Labelled, Path, Source

if TYPE_CHECKING:
    from orograph.methods.landscape.result import PeaksResult

Peaks: TypeAlias = Union[Path, "PeaksResult"]


def _aggregate(flag: str, given: Any) -> str:
    """Return the option's value as text, or stop unless it is an aggregate such as sum(price)."""
    if parse_aggregate(given) is None:
        raise InputError(
            f"{flag} is {quoted(given)}. For timeline give an aggregate: sum(COL), mean(COL), "
            "min(COL), max(COL), count(*) or count(distinct COL)."
        )
    return str(given)


class FindsMovers(Options):
    min_change: Annotated[
        float, Option("A mover's share changes by more than this many times.", least=1)
    ] = 1.5


class CompareOptions(HasLabels, FindsMovers, command="compare"):
    """List the nodes that rose or fell between two runs, and the peaks that changed."""

    old: Annotated[Peaks, input_table("The earlier run of peaks, saved or not.", "OLD")] = field(
        kw_only=False
    )
    new: Annotated[Peaks, input_table("The later one.", "NEW")] = field(kw_only=False)


class TimelineOptions(
    ReadsFollows, FindsMovers, FindsPeaks, Labelled, Plans, DrawsMap, command="timeline"
):
    """Follow heights, leaders and peaks from period to period, and list what rose and fell."""

    table: Annotated[
        Source, input_table(f"Who followed whom, and when: {ANY_TABLE}.", "FOLLOWS")
    ] = field(kw_only=False)
    time: Annotated[str | None, column("The column of dates or times.")] = None
    every: Annotated[
        Literal["day", "week", "month", "quarter", "year"],
        Option("The length of a period. A week starts on Monday."),
    ] = "month"
    heights: Annotated[
        str | None,
        Option(
            "An aggregate of each account's rows in a period, such as 'sum(price)'. Default: "
            "followers. Movers and trends are found by followers in any case.",
            "AGGREGATE",
            "Input",
            check=_aggregate,
        ),
    ] = None
    cumulative: Annotated[bool, Option("A follow lasts from its first date on.")] = False
    largest_component: Annotated[
        bool, Option("Keep only each period's largest component.", panel="Landscape")
    ] = False
    max_periods: Annotated[int, limit("The most periods, empty ones included.")] = 500

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.map:
            self.refuse_changed(["seed"], "is for the map. Add --map, or drop it")
