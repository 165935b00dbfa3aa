"""Arrays in and out. Nodes are numbered in the order that breaks ties."""
