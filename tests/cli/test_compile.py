import pytest
from typer.testing import CliRunner

from orograph.cli import app
from orograph.graph import compile_ahead
from orograph.graph.signatures import Signature, all_signatures


@pytest.mark.slow
def test_it_compiles_everything_without_spark_even_where_one_is_set_up(monkeypatch):
    monkeypatch.setenv("SPARK_REMOTE", "not a server")
    done = CliRunner().invoke(app, ["compile"])
    assert done.exit_code == 0, done.output
    assert compile_ahead.not_in_cache(all_signatures()) == []


def test_a_kernel_that_does_not_compile_fails_it(monkeypatch):
    wrong = Signature("orograph.graph.csr:group", ["none"], [])
    monkeypatch.setattr("orograph.graph.signatures.all_signatures", lambda: [wrong])
    done = CliRunner().invoke(app, ["compile"])
    assert (done.exit_code, "csr:group did not compile" in done.output) == (1, True)


def test_a_cache_that_cannot_be_written_is_refused(monkeypatch, write):
    monkeypatch.setattr("orograph.graph.kernel_cache.homes", lambda: [write("file", "") / "cache"])
    done = CliRunner().invoke(app, ["compile"])
    assert (done.exit_code, "Set NUMBA_CACHE_DIR" in done.output) == (2, True)
