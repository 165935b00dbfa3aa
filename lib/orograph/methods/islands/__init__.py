"""Vertex and line islands, after Batagelj and Zaveršnik. As in Pajek, a line is an edge."""
