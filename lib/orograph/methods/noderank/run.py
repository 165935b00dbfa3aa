"""`noderank`: who spread a story, from a log of retweets, replies and mentions."""

import pyarrow as pa

from orograph.errors import InputError
from orograph.io.inputs.side_readers import read_labels
from orograph.journal import stage, warn
from orograph.methods.noderank import ranking
from orograph.methods.noderank.actions import clean_actions, read_actions
from orograph.methods.noderank.arcs import Arcs
from orograph.methods.noderank.intimacy import embed, with_intimacy
from orograph.methods.noderank.model import Model
from orograph.methods.noderank.options import NodeRankOptions
from orograph.methods.noderank.result import NodeRankResult
from orograph.methods.noderank.weights import (
    UNWEIGHTED,
    kind_of,
    read_weights,
)
from orograph.options.durations import duration
from orograph.runs.public import public
from orograph.runs.running import Run, running
from orograph.spark.iteration import Stopping
from orograph.spark.messages import prepare_rounds
from orograph.spark.scratch import Scratch


@public(NodeRankOptions)
def noderank(options: NodeRankOptions) -> NodeRankResult:
    """Rank accounts by how much of a story spread from them, beside their PageRank.

    An account passes the votes that it gets in a time slot to those who had informed it by then,
    weighted by the kind of action and by how close the two are. After Liu, Mou and Ji,
    "Discovering Key Nodes in a Temporal Social Network".

    Returns:
        The table `ranks`, and `embeddings` if the run trained them.

    Raises:
        InputError: With the cause and the remedy.

    Example:
        >>> import orograph as og, pandas as pd
        >>> log = pd.DataFrame([("bo", "al", 0), ("cy", "bo", 60), ("bo", "di", 120)])
        >>> ranks = og.noderank(log, slot="1m", intimacy=False).ranks
        >>> [row.id for row in ranks.orderBy("rank").collect()]  # di told bo after cy had heard.
        ['bo', 'al', 'di', 'cy']
    """
    with running(options) as run, Scratch() as scratch:
        # Before the work, so that a missing jar stops us at once.
        if options.engine == "graphframes":
            prepare_rounds(True, options.graphframes_jar)
        arcs, labels = _read_arcs(run, options, scratch)
        origin, slots = arcs.slots(slot := duration("--slot", options.slot))
        if slots == 1:
            warn(
                "All actions fall in one slot, so their order plays no part. Try a shorter --slot."
            )
        arcs, engine = ranking.place(arcs, options, scratch)
        tables, closeness = {}, None
        if options.intimacy:
            embedding = embed(arcs, options)
            with stage("intimacy"):
                arcs, closeness = with_intimacy(arcs, embedding, scratch)
            run.inputs |= embedding.inputs
            tables = {"embeddings": embedding.vectors.table()} if embedding.is_trained else {}
        model = Model(origin, slot, options.damping, options.part(Stopping))
        scores = ranking.score(arcs, model, engine, options.memory, scratch)
        record = run.record(
            {"nodes": len(arcs.ids), "arcs": len(arcs), "slots": slots},
            engine=engine,
            intimacy=closeness,
            shift=ranking.mean_shift(scores.noderank, scores.pagerank),
            **scores.convergence,
        )
        return NodeRankResult(record, {"ranks": scores.table(arcs.ids, labels), **tables})


def _read_arcs(
    run: Run, options: NodeRankOptions, scratch: Scratch
) -> tuple[Arcs, pa.Array | None]:
    """Return each pair's first action with its weight, and the accounts' labels.

    The inputs and the kinds of action are recorded in `run`.
    """
    only = None if options.only_action is None else kind_of(options.only_action)
    with stage("read"):
        weights = (
            read_weights(options.weights, options.text) if options.action_weights else UNWEIGHTED
        )
        source = read_actions(options, needs_kinds=options.action_weights or only is not None)
        labels = read_labels(options.labels, source.table, options.text)
        source = ranking.gathered_if_small(source, options.engine, options.memory)
        log = clean_actions(source, options.text, only, scratch)
    if options.weights is not None and not log.kinds:
        raise InputError(f"{source.table.name} needs a column of actions for --weights.")
    run.read(actions=source, labels=labels)
    run.options |= {"weights": weights.by_kind, "only_action": only}
    run.findings["kinds"] = ranking.describe_kinds(log, weights, only)
    arcs = ranking.weighted_arcs(log, weights, options.largest_scc, options.memory, scratch)
    return arcs, labels and labels.labels(arcs.ids)
