"""Runs on small made-up inputs, which between them call every kernel.

A run's options decide which kernels a first run compiles together. So each command has a plain run,
and a run for each flag that brings kernels of its own.
"""

import numpy as np
import pandas as pd

# @ is an input, and ^ the run before.
ON_DRIVER = [
    "peaks @follows",
    "export ^",
    "peaks @follows --resamples 2",
    "compare ^ ^",
    "peaks @follows --mountain-graph",
    "peaks @follows --metric rng --twins classes --plateaus merge --min-prominence 2",
    "peaks @follows --heights degree --largest-component --min-followers 2 --max-follows 6",
    "peaks @follows --heights h-index --citations @citations",
    "peaks @follows --map",
    "peaks @follows --map --like ^",
    "peaks @follows.parquet",
    # Only a large run samples the RNG, as a dry run does.
    "peaks @follows --max-pairs 99999999",
    "peaks @follows --max-pairs 99999999 --dry-run",
    "peaks @edges --edges",
    "peaks @edges --edges --map",
    "peaks @edges --edges --similarity weight --heights @values --map",
    "peaks @edges --edges --mountain-graph --no-rng",
    "rng @edges",
    "rng @edges --distance weight",
    "similar @follows",
    "similar @follows --measure lift --min-shared 2",
    "project @follows",
    "timeline @dated --every day",
    "timeline @dated --every day --cumulative --map",
    "islands @edges --weight weight",
    "islands @edges.parquet --weight weight",
    "islands @edges.net",
    "islands @edges --values @values",
    *(
        f"islands @edges --weight-by {way}"
        for way in ("transitive", "cyclic", "triangles", "rings4", "spc")
    ),
    *(f"islands @edges --value-by {way}" for way in ("degree", "core", "pagerank")),
    "communities @small",
    "communities @edges --truth @classes",
    "communities @edges --weight weight --lifting direct",
    "communities @large --sample 150",
    "noderank @actions",
    "noderank @actions --p 2",
    "noderank @actions --no-intimacy --largest-scc",
    "pag @follows",
    "pag @follows --groups @groups",
    "pag @follows --f1 max --f2 top-avg --f3 max --f4 top-sum2",
    "pag @follows --infer-groups fc",
    "pag @follows --infer-groups de --clusters 3",
    "pag @follows --infer-groups rc --groups @groups --clusters 3",
    "study landscape @follows --repeats 1",
    "study stability @follows --splits 1 --resamples 2",
    "study random-landscapes --points 10 --repeats 1",
    "study noderank @actions --trials 2 --top 5",
    "study pag @follows --groups @groups --citations @citations --infer-groups fc",
    "study communities @small --truth @classes --largest 0",
]

# Spark's own plans; and tasks, which may get an array that is read-only there and not on the driver.
ON_SPARK = [
    "peaks @follows.parquet --engine spark",
    "peaks @follows.parquet --engine spark --plan shuffle",
    "peaks @small.parquet --engine spark --edges --plan shuffle",
    "project @follows.parquet --engine spark --plan shuffle",
    "similar @follows.parquet --engine spark",
    "islands @small.parquet --engine spark --weight weight --keep-lines 0",
    "islands @small.parquet --engine spark --weight-by triangles",
    "communities @small.parquet --engine spark --sample 60",
    "noderank @actions.parquet --engine graphframes --no-intimacy --largest-scc --max-iterations 1",
]

# With the steps in tasks that the driver takes itself when the input is small.
AS_IF_LARGE = [
    "peaks @follows.parquet --engine spark",
    "timeline @dated.parquet --engine spark --every day",
]

_NODES, _GROUP, _FOLLOWERS = 2400, 60, 1500


def write_inputs(folder):
    """Write each input as CSV and as Parquet. Its nodes are in groups, with hubs and twins."""
    random = np.random.default_rng(0)

    def near(node):
        within = node // _GROUP * _GROUP + (_GROUP * random.random(len(node)) ** 2).astype(int)
        return np.where(random.random(len(node)) < 0.05, random.permutation(node), within)

    def graph(nodes, degree):
        first = np.repeat(np.arange(nodes), degree)
        ends = np.unique(np.sort([first, near(first)], axis=0), axis=1)
        src, dst = ends[:, ends[0] != ends[1]]
        return pd.DataFrame(
            {"src": src, "dst": dst, "weight": random.integers(1, 40, len(src)) / 2}
        )

    node, follower, edges = np.arange(_NODES), np.arange(_FOLLOWERS), graph(_NODES, 6)
    follows = pd.DataFrame({"follower": np.repeat(follower, 4)})
    follows["account"] = near(follows["follower"].to_numpy() % 600)
    follows.loc[len(follows)], follows.loc[len(follows) + 1] = (0, -1), (0, -2)
    small = edges[edges["dst"] < 2 * _GROUP]
    start, days = 1_700_000_000, 3 * 86_400
    tables = {
        "edges": edges,
        "small": small,
        "large": graph(6000, 30),  # `communities` has a shortcut from 100,000 edges.
        "follows": follows,
        "dated": follows.assign(time=start + random.integers(0, days, len(follows))),
        "actions": pd.DataFrame(
            {"actor": [*small.src, *small.dst], "informer": [*small.dst, *small.src]}
        ).assign(time=start + random.integers(0, days, 2 * len(small)), action="RT"),
        "values": pd.DataFrame({"id": node, "value": random.integers(1, 60, _NODES) / 2}),
        "classes": pd.DataFrame({"id": node, "class": node // _GROUP}),
        "groups": pd.DataFrame({"id": node - 2, "group": node // 10}),
        "citations": pd.DataFrame({"id": node - 2, "citations": random.integers(0, 9, _NODES)}),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
        table.to_parquet(folder / f"{name}.parquet")
    lines = (f"{src + 1} {dst + 1} {weight}" for src, dst, weight in edges.itertuples(index=False))
    (folder / "edges.net").write_text("\n".join([f"*Vertices {_NODES}", "*Edges", *lines]))
