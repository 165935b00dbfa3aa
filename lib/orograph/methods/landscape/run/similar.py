"""`similar`: who follows this account also follows those."""

from functools import partial

import pyarrow as pa

from orograph.io.inputs.side_readers import read_labels
from orograph.journal import stage
from orograph.methods.landscape.limits import Limits
from orograph.methods.landscape.options import SimilarOptions
from orograph.methods.landscape.plans.choose import open_follows
from orograph.methods.landscape.reading import read_follows
from orograph.methods.landscape.result import SimilarResult
from orograph.methods.landscape.similar import SimilarityRule, similar_table
from orograph.runs.public import public
from orograph.runs.running import running


@public(SimilarOptions)
def similar(options: SimilarOptions) -> SimilarResult:
    """Find each account's most similar accounts, by the followers that they share.

    The lists are exact, and ties go to the smaller id. An account that shares fewer than
    `min_shared` followers is never listed, so a list can be shorter than `top`.

    Returns:
        The lists in `similar`, and every account in `nodes`.

    Example:
        >>> import orograph as og, pandas as pd
        >>> fans = {"jazz": "abcd", "blues": "de", "rock": "efg"}
        >>> follows = pd.DataFrame([(fan, genre) for genre in fans for fan in fans[genre]])
        >>> og.similar(follows, top=1).similar.first()
        Row(id='blues', rank=1, other='rock', similarity=0.25, shared=1)
    """
    with running(options) as run:
        source = read_follows(run, options)
        named = read_labels(options.labels, source.table, options.text)
        run.read(labels=named)
        network = open_follows(run, source, options, "broadcast", "classes")
        index, ids = network.index, network.ids
        labels = named.labels(ids) if named else None
        limits = Limits(options.memory, options.max_pairs)
        limits.require_similar(
            index.members, index.classes.follows.size >= options.min_shared, options.top
        )
        with stage("similar accounts"):
            followers = index.tally.followers - index.tally.busy_followers
            rule = SimilarityRule(
                options.measure, min(options.min_shared, followers + 1), followers
            )
            check = partial(limits.require_rows, remedy="Lower --top", is_whole=False)
            table, best = similar_table(index.classes, ids, labels, options.top, rule, check)
        names = {"id": ids} if labels is None else {"id": ids, "label": labels}
        nodes = pa.table({**names, "followers": index.height, "best_similarity": best})
        counts = {**network.counts, "nodes": len(nodes), "similar": table.count()}
        return SimilarResult(run.record(counts), {"similar": table, "nodes": nodes})
