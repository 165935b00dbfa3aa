"""Completion and type checking, from an installed wheel."""

import re
import sys
import sysconfig
import venv

import jedi
import pytest

from tests.packaging.building import build_wheel, install, without_the_checkout
from tests.processes import activated, run

pytestmark = pytest.mark.slow

PROGRAM = """\
import orograph as og

og.peaks("f.csv", min_followers=2).peaks.count()
og.load(None, "run").peaks.count()
og.load("run").to_pandas("leaders")
og.peeks("f.csv")
og.peaks("f.csv", min_folowers=2)
og.similar("f.csv", top="ten")
og.similar("f.csv").peaks
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """It has the wheel, and borrows the dependencies."""
    folder = tmp_path_factory.mktemp("editor")
    venv.create(folder / "env", symlinks=True)
    install(folder / "env", "--no-deps", build_wheel(folder))
    packages = next((folder / "env").glob("lib/*/site-packages"))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "env/bin/python"


@pytest.mark.parametrize(
    ("typed", "offered"),
    [('og.peaks("f.csv", min_f', "min_followers="), ('og.peaks("f.csv").lea', "leaders")],
)
def test_jedi_completes_keywords_and_results(python, tmp_path, typed, offered):
    environment = jedi.create_environment(
        python, safe=False, env_vars=without_the_checkout(activated())
    )
    project = jedi.Project(tmp_path)
    script = jedi.Script(
        f"import orograph as og\n{typed}", environment=environment, project=project
    )
    assert [found.name for found in script.complete()] == [offered]
    assert script.infer(2, 1)[0].module_path.is_relative_to(python.parent.parent)


def test_mypy_rejects_the_mistakes_and_nothing_else(python, tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--python-executable", python, "program.py"]
    said = run(*command, cwd=tmp_path, env=without_the_checkout(activated())).stdout
    assert re.findall(r"^program.py:(\d+): error", said, re.MULTILINE) == ["6", "7", "8", "9"], said
