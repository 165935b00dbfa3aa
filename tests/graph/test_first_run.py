import numba
import pytest

from orograph.graph import first_run, signatures
from orograph.graph.compile_ahead import compile_signatures, not_in_cache
from orograph.graph.compiled import kernel
from orograph.graph.signatures import Signature
from orograph.journal import recording
from orograph.methods import commands

HERE = "tests.graph.test_first_run"


@kernel
def halved(number):
    return number / 2


@kernel
def squared(number):
    return number * number


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    numba.config.reload_config()
    yield
    monkeypatch.undo()
    numba.config.reload_config()


def test_the_first_missing_kernel_has_those_of_its_run_compiled_elsewhere(monkeypatch):
    listed = [
        Signature(f"{HERE}:halved", ["int64"], ["rng:"]),
        Signature(f"{HERE}:squared", ["int64"], ["rng:"]),
        Signature(f"{HERE}:squared", ["none"], ["rng:"]),  # As after a change to the kernel.
        Signature(f"{HERE}:removed", ["int64"], ["rng:"]),
        Signature(f"{HERE}:squared", ["float64"], ["peaks:"]),
    ]
    monkeypatch.setattr(signatures, "all_signatures", lambda: listed)
    monkeypatch.setattr(first_run, "_LEAST_COST", 0)
    monkeypatch.setattr(first_run, "threads", lambda: 2)
    with recording() as journal, first_run.compiling_ahead(commands()["rng"]("edges.csv")):
        assert not journal.seconds
        assert (halved(3), squared(3)) == (1.5, 9)
    assert list(journal.seconds) == ["compile"]
    assert [halved.stats.cache_misses, squared.stats.cache_misses] == [{}, {}]
    assert not_in_cache(listed) == [listed[2], listed[4]]
    assert not first_run.compile_for_runs()


def test_a_process_that_dies_is_reported(monkeypatch):
    monkeypatch.setattr("sys.executable", "false")
    failures = compile_signatures([Signature(f"{HERE}:halved", ["int64"], [])] * 3)
    assert ["halved did not compile. Its process ended" in text for text in failures] == [True] * 3
