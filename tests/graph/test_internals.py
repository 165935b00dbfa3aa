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
