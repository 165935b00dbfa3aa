"""PAG on a generated corpus of DBLP's size. PAG_PAPERS sets another size."""

import json
import os
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from scipy.sparse import csr_array

from orograph.graph.csr import distinct_pairs
from orograph.graph.jaccard import follows_of
from orograph.methods.pag.kernels.rounds import Functions, Grouping, Rounds
from tests.benchmarks.harness import generated, main, orograph, print_stages, print_table, python

PAPERS = int(os.environ.get("PAG_PAPERS", 1_000_000))
DE_STAGES = ("artifact graph", "embedding", "fit mixture", "memberships")


def corpus(papers=PAPERS):
    return generated(f"corpus-{papers}", "make_corpus.py", papers)


def pairs(path):
    columns = pq.read_table(path).columns
    return distinct_pairs(*(np.unique(c, return_inverse=True)[1].astype(np.int32) for c in columns))


def scipy_round(actor, artifact, member, venue):
    """The default round as four sparse products, with the averages built into the matrices."""

    def matrix(rows, columns, is_average):
        weight = 1 / np.bincount(rows)[rows] if is_average else np.ones(len(rows))
        return csr_array((weight, (rows, columns)))

    f1, f2 = matrix(artifact, actor, True), matrix(venue, member, True)
    f3, f4 = matrix(member, venue, True), matrix(actor, artifact, False)

    def advance(score):
        new = f4 @ (f3 @ (f2 @ (f1 @ score)))
        new /= new.sum()
        return new, np.abs(new - score).sum()

    return advance


def driver_round():
    actor, artifact = pairs(corpus() / "authorship.parquet")
    member, venue = pairs(corpus() / "venues.parquet")
    authorships = follows_of(actor, artifact, actor.max() + 1, artifact.max() + 1)
    rounds = Rounds(authorships, Grouping(member, venue, venue.max() + 1))
    theirs, top = (
        scipy_round(actor, artifact, member, venue),
        Functions(f2="top-avg", f4="top-sum2"),
    )
    scores = rounds.start
    cases = {
        "driver": lambda: rounds.advance(scores, Functions())[0].actors,
        "SciPy": lambda: theirs(scores.actors)[0],
        "driver, top-avg and top-sum2": lambda: rounds.advance(scores, top),
    }
    np.testing.assert_allclose(cases["driver"](), cases["SciPy"](), rtol=1e-9)
    seconds = {name: [] for name in cases}
    for _ in range(21):
        for name, one_round in cases.items():
            began = time.perf_counter()
            one_round()
            seconds[name].append(time.perf_counter() - began)
    usual = {name: median(times) for name, times in seconds.items()}
    print(f"{len(actor):,} authorships of {actor.max() + 1:,} authors.\n")
    print_table(
        [
            {
                "round": name,
                "time": f"{1000 * taken:.1f} ms",
                "ratio": f"{taken / usual['SciPy']:.2f}",
            }
            for name, taken in usual.items()
        ]
    )


def same_arcs():
    """What a round of PAG sends along: each authorship and membership, in both directions."""
    actor, artifact = pairs(corpus() / "authorship.parquet")
    member, venue = pairs(corpus() / "venues.parquet")
    low = np.concatenate((3 * actor, 3 * member + 1))
    high = np.concatenate((3 * artifact + 1, 3 * venue + 2))
    return pa.table({"actor": np.r_[low, high], "informer": np.r_[high, low]})


def graphframes_round():
    ours, record = orograph(
        *("pag", corpus() / "authorship.parquet", "--groups", corpus() / "venues.parquet"),
        *("--engine", "graphframes", "--max-iterations", 3),
    )
    rounds = record["convergence"]["seconds"]
    print_stages(record)
    with tempfile.TemporaryDirectory() as scratch:
        arcs, found = Path(scratch, "arcs.parquet"), Path(scratch, "found.json")
        pq.write_table(same_arcs(), arcs, row_group_size=1 << 19)
        theirs = python("pagerank_baselines.py", "pregel", arcs, found)
        plain = json.loads(found.read_text())["seconds"]
    each = median(rounds[1:])  # The first warms the JVM.
    print_table(
        [
            {
                "round": name,
                "time": f"{seconds:.1f} s",
                "ratio": f"{seconds / plain:.2f}",
                "memory": f"{measured.gigabytes:.1f} GB",
            }
            for name, seconds, measured in (("PAG", each, ours), ("Pregel PageRank", plain, theirs))
        ]
    )


def distance_embedding():
    columns = {}
    for papers in (1000, PAPERS // 10, PAPERS):  # The first compiles the kernels.
        measured, record = orograph(
            "pag", corpus(papers) / "authorship.parquet", "--infer-groups", "de"
        )
        seconds = {stage: record["seconds"][stage] for stage in DE_STAGES}
        seconds["de"] = sum(seconds.values())
        seconds["de without the fit"] = seconds["de"] - seconds["fit mixture"]
        columns[papers] = {**seconds, "command": measured.seconds, "GB": measured.gigabytes}
    tenth, whole = columns[PAPERS // 10], columns[PAPERS]
    print_table(
        [
            {
                "seconds": name,
                "a tenth": f"{tenth[name]:.1f}",
                "all": f"{whole[name]:.1f}",
                "ratio": f"{whole[name] / tenth[name]:.1f}",
            }
            for name in whole
        ]
    )


if __name__ == "__main__":
    main(driver_round, graphframes_round, distance_embedding)
