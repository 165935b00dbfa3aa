"""Tests on Arrow columns, as NumPy masks."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import Flags

PLAIN_NUMBER = r"^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$"


def flags(array: pa.Array) -> Flags:
    """Return a boolean Arrow array as a NumPy mask."""
    return np.array(array, np.bool_)


def matches(texts: pa.Array, pattern: str) -> Flags:
    """Return a mask of the texts in which the regular expression is found."""
    return flags(pc.match_substring_regex(texts, pattern))
