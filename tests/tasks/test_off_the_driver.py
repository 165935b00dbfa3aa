"""On a cluster, tasks write the index and the large tables, and the driver reads neither."""

import gc
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pyspark.sql import functions as F

import orograph as og
from orograph.graph.mapped import file_behind
from orograph.methods.landscape.index import partitions, passes
from orograph.methods.landscape.plans.broadcast import follows as broadcast
from orograph.methods.landscape.plans.reduced_follows import ReducedFollows
from orograph.spark.backing import remove_unused
from orograph.tasks import access, sharing, spark_engine
from orograph.tasks.engine import Engine, engine
from orograph.tasks.exchange import partition_keys
from orograph.tasks.parts import Part
from orograph.tasks.runner import run_tasks, unit_ranges
from orograph.tasks.shared import StoredArray
from orograph.tasks.spark_engine import SparkEngine
from orograph.tasks.tables import ScratchTable
from tests.api.test_plans import many_follows
from tests.tables import tables_of

FOLLOWS = many_follows(range(40))


@pytest.fixture
def as_on_a_cluster(spark, monkeypatch):
    """The local workers are treated as if on other machines. Returns what the driver reads."""
    monkeypatch.setattr(access, "client", lambda: SimpleNamespace(shares_the_disk=False))
    monkeypatch.setattr(access, "on_each_slot", lambda work: [work()])
    monkeypatch.setattr(spark_engine, "_MOST_DRIVER_ROWS", 0)
    monkeypatch.setattr(partitions, "ROWS_PER_PARTITION", len(FOLLOWS) // 3)
    read, value, load = [], Part.value.fget, StoredArray.load
    monkeypatch.setattr(Part, "value", property(lambda p: read.append(p.length) or value(p)))
    monkeypatch.setattr(StoredArray, "load", lambda a, **k: read.append(len(a)) or load(a, **k))
    return read


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "table", "options"),
    [
        ("peaks", "edges", {"max_follows": 4, "resamples": 2, "largest_component": True}),
        ("similar", "similar", {"min_followers": 2, "top": 3}),
        ("project", None, {}),
    ],
)
def test_the_driver_reads_no_part(as_on_a_cluster, tmp_path, command, table, options):
    expected = tables_of(getattr(og, command)(FOLLOWS, engine="driver", **options))
    as_on_a_cluster.clear()
    result = getattr(og, command)(FOLLOWS, engine="spark", scratch=tmp_path / "scratch", **options)
    result.save(tmp_path / "run")
    assert not any(as_on_a_cluster)
    assert (result.run["engine"], result.run["builder"]) == ("spark", "spark")
    assert table is None or isinstance(result._tables[table], ScratchTable)
    assert tables_of(og.load(tmp_path / "run")) == expected
    frame = getattr(result, table or "edges")
    del result
    gc.collect()
    remove_unused()
    assert not list((tmp_path / "scratch").iterdir())
    assert frame.count() == len(expected[table or "edges"])


@pytest.mark.slow
@pytest.mark.parametrize("spelt", [int, "p{}".format], ids=["numbers", "text"])
def test_the_driver_reads_no_part_for_an_h_index(as_on_a_cluster, tmp_path, spelt):
    papers = FOLLOWS.follower.unique()
    cited = pd.DataFrame({"paper": map(spelt, range(len(papers))), "n": np.arange(len(papers)) % 9})
    follows = FOLLOWS.assign(
        follower=FOLLOWS.follower.map(dict(zip(papers, cited.paper, strict=True)))
    )
    options = {"heights": "h-index", "citations": cited, "min_followers": 3, "max_follows": 4}
    expected = og.peaks(follows, engine="driver", **options)
    as_on_a_cluster.clear()
    result = og.peaks(follows, engine="spark", scratch=tmp_path, **options)
    assert not any(as_on_a_cluster)
    assert [result.run[key] for key in ("engine", "builder", "plan")] == [
        "spark",
        "spark",
        "broadcast",
    ]
    assert result.run["inputs"]["citations"] == expected.run["inputs"]["citations"]
    assert tables_of(result) == tables_of(expected)


@pytest.mark.slow
@pytest.mark.parametrize("room", [1 << 30, 1], ids=["as tasks", "spread"])
def test_the_driver_reads_no_part_of_a_timeline(as_on_a_cluster, monkeypatch, tmp_path, room):
    dated = FOLLOWS.assign(date=[f"2024-0{1 + row % 2}-01" for row in range(len(FOLLOWS))])
    expected = tables_of(og.timeline(dated, engine="driver", cumulative=True))
    monkeypatch.setattr(SparkEngine, "task_memory", lambda *_: room)
    as_on_a_cluster.clear()
    result = og.timeline(dated, engine="spark", cumulative=True, scratch=tmp_path)
    assert not any(as_on_a_cluster)
    assert (result.run["builder"], result.run["periods_as_tasks"]) == ("spark", 2 * (room > 1))
    assert isinstance(result._tables["history"], ScratchTable)
    assert tables_of(result) == expected


