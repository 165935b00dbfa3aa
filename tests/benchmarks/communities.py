"""The exact form beside Girvan-Newman, and the inductive form beside Leiden."""

import json
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from orograph.graph.csr import distinct_pairs
from orograph.methods.communities.hierarchy import DEFAULT_NOISE
from orograph.methods.communities.kernels.parts import symmetric
from orograph.methods.communities.kernels.recovery import recover
from orograph.methods.communities.kernels.tree import Tree
from orograph.methods.communities.study.evaluation import (
    balcan_liang,
    generated_cases,
    girvan_newman,
    mean_error,
)
from tests.benchmarks.harness import (
    generated,
    main,
    measure,
    orograph,
    print_stages,
    print_table,
    python,
)
from tests.benchmarks.make_communities import planted

LEVELS = "coarse", "fine"
RESOLUTIONS = 1, 10  # Leiden's default, and one chosen for the planted fine level.


def timed(method, graph, row, levels):
    began = time.perf_counter()
    sets = method(graph)
    return f"{time.perf_counter() - began:.3f} s", f"{mean_error(sets[:, row], levels):.3f}"


def exact_form():
    def ours(graph):
        return balcan_liang(graph, "diffusion", DEFAULT_NOISE, 0)

    cases, rows = [case for case in generated_cases(200, 0) if case.name == "LF200"], []
    ours(cases[0].network.part)
    for case in cases:
        given = case.network.part, case.network.row, case.levels
        measured = *timed(ours, *given), *timed(girvan_newman, *given)
        rows.append((f"LF200, mixing {case.mixing}", given[0].nnz // 2, *measured))
    for nodes in (1000, 2000):
        edges, truth = planted(nodes, coarse=3, fine=3)
        graph = symmetric(nodes, *distinct_pairs(*np.sort(edges.to_numpy(np.int32)).T.copy()))
        measured = timed(ours, graph, truth["id"].to_numpy(), [truth[c].to_numpy() for c in LEVELS])
        rows.append((f"planted, {nodes:,} nodes", graph.nnz // 2, *measured, "", ""))
    columns = "graph", "edges", "exact form", "error", "Girvan-Newman", "its error"
    print_table([dict(zip(columns, row, strict=True)) for row in rows])


def two_levels(nodes):
    return generated(f"communities-{nodes}", "make_communities.py", "--nodes", nodes)


def errors(tree, truth):
    """The slides' mean error, and the same as a share of the mean class."""
    found = {level: recover(tree, truth[level].to_numpy(np.int32)).wrong for level in LEVELS}
    return {
        f"{level} error": f"{wrong.mean() / len(truth):.2g} ({wrong.sum() / len(truth):.2%})"
        for level, wrong in found.items()
    }


def run_orograph(folder, out, truth):
    measured = measure("orograph", "communities", folder / "edges.parquet", "--out", out)
    parent = pd.read_parquet(out / "communities")["parent"].fillna(0).to_numpy(np.int32)
    home = pd.read_parquet(out / "members").set_index("id")["community"][truth["id"]]
    row = {
        "method": "orograph",
        "time": f"{measured.seconds:.1f} s",
        "memory": f"{measured.gigabytes:.1f} GB",
        **errors(Tree(parent - 1, home.to_numpy(np.int32) - 1), truth),
    }
    return row, measured, json.loads((out / "run.json").read_text())


def run_leiden(folder, out, truth):
    measured = python("leiden_baseline.py", folder / "edges.parquet", out, *RESOLUTIONS)
    saved = np.load(out)
    loading = measured.seconds - saved["seconds"].sum()
    for resolution, part, seconds in zip(RESOLUTIONS, *saved.values(), strict=True):
        flat = Tree(np.int32([-1] + [0] * (part.max() + 1)), np.int32(part[truth["id"]] + 1))
        yield {
            "method": f"Leiden, resolution {resolution}",
            "time": f"{loading + seconds:.1f} s",
            "memory": f"{measured.gigabytes:.1f} GB",
            **errors(flat, truth),
        }


def inductive_form():
    orograph("communities", two_levels(3000) / "edges.parquet")  # Kernels compile once.
    seconds = []
    for nodes in (100_000, 1_000_000):
        folder = two_levels(nodes)
        truth = pd.read_parquet(folder / "truth.parquet")
        ends = pd.read_parquet(folder / "edges.parquet").to_numpy().ravel()
        truth = truth[np.bincount(ends, minlength=nodes)[truth["id"]] > 0]  # A few drew no edge.
        with tempfile.TemporaryDirectory() as scratch:
            row, measured, record = run_orograph(folder, Path(scratch, "run"), truth)
            print_stages(record)
            rows = [row, *run_leiden(folder, Path(scratch, "leiden.npz"), truth)]
            print_table([{"nodes": f"{nodes:,}", **row} for row in rows])
        seconds.append(measured.seconds)
    print(f"Ten times the nodes took {seconds[1] / seconds[0]:.1f} times as long.\n")


if __name__ == "__main__":
    main(exact_form, inductive_form)
