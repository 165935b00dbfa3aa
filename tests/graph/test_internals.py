"""A new numba that changes what we take from it must fail here."""

import sys

import numba
import numpy as np
import pytest
from numba.core.caching import NullCache

from orograph.graph import internals
from orograph.graph.compiled import kernel
from tests.processes import activated, run


def first(array):
    internals.prefetch(array, 10**9)
    return array[0]


@kernel
def factorial(number):
    if number < 0:
        print(number)
        raise ValueError("negative")
    return 1 if number == 0 else number * factorial(number - 1)


def factorials(number):
    return factorial(3) + factorial(4) + factorial(number)


def test_a_step_may_prefetch_anywhere():
    assert numba.njit(**internals.WITHOUT_REFERENCE_COUNTS)(first)(np.arange(7, 9)) == 7


def test_a_kernel_that_another_calls_is_compiled_once_and_not_for_python(capsys):
    caller = internals.Kernel(factorials, {}, NullCache())
    assert caller(5) == 6 + 24 + 120
    with pytest.raises(ValueError, match="negative"):
        caller(-7)
    assert capsys.readouterr().out == "-7\n"
    assert (factorial.signatures, len(factorial._callee.signatures)) == ([], 1)
    assert factorial(6) == 720


def test_a_cached_kernel_runs_without_the_imports_of_the_compiler(tmp_path):
    (tmp_path / "hashes.py").write_text(
        "import sys, numpy as np\n"
        "from orograph.graph.compiled import kernel\n"
        "@kernel\n"
        "def distinct(word):\n"
        "    return np.ones(len({word, word + 'a', word}))\n"
        "print(distinct('x').sum(), 'numba.np.linalg' in sys.modules)\n"
    )
    env = activated() | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "TMPDIR": str(tmp_path)}
    printed = [run(sys.executable, "-c", "import hashes", env=env, cwd=tmp_path) for _ in range(2)]
    assert [done.stdout for done in printed] == ["2.0 True\n", "2.0 False\n"]


TWO_KERNELS = """
import numba, numpy as np
from orograph.graph.compiled import kernel

def multiples_of(step):
    return numba.njit(lambda count: np.cumsum(np.full(count, step)))

of_two, of_three = multiples_of(2), multiples_of(3)

@kernel
def twos(count):
    return of_two(count) + of_two(count)

@kernel
def threes(count):
    return of_three(count) + of_three(count)
"""


def test_kernels_that_two_processes_compiled_each_call_their_own_helper(tmp_path):
    """The helpers have one name and the same arguments, as many of numba's own do."""
    (tmp_path / "two.py").write_text(TWO_KERNELS)
    env = activated() | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "TMPDIR": str(tmp_path)}
    printed = [
        run(sys.executable, "-c", f"from two import *; print({calls})", env=env, cwd=tmp_path)
        for calls in ("twos(2)", "threes(2)", "twos(2), threes(2)")
    ]
    assert len(list(tmp_path.glob("cache/*/*"))) == 2
    assert [done.stdout for done in printed] == ["[4 8]\n", "[ 6 12]\n", "[4 8] [ 6 12]\n"]
