import numpy as np

from orograph.graph.ranks import ranks_of


def test_ties_go_to_the_smaller_node_whatever_the_rounding():
    assert ranks_of(np.array([0.0, 0.3, 0.1 + 0.2, 0.3000001, 0.0])).tolist() == [4, 2, 3, 1, 5]
