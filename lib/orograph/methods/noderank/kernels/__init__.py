"""The compiled parts of NodeRank and node2vec, which work on arrays alone."""
