"""The result tables, under the user's ids."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame

from orograph.graph.arrays import Floats
from orograph.graph.ranks import ranks_of
from orograph.io.inputs.side_tables import SideTable
from orograph.methods.pag.corpus import Corpus
from orograph.methods.pag.groups import Groups
from orograph.spark.arrow import gather


class Names(NamedTuple):
    ids: pa.Array
    labels: pa.Array | None

    def at(self, nodes: Any) -> dict[str, pa.Array]:
        labels = {} if self.labels is None else {"label": self.labels.take(nodes)}
        return {"id": self.ids.take(nodes), **labels}


def named(ids: pa.Array, labels: SideTable | None) -> Names:
    return Names(ids, labels.labels(ids) if labels else None)


def ranking_table(names: Names, score: Floats) -> pa.Table:
    """Best first."""
    rank = ranks_of(score)
    order = np.argsort(rank)
    return pa.table({**names.at(order), "score": score[order], "rank": rank[order]})


def baseline_table(corpus: Corpus) -> pa.Table:
    """The actors by their number of artifacts alone, in the order of the ids."""
    if isinstance(corpus.authorships, DataFrame):
        counts = gather(corpus.authorships.groupBy("actor").count())
        made = np.zeros(len(corpus.actor_ids), np.int64)
        made[counts["actor"].to_numpy()] = counts["count"].to_numpy()
    else:
        made = np.diff(corpus.authorships.accounts.indptr).astype(np.int64)
    rank = ranks_of(made.astype(np.float64))
    return pa.table({"id": corpus.actor_ids, "artifacts": made, "rank": rank})


def members_table(artifacts: Names, groups: Groups) -> pa.Table:
    artifact, group, _ = groups.grouping
    return pa.table({**artifacts.at(artifact), "group": groups.ids.take(group)})
