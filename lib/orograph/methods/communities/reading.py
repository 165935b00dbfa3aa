"""Reading a graph, or a matrix of similarities."""

import numpy as np
import pyarrow as pa

from orograph.errors import InputError, quoted
from orograph.io.inputs.opening import open_input
from orograph.io.inputs.pairs import Input, as_input
from orograph.io.schema.roles import weight_among
from orograph.io.table import ArrowTable
from orograph.journal import warn
from orograph.methods.communities.matrix import matrix_network
from orograph.methods.communities.network import SimilarityGraph, graph_network
from orograph.methods.communities.options import ReadsSimilarities


def read_network(options: ReadsSimilarities) -> tuple[SimilarityGraph, Input]:
    """Return the graph or matrix that the options name, and the input that it was read from."""
    table = options.table
    if options.matrix:
        network = matrix_network(table, options.seed, options.memory)
        record = {"source": "similarities", "rows": len(network.ids)}
        return network, Input(ArrowTable("the matrix", pa.table({})), len(network.ids), record)
    if isinstance(table, np.ndarray):
        raise InputError(
            "The input is an array. If it holds similarities, add matrix=True; if it holds edges, "
            "wrap it in a pandas DataFrame."
        )
    source = read_edges(options)
    return graph_network(source, options.decimal, options.seed, options.memory), source


def read_edges(options: ReadsSimilarities) -> Input:
    """Read the edges, with their weights or distances.

    Weights are used on request, or from a saved `similar` run; a likely column of them that goes
    unused gets a warning. A column named distance is used without asking.
    """
    ends = {"src": options.src, "dst": options.dst}
    given = {"weight": options.weight, "distance": options.distance}
    roles = ends | {role: name for role, name in given.items() if name is not None}
    sample = open_input(options.table, "edges", roles, options.text)
    if roles == ends and "distance" in map(str.casefold, sample.table.columns):
        roles["distance"] = None
    if roles == ends and sample.table.details.get("run_of") == "similar":
        roles["weight"] = "similarity"
    source = as_input(sample, roles)
    if source.record["columns"].get("weight", "").casefold() == "distance":
        warn("As a weight, a distance joins the farthest pairs most strongly. See --distance.")
    weight = weight_among(sample, source.record.get("unused_columns", []))
    if roles == ends and weight and len(set(sample.values(weight))) > 1:
        warn(
            f"{source.table.name} is read as unweighted. If its column {quoted(weight)} holds "
            f"weights, set --weight {quoted(weight)}; if it holds lengths, --distance {quoted(weight)}."
        )
    return source
