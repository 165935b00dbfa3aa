import json
import re
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.cluster import hierarchy

import orograph as og
from orograph.methods.communities import hierarchy as planning
from tests.benchmarks.make_communities import planted
from tests.methods.communities import literal
from tests.methods.communities.planted import planted as planted_similarity
from tests.tables import rows, tables_of

pytestmark = pytest.mark.usefixtures("spark")


def edges_of(graph):
    return pd.DataFrame(list(graph.edges), columns=["src", "dst"])


def sets_of(result):
    parent = {row["community"]: row["parent"] for row in rows(result, "communities")}
    members = {community: set() for community in parent}
    for row in rows(result, "members"):
        community = row["community"]
        while community:
            members[community].add(row["id"])
            community = parent[community]
    assert [len(m) for m in members.values()] == [r["size"] for r in rows(result, "communities")]
    return list(members.values())


RING = edges_of(nx.ring_of_cliques(4, 9))
CLIQUES = [set(range(first, first + 9)) for first in range(0, 36, 9)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("karate", 0.000), ("dolphins", 0.016), ("polbooks", 0.105), ("football", 0.025)],
)
@pytest.mark.parametrize("lifting", ["auto", "diffusion"])
def test_the_errors_on_real_networks(data, name, expected, lifting):
    path = data / "communities" / f"{name}.gml"
    edges, errors = edges_of(nx.read_gml(path, label="id")), []
    for seed in range(5):
        shuffled = edges.sample(frac=1, random_state=seed)
        run = og.communities(shuffled, truth=(path, "gt"), seed=seed, lifting=lifting).run
        assert run["structure"]["found"]
        errors.append(run["mean_error"])
    assert np.mean(errors) <= expected + 0.002


@pytest.mark.slow
def test_communities_that_shade_into_each_other_are_parted(data):
    """At the first k, the sample of this network grows as a single blob."""
    result = og.communities(data / "wiki-vote/Wiki-Vote.txt.gz", lifting="diffusion")
    cut = pd.DataFrame(rows(result, "cut"))
    votes = nx.read_edgelist(data / "wiki-vote/Wiki-Vote.txt.gz", nodetype=int)
    clusters = cut.id.groupby(cut.community.fillna(-cut.id)).agg(set)
    assert nx.community.modularity(votes, clusters) > 0.35


def test_the_command(cli, write, tmp_path, spark):
    path, out = write("ring.csv", RING.to_csv(index=False)), tmp_path / "run"
    names = write(
        "names.csv", "id,label,team\n" + "".join(f"{x},<{x}>,t{x // 9}\n" for x in range(35))
    )
    done = cli("communities", path, "--labels", names, "--truth", f"{names}:team", "--out", out)
    assert done.exit_code == 0
    assert "4 clusters, exact form, k = 1, mean recovery error 0.00694" in done.stdout
    assert "no truth for 1 id" in done.stderr
    record = json.loads((out / "run.json").read_text())
    assert (record["plan"], record["options"]["noise"]) == ("exact", planning.DEFAULT_NOISE)
    assert {name: list(pd.read_parquet(out / name)) for name in record["tables"]} == {
        "communities": ["community", "parent", "size"],
        "members": ["id", "label", "community"],
        "cut": ["id", "label", "community"],
        "hubs": ["community", "rank", "id", "label", "strength"],
        "recovery": ["truth", "size", "community", "error"],
    }
    page = (out / "report.html").read_text()
    assert "&lt;9&gt;, &lt;10&gt;" in page
    assert "<9>" not in page

    loaded, fresh = og.load(spark, out), og.communities(RING)
    assert repr(loaded) in done.stdout
    assert (loaded.linkage() == fresh.linkage()).all()
    assert loaded.plot().data[0].values[0] == 36
    tree = loaded.to_networkx()
    assert nx.is_arborescence(tree.reverse())
    assert tree.nodes[1] == {"size": 36}


def test_cuts_and_linkage_give_the_cliques():
    result = og.communities(RING)
    flat = hierarchy.fcluster(result.linkage(), 4, "maxclust")
    for cut in (result.cut().toPandas().community, result.cut(4).toPandas().community, flat):
        assert sorted(({*np.flatnonzero(cut == c)} for c in set(cut)), key=min) == CLIQUES
    assert {row["community"] for row in rows(og.communities(RING, clusters=1), "cut")} == {1}
    assert "4 clusters, not 9" in og.communities(RING, clusters=9).run["warnings"][0]
    with pytest.raises(og.InputError, match="truth="):
        _ = result.recovery


