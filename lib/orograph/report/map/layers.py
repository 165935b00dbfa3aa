"""A layer's values in classes, each of which has a colour and an entry in the legend."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.graph.arrays import Floats, Ints, Longs
from orograph.io import column_names
from orograph.report.cells import shown

_RANGES = 7
_LONG_TAIL = 5  # The top is this many times farther from the median than the bottom is.


class LayerClasses(NamedTuple):
    """A layer's values as classes: its categories, or ranges of its numbers."""

    of_place: Ints  # From 1, and 0 for a place without a value. Of several values, the first.
    labels: list[str]
    sizes: Longs  # By class: how many places have it.
    all_of_place: pa.Array | None = None  # Lists of classes, if a place may have several.


def categories(values: pa.Array) -> LayerClasses:
    """Return the classes of a text, or a list of texts, for each place: the most frequent first."""
    is_list = pa.types.is_list(values.type) or pa.types.is_large_list(values.type)
    texts = values.flatten() if is_list else values
    counts = pa.Table.from_struct_array(pc.value_counts(texts.drop_null()))
    counts = counts.sort_by([("counts", "descending"), ("values", "ascending")])
    number = pc.index_in(texts, counts["values"].combine_chunks()).fill_null(-1).to_numpy() + 1
    labels = [shown(label, 60) for label in counts["values"].to_pylist()]
    if not is_list:
        return LayerClasses(number, labels, counts["counts"].to_numpy())
    length = pc.list_value_length(values).fill_null(0).to_numpy()
    start = np.append(0, np.cumsum(length))
    first = np.where(length > 0, np.append(number, 0)[start[:-1]], 0)
    lists = pa.LargeListArray.from_arrays(start, number)
    return LayerClasses(first, labels, counts["counts"].to_numpy(), lists)


def are_years(values: pa.Array, name: str) -> bool:
    """Return whether a layer's numbers are years: by its name, or as whole numbers of our times."""
    known = values.drop_null().to_numpy()
    if not len(known) or known.min() < 1000 or known.max() > 2200:
        return False
    return "year" in column_names.words(name) or bool(known.min() >= 1800 and not (known % 1).any())


def ranges(values: pa.Array, is_years: bool = False) -> LayerClasses:
    """Return rising ranges of a number for each place. Those of years hold whole years."""
    numbers = values.cast(pa.float64()).to_numpy(zero_copy_only=False)
    numbers = np.floor(numbers) if is_years else numbers
    has_value = ~np.isnan(numbers)
    known = np.sort(numbers[has_value])
    starts = _starts(known, is_years)
    bounds = np.append(np.searchsorted(known, starts), len(known))
    figure = "{:.0f}".format if is_years else _figure
    labels = [
        figure(start) if start == end else f"{figure(start)} to {figure(end)}"
        for start, end in zip(starts.tolist(), known[bounds[1:] - 1].tolist(), strict=True)
    ]
    number = np.where(has_value, np.searchsorted(starts, numbers, side="right"), 0)
    return LayerClasses(number.astype(np.int32), labels, np.diff(bounds))


def _starts(known: Floats, is_years: bool) -> Floats:
    """Return the least value of each range, given all values in rising order.

    The ranges are about equally full. But where a few values are far above the rest, as in a
    ranking, the top is what matters, and each range is about half as full as the last.
    """
    distinct = np.unique(known)
    if len(distinct) <= _RANGES:
        return distinct
    least, median, most = known[[0, len(known) // 2, -1]].tolist()
    has_long_tail = not is_years and most - median > _LONG_TAIL * (median - least)
    nth, count = np.arange(_RANGES), len(known)
    below = (count * (1 - 0.5**nth)).astype(int) if has_long_tail else count * nth // _RANGES
    starts = np.unique(known[below])
    return starts if len(starts) > 1 else distinct[:2]  # Nearly all have the least value.


def _figure(number: float) -> str:
    return shown(int(number) if number.is_integer() and abs(number) < 1e15 else number)
