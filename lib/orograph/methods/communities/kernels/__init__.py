"""The algorithms of `communities`, on arrays. Nodes are numbered in the order that breaks ties."""
