"""Layers to colour the map by: a column of the user's table, or the outcome of another run."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError, quoted
from orograph.graph.arrays import NONE
from orograph.ids import find_ids, ids_at, one_array
from orograph.io import column_names
from orograph.io.inputs.aggregates import NodeRows
from orograph.io.inputs.graph_runs import command_of_run, run_name
from orograph.io.inputs.side_readers import read_side_table
from orograph.io.inputs.side_sources import source_and_column
from orograph.io.inputs.side_tables import SideTable
from orograph.io.masks import PLAIN_NUMBER
from orograph.io.stores.locations import locate
from orograph.io.table import ArrowTable, Table
from orograph.io.values.numbers import with_numbers
from orograph.journal import warn
from orograph.options.aggregates import parse_aggregate
from orograph.options.shared import SideSource, Source, TextOptions
from orograph.runs.given_run import given_run

# By command: the layer's name, its column, and the tables that may be about the places.
_OF_RUNS: Mapping[str, tuple[str, str, tuple[str, ...]]] = {
    "islands": ("island", "island", ("nodes", "members")),
    "communities": ("community", "community", ("cut",)),
    "noderank": ("NodeRank", "score", ("ranks",)),
    "pag": ("PAG", "score", ("actors", "artifacts", "groups")),
}
# Numbers in a column whose name ends so only tell groups apart.
_CODES = re.compile(
    "id|code|zip|class|category|cluster|community|continent|group|gt|island|kind|label|region|"
    "segment|subregion|type"
)
_BLANKS = pa.array(["", "na", "n/a", "nan", "null", "none"])
_ROLE = "attribute"


@dataclass(frozen=True)
class LayerSource:
    """Where a layer's values come from: a side `table`, or the tables `of_run`."""

    name: str
    source: str
    column: str
    table: SideTable | None = None
    of_run: Sequence[Table] = ()  # Each with the columns id and value.

    def values(self, ids: pa.Array) -> pa.Array:
        """Return each id's value: text for a category, a list for several, a float for a number."""
        text = self.table.texts_or_lists(ids) if self.table else self._from_run(ids)
        if pa.types.is_list(text.type):
            return text
        if self.table and self.table.aggregate and self.table.aggregate.function != "commonest":
            return text.cast(pa.float64())
        text = pc.if_else(pc.equal(text, ""), None, text)
        words = column_names.words(self.column)
        return text if words and _CODES.fullmatch(words[-1]) else self._as_numbers(text)

    def _from_run(self, ids: pa.Array) -> pa.Array:
        """Return each id's value as text, from the run's table that has the most of these ids."""
        tables = [table.to_arrow() for table in self.of_run]
        rows = [find_ids(pa.chunked_array([ids]), one_array(table["id"])) for table in tables]
        best = max(range(len(tables)), key=lambda n: (rows[n] != NONE).sum())
        if (rows[best] == NONE).all():
            raise InputError(
                f"The run in {self.source} has none of the places, such as "
                f"{quoted(ids[0].as_py())}. Give a run on the same ids."
            )
        return ids_at(one_array(tables[best]["value"].cast(pa.string())), rows[best])

    def _as_numbers(self, text: pa.Array) -> pa.Array:
        """Return the cells as floats if all that are filled are numbers, and else as they are.

        A cell with a leading zero, such as 007, is a code and no number.
        """
        is_blank = pc.is_in(pc.utf8_lower(pc.utf8_trim_whitespace(text)), _BLANKS)
        is_filled = pc.and_not(text.is_valid(), is_blank)
        cells = text.filter(is_filled)
        if not len(cells) or pc.any(pc.match_substring_regex(cells, r"^0\d")).as_py():
            return text
        table = ArrowTable(self.source, pa.table({_ROLE: cells}))
        try:
            numbers = with_numbers(table, _ROLE, self.table.decimal if self.table else None)
        except InputError:
            is_plain = pc.match_substring_regex(cells, PLAIN_NUMBER)
            if 0.5 < pc.mean(is_plain.cast(pa.int8())).as_py() < 1:
                warn(
                    f"The layer {quoted(self.name)} is shown as categories, since "
                    f"{quoted(cells.filter(pc.invert(is_plain))[0].as_py())} is not read as a "
                    "number. Fix or empty such cells, or set --decimal, for a scale of numbers."
                )
            return text
        found = one_array(numbers.data[_ROLE].cast(pa.float64(), safe=False))
        return pc.replace_with_mask(pa.nulls(len(text), pa.float64()), is_filled, found)


