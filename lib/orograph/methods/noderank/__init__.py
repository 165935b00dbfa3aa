"""NodeRank: who spread a story."""
