"""Reading a graph, or a matrix of similarities."""

import numpy as np
import pyarrow as pa

from orograph.errors import InputError
from orograph.io.pairs import Input, read_input
from orograph.io.table import ArrowTable
from orograph.methods.communities.matrix import matrix_network
from orograph.methods.communities.network import Network, graph_network
from orograph.methods.communities.options import ReadsSimilarities


def read_network(options: ReadsSimilarities) -> tuple[Network, Input]:
    table = options.table
    if options.matrix:
        network = matrix_network(table, options.seed, options.memory)
        record = {"source": "similarities", "rows": len(network.ids)}
        return network, Input(ArrowTable("the matrix", pa.table({})), len(network.ids), record)
    if isinstance(table, np.ndarray) or hasattr(table, "toarray"):
        raise InputError(
            "The input is an array. If it holds similarities, add matrix=True; if it holds edges, "
            "wrap it in a pandas DataFrame."
        )
    roles = {"src": options.src, "dst": options.dst}
    roles |= {} if options.weight is None else {"weight": options.weight}
    source = read_input(table, "edges", roles, options.text)
    return graph_network(source, options.decimal, options.seed, options.memory), source
