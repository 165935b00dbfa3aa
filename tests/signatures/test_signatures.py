"""The list of signatures is whole: what it lacks is in no wheel, and compiles in every fresh job."""

import ast
import importlib
import inspect
import sys

import pytest

from orograph.graph.internals import Kernel
from orograph.graph.signatures import (
    Signature,
    all_signatures,
    describe_run,
    encode_type,
    needed_by,
)
from orograph.methods import commands
from tests.packaging.building import must
from tests.processes import ROOT, activated, run
from tests.signatures.rehearsals import ON_DRIVER

REMEDY = "Run `python -m tests.signatures`. If that does not help, add a run to rehearsals.py."
OUT_OF_BOUNDS = (
    "import numpy as np; from orograph.graph.union_find import components; "
    "components(1, np.array([0], np.int32), np.array([5], np.int32))"
)
COMPILING = {"kernel", "inner_kernel", "inlined", "overload"}


def names_outside_kernels(node, local=frozenset()):
    """Yield each global name that the code reads, but for the code that is compiled."""
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id not in local:
        yield node.id
    if isinstance(node, ast.FunctionDef):
        if COMPILING & {ast.unparse(each).partition("(")[0] for each in node.decorator_list}:
            return
        inside = list(ast.walk(node))
        local |= {each.arg for each in inside if isinstance(each, ast.arg)}
        local |= {x.id for x in inside if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}
    for child in ast.iter_child_nodes(node):
        yield from names_outside_kernels(child, local)


def kernels_that_python_calls():
    for file in (ROOT / "lib").glob("orograph/**/[!_]*.py"):
        module = importlib.import_module(
            ".".join(file.relative_to(ROOT / "lib").with_suffix("").parts)
        )
        for name in names_outside_kernels(ast.parse(file.read_text("utf-8"))):
            if isinstance(found := vars(module).get(name), Kernel):
                yield f"{found.__module__}:{found.__name__}"


def test_every_command_is_rehearsed():
    rehearsed = [name for name in commands() if any(x.startswith(f"{name} ") for x in ON_DRIVER)]
    assert rehearsed == list(commands())


def test_every_kernel_that_python_calls_is_listed():
    listed = {signature.kernel for signature in all_signatures()}
    called = set(kernels_that_python_calls())
    assert "orograph.graph.csr:group" in called
    assert sorted(called - listed) == [], REMEDY


def test_every_signature_suits_its_kernel():
    for signature in all_signatures():
        kernel, types = signature.resolve()
        assert len(inspect.signature(kernel.py_func).parameters) == len(types), REMEDY
        assert [*map(encode_type, types)] == signature.arguments


@pytest.mark.slow
def test_the_list_is_current_and_its_kernels_stay_within_their_arrays(tmp_path):
    # Optimising would take longer than these small runs do.
    checked = activated() | {
        "NUMBA_BOUNDSCHECK": "1",
        "NUMBA_OPT": "0",
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
    }
    assert "IndexError" in run(sys.executable, "-c", OUT_OF_BOUNDS, env=checked).stderr
    must(sys.executable, "-m", "tests.signatures", tmp_path / "found", env=checked)
    found, listed = (
        set(file.read_text().splitlines())
        for file in (tmp_path / "found", ROOT / "lib/orograph/graph/signatures.jsonl")
    )
    assert sorted(line[:120] for line in found ^ listed) == [], REMEDY


def test_a_run_is_described_by_its_flags_and_their_choices():
    options = commands()["peaks"]("follows.csv", resamples=7, plateaus="merge")
    assert describe_run(options) == "peaks: --plateaus=merge --resamples"


@pytest.mark.parametrize(
    ("run", "needed"),
    [
        ("peaks:", ["rng"]),
        ("peaks: --labels", ["rng"]),
        ("peaks: --map --resamples", ["rng", "layout", "draw"]),
        ("peaks: --edges", ["weighted"]),
        ("timeline:", ["fisher"]),
        ("islands:", []),
    ],
)
def test_a_run_needs_the_kernels_of_the_runs_most_like_it(run, needed):
    runs = {
        "rng": ["peaks:", "peaks: --map", "peaks: --resamples"],
        "layout": ["peaks: --map", "timeline: --every=day --map"],
        "draw": ["peaks: --resamples"],
        "weighted": ["peaks: --edges"],
        "fisher": ["timeline: --every=day", "timeline: --every=day --map"],
    }
    signatures = [Signature(kernel, [], seen) for kernel, seen in runs.items()]
    assert [signature.kernel for signature in needed_by(run, signatures)] == needed