def read_layers(
    sources: Sequence[SideSource],
    options: TextOptions,
    id_columns: Sequence[str] = (),
    rows: NodeRows | None = None,
) -> list[LayerSource]:
    """Read each layer. `id_columns` and `rows` are the main table's, as far as they are known."""
    return [_read_layer(source, options, id_columns, rows) for source in sources]


def _read_layer(
    given: SideSource, options: TextOptions, id_columns: Sequence[str], rows: NodeRows | None
) -> LayerSource:
    """Return the layer that one --attributes names: an aggregate, a run or a table."""
    if rows and (aggregate := rows.asked_as(given)):
        table = rows.side_table(aggregate, _ROLE)
        return LayerSource(aggregate.quantity, table.record["source"], str(aggregate), table)
    if parse_aggregate(given) and not locate(str(given)).exists():
        raise InputError(
            f"{given} needs the rows of the input, which a saved run lacks. Run it again with "
            "this in --attributes."
        )
    source, column = source_and_column(given)
    if command := command_of_run(source):
        return _layer_of_run(source, command, column)
    table = read_side_table(given, _ROLE, options, "id", id_columns)
    column = str(table.record["columns"][_ROLE])
    name = "attribute" if column_names.is_unnamed(column) else column
    return LayerSource(name, table.record.get("source", table.table.name), column, table)


def _layer_of_run(run: Source, command: str, column: str | None) -> LayerSource:
    """Return the layer of a run's `column`, by default the chief outcome of its command."""
    source = run_name(run)
    if command not in _OF_RUNS:
        raise InputError(
            f"{source} is a {command} run, which has no layer of its own. Give one of its tables "
            f"and a column, as in {source}/nodes:height."
        )
    name, usual, names = _OF_RUNS[command]
    tables = [table for n, table in given_run(run)[1].items() if n in names]
    column = column or usual
    if not (having := [t.select(id="id", value=column) for t in tables if column in t.columns]):
        known = ", ".join(sorted({c for table in tables for c in table.columns} - {"id"}))
        raise InputError(f"The run in {source} has no column {quoted(column)}. It has: {known}.")
    return LayerSource(
        name if column == usual else f"{name} {column}", source, column, of_run=having
    )


def with_layers(
    attributes: pa.Table, described: Sequence[dict[str, Any]], layers: Sequence[LayerSource]
) -> tuple[pa.Table, list[dict[str, Any]]]:
    """Return the table `attributes` and its description in run.json, with these layers added.

    A layer that an earlier call read from the same source and column is replaced.
    """
    ids, again = one_array(attributes["id"]), {(layer.source, layer.column) for layer in layers}
    kept = [one for one in described if (one["source"], one["column"]) not in again]
    attributes = attributes.select(["id", *(one["name"] for one in kept)])
    for layer in layers:
        name, values = _unused(layer.name, attributes.column_names), layer.values(ids)
        attributes = attributes.append_column(name, values)
        kept.append(
            {
                "name": name,
                "kind": "number" if values.type == pa.float64() else "category",
                "source": layer.source,
                "column": layer.column,
                "places_with_value": len(values) - values.null_count,
            }
        )
    return attributes, kept


def _unused(name: str, taken: Sequence[str]) -> str:
    """Return the name, with a number after it if it is taken in any case.

    Spark does not tell columns apart by case.
    """
    folded = {one.casefold() for one in taken}
    names = (name if n == 1 else f"{name} {n}" for n in range(1, len(taken) + 2))
    return next(one for one in names if one.casefold() not in folded)
