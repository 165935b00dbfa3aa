"""`islands` on a network of the US patent network's size, beside its yardsticks."""

import time
from statistics import median

import numpy as np
import pyarrow.parquet as pq
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

from orograph.methods.islands.kernels.forest import Lines, spanning_forest
from orograph.methods.islands.kernels.hierarchy import line_hierarchy
from tests.benchmarks.harness import generated, main, orograph, print_table, python

LIMITS = ("--min-size", 5, "--max-size", 100)


def citations(scale=1):
    return generated(f"citations-{scale}.parquet", "make_citations.py", "--scale", scale)


def measured(*flags):
    """A small run first, because kernels compile once for each installation."""
    orograph("islands", citations(0.001), *flags, *LIMITS, "--keep-lines", 0)
    ours, record = orograph("islands", citations(), *flags, *LIMITS, "--engine", "spark")
    row = {
        "vertices": f"{record['counts']['nodes']:,}",
        "arcs": f"{record['inputs']['edges']['rows']:,}",
        "islands": f"{record['counts']['islands']:,}",
        "orograph": f"{ours.seconds:.1f} s",
        "memory": f"{ours.gigabytes:.1f} GB",
        "of that, the driver's Python": f"{ours.driver_gigabytes:.1f} GB",
    }
    return ours, row, {stage: f"{seconds:.1f}" for stage, seconds in record["seconds"].items()}


def against_a_sort():
    ours, row, stages = measured("--weight", "weight")
    theirs = python("sort_baseline.py", citations()).seconds
    print_table([{**row, "sort": f"{theirs:.1f} s", "ratio": f"{ours.seconds / theirs:.2f}"}])
    print_table([stages])


def computed_weights():
    runs = {kind: measured("--weight-by", kind) for kind in ("spc", "triangles")}
    print_table([{"weight": kind, **row} for kind, (_, row, _) in runs.items()])
    print_table([{"weight": kind, **stages} for kind, (*_, stages) in runs.items()])


def timed(function, *arguments):
    """The result, and the median seconds of three calls."""
    seconds = []
    for _ in range(3):
        began = time.perf_counter()
        result = function(*arguments)
        seconds.append(time.perf_counter() - began)
    return result, median(seconds)


def kernels_against_scipy():
    """SciPy gets its matrix ready made, with the weights turned into positive lengths."""
    table = pq.read_table(citations())
    ends = np.concatenate([table[end].to_numpy() for end in ("src", "dst")])
    number = np.cumsum(np.bincount(ends) > 0, dtype=np.int32) - np.int32(1)
    nodes, (src, dst) = int(number[-1]) + 1, np.split(number[ends], 2)
    floats, rows = table["weight"].to_numpy(), []
    for name, weight in {
        "distinct floats": floats,
        "tied integers": floats.astype(np.int64),
    }.items():
        line_hierarchy(nodes, spanning_forest(nodes, Lines(src[:9], dst[:9], weight[:9])))
        forest, forest_seconds = timed(spanning_forest, nodes, Lines(src, dst, weight))
        _, sweep_seconds = timed(line_hierarchy, nodes, forest)
        ceiling = weight.max() + 1.0
        matrix = csr_array((ceiling - weight, (src, dst)), shape=(nodes, nodes))
        tree, theirs = timed(minimum_spanning_tree, matrix)
        assert np.allclose(np.sort(tree.data), ceiling - forest.weight, rtol=0)
        rows.append(
            {
                "weights": name,
                "forest": f"{forest_seconds:.2f} s",
                "sweep": f"{sweep_seconds:.2f} s",
                "SciPy": f"{theirs:.2f} s",
                "ratio": f"{(forest_seconds + sweep_seconds) / theirs:.2f}",
            }
        )
    print_table(rows)


if __name__ == "__main__":
    main(against_a_sort, kernels_against_scipy, computed_weights)
