"""What a result has to show, in a form that the page, the terminal and a notebook all take."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from orograph.errors import counted
from orograph.report.cells import Cell, printable, shown
from orograph.report.store import Store

INK, MUTED, FAINT, ACCENT = "#1f2a30", "#5b6b73", "#c9d3d8", "#1d6b73"

_DROPPED = {
    "empty_id": "with an empty id",
    "loop": "that are loops",
    "where": "that fail --where",
    "aliases": "that --aliases drops",
}


@dataclass(frozen=True)
class Story:
    """What the page says when a row is chosen."""

    sentence: str
    members_title: str = ""
    members: tuple[str, ...] = ()


@dataclass(frozen=True)
class RowTree:
    """How the rows of a view hang together."""

    title: str
    parent: str  # The column that links a row to the one above.
    value: str  # The column to show beside a name. A row with none is not in the tree.


@dataclass(frozen=True)
class View:
    """Where the page finds all rows of a listing."""

    store: str
    fields: tuple[str, ...]  # The store's column for each of the listing's.
    order: str | None = None  # The column that ranks the rows. A row with no rank is left out.
    tree: RowTree | None = None


@dataclass(frozen=True)
class Listing:
    """The most important rows of a table, the most important first.

    The page shows the rows of `view`, or else these, with their `stories`.
    """

    title: str
    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    total: int
    stories: list[Story] | None = None
    name_column: int = 0
    slider_column: int | None = None  # The page's slider hides the rows with less in this column.
    nodes: list[int] | None = None  # By row: the row of the store "nodes" that it chooses.
    view: View | None = None
    caption: str = ""
    closing: str = ""  # A sentence after the rows.
    is_first: bool = False  # The page opens with it.

    @classmethod
    def of(cls, title: str, table: Any) -> "Listing":
        """Return a listing of all rows of a small Arrow table."""
        rows = [tuple(row.values()) for row in table.to_pylist()]
        return cls(
            title, tuple(name.replace("_", " ") for name in table.column_names), rows, len(rows)
        )

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], int | float) for row in self.rows)


@dataclass(frozen=True)
class Figure:
    """A Plotly figure, as a dict, with its title and caption."""

    title: str
    caption: str
    plotly: dict[str, Any]
    _: KW_ONLY
    # A point's `customdata`, if any, is its row in this store, or else in the first listing.
    store: str | None = None
    is_first: bool = False  # The page opens with it.
    is_on_page: bool = True  # Otherwise it is for notebooks, and a panel does its job on the page.


@dataclass(frozen=True, kw_only=True)
class Panel(Figure):
    """A figure that the page draws with a script of its own. `plotly` is its form for notebooks.

    Paths are under report/templates. Its script starts at the module NAME/NAME.js.
    """

    name: str
    template: str  # It sees `figure` and `content`.
    styles: tuple[str, ...] = ()
    data: Any = None  # For its script, as page.data[name].
    stores: Mapping[str, Store] = field(default_factory=dict)
    is_cover: bool = False  # It comes before all else, and is as wide as the window.


@dataclass(frozen=True)
class Content:
    """All that a result shows: facts, a glossary, figures, listings and the rows behind them."""

    title: str
    facts: list[str]  # Such as "1,671 peaks".
    words: dict[str, str]  # The terms that a reader needs.
    figures: list[Figure]
    listings: list[Listing]
    dropped: Mapping[str, str] = field(default_factory=dict)  # Words for the method's own reasons.
    stores: Mapping[str, Store] = field(default_factory=dict)  # Those of nodes are in "nodes".
    opening: str = ""  # The chief finding, in a sentence or two.


def describe_columns(found: Mapping[str, Any], most: int = 5) -> list[str]:
    """Return phrases on which column played which role, from an input's record.

    They name up to `most` of the columns that played none.
    """
    parts = []
    if "columns" in found:
        parts.append(", ".join(f"{role} = {column}" for role, column in found["columns"].items()))
    if unused := found.get("unused_columns"):
        rest = f" and {len(unused) - most:,} more" if len(unused) > most else ""
        parts.append(f"unused: {', '.join(shown(name, 30) for name in unused[:most])}{rest}")
    if found.get("layout") in ("adjacency", "incidence"):
        parts.append(f"an {found['layout']} matrix")
    if lines := found.get("edges_read_both_ways"):
        parts.append(f"{counted(lines, 'undirected line')} read both ways")
    return parts


def describe_steps(found: Mapping[str, Any]) -> list[str]:
    """Return what --join, --split and --aliases did, from an input's record."""
    parts = []
    for join in found.get("joins", ()):
        unmatched, kept = join["rows_without_match"], join.get("kept_rows_without_match")
        rest = f", with no match for {counted(unmatched, 'row')}" if unmatched else ""
        rest += "" if kept in (None, unmatched) else f" ({kept:,} of them are kept)"
        parts.append(f"joined {join['source']} on {join['on']}{rest}")
    for split in found.get("splits", ()):
        values = counted(split["values"], "value")
        parts.append(f"split {split['column']} at {split['separator']!r} into {values}")
    if aliases := found.get("aliases"):
        parts.append(f"{aliases['source']} replaced {counted(aliases['ids_replaced'], 'id')}")
    return parts


def describe_inputs(content: Content, record: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Return each input's name, and a line on its source, its columns and what was left out."""
    lines, reasons = [], {**_DROPPED, **content.dropped}
    for name, found in record["inputs"].items():
        parts = [found["source"], *describe_columns(found)]
        if "rows" in found:
            parts.append(counted(found["rows"], "row"))
        parts += describe_steps(found)
        if skipped := found.get("files_skipped"):
            parts.append(f"--where skipped {counted(skipped, 'file')}")
        if several := found.get("ids_with_several_labels"):
            parts.append(f"{counted(several, 'id')} had several labels")
        if found.get("duplicate"):
            parts.append(f"{found['duplicate']:,} repeated")
        for reason, rows in found.get("dropped", {}).items():
            if rows:
                parts.append(f"left out {rows:,} {reasons.get(reason, reason.replace('_', ' '))}")
        lines.append((name, printable("; ".join(parts))))
    return lines
