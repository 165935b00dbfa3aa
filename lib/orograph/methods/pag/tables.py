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
        """Return the columns id and, if there are labels, label for these node numbers."""
        labels = {} if self.labels is None else {"label": self.labels.take(nodes)}
        return {"id": self.ids.take(nodes), **labels}


def named(ids: pa.Array, labels: SideTable | None) -> Names:
    """Return the ids with their labels from the side table, if there is one."""
    return Names(ids, labels.labels(ids) if labels else None)


def ranking_table(names: Names, score: Floats) -> pa.Table:
    """Return the table of id, label, score and rank, best first."""
    rank = ranks_of(score)
    order = np.argsort(rank)
    return pa.table({**names.at(order), "score": score[order], "rank": rank[order]})


def baseline_table(corpus: Corpus) -> pa.Table:
    """Return each actor's number of artifacts and its rank by that alone, sorted by id."""
    if isinstance(corpus.authorships, DataFrame):
        counts = gather(corpus.authorships.groupBy("actor").count())
        made = np.zeros(len(corpus.actor_ids), np.int64)
        made[counts["actor"].to_numpy()] = counts["count"].to_numpy()
    else:
        made = np.diff(corpus.authorships.accounts.indptr).astype(np.int64)
    rank = ranks_of(made.astype(np.float64))
    return pa.table({"id": corpus.actor_ids, "artifacts": made, "rank": rank})


def members_table(artifacts: Names, groups: Groups) -> pa.Table:
    """Return a row of id, label and group for each group that an artifact is in."""
    artifact, group, _ = groups.grouping
    return pa.table({**artifacts.at(artifact), "group": groups.ids.take(group)})
