import networkx as nx
import numpy as np
import pandas as pd
import pytest

import orograph as og
from orograph.graph.csr import adjacency
from orograph.methods.landscape.study import samplers
from orograph.methods.landscape.study.random_landscapes import measure
from tests.methods.landscape import literal
from tests.methods.landscape.test_kernels import indexed, numbered
from tests.tables import rows, tables_of


def by_definition(pairs):
    whole, h = literal.project(pairs)
    whole = whole.subgraph(max(nx.connected_components(whole), key=lambda c: (len(c), -min(c))))
    rng, h = literal.rng(whole), {node: h[node] for node in whole}
    peaks = literal.peaks_of(rng, h, "paper")
    mountains = nx.empty_graph(peaks)
    for v in peaks:
        for u, p in literal.triples_of(rng, h, peaks, v):
            mountains.add_edges_from([(v, u), (u, p)])
    return whole, rng, mountains, peaks, h


def test_tables_1_and_2(spark, sample):
    follows = pd.read_csv(sample / "follows.csv", comment="#")[:1500]
    whole, rng, mountains, peaks, h = by_definition(follows.values.tolist())
    result = og.study("landscape", follows)
    sizes = {row["graph"]: row for row in rows(result, "sizes")}
    for name, graph in {"network": whole, "RNG": rng, "mountain graph": mountains}.items():
        assert (sizes[name]["nodes"], sizes[name]["density"]) == (
            len(graph),
            pytest.approx(nx.density(graph)),
        )
    assert sizes["line-parent tree"]["nodes"] == len(peaks)
    assert sizes["CNARW"]["edges"] == rng.number_of_edges() >= sizes["ES"]["edges"]
    assert sizes["RCMH"]["nodes"] == len(mountains) > sizes["RPN"]["nodes"]
    d, highest = literal.metric(whole), sorted(h, key=lambda v: (-h[v], v))[: len(peaks)]
    for row, targets in zip(rows(result, "distances"), (peaks, highest), strict=True):
        nearest = [float(min(d[x][t] for t in targets)) for x in set(whole) - peaks]
        assert [row["mean"], row["median"], row["max"]] == pytest.approx(
            [np.mean(nearest), np.median(nearest), max(nearest)]
        )
    assert tables_of(og.study("landscape", follows[::-1])) == tables_of(result)
    assert "CNARW stopped short" in og.study("landscape", follows, max_steps=3).run["warnings"][0]
    assert "Table 2" in repr(result)


@pytest.mark.parametrize("seed", range(10))
def test_a_random_landscape_is_measured_by_the_definitions(seed):
    pairs = numbered(literal.random_follows(seed))
    whole, rng, mountains, peaks, _ = by_definition(pairs)
    expected = [*map(nx.density, (whole, rng, mountains)), len(whole), len(mountains), len(peaks)]
    assert list(measure(indexed(pairs))) == pytest.approx(expected)


def test_figure_3(cli, tmp_path):
    done = cli(
        "study", "random-landscapes", "--points", 3, "--repeats", 2, "--out", tmp_path / "run"
    )
    assert done.exit_code == 0
    means = pd.read_parquet(tmp_path / "run/means")
    assert means.followers.tolist() == [100_000] * 3 + [100] * 3
    assert means.network_density[2] == 1 > 10 * means.rng_density[2]


def test_draws_follow_the_weights():
    dice = np.random.default_rng(0)
    shares = np.mean([samplers.draw(dice, np.array([1.0, 3.0]), 1) for _ in range(4000)], axis=0)
    assert shares == pytest.approx([0.25, 0.75], abs=0.03)


def test_walks_follow_their_rules():
    dice, star = (
        np.random.default_rng(0),
        adjacency(5, np.zeros(4, np.int32), np.arange(1, 5, dtype=np.int32)),
    )
    edge_of = np.array([0, 1, 2, 3, 0, 1, 2, 3], np.int32)
    total = np.cumsum([0, 1, 1, 1e-12, 1e-12, 1, 1, 1, 1])
    assert samplers.weighted_walk(dice, star, edge_of, total, 4, 200).sum() <= 3
    # A leaf moves to the hub with probability 1/4, and the hub always moves.
    moved = np.mean([samplers.rcmh_walk(dice, star, 1.0, 5, 1).sum() == 2 for _ in range(4000)])
    assert moved == pytest.approx(0.2 + 0.8 / 4, abs=0.03)