@pytest.mark.parametrize("lifting", ["auto", "diffusion", "direct"])
def test_order_direction_repeats_and_partitions_change_nothing(spark, lifting):
    edges = edges_of(nx.planted_partition_graph(4, 12, 0.6, 0.05, seed=1))
    messy = pd.concat([edges, edges[:20].set_axis(["dst", "src"], axis=1)]).sample(
        frac=1, random_state=0
    )
    result = og.communities(spark.createDataFrame(messy).repartition(3), lifting=lifting)
    assert tables_of(result) == tables_of(og.communities(edges, lifting=lifting))
    assert result.run["inputs"]["edges"]["duplicate"] == 20


def test_ties_do_not_follow_the_ids():
    whole = edges_of(nx.complete_graph(40))
    halves = pd.DataFrame({"id": range(40), "half": np.arange(40) // 20})
    assert og.communities(whole, truth=halves, lifting="direct").run["mean_error"] > 0.3
    edges = edges_of(nx.planted_partition_graph(4, 12, 0.4, 0.05, seed=1))
    first, other = (sets_of(og.communities(edges, lifting="direct", seed=seed)) for seed in (0, 1))
    assert first != other
    as_text = sets_of(og.communities(edges.astype(str), lifting="direct"))
    assert {frozenset(map(int, s)) for s in as_text} == set(map(frozenset, first))


@pytest.mark.parametrize("lifting", ["auto", "diffusion", "direct"])
def test_weights_decide_whatever_their_unit(lifting):
    edges = edges_of(nx.complete_graph(36))
    edges["w"] = np.where(edges.src // 9 == edges.dst // 9, 5, 1)
    for unit in (1, 1e-9, 1e305):
        result = og.communities(edges.assign(w=edges.w * unit), weight="w", lifting=lifting)
        assert all(clique in sets_of(result) for clique in CLIQUES)
        assert rows(result, "hubs")[-1]["strength"] == pytest.approx(40 * unit)


def test_repeated_and_zero_weights_are_counted():
    more = pd.DataFrame([(1, 0, 2), (0, 2, 1), (0, 20, 0), (3, 3, 1)], columns=["src", "dst", "w"])
    result = og.communities(pd.concat([RING.assign(w=2), more]), weight="w")
    found = result.run["inputs"]["edges"]
    assert found["duplicate"] == 1
    assert found["dropped"] == {"empty_id": 0, "loop": 1, "zero_weight": 1, "lighter_repeat": 1}
    assert len(result.run["warnings"]) == 3
    assert sets_of(result) == sets_of(og.communities(RING))


def test_no_community_but_the_root_spans_components():
    extra = pd.DataFrame([(40, 41), (41, 42), (50, 51), (60, 60)], columns=["src", "dst"])
    result = og.communities(pd.concat([RING, RING + 100, extra]))
    components = [set(range(36)), set(range(100, 136)), {40, 41, 42}, {50, 51}]
    _, *inner = sets_of(result)
    assert all(wanted in inner for wanted in [*components, *CLIQUES])
    assert all(any(found <= component for component in components) for found in inner)
    assert {"id": 60, "community": 1} in rows(result, "members")
    assert (result.run["counts"]["components"], result.run["counts"]["nodes_above_cut"]) == (5, 1)


def test_small_components_are_the_communities():
    result = og.communities(pd.DataFrame([(x, x + 1) for x in range(0, 10, 2)]))
    assert sets_of(result)[1:] == [{x, x + 1} for x in range(0, 10, 2)]
    assert "just the components" in result.run["warnings"][0]


def test_a_matrix_in_any_form():
    similarity, good, _, communities = planted_similarity(3, few=1, bad=1)
    n, options = len(similarity), {"matrix": True, "noise": 2 / len(similarity)}
    result = og.communities(similarity, **options)
    assert all(community in [s & good for s in sets_of(result)] for community in communities)
    order = np.random.default_rng(0).permutation(n)
    frame = pd.DataFrame(similarity).mask(np.eye(n, dtype=bool)).iloc[order, ::-1]
    for same in (frame, frame.rename(columns=str), sparse.csr_array(similarity)):
        assert tables_of(og.communities(same, **options)) == tables_of(result)
    assert "53 nodes" in repr(result)
    assert tables_of(og.communities(similarity, lifting="diffusion", **options)) == tables_of(
        result
    )


@pytest.mark.slow
def test_the_inductive_form_is_chosen_recorded_and_the_same_on_spark(monkeypatch):
    edges, truth = planted(2600, coarse=5, fine=2)
    result = og.communities(edges, truth=(truth, "fine"))
    assert (result.run["plan"], result.run["options"]["sample"]) == ("inductive", 500)
    assert result.run["divisions"]["long_walks"] >= 1
    assert result.run["mean_error"] < 0.01
    monkeypatch.setattr("orograph.io.stores.workspace._LEAST_MAPPED", 1)
    assert tables_of(og.communities(edges, truth=(truth, "fine"))) == tables_of(result)
    monkeypatch.setattr(planning, "_as_tasks", lambda *work: planning.in_turn(*work[:3]))
    assert tables_of(og.communities(edges[::-1], truth=(truth, "fine"))) == tables_of(result)


@pytest.mark.parametrize("options", [{}, {"sample": 20}])
def test_the_noise_that_a_message_offers_is_the_highest_that_works(options):
    with pytest.raises(og.InputError, match="too high") as raised:
        og.communities(RING, noise=0.5, **options)
    highest = float(re.search(r"from 0 to ([\d.]+);", str(raised.value))[1])
    assert og.communities(RING, noise=highest, **options).run["k"] == (3 if options else 5)
    with pytest.raises(og.InputError, match="too high"):
        og.communities(RING, noise=highest + 0.002, **options)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (pd.DataFrame(combinations(range(7), 2)), {}, "7 nodes, too few.*8 nodes or more"),
        (pd.DataFrame([(x, x) for x in range(9)]), {}, "has no edge"),
        (RING.assign(w=0), {"weight": "w"}, "has no edge"),
        (RING.assign(w=-1), {"weight": "w"}, "src 0, dst 1, weight -1.*must not be negative"),
        (RING.assign(w=np.nan), {"weight": "w"}, "finite number"),
        (RING, {"lifting": "heat"}, "diffusion or direct"),
        (RING, {"noise": -0.1}, "from 0 to 1"),
        (RING, {"sample": 7}, "8 or more"),
        (RING, {"max_memory": "1k"}, "148 edges"),
        (RING, {"max_memory": "70k"}, "exact form on 36 nodes.*Lower sample="),
        (np.ones((9, 9)), {}, "matrix=True"),
        (np.ones((9, 8)), {"matrix": True}, r"shape \(9, 8\)"),
        ("edges.csv", {"matrix": True}, "of type str"),
        (np.full((9, 9), np.nan), {"matrix": True}, "of 0 to 1 is not a finite"),
        (np.full((9, 9), "a"), {"matrix": True}, "real numbers"),
        (np.ones((9, 9)), {"matrix": True, "lifting": "direct"}, "lifting= is for edges"),
        (pd.DataFrame(np.ones((2, 2)), ["a", "a"]), {"matrix": True}, "repeated id"),
        (pd.DataFrame(np.ones((2, 2)), ["a", "b"], ["a", "c"]), {"matrix": True}, "row 'b'"),
    ],
)
def test_bad_input(table, options, message):
    with pytest.raises(og.InputError, match=message):
        og.communities(table, **options)


def test_the_checker_on_a_graph():
    assert og.is_compact_blob(RING, CLIQUES[0], alpha=1 / 36)
    assert not og.is_compact_blob(RING, range(4, 13), alpha=1 / 36)
    assert og.is_stable_community(RING, CLIQUES[0], alpha=1 / 36)
    assert not og.is_stable_community(RING, CLIQUES[0], alpha=2 / 36)  # The blob is too small.
    with pytest.raises(og.InputError, match="'99' in nodes"):
        og.is_compact_blob(RING, [99], alpha=0)
    with pytest.raises(og.InputError, match="nu allows 1 of 36"):
        og.is_stable_community(RING, CLIQUES[0], alpha=0, nu=0.03, bad=[1, 2])


@pytest.mark.parametrize("seed", range(3))
def test_the_checker_is_the_literal_model(seed):
    similarity, good, blobs, communities = planted_similarity(seed, 1, 2, spare=6, strays=seed / 6)
    n, listed, answers = len(similarity), similarity.tolist(), set()
    everyone = set(range(n))
    for nodes in [*communities, blobs[0] | blobs[2], set(range(25))]:
        for few in (0, 1, 3):
            compact = og.is_compact_blob(similarity, nodes, alpha=few / n, matrix=True)
            assert compact == literal.is_compact(listed, everyone, nodes, few)
            model = {"alpha": few / n, "nu": 2 / n, "matrix": True, "majority": 0.75}
            stable = literal.is_stable(listed, good, nodes & good, blobs, few, 2, 0.75)
            told = {"bad": everyone - good, "blobs": blobs}
            assert og.is_stable_community(similarity, nodes, **model, **told) == stable
            if stable:  # It finds the blobs and the bad nodes by itself.
                assert og.is_stable_community(similarity, nodes, **model)
            answers.add((compact, stable))
    assert answers >= {(False, False), (False, True), (True, False)}
