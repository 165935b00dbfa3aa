import itertools

import numpy as np

from orograph.methods.islands.kernels import forest


def test_lines_compile_once_whichever_columns_are_read_only():
    for writeable in itertools.product([True, False], repeat=3):
        columns = np.array([1, 0], np.int32), np.array([0, 1], np.int32), np.array([2, 5])
        for column, flag in zip(columns, writeable, strict=True):
            column.flags.writeable = flag
        assert forest.simple_lines(forest.Lines(*columns)).weight.tolist() == [5]
    assert len({tuple(a.mutable for a in types) for types in forest._fill.signatures}) == 1
