"""Reading a network, or a saved run."""

from dataclasses import replace
from typing import Any

from orograph.errors import InputError, MissingColumnError
from orograph.io.inputs.graph_runs import command_of_run, run_name
from orograph.io.inputs.pairs import Input, id_columns, read_input
from orograph.io.inputs.side_readers import read_optional
from orograph.io.inputs.side_tables import SideTable
from orograph.io.table import Table
from orograph.journal import warn
from orograph.methods.islands import measures
from orograph.methods.islands.network import Measure
from orograph.methods.islands.options import IslandsOptions, Measures
from orograph.options.declaration import names_in
from orograph.options.shared import ROW_STEPS, Source, TextOptions
from orograph.runs.given_run import given_run


def saved_islands(options: IslandsOptions) -> tuple[dict[str, Any], dict[str, Table]] | None:
    """Return the record and tables of the islands run that `table` names, or None if it is none.

    Stop the run if an option would change the saved hierarchy.
    """
    table = options.table
    if command_of_run(table) != "islands":
        return None
    if given := options.changed(
        [*names_in(Measures), "src", "dst", "undirected", "label_column", *ROW_STEPS]
    ):
        raise InputError(
            f"{run_name(table)} is a saved run, whose hierarchy is fixed. Leave out {', '.join(given)}, or "
            "give the network itself."
        )
    return given_run(table)


def read_network(options: IslandsOptions) -> tuple[Input, Measure]:
    """Read the edges, and return them with the measure that the options choose."""
    table, text = options.table, options.text
    computed = options.weight_by or options.value_by
    roles = {"src": options.src, "dst": options.dst}
    if computed or options.values is not None:
        source = read_input(table, "edges", roles, text, computed in measures.DIRECTED)
        values = read_optional(
            options.values, "value", text, None, id_columns(source.record["columns"])
        )
        if values:
            _require_same_vertices(source.table, values)
        return source, Measure(None, values, computed, options.undirected)
    if options.distance is not None:
        source = read_input(table, "edges", {**roles, "distance": options.distance}, text)
        return source, Measure("distance", decimal=text.decimal)
    return _read_weights(table, {**roles, "weight": options.weight}, text)


def _read_weights(
    table: Source, roles: dict[str, str | None], text: TextOptions
) -> tuple[Input, Measure]:
    """Read weighted edges. A column named distance holds lengths, unless --weight names it."""
    try:
        source = read_input(table, "edges", roles, text)
    except MissingColumnError as error:
        if error.role != "weight":
            raise
        raise InputError(
            f"{error.message} Without weights, use --weight-by, --values or --value-by."
        ) from None
    columns = source.record["columns"]
    if columns["weight"].strip().casefold() != "distance":
        return source, Measure("weight", decimal=text.decimal)
    if roles["weight"] is not None:
        warn("As a weight, a distance makes islands of the farthest pairs. See --distance.")
        return source, Measure("weight", decimal=text.decimal)
    columns["distance"] = columns.pop("weight")
    renamed = source.table.select(src="src", dst="dst", distance="weight")
    return replace(source, table=renamed), Measure("distance", decimal=text.decimal)


def _require_same_vertices(network: Table, values: SideTable) -> None:
    """Stop the run if a Pajek vector has another length than its Pajek network.

    Pajek's vectors go by position, so such a one is for another network.
    """
    is_positional = network.details.get("format") == values.record.get("format") == "pajek"
    if is_positional and (count := values.table.count()) != network.details["vertices"]:
        raise InputError(
            f"{values.table.name} has {count:,} values, and {network.name} has "
            f"{network.details['vertices']:,} vertices. Give the vector of this network."
        )
