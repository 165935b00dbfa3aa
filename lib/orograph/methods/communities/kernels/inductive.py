"""The inductive form: build a tree on a sample, place every node in it, and recurse.

Nodes are in the order of their hashes, so the first of any part are a uniform sample of it. Work
is cut into fixed blocks, so the result is the same wherever, and in whatever batches, they run.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints
from orograph.graph.csr import Csr, positions
from orograph.graph.mapped import Allocate
from orograph.methods.communities.kernels import walk
from orograph.methods.communities.kernels.exact import FEWEST_NODES, exact_tree, noise_nodes
from orograph.methods.communities.kernels.lifting import (
    Adjacency,
    diffusion,
    diffusion_columns,
    walk_cosines,
)
from orograph.methods.communities.kernels.parts import Part, components_of, part_of
from orograph.methods.communities.kernels.placing import follow_neighbours, place, stands_out
from orograph.methods.communities.kernels.tree import (
    Grafts,
    Tree,
    branches,
    child_counts,
    undivided,
)

# spread(task, shared, blocks) gives task(shared, block) for each block.
Spread: TypeAlias = Callable[[Callable[[Any, int], Any], Any, int], list[Any]]

_COLUMNS, _ROWS = 64, 2048  # How many one block of work has.


class Settings(NamedTuple):
    lifting: str | None  # None for a matrix of similarities.
    noise: float
    sample: int  # A part of at most so many nodes gets the exact form.
    seed: int
    floor: int = 0  # A part of at most so many nodes stays undivided.

    @property
    def sample_k(self) -> int:
        return noise_nodes(2 * self.noise, self.sample)


class Leaf(NamedTuple):
    """A community that is still to be divided."""

    community: int
    nodes: Ints


@dataclass
class Growth:
    """A tree under construction, and the leaves that are `left` to divide."""

    grafts: Grafts
    left: list[Leaf] = field(default_factory=list)
    ways: Counter[str] = field(default_factory=Counter)  # How many parts were divided each way.


def in_turn(task: Callable[[Any, int], Any], shared: Any, blocks: int) -> list[Any]:
    """Return `task(shared, block)` for each block, one after another on this thread."""
    return [task(shared, block) for block in range(blocks)]


def grow(
    whole: Part,
    settings: Settings,
    spread: Spread = in_turn,
    leave: int = 0,
    allocate: Allocate = np.zeros,
    top: Tree | None = None,
) -> Growth:
    """Divide the whole, or the leaves of `top`, and then their parts.

    Parts of at most `leave` nodes are listed in the result's `left`, for `grow_leaf`.
    """
    growth, waiting = Growth(Grafts(whole.shape[0])), list[Leaf]()

    def graft(community: int, nodes: Ints, tree: Tree, is_final: bool = False) -> None:
        number = growth.grafts.add(community, nodes, tree)
        for leaf, inside in () if is_final else _leaves(tree, settings.floor):
            queue = waiting if len(inside) > leave else growth.left
            queue.append(Leaf(number[leaf], nodes[inside]))

    everyone = np.arange(whole.shape[0], dtype=np.int32)
    if top is None:
        waiting.append(Leaf(0, everyone))
    else:
        graft(0, everyone, top)
    while waiting:
        community, nodes = waiting.pop()
        way, tree = _divide(part_of(whole, nodes, allocate), settings, spread)
        growth.ways[way] += 1
        graft(community, nodes, tree, way == "exact" or len(tree.parent) == 1)
    return growth


def grow_leaf(shared: tuple[Part, Csr, Settings], leaf: int) -> Growth:
    """Divide one leaf to the end, as a task. It copies only that leaf out of the whole.

    `shared` is the whole graph, each leaf's nodes, and the settings.
    """
    whole, (start, nodes), settings = shared
    return grow(part_of(whole, nodes[start[leaf] : start[leaf + 1]]), settings)


def _divide(part: Part, settings: Settings, spread: Spread) -> tuple[str, Tree]:
    """Divide a part once, and return the name of the way that suited it, and the tree."""
    n = part.shape[0]
    if settings.lifting:
        count, component = components_of(part)
        if count > 1:
            return "components", Tree(np.array([NONE] + [0] * count, np.int32), component + 1)
    if n <= settings.sample:
        return "exact", exact_tree(lifted(part, settings.lifting), noise_nodes(settings.noise, n))
    if settings.lifting == "auto" or (settings.lifting and _is_sample_sparse(part, settings)):
        return "long_walks", _by_long_walks(part, settings, spread)
    return "sample", _by_sample_columns(part, settings, spread)


def lifted(part: Part, lifting: str | None) -> Floats:
    """Return the dense similarities that a lifting gives. With None, `part` already holds them."""
    if lifting == "auto":
        return walk_cosines(part)
    if lifting == "diffusion":
        return diffusion(part)
    similarity: Floats = part.toarray() if lifting == "direct" else part
    return similarity


def _leaves(tree: Tree, floor: int) -> Iterator[tuple[int, Ints]]:
    """Yield each leaf that is large enough to divide, with its nodes."""
    start, members = positions(tree.home, len(tree.parent))
    is_open = (child_counts(tree.parent) == 0) & (np.diff(start) >= max(FEWEST_NODES, floor + 1))
    for leaf in np.flatnonzero(is_open).tolist():
        yield leaf, members[start[leaf] : start[leaf + 1]]


def _is_sample_sparse(adjacency: Adjacency, settings: Settings) -> bool:
    """Whether a typical node has fewer than 6k neighbours in the sample.

    The rest of its 6k nearest would be ranked by chance paths, or by nothing.
    """
    degree = np.median(np.diff(adjacency.indptr))
    return bool(degree * settings.sample < 6 * settings.sample_k * adjacency.shape[0])


def _by_sample_columns(part: Part, settings: Settings, spread: Spread) -> Tree:
    """Return a tree from each node's similarities to the sample, or only a root if none splits."""
    sample = settings.sample
    if settings.lifting == "diffusion":
        blocks = spread(_diffused_block, (part, sample), -(-sample // _COLUMNS))
        top = max(scale for _, scale in blocks)
        columns = np.hstack([np.ldexp(block, scale - top) for block, scale in blocks])
    else:
        columns = np.array(lifted(part[:, :sample], settings.lifting))
    np.fill_diagonal(columns, np.inf)
    tree = _placed(columns, None, settings.sample_k, spread)
    is_split = stands_out(part, tree.home) if settings.lifting else np.ptp(tree.home) > 0
    return tree if is_split else undivided(len(columns))


def _by_long_walks(adjacency: Adjacency, settings: Settings, spread: Spread) -> Tree:
    """Return a tree from the similarity of long walks, or only a root if no community stands out.

    If all merges into one blob although the walks show structure, k is halved, which separates
    more finely.
    """
    blocks = spread(_walked_block, (adjacency, settings.seed), walk.BLOCKS)
    has_communities, rows = walk.outlasts_chance(adjacency, blocks[0]), walk.directions(blocks)
    del blocks
    k, factor = settings.sample_k, rows[: settings.sample].T.copy()
    while k:
        parent, home = _placed(rows, factor, k, spread)
        if len(parent) > 1 and stands_out(adjacency, home := follow_neighbours(adjacency, home)):
            return Tree(parent, home)
        k = k // 2 if has_communities else 0
    return undivided(len(rows))


def _placed(rows: Floats, factor: Floats | None, k: int, spread: Spread) -> Tree:
    """Build the sample's tree, and return it with every node placed in it.

    The similarities to the sample are `rows`, or else `rows @ factor`. The sample's own nodes are
    placed like the rest: one that joined a blob late belongs in it.
    """
    among = rows[: rows.shape[1]] if factor is None else rows[: factor.shape[1]] @ factor
    tree = branches(exact_tree(among, k))
    if len(tree.parent) == 1:
        return undivided(len(rows))
    homes = spread(_placed_block, (rows, factor, tree, 6 * k), -(-len(rows) // _ROWS))
    return Tree(tree.parent, np.concatenate(homes))


def _diffused_block(shared: tuple[Adjacency, int], block: int) -> tuple[Floats, int]:
    """Return `diffusion_columns` for one block of the sample's nodes."""
    adjacency, sample = shared
    return diffusion_columns(adjacency, block * _COLUMNS, min((block + 1) * _COLUMNS, sample))


def _walked_block(shared: tuple[Adjacency, int], block: int) -> Floats:
    return walk.smoothed_signals(*shared, block)


def _placed_block(shared: tuple[Floats, Floats | None, Tree, int], block: int) -> Ints:
    """Return the community of each node in one block of rows."""
    rows, factor, tree, voters = shared
    rows = rows[block * _ROWS : (block + 1) * _ROWS]
    return place(rows if factor is None else rows @ factor, tree, voters)
