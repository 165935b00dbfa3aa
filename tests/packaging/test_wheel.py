"""The wheel of `make wheel`, in a fresh container: with an empty home, and nothing compiled."""

import shutil

import pytest

from tests.commands import NAMES, commands
from tests.packaging.building import (
    build_wheel_with_kernels,
    environment,
    must,
    without_the_checkout,
)
from tests.processes import ROOT, activated
from tests.tables import assert_same_run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    return build_wheel_with_kernels(tmp_path_factory.mktemp("wheel"))


@pytest.fixture
def container(tmp_path):
    """Return the variables of a process that has never compiled. Spark's workers inherit them."""
    places = {name: tmp_path / "container" / name for name in ("HOME", "TMPDIR")}
    for place in places.values():
        place.mkdir(parents=True)
    env = without_the_checkout(activated()) | {name: str(place) for name, place in places.items()}
    return {name: env[name] for name in env if not name.startswith(("NUMBA_", "XDG_"))}


def compiled_in(tmp_path):
    return [file.name for file in (tmp_path / "container").glob("**/*-cpython-*/*")]


def test_installed_no_command_compiles(wheel, container, every_run, tmp_path):
    bin_ = environment(tmp_path / "env", f"orograph[igraph,learn,map] @ {wheel.as_uri()}")
    script = shutil.copy(ROOT / "tests/commands.py", tmp_path)
    must(bin_ / "python", script, tmp_path, "--embedded", env=container, cwd=tmp_path)
    assert compiled_in(tmp_path) == []
    for name in NAMES:
        assert_same_run(tmp_path / name, every_run / name)

    # A kernel that it lacks would have been found there.
    (archive,) = tmp_path.glob("env/**/orograph/graph/kernels.zip")
    archive.unlink()
    must(bin_ / "orograph", "rng", "inputs/edges.csv", env=container, cwd=tmp_path)
    assert compiled_in(tmp_path) != []


def test_sent_as_a_zip_neither_driver_nor_worker_compiles(wheel, container, every_run, tmp_path):
    archive = shutil.copy(wheel, tmp_path / "orograph.zip")
    arguments = commands(every_run / "inputs", tmp_path)["peaks"]
    must(
        *("spark-submit", "--properties-file", ROOT / "conf/local.conf", "--py-files", archive),
        *(ROOT / "jobs/peaks.py", *arguments[1:], "--plan=shuffle"),
        env=container,
        cwd=tmp_path,
    )
    assert compiled_in(tmp_path) == []
    assert_same_run(tmp_path / "peaks", every_run / "peaks")
