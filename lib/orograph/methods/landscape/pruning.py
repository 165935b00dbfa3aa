"""Pruning a tree of peaks by prominence, from the `peaks` table alone."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError
from orograph.graph.arrays import NONE
from orograph.ids import find_ids, ids_at
from orograph.methods.landscape.kernels.hierarchy.tree import kept_ancestors, roots_and_depths

BY_PROMINENCE = [("prominence", "descending"), ("height", "descending"), ("id", "ascending")]


def prune(peaks: pa.Table, min_prominence: float) -> pa.Table:
    """Return the peaks of at least this prominence, each hung from its nearest kept ancestor."""
    peaks = peaks.sort_by("depth")
    is_kept = peaks["prominence"].to_numpy() >= min_prominence
    if not is_kept.any():
        raise InputError(
            f"--min-prominence {min_prominence:g} leaves no peak: the most prominent has "
            f"{pc.max(peaks['prominence']).as_py():g}. Lower it."
        )
    ids = peaks["id"].combine_chunks()
    parent = kept_ancestors(np.array(find_ids(peaks["parent"], ids)), is_kept)
    root, depth = roots_and_depths(np.where(is_kept, parent, np.int32(NONE)))
    for name, column in {
        "parent": ids_at(ids, parent),
        "root": ids.take(root),
        "depth": pa.array(depth),
    }.items():
        peaks = peaks.set_column(peaks.column_names.index(name), name, column)
    return peaks.filter(is_kept).sort_by(BY_PROMINENCE)
