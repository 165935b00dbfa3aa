"""The `driver` engine: the rounds in compiled code."""

from orograph.graph.arrays import Floats
from orograph.graph.pagerank import PageRankRounds
from orograph.journal import stage
from orograph.methods.noderank.arcs import Arcs
from orograph.methods.noderank.kernels.votes import cast_base_votes, pass_on
from orograph.methods.noderank.model import Model
from orograph.spark.iteration import Convergence, iterate

BYTES_PER_ACTION = 220  # From the gathered log to the rounds.


def noderank(arcs: Arcs, model: Model) -> tuple[Floats, Convergence]:
    """Return each node's NodeRank and how the rounds converged, for arcs on the driver."""
    data, nodes = arcs.table.to_arrow(), len(arcs.ids)
    with stage("time slots"):
        boxes, links, first = cast_base_votes(
            nodes,
            *arcs.pairs(),
            arcs.slot_numbers(model.origin, model.slot),
            model.damping * data["weight"].to_numpy(),
            (1 - model.damping) / nodes,
        )
    return iterate(
        "NodeRank",
        first,
        lambda votes, _: pass_on(boxes, links, votes),
        lambda votes: votes.score,
        model.stopping,
    )


def pagerank(arcs: Arcs, model: Model) -> tuple[Floats, Convergence]:
    """Return each node's PageRank and how the rounds converged. Times and weights are ignored."""
    with stage("PageRank"):
        surfer = PageRankRounds(len(arcs.ids), *arcs.pairs(), model.damping)
    return iterate(
        "PageRank",
        surfer.start,
        lambda score, _: surfer.advance(score),
        lambda score: score,
        model.stopping,
    )
