"""What the leaders and the resamples add to `peaks`, and `similar` beside similaripy."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq

from orograph.graph.jaccard import row_costs
from orograph.graph.sweep import levels_of
from orograph.methods.landscape.kernels.jaccard.nearest import find_nearest, list_starts
from orograph.methods.landscape.kernels.jaccard.reach import class_levels
from orograph.methods.landscape.options import ProjectOptions
from orograph.methods.landscape.plans.choose import open_follows
from orograph.methods.landscape.reading import read_follows
from orograph.runs.running import running
from orograph.runs.saving import parquet_file
from orograph.tasks.runner import run_tasks, task_ranges
from tests.benchmarks.harness import SHARED, follows, main, orograph, print_table, python
from tests.benchmarks.peaks import REAL, warm_up


def _seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def _in_the_rows(path):
    """Reach is found in the pass for the nearest accounts, so that runs with it and without."""
    with running(options := ProjectOptions(path, engine="driver")) as run:
        index = open_follows(run, read_follows(run, options), options, "broadcast", "classes").index
        classes = index.classes
        given = (
            classes.follows,
            index.members.astype(np.int32),
            list_starts(classes.follows.size),
        )
        ranges = task_ranges(row_costs(classes.follows))

        def one_pass(levels):
            tasks = run_tasks(lambda first, last: find_nearest(*given, first, last, levels), ranges)
            return _seconds(lambda: list(tasks))

        levels = class_levels(classes.members, classes.of, levels_of(index.height))
        times = np.array([(one_pass(levels), one_pass(None)) for _ in range(3)]).min(axis=0)
    return times[0] - times[1]


def _in_writing(run):
    added = ["nearest_higher", "higher_distance", "reach", "lead"]
    tables = pq.read_table(run / "leaders"), pq.read_table(run / "nodes", columns=added)
    return _seconds(lambda: list(map(parquet_file, tables)))


def leaders():
    warm_up()
    inputs = {"sparse 1,000,000": follows("sparse", 10**6), "dense 6,635": follows("dense", 6_635)}
    rows = []
    for name, path in (inputs | {"twitter-ego": REAL["twitter-ego"]}).items():
        if path.exists():
            with tempfile.TemporaryDirectory() as scratch:
                whole, record = orograph("peaks", path, keep=(run := Path(scratch, "run")))
                added = _in_the_rows(path) + record["seconds"]["leaders"] + _in_writing(run)
            times = {"peaks": f"{whole.seconds:.1f} s", "the leaders": f"{added:.2f} s"}
            rows.append({"input": name, **times, "added": f"{added / (whole.seconds - added):.3f}"})
    print_table(rows)


def similar():
    python("similar_unsaved.py", follows("sparse", 1000), "jaccard")  # Compiles the kernels.
    path, rows = follows("sparse", 1_000_000), []
    for measure in ("jaccard", "cosine", "confidence", "lift"):
        ours, theirs = (
            python(script, path, measure).seconds
            for script in ("similar_unsaved.py", "similaripy_baseline.py")
        )
        times = {"orograph": f"{ours:.1f} s", "similaripy": f"{theirs:.1f} s"}
        rows.append({"measure": measure, **times, "ratio": f"{ours / theirs:.2f}"})
    print_table(rows)


def resamples():
    orograph("peaks", follows("sparse", 1000), "--resamples", 2)
    real = ("lastfm/user_artists.dat", "anime/history.tsv.gz", "twitter-ego/follows.tsv.gz")
    inputs = {name.split("/")[0]: SHARED / name for name in real if (SHARED / name).exists()}
    rows = []
    for name, path in {**inputs, "sparse 100,000": follows("sparse", 100_000)}.items():
        seconds = orograph("peaks", path, "--resamples", 20, "--no-report")[1]["seconds"]
        plain = seconds["nearest accounts"] + seconds["RNG"]
        times = {
            "nearest and RNG": f"{plain:.2f} s",
            "20 resamples": f"{seconds['resamples']:.2f} s",
        }
        rows.append({"input": name, **times, "ratio": f"{seconds['resamples'] / plain:.1f}"})
    print_table(rows)


if __name__ == "__main__":
    main(leaders, similar, resamples)
