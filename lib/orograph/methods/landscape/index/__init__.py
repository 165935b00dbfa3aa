"""The index: the follows as sorted CSR lists of numbers, by follower and by account."""