@pytest.mark.parametrize(("name", "is_in_files"), [("driver", False), ("spark", True)])
def test_sparks_driver_keeps_the_rng_in_files(spark, monkeypatch, name, is_in_files):
    expected, found = tables_of(og.peaks(FOLLOWS, engine="driver")), []
    twin_graph = ReducedFollows.twin_graph

    def watched(reduced, level):
        neighbours, representative = twin_graph(reduced, level)
        arrays = neighbours.indices, reduced._graph.neighbours.indices, reduced._graph.shared
        found.extend(file_behind(array.data) is not None for array in arrays)
        return neighbours, representative

    monkeypatch.setattr("orograph.io.stores.workspace._LEAST_MAPPED", 1)
    monkeypatch.setattr(ReducedFollows, "twin_graph", watched)
    result = og.peaks(FOLLOWS, engine=name)
    assert (result.run["engine"], found) == (name, [is_in_files] * 3)
    assert tables_of(result) == expected


def test_lists_that_pass_through_the_driver_are_shorter(as_on_a_cluster, monkeypatch):
    lengths, list_starts = [], broadcast.list_starts

    def watched(size, per_follower):
        lengths.append(per_follower)
        return list_starts(size, per_follower=per_follower)

    monkeypatch.setattr(broadcast, "list_starts", watched)
    on_threads = og.peaks(FOLLOWS, engine="driver")
    answers = iter([[False], [True]])  # The workers can read the scratch folder, but not write.
    monkeypatch.setattr(access, "on_each_slot", lambda _: next(answers))
    relayed = og.peaks(FOLLOWS, engine="spark")
    monkeypatch.undo()
    assert relayed.run["engine"] == "spark"
    assert lengths[1] < lengths[0]
    assert tables_of(relayed) == tables_of(on_threads)


def test_workers_that_cannot_write_leave_the_index_to_the_driver(as_on_a_cluster, monkeypatch):
    answers = iter([[False], [True]])
    monkeypatch.setattr(access, "on_each_slot", lambda _: next(answers))
    monkeypatch.setattr("orograph.methods.landscape.index.build.BYTES_PER_FOLLOW", 1e12)
    result = og.peaks(FOLLOWS, engine="spark")
    assert any(as_on_a_cluster)
    monkeypatch.undo()
    assert result.run["builder"] == "spark"
    assert tables_of(result) == tables_of(og.peaks(FOLLOWS, engine="driver"))


def test_an_index_that_would_be_shipped_must_fit_the_drivers_heap(as_on_a_cluster, monkeypatch):
    monkeypatch.setattr(access, "on_each_slot", lambda _: [False])
    monkeypatch.setattr("orograph.spark.client.Client._heap", lambda *_: 100)
    with pytest.raises(og.InputError, match=r"driver's heap.*scratch="):
        og.peaks(FOLLOWS, engine="spark", plan="broadcast")


def test_a_task_that_runs_twice_does_no_harm(as_on_a_cluster, tmp_path):
    with SparkEngine().in_use():
        store = engine().store()

        def write(first, _):
            return store.put(np.arange(3) + 3 * first)

        first, second = (list(run_tasks(write, unit_ranges(2))) for _ in range(2))
        with sharing.sharing(engine().join([second[0], first[1]], np.arange(0), [0, 10])) as shared:
            found = run_tasks(lambda *_: shared.value.tolist(), unit_ranges(1))
            assert list(found) == [[0, 1, 2, 13, 14, 15]]


@pytest.mark.parametrize("kind", [Engine, SparkEngine])
def test_an_exchange_delivers_pieces_in_the_order_of_their_senders(spark, kind):
    with kind().in_use():
        found = engine().exchange(
            lambda first, _: [(to, first) for to in (3, 0)], unit_ranges(3), lambda *got: got, 4
        )
        assert list(found) == [(0, [0, 1, 2]), (3, [0, 1, 2])]


def test_each_destination_has_a_task_of_its_own(spark):
    keys = spark.createDataFrame(pd.DataFrame({"key": partition_keys(97)}), "key int")
    placed = keys.select(F.pmod(F.hash("key"), F.lit(97))).collect()
    assert [row[0] for row in placed] == list(range(97))


def test_the_drivers_threads_agree_on_any_number_of_partitions(monkeypatch):
    options = {"engine": "driver", "min_followers": 2, "max_follows": 4}
    expected = og.peaks(FOLLOWS, **options)
    monkeypatch.setattr(partitions, "ROWS_PER_PARTITION", len(FOLLOWS) // 7)
    found = og.peaks(FOLLOWS, **options)
    assert (tables_of(found), found.run["counts"]) == (tables_of(expected), expected.run["counts"])


def test_the_index_takes_no_accounts_for_twins_whose_hashes_collide(monkeypatch):
    expected, fingerprints = tables_of(og.peaks(FOLLOWS, engine="driver")), passes.fingerprints
    monkeypatch.setattr(passes, "fingerprints", lambda *given: fingerprints(*given) * (1, given[3]))
    assert tables_of(og.peaks(FOLLOWS, engine="driver")) == expected
