"""How well vectors predict edges that they were not trained on."""

import numpy as np
from scipy.stats import mannwhitneyu


def held_out_auc(edges, train):
    """The chance that a hidden edge's ends have a higher cosine than two random nodes.

    `train` gets nine tenths of the edges, and returns nodes and their vectors.
    """
    random = np.random.default_rng(0)
    edges = random.permutation(np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]]), axis=0))
    hidden, shown = np.split(edges, [len(edges) // 10])
    nodes, vectors = train(shown)
    unit = np.zeros((edges.max() + 1, vectors.shape[1]), np.float32)
    unit[nodes] = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    real, chance = (
        (unit[pairs[:, 0]] * unit[pairs[:, 1]]).sum(axis=1)
        for pairs in (
            hidden[np.isin(hidden, nodes).all(axis=1)],
            random.choice(np.sort(nodes), (100_000, 2)),
        )
    )
    return mannwhitneyu(real, chance).statistic / len(real) / len(chance)
