"""Every engine and builder gives the same tables, and the driver's needs no JVM."""

import errno
import os
import sys
from types import SimpleNamespace

import pandas as pd
import pytest

import orograph as og
from orograph.methods.landscape.index import build as index
from orograph.methods.landscape.index import partitions
from orograph.tasks import searches, sharing
from orograph.tasks.engine import Engine
from orograph.tasks.runner import run_tasks
from tests.api.test_contract import METHODS, call, table_for
from tests.api.test_plans import edge_table, many_follows, many_graphs
from tests.processes import run
from tests.tables import assert_same_run, rows, tables_of


@pytest.mark.parametrize(
    "name", [name for name in METHODS if name not in ("noderank", "pag", "islands")]
)
def test_both_engines_agree(spark, name):
    results = {way: call(name, table_for(name), engine=way) for way in ("spark", "driver")}
    assert tables_of(results["driver"]) == tables_of(results["spark"])
    assert [result.run["engine"] for result in results.values()] == list(results)


def test_both_engines_find_the_same_islands(spark):
    """Only a table that is on Spark, and has more lines than are kept, is reduced there."""
    table = table_for("islands")
    here = call("islands", table, engine="driver", keep_lines=0)
    there = call("islands", spark.createDataFrame(table), engine="spark", keep_lines=0)
    assert (here.run["plan"], there.run["plan"]) == ("driver", "spark")
    assert tables_of(there) == tables_of(here)


