"""Where the vectors come from, and the intimacy that they give each arc."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from orograph.errors import InputError, counted, quoted
from orograph.graph.arrays import NONE, Ints
from orograph.graph.csr import Csr
from orograph.ids import find_ids
from orograph.io.inputs.edges import clean_edges
from orograph.io.inputs.pairs import read_input
from orograph.io.table import ArrowTable, SparkTable, Table
from orograph.journal import stage, warn
from orograph.methods.noderank.arcs import Arcs
from orograph.methods.noderank.kernels.cosines import clipped_cosines
from orograph.methods.noderank.neighbours import BYTES_PER_EDGE, mapped_neighbours_of, neighbours_of
from orograph.methods.noderank.node2vec import Training, train
from orograph.methods.noderank.options import RanksActions
from orograph.methods.noderank.vectors import Vectors, read_vectors
from orograph.spark.python_tasks import map_in_arrow
from orograph.spark.scratch import Scratch
from orograph.tasks.sharing import sharing


@dataclass(frozen=True)
class Embedding:
    vectors: Vectors
    name: str  # Of what they were read from or trained on.
    is_trained: bool
    inputs: dict[str, Any]  # For run.json.


def embed(arcs: Arcs, options: RanksActions) -> Embedding:
    """Return the user's vectors, or else vectors trained on --follows, or else on the arcs."""
    training, text, memory = options.part(Training), options.text, options.memory
    if options.embeddings is not None:
        with stage("read"):
            vectors = read_vectors(options.embeddings, text, memory)
        return Embedding(vectors, vectors.record["source"], False, {"embeddings": vectors.record})
    if options.follows is None:
        vectors = _trained(arcs.ids, arcs.table, training, memory)
        return Embedding(vectors, arcs.table.name, True, {})
    with stage("read"):
        roles = {"follower": None, "account": None}
        source = read_input(options.follows, "follows", roles, replace(text, is_binding=False))
        edges = clean_edges(
            replace(source, table=source.table.select(src="follower", dst="account"))
        )
    if not edges.table.count() or (find_ids(pa.chunked_array([arcs.ids]), edges.ids) == NONE).all():
        raise _no_pair(source.table.name, arcs)
    vectors = _trained(edges.ids, edges.numbered(), training, memory)
    return Embedding(vectors, source.table.name, True, {"follows": source.record})


def _trained(ids: pa.Array, edges: Table, training: Training, memory: int) -> Vectors:
    """Return node2vec vectors for the ids, trained on edges between their numbers.

    Edges on Spark take none of the driver's memory.
    """

    def on_driver(table: ArrowTable) -> Csr:
        training.require_room(len(ids), table.count() * BYTES_PER_EDGE, memory)
        return neighbours_of(len(ids), table.data["src"].to_numpy(), table.data["dst"].to_numpy())

    def on_spark(table: SparkTable) -> Csr:
        training.require_room(len(ids), 0, memory)
        return mapped_neighbours_of(len(ids), table.data, table.count())

    with stage("neighbours"):
        graph = edges.apply(on_driver, on_spark)
    return train(ids, graph, training)


def with_intimacy(
    arcs: Arcs, embedding: Embedding, scratch: Scratch
) -> tuple[Arcs, dict[str, Any]]:
    """Return the arcs with each weight multiplied by its intimacy, and a summary for run.json.

    An arc that lacks a vector for an end gets the mean intimacy.
    """
    matrix, row = embedding.vectors.matrix, embedding.vectors.rows_of(arcs.ids)

    def on_spark(table: SparkTable) -> tuple[Table, int, float]:
        data = _with_cosines(table.data, matrix, row, scratch)
        cosine = F.when(~F.isnan("cosine"), F.col("cosine"))
        ((known, total),) = data.select(F.count(cosine), F.sum(cosine)).collect()
        mean = total / known if known else 0.0
        data = data.withColumn("weight", F.col("weight") * F.coalesce(cosine, F.lit(mean)))
        return replace(table, data=data.drop("cosine")), known, mean

    def on_driver(table: ArrowTable) -> tuple[Table, int, float]:
        cosines = clipped_cosines(matrix, row, *arcs.pairs())
        known = int(np.isfinite(cosines).sum())
        mean = float(np.nansum(cosines)) / max(known, 1)
        weight = table.data["weight"].to_numpy() * np.nan_to_num(cosines, nan=mean)
        return table.with_column("weight", weight), known, mean

    table, known, mean = arcs.table.apply(on_driver, on_spark)
    if not known:
        raise _no_pair(embedding.name, arcs)
    if missing := len(arcs) - known:
        warn(
            f"{embedding.name} gives no vector for an end of {missing:,} of "
            f"{counted(len(arcs), 'arc')}. They get the mean intimacy, {mean:.3f}."
        )
    found = {"mean": mean, "arcs_without_vector": missing, "trained": embedding.is_trained}
    return replace(arcs, table=table), found


def _with_cosines(frame: DataFrame, matrix: Any, row: Ints, scratch: Scratch) -> DataFrame:
    """Return the arcs with the column cosine, cached. `row` is each node's row of `matrix`."""

    def add_cosines(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        vectors, rows = shipped.value
        for batch in batches:
            cosines = clipped_cosines(vectors, rows, np.array(batch["src"]), np.array(batch["dst"]))
            yield pa.RecordBatch.from_arrays(
                [*batch.columns, pa.array(cosines)], [*batch.schema.names, "cosine"]
            )

    schema = "src int, dst int, time long, weight double, cosine double"
    with sharing((matrix, row), with_rows=True) as shipped:
        return scratch.keep_only(map_in_arrow(frame, add_cosines, schema))


def _no_pair(name: str, arcs: Arcs) -> InputError:
    """Return the error for vectors or follows that cover both ends of no arc."""
    return InputError(
        f"{name} covers no pair of accounts in the log, whose ids are such as "
        f"{quoted(arcs.ids[0].as_py())}. Write its ids as in the log, or use --no-intimacy."
    )
