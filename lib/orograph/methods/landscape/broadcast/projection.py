"""The projection and its RNG as Spark tasks, each with all the follows and its own rows."""

import numpy as np
import pyarrow as pa

from orograph.graph.jaccard import Follows, new_row, row_costs
from orograph.io.table import ArrowTable, Table
from orograph.journal import stage
from orograph.methods.landscape.kernels.jaccard_rng import (
    Nearest,
    filter_rows,
    find_nearest,
    nearest_width,
)
from orograph.methods.landscape.kernels.projection import project_rows
from orograph.methods.landscape.kernels.twins import (
    SharedEdges,
    edges_across,
    edges_within,
    follows_of_classes,
    spell_out,
    twin_classes,
)
from orograph.methods.landscape.limits import Limits
from orograph.methods.landscape.network import Edges, without_zeros
from orograph.tasks.runner import run_tasks, task_ranges
from orograph.tasks.sharing import sharing

_STEPS_PER_BATCH = 2_000_000


def projection_rng(follows: Follows, limits: Limits) -> tuple[SharedEdges, int]:
    """The RNG of the Jaccard projection, and how many edges the projection has."""
    with stage("twins"):
        classes = twin_classes(follows)
        members = np.diff(classes.start).astype(np.int32)
        limits.require_twins(edges_within(classes), int(members.max(initial=0)))
        merged = follows_of_classes(follows, classes)
    if len(members) == 0:
        return SharedEdges(*np.empty((3, 0), np.int32)), 0

    ranges, width = task_ranges(row_costs(merged)), nearest_width(merged)
    with sharing((merged, members)) as shipped:
        with stage("nearest accounts"):
            found = list(
                run_tasks(
                    lambda first, last: find_nearest(*shipped.value, width, first, last), ranges
                )
            )
            nearest = Nearest(
                *map(np.concatenate, zip(*(lists for lists, _ in found), strict=True))
            )
            projected = _projection_size(follows, sum(repeats for _, repeats in found))
            del found
        with stage("RNG"), sharing(nearest) as lists:
            kept = run_tasks(
                lambda first, last: filter_rows(shipped.value[0], lists.value, first, last), ranges
            )
            edges = SharedEdges(*map(np.concatenate, zip(*kept, strict=True)))
            total = edges_within(classes) + edges_across(classes, edges)
            limits.require_rng(total, "Many accounts are equally far from each other")
            return spell_out(classes, follows.size, edges), projected


def _projection_size(follows: Follows, repeats: int) -> int:
    """The steps of all rows, less the repeats and each account's meeting with itself."""
    steps = int((np.diff(follows.accounts.start) ** 2).sum())
    return (steps - repeats - int(np.count_nonzero(follows.size))) // 2


def jaccard_edges(
    follows: Follows, edges: SharedEdges, twin_distance: float | None = None
) -> Edges:
    """Add the distances. Without a `twin_distance`, the edges must include the shortest."""
    shared = edges.shared.astype(np.int64)
    src_size, dst_size = (follows.size[end].astype(np.int64) for end in (edges.src, edges.dst))
    distance = 1 - shared / (src_size + dst_size - shared)
    distance = (
        np.where(distance > 0, distance, twin_distance)
        if twin_distance
        else without_zeros(distance)
    )
    details = {"shared": shared, "src_followers": src_size, "dst_followers": dst_size}
    return Edges(edges.src, edges.dst, distance, details)


def whole_projection(follows: Follows, ids: pa.Array) -> Table:
    ranges, accounts = task_ranges(row_costs(follows)), len(ids)
    with stage("projection"), sharing(follows) as shared:
        parts = run_tasks(
            lambda first, last: project_rows(shared.value, new_row(accounts), first, last), ranges
        )
        edges = SharedEdges(*map(np.concatenate, zip(*parts, strict=True)))
    return ArrowTable("edges", jaccard_edges(follows, edges).under(ids))