@pytest.mark.parametrize(
    ("as_id", "filters"), [(str, {}), (hash, {"min_followers": 2, "max_follows": 3})]
)
def test_both_builders_agree(spark, monkeypatch, as_id, filters):
    follows = many_follows(range(60)).map(as_id)
    follows = pd.concat([follows, follows[::5], follows[:1].astype(object).assign(account=None)])
    expected = og.peaks(follows, engine="driver", **filters)
    monkeypatch.setattr(index, "BYTES_PER_FOLLOW", 1e12)
    monkeypatch.setattr(partitions, "ROWS_PER_PARTITION", len(follows) // 3)
    found = og.peaks(follows, engine="spark", **filters)
    assert (expected.run["builder"], found.run["builder"]) == ("arrow", "spark")
    assert tables_of(found) == tables_of(expected)
    assert (found.run["counts"], found.run["inputs"]) == (
        expected.run["counts"],
        expected.run["inputs"],
    )


@pytest.mark.parametrize("options", [{}, {"largest_component": True}])
def test_classes_of_twins_spell_out_to_the_pairs(options):
    follows = many_follows(range(40))
    pairs, classes = (
        og.peaks(follows, twins=how, engine="driver", **options) for how in ("pairs", "classes")
    )
    members = {node["id"]: [node["id"]] for node in rows(classes, "nodes")}
    for row in rows(classes, "twins"):
        members[row["twin"]].append(row["id"])
    spelt = {
        (min(u, v), max(u, v), edge["distance"])
        for edge in rows(classes, "edges")
        for u in members[edge["src"]]
        for v in members[edge["dst"]]
    } | {
        (u, row["id"], row["distance"])
        for row in rows(classes, "twins")
        for u in members[row["twin"]]
        if u < row["id"]
    }
    assert spelt == {(e["src"], e["dst"], e["distance"]) for e in rows(pairs, "edges")}
    assert [rows(classes, name) for name in ("peaks", "nodes")] == [
        rows(pairs, name) for name in ("peaks", "nodes")
    ]
    assert pairs.twins is None


@pytest.mark.parametrize("has_own_heights", [False, True])
def test_a_follower_of_100_000_unfollowed_accounts_needs_no_flag(has_own_heights):
    follows = pd.DataFrame({"follower": 0, "account": range(100_000)})
    heights = (
        follows[["account", "account"]].set_axis(["id", "height"], axis=1)
        if has_own_heights
        else None
    )
    result = og.peaks(follows, heights=heights, engine="driver")
    assert [peak["id"] for peak in rows(result, "peaks")] == [99_999 if has_own_heights else 0]
    assert (result.run["counts"]["twins"], result.run["counts"]["edges"]) == (99_999, 0)


@pytest.mark.parametrize("damage", [b"\xff" * 4, b""])
def test_a_damaged_block_is_an_error_and_the_files_go(spark, monkeypatch, tmp_path, damage):
    def damaged(files, slices, like):
        array = join(files, slices, like)
        array.path.write_bytes(array.path.read_bytes()[:-4] + damage)
        return array

    join = sharing.ScratchFiles.join
    monkeypatch.setattr(sharing.ScratchFiles, "join", damaged)
    with pytest.raises(og.InputError, match=r"^The scratch file .* is damaged"):
        og.peaks(table_for("peaks"), engine="spark", scratch=tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_full_scratch_disk_is_an_error_and_the_files_go(spark, monkeypatch, tmp_path):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(sharing.StoredArray, "read_slices", full)
    with pytest.raises(og.InputError, match=r"The disk is full.*scratch="):
        og.peaks(table_for("peaks"), engine="spark", scratch=tmp_path)
    assert not list(tmp_path.iterdir())


_WITHOUT_A_JVM = """
import sys, psutil
import orograph as og
from tests.commands import commands, run_here

inputs, runs = sys.argv[1:]
for arguments in commands(inputs, runs).values():
    run_here(*arguments, "--quiet")
run_here("report", f"{runs}/project", "--quiet")
run_here("export", f"{runs}/islands", "--out", f"{runs}/exported", "--quiet")
result = og.project(f"{runs}/rng/edges", follower="src", account="dst")
print(result.run["engine"], len(psutil.Process().children()))
print(result.edges.count() == result.run["counts"]["edges"])
"""


@pytest.mark.slow
def test_local_files_need_no_jvm_until_a_dataframe_is_used(every_run, tmp_path):
    done = run(sys.executable, "-c", _WITHOUT_A_JVM, every_run / "inputs", tmp_path)
    assert done.stdout.split() == ["driver", "0", "True"], done.stderr
    for folder in tmp_path.glob("*/run.json"):
        assert_same_run(folder.parent, every_run / folder.parent.name)


@pytest.mark.parametrize("is_graph", [False, True])
def test_line_parents_and_nearest_peaks_are_sought_in_tasks(spark, monkeypatch, is_graph):
    table = edge_table(many_graphs(range(40))) if is_graph else many_follows(range(60))
    expected, engines = og.peaks(table, edges=is_graph, engine="driver"), set()

    def watched(task, ranges, on):
        engines.add(on.name)
        return run_tasks(task, ranges, on)

    monkeypatch.setattr(searches, "run_tasks", watched)
    monkeypatch.setattr(searches, "_LEAST_SAMPLED", 1)
    monkeypatch.setattr(searches, "_LEAST_FOLLOWS", 1)
    monkeypatch.setattr(searches, "_LEAST_SECONDS", 0)
    assert tables_of(og.peaks(table, edges=is_graph, engine="spark")) == tables_of(expected)
    assert engines == {"spark"}


@pytest.mark.parametrize(("seconds_each", "tasks"), [(2**-30, 2), (2**-7, 256), (2**-6, 512)])
def test_searches_are_cut_into_tasks_by_the_time_of_a_sample(monkeypatch, seconds_each, tasks):
    clock, cuts = [0.0], [[]]

    def search(*arguments):
        clock[0] += (arguments[-1] - arguments[-2]) * seconds_each

    monkeypatch.setattr(searches, "time", SimpleNamespace(thread_time=lambda: clock[0]))
    monkeypatch.setattr(searches, "run_tasks", lambda _, ranges, on: cuts.append(ranges) or [])
    monkeypatch.setattr(Engine, "most_tasks", lambda _: 8192)
    monkeypatch.setattr(Engine, "cores", lambda _: 2)
    monkeypatch.setattr(Engine, "steps_per_task", 2 / searches._SECONDS_PER_STEP)
    metric = SimpleNamespace(shortest_edge=range(100))
    with Engine().in_use(), searches.searches_as_tasks(metric, None) as opened:
        opened.map(2**16, None, lambda *_: None, search)
    assert len(cuts[-1]) == tasks
