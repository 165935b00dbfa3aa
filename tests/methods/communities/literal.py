"""The definitions, word for word, on sets."""

from fractions import Fraction
from itertools import combinations, product
from statistics import median

import networkx as nx


def nearest(similarity, x, count, among=None):
    others = range(len(similarity)) if among is None else among
    return set(sorted(others, key=lambda y: (y != x, -similarity[x][y], y))[:count])


def communities(similarity, k):
    """Every merge, as a set of nodes."""
    n = len(similarity)
    blobs, found = {frozenset([x]) for x in range(n)}, {frozenset(range(n))}

    def merge(parts):
        blobs.difference_update(parts)
        blobs.add(whole := frozenset().union(*parts))
        found.add(whole)

    for t in range(6 * k + 1, n):
        near = [nearest(similarity, x, t) for x in range(n)]
        f = [{y for y in range(n) if len(near[x] & near[y]) >= t - 2 * k} for x in range(n)]

        while pair := best_pair(blobs, f):
            merge(pair)

        h = nx.Graph(
            (u, v)
            for u, v in combinations(blobs, 2)
            if len(u) == len(v) == 1 and len(f[min(u)] & f[min(v)]) > k
        )
        for component in nx.connected_components(h):
            if len(component) >= 4 * k:
                merge(component)

        singles = [min(u) for u in blobs if len(u) == 1]
        if len(singles) < max(4 * k, t / 2):
            large = sorted((u for u in blobs if len(u) > 1), key=min)
            chosen = {x: closest_blob(similarity[x], large) for x in singles}
            for u in set(chosen.values()):
                merge([u, *(frozenset([x]) for x in singles if chosen[x] == u)])
        if len(blobs) == 1:
            break
    return found


def closest_blob(row, blobs):
    return max(blobs, key=lambda u: median(row[y] for y in u))


def best_pair(blobs, f):
    joined = {}
    for u, v in combinations(sorted(blobs, key=min), 2):
        if len(both := u | v) > 2:
            middle = median(len(f[x] & f[y] & both) for x, y in product(u, v))
            if middle > len(both) / 4:
                joined[u, v] = Fraction(middle) / len(both)
    return max(joined, key=joined.get, default=None)


def is_compact(similarity, good, blob, few):
    return all(
        len(near - blob if x in blob else near & blob) <= few
        for x in good
        for near in [nearest(similarity, x, len(blob), good)]
    )


def is_stable(similarity, good, community, blobs, few, bad, majority):
    """With these blobs, once the `bad` nodes that are not in `good` are removed."""
    near = {x: nearest(similarity, x, len(community), good) for x in good}
    fitting = [
        blob
        for blob in blobs
        if blob <= community
        and len(blob) > 6 * (few + bad)
        and is_compact(similarity, good, blob, few)
        and sum(len(near[x] - community) <= few for x in blob) > majority * len(blob)
    ]
    return set().union(*fitting) == community and all(
        len(near[x] & community) <= few for x in good - community
    )
