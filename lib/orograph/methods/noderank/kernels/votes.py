"""NodeRank's rounds on arrays.

A cell is a node in one of its slots, packed as node << 32 | slot. Every cell holds the same base
vote, and only a cell with an arc into it, a box, ever gets more. So the base votes are cast once,
and each round passes on just what the boxes gained in the round before. What a box may offer is a
suffix sum over its node's boxes, which makes a round linear in the arcs.
"""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Flags, Floats, Ints, Longs
from orograph.graph.compiled import kernel


class Boxes(NamedTuple):
    """The cells that receive votes, sorted by node and then slot."""

    node: Ints
    share: Floats  # 1 / the node's informers so far; 0 while it has none.


class VoteArcs(NamedTuple):
    """The arcs that can pass on gains, as links between boxes.

    Each starts at its actor's first box in the arc's slot or later. An arc with none is left out.
    """

    src: Ints
    dst: Ints
    factor: Floats


class Votes(NamedTuple):
    gain: Floats  # What each box got in the last round.
    score: Floats  # Of each node.


def cast_base_votes(
    nodes: int, src: Ints, dst: Ints, slot: Longs, factor: Floats, base: float
) -> tuple[Boxes, VoteArcs, Votes]:
    """Cast every cell's `base` vote, and return the boxes, their links and the first votes.

    The arrays are by arc. `factor` is the part of its share that an arc carries: the product of
    damping, weight and intimacy.
    """
    out_keys, in_keys = (end.astype(np.int64) << 32 | slot for end in (src, dst))
    by_sender, by_receiver = np.argsort(out_keys), np.argsort(in_keys)
    node, informers, is_box, sender, receiver = _merge_cells(
        out_keys[by_sender], in_keys[by_receiver]
    )
    share = np.divide(1, informers, out=np.zeros(len(node)), where=informers > 0)
    boxes = Boxes(node[is_box], share[is_box])

    into = np.empty(len(dst), np.int32)
    into[by_receiver] = receiver
    into, factor = into[by_sender], factor[by_sender]
    cast = factor * base * suffix_sums(node, share)[sender]
    gain = np.bincount(into, cast, len(boxes.node)).astype(np.float64, copy=False)
    score = base * np.bincount(node, minlength=nodes) + np.bincount(boxes.node, gain, nodes)

    out_of = _next_boxes(node, is_box)[sender]
    is_link = (out_of != NONE) & (factor > 0)
    return boxes, VoteArcs(out_of[is_link], into[is_link], factor[is_link]), Votes(gain, score)


@kernel
def pass_on(boxes: Boxes, links: VoteArcs, votes: Votes) -> tuple[Votes, float]:
    """Return the votes after one more round, and the scores' L1 change.

    Scores only rise, so that change is the sum of the gains.
    """
    offer = suffix_sums(boxes.node, votes.gain * boxes.share)
    gain = np.zeros(len(offer))
    for link in range(len(links.src)):
        if offer[links.src[link]]:
            gain[links.dst[link]] += links.factor[link] * offer[links.src[link]]
    score, change = votes.score.copy(), 0.0
    for box in range(len(gain)):
        score[boxes.node[box]] += gain[box]
        change += gain[box]
    return Votes(gain, score), change


@kernel
def suffix_sums(node: Ints, value: Floats) -> Floats:
    """Return each value plus the later ones of its node. `node` must be sorted."""
    sums = value.copy()
    for k in range(len(node) - 2, -1, -1):
        if node[k] == node[k + 1]:
            sums[k] += sums[k + 1]
    return sums


@kernel
def _merge_cells(out_keys: Longs, in_keys: Longs) -> tuple[Ints, Ints, Flags, Ints, Ints]:
    """Merge the sorted cells of the arcs' two ends into the distinct cells.

    Return, for each cell: its node, the node's informers so far, and whether it is a box. Then the
    cell of each of `out_keys`, and the box of each of `in_keys`.
    """
    arcs, never = len(out_keys), np.iinfo(np.int64).max
    node, informers = np.empty(2 * arcs, np.int32), np.empty(2 * arcs, np.int32)
    is_box = np.zeros(2 * arcs, np.bool_)
    sender, receiver = np.empty(arcs, np.int32), np.empty(arcs, np.int32)
    sent = received = cell = box = 0
    while sent < arcs or received < arcs:
        key = min(
            out_keys[sent] if sent < arcs else never,
            in_keys[received] if received < arcs else never,
        )
        node[cell] = key >> 32
        informers[cell] = informers[cell - 1] if cell and node[cell - 1] == node[cell] else 0
        while sent < arcs and out_keys[sent] == key:
            informers[cell] += 1
            sender[sent] = cell
            sent += 1
        while received < arcs and in_keys[received] == key:
            is_box[cell] = True
            receiver[received] = box
            received += 1
        box += is_box[cell]
        cell += 1
    return node[:cell], informers[:cell], is_box[:cell], sender, receiver


@kernel
def _next_boxes(node: Ints, is_box: Flags) -> Ints:
    """Return, for each cell, its node's first box in that slot or later, or NONE."""
    following = np.full(len(node), NONE, np.int32)
    box = is_box.sum()
    for cell in range(len(node) - 1, -1, -1):
        if is_box[cell]:
            box -= 1
            following[cell] = box
        elif cell + 1 < len(node) and node[cell + 1] == node[cell]:
            following[cell] = following[cell + 1]
    return following
