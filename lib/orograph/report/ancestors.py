"""Showing part of a tree."""

from collections.abc import Iterable, Mapping
from typing import Any


def shown_ancestors(shown: Iterable[Any], parent: Mapping[Any, Any]) -> dict[Any, tuple[Any, int]]:
    """Return, for each shown node, its nearest shown ancestor or None, and how many lie between."""
    nodes = list(shown)
    known: dict[Any, tuple[Any, int]] = {node: (node, 0) for node in (*nodes, None)}
    for node in nodes:
        hidden, ancestor = [], parent[node]
        while ancestor not in known:
            hidden.append(ancestor)
            ancestor = parent[ancestor]
        found, between = known[ancestor]
        for steps, passed in enumerate(reversed(hidden), between + 1):
            known[passed] = found, steps
    return {node: known[parent[node]] for node in nodes}
