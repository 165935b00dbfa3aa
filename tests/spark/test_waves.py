"""Enough tasks wait for a cluster to grow, and no more than the driver has room for."""

import time
from types import SimpleNamespace

import numpy as np
import pyarrow as pa
import pytest

from orograph.spark.classic import ClusterClient
from orograph.tasks import shared as shared_values
from orograph.tasks import waves
from orograph.tasks.runner import run_tasks, task_ranges
from orograph.tasks.sharing import sharing
from orograph.tasks.spark_engine import SparkEngine

RANGES = [(n, n + 1) for n in range(400)]


def waiting(monkeypatch, size, room):
    """At each result, the tasks that were started and are not yet taken."""
    started = []

    def frame_of(ranges):
        started.extend(ranges)
        firsts = [first for first, _ in reversed(ranges)]
        return pa.table({"first": firsts, "result": [n.to_bytes(size) for n in firsts]})

    monkeypatch.setattr(waves, "gather_if_small", lambda table: table)
    found = []
    for taken, result in enumerate(
        waves.results_of(frame_of, RANGES, waves.JobLimits(25, 16, room))
    ):
        assert int.from_bytes(result) == taken
        found.append(len(started) - taken)
    assert len(found) == len(RANGES)
    return found


def test_all_tasks_wait_at_once_when_their_results_are_small(spark, monkeypatch):
    assert max(waiting(monkeypatch, size=10, room=256 << 20)) > 380


def test_large_results_wait_only_as_far_as_there_is_room(spark, monkeypatch):
    assert max(waiting(monkeypatch, size=1000, room=30_000)) == 30


def test_the_tasks_are_cut_from_the_work(spark):
    with SparkEngine().in_use():
        assert len(task_ranges(np.full(10_000, SparkEngine.steps_per_task // 10))) >= 1000


@pytest.mark.parametrize(
    ("settings", "slots"),
    [({}, 2), ({"enabled": "true", "maxExecutors": "100"}, 400), ({"enabled": "TRUE"}, 512)],
)
def test_a_cluster_may_grow_to_what_dynamic_allocation_allows(settings, slots):
    conf = {f"spark.dynamicAllocation.{name}": value for name, value in settings.items()}
    session = SimpleNamespace(
        conf=conf | {"spark.executor.cores": "4"},
        sparkContext=SimpleNamespace(defaultParallelism=2),
    )
    assert ClusterClient(session).most_slots() == slots


def test_a_driver_that_stops_early_cancels_the_other_tasks(spark, tmp_path):
    def task(first, _):
        (tmp_path / str(first)).touch()
        time.sleep(0.3)

    with SparkEngine().in_use():
        results = run_tasks(task, RANGES[:64])
        next(results)
        results.close()
    assert len(list(tmp_path.iterdir())) < 64


def test_a_wave_that_is_too_large_for_one_job_comes_in_slices(spark, monkeypatch):
    monkeypatch.setattr(waves, "gather_if_small", lambda _: None)
    with SparkEngine().in_use():
        assert list(run_tasks(lambda first, _: first, RANGES[:3])) == [0, 1, 2]


def test_a_worker_keeps_an_index_mapped_for_a_while(spark, monkeypatch):
    with SparkEngine().in_use(), sharing(np.arange(100_000)) as shared:
        first = shared.value
        assert np.shares_memory(first, shared.value)
        monkeypatch.setattr(shared_values, "_SECONDS_MAPPED", 0)
        assert np.shares_memory(first, shared.value)
        time.sleep(0.5)
        assert not np.shares_memory(first, shared.value)
