"""Building the package, and environments to put it in."""

import os
import shutil
import sys
import tomllib

from tests.processes import ROOT, run


def must(*command, **settings):
    done = run(*command, **settings)
    assert done.returncode == 0, (done.stdout + done.stderr)[-4000:]
    return done


def build_wheel(folder):
    must(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, ROOT)
    return next(folder.glob("orograph-*.whl"))


def build_wheel_with_kernels(folder):
    """As `make wheel` does. It compiles only what the cache lacks."""
    must(sys.executable, ROOT / "tools/build_wheel.py", folder)
    return next(folder.glob("orograph-*.whl"))


def install(folder, *arguments):
    """Installs into an environment, and leaves nothing outside it.

    Behind a mirror that cannot revalidate a download, uv's cache grows by 2 GB with each PySpark.
    """
    must("uv", "pip", "install", "--quiet", "--no-cache", "--python", folder, *arguments)


def environment(folder, *requirements, python=sys.executable, versions=()):
    """A clean environment at the locked versions, but for those given. Returns its `bin`."""
    locked = (ROOT / "conf/requirements.lock").read_text().splitlines()
    freed = {"py4j", *(version.partition("=")[0] for version in versions)} if versions else ()
    pins = [line for line in locked if line.partition("=")[0] not in freed]
    must("uv", "venv", "--quiet", "--python", python, folder)
    (folder / "pins.txt").write_text("\n".join([*pins, *versions]))
    install(folder, "--constraint", folder / "pins.txt", *requirements)
    return folder / "bin"


def lowest_environment(folder, wheel, *extras):
    """With the oldest release of each dependency that pyproject.toml allows. Returns its `bin`."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [line for extra in extras for line in project["optional-dependencies"][extra]]
    must("uv", "venv", "--quiet", "--python", sys.executable, folder)
    install(folder, "--resolution=lowest-direct", wheel, *project["dependencies"], *wanted)
    return folder / "bin"


def without_the_checkout(env):
    return {name: value for name, value in env.items() if name != "PYTHONPATH"}


def tools_without_java(folder):
    """A folder for the PATH with only what Spark's scripts call."""
    folder.mkdir()
    for tool in ("bash", "dirname", "env", "grep", "ps", "uname", "rm", "chmod"):
        if found := shutil.which(tool):
            os.symlink(found, folder / tool)
    return folder
