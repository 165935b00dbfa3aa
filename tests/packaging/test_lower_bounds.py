import json
import shutil
import sys

import numba
import pytest

from tests.commands import NAMES
from tests.packaging.building import (
    build_wheel_with_kernels,
    lowest_environment,
    must,
    without_the_checkout,
)
from tests.processes import ROOT, activated
from tests.tables import assert_same_run


@pytest.mark.slow
@pytest.mark.skipif(sys.version_info >= (3, 12), reason="the oldest releases have no wheels for it")
def test_every_embedded_command_on_the_lower_bounds(tmp_path, every_run):
    wheel = build_wheel_with_kernels(tmp_path)
    bin_ = lowest_environment(tmp_path / "env", wheel, "igraph", "learn", "map")
    script = shutil.copy(ROOT / "tests/commands.py", tmp_path)
    # This numba compiles every kernel, and on such small inputs optimising them is most of the time.
    env = without_the_checkout(activated()) | {"NUMBA_OPT": "0", "NUMBA_CACHE_DIR": f"{tmp_path}/k"}
    done = must(bin_ / "python", script, tmp_path, "--embedded", env=env, cwd=tmp_path)
    assert f"The wheel's own are for numba {numba.__version__} on cpython-" in done.stderr
    installed = must("uv", "pip", "freeze", "--python", bin_ / "python").stdout.split()
    assert {"numpy==1.26.0", "pandas==2.2.0", "pyarrow==17.0.0"} <= set(installed)
    for name in NAMES:
        assert_same_run(tmp_path / name, every_run / name)
    assert json.loads((tmp_path / "map/run.json").read_text())["engine"] == "driver"
    assert (tmp_path / "map/places").is_dir()
