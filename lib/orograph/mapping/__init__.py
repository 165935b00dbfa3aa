"""Lays a similarity graph out as a map: a position and a region for each place (node).

Hosts are the places that shape the map, and any other place is a satellite of one. An affinity is
a symmetric sparse matrix of link weights. An islet is a small component apart from the mainland.
"""
