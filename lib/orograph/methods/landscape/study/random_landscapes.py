"""Figure 3 of "The Mont Blanc of Twitter": the landscapes of random two-mode graphs.

They are tiny and many, so the kernels run on the driver.
"""

import numpy as np
import pyarrow as pa

import orograph.methods.landscape.kernels.jaccard.rng as jaccard_rng
from orograph.graph.jaccard import Follows, follows_of, new_row
from orograph.graph.sweep import levels_of
from orograph.journal import Listener, advance, listening
from orograph.methods.landscape.kernels.hierarchy.tree import find_hierarchy
from orograph.methods.landscape.kernels.hierarchy.triples import defining_triples
from orograph.methods.landscape.kernels.jaccard import twins
from orograph.methods.landscape.kernels.jaccard.class_graph import class_graph
from orograph.methods.landscape.kernels.jaccard.components import account_components
from orograph.methods.landscape.kernels.jaccard.projection import degrees
from orograph.methods.landscape.pipeline import largest
from orograph.methods.landscape.plans.reduced_follows import ReducedFollows
from orograph.methods.landscape.study.evaluation import density, mountain_size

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
    """Return the means of `MEASURES` over `repeats` random graphs, for each size and density."""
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
    """Return random follows in which this share of all possible ones is present."""
    cells = followers * ACCOUNTS
    chosen = np.sort(dice.choice(cells, round(share * cells), replace=False)).astype(np.int32)
    return follows_of(chosen // ACCOUNTS, chosen % ACCOUNTS, followers, ACCOUNTS)


def measure(follows: Follows) -> tuple[float, ...]:
    """Return the values of `MEASURES` for the largest component of these follows' landscape."""
    accounts, followers = len(follows.size), len(follows.accounts.indptr) - 1
    everyone = twins.Counted(
        follows.accounts, np.ones(followers, np.bool_), np.arange(accounts, dtype=np.int32)
    )
    classes = twins.twin_classes(everyone)
    merged, count = classes.follows, len(classes.follows.size)
    kept = jaccard_rng.whole_rng(merged)
    reduced = ReducedFollows(
        class_graph([kept], merged.size, classes.members, classes.of), merged, "pairs", 0
    )
    neighbours, representative = reduced.twin_graph(levels_of(follows.size))
    found = find_hierarchy(neighbours, follows.size, reduced.metric(True), False)

    rng, inside = (
        reduced.edges(),
        largest(
            account_components(classes.follows.accounts, classes.of, len(classes.follows.size))
        ),
    )
    nodes, peaks = int(inside.sum()), int(inside[found.peak].sum())
    peak, col, dominator = defining_triples(found.terrain, found.cols, representative)
    mountain = mountain_size(
        peaks, (peak[inside[peak]], col[inside[peak]], dominator[inside[peak]])
    )
    edges = int(degrees(classes, new_row(count), 0, count)[classes.of[inside]].sum()) // 2
    return (
        density(nodes, edges),
        density(nodes, int(inside[rng.src].sum())),
        density(*mountain),
        nodes,
        mountain[0],
        peaks,
    )
