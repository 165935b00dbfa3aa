"""Figure 3 of "The Mont Blanc of Twitter": the landscapes of random two-mode graphs.

They are tiny and many, so the kernels run on the driver.
"""

import numpy as np
import pyarrow as pa

from orograph.graph.csr import weighted_graph
from orograph.graph.jaccard import Follows, follows_of, new_row, row_sizes
from orograph.journal import Listener, advance, listening
from orograph.methods.landscape.broadcast.projection import jaccard_edges
from orograph.methods.landscape.kernels import jaccard_rng, twins
from orograph.methods.landscape.kernels.hierarchy import find_hierarchy
from orograph.methods.landscape.kernels.triples import defining_triples
from orograph.methods.landscape.network import metric_of_follows
from orograph.methods.landscape.study.evaluation import density, mountain_size
from orograph.methods.landscape.survey import largest_component

ACCOUNTS = 100
DENSITIES = {100_000: (0.0001, 0.02), 100: (0.01, 0.99)}  # By the number of followers.
MEASURES = (
    "network_density",
    "rng_density",
    "mountain_density",
    "network_nodes",
    "mountain_nodes",
    "tree_nodes",
)


def random_means(seed: int, points: int, repeats: int) -> pa.Table:
    dice, rows = np.random.default_rng(seed), []
    for followers, span in DENSITIES.items():
        for share in np.linspace(*span, points).tolist():
            with listening(Listener()):  # Thousands of tiny stages are no progress to show.
                measured = [
                    measure(_random_follows(dice, followers, share)) for _ in range(repeats)
                ]
            means = dict(zip(MEASURES, np.mean(measured, axis=0).tolist(), strict=True))
            rows.append({"followers": followers, "density": share, **means})
            advance(len(rows), points * len(DENSITIES))
    return pa.Table.from_pylist(rows)


def _random_follows(dice: np.random.Generator, followers: int, share: float) -> Follows:
    cells = followers * ACCOUNTS
    chosen = np.sort(dice.choice(cells, round(share * cells), replace=False)).astype(np.int32)
    return follows_of(chosen // ACCOUNTS, chosen % ACCOUNTS, followers, ACCOUNTS)


def measure(follows: Follows) -> tuple[float, ...]:
    """`MEASURES`, for the largest component."""
    accounts, classes = len(follows.size), twins.twin_classes(follows)
    merged, members = (
        twins.follows_of_classes(follows, classes),
        np.diff(classes.start).astype(np.int32),
    )
    nearest, _ = jaccard_rng.find_nearest(
        merged, members, jaccard_rng.nearest_width(merged), 0, len(members)
    )
    kept = jaccard_rng.filter_rows(merged, nearest, 0, len(members))
    rng = jaccard_edges(follows, twins.spell_out(classes, follows.size, kept))
    walked = weighted_graph(accounts, rng.src, rng.dst, rng.distance)
    found = find_hierarchy(
        walked.neighbours, follows.size, metric_of_follows(follows)(walked), False
    )

    inside = largest_component(accounts, rng)
    nodes, peaks = int(inside.sum()), int(inside[found.peak].sum())
    peak, col, dominator = defining_triples(found.terrain, found.cols)
    mountain = mountain_size(
        peaks, (peak[inside[peak]], col[inside[peak]], dominator[inside[peak]])
    )
    edges = int(row_sizes(follows, new_row(accounts), 0, accounts)[inside].sum()) // 2
    return (
        density(nodes, edges),
        density(nodes, int(inside[rng.src].sum())),
        density(*mountain),
        nodes,
        mountain[0],
        peaks,
    )
