"""The maximum spanning forest, by Kruskal's rule.

Lines go in one total order: the heavier first, then the one with the smaller ends. The forest is
therefore unique, and the forest of several parts' forests is the forest of the whole.

Sorting would take most of the time, and most lines need none. So a radix sort works through its
buckets in order, and before it splits one, drops the lines whose ends are joined by then.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orograph.graph.arrays import Ints, Longs
from orograph.graph.compiled import inner_kernel, kernel, prefetch
from orograph.graph.union_find import find, singletons, unite

_KEY, _ENDS = 0, 1  # A packed line's two integers, which rise in the order of the lines.
_LOW_HALF = 0xFFFFFFFF
_FEW = 24  # Up to so many lines, an insertion sort is faster than a split.
_MOST_BUCKETS = 2048
_AHEAD = 24
_SAMPLE = 64


class Lines(NamedTuple):
    src: Ints
    dst: Ints
    weight: NDArray[Any]  # 64-bit integers or floats.


def spanning_forest(nodes: int, lines: Lines) -> Lines:
    """Return the maximum spanning forest's lines, heaviest first, with src < dst.

    Direction, loops and repeats do not matter.
    """
    sides = np.empty((2, len(lines.src), 2), np.int64)  # A split moves lines to the other side.
    _pack(lines, sides[0])
    return _unpacked(_kruskal(nodes, sides), lines.weight.dtype)


def simple_lines(lines: Lines) -> Lines:
    """Return the heaviest line between each two nodes, heaviest first, with src < dst."""
    packed = np.empty((len(lines.src), 2), np.int64)
    _pack(lines, packed)
    packed = packed[np.lexsort((packed[:, _ENDS], packed[:, _KEY]))]
    first = np.sort(np.unique(packed[:, _ENDS], return_index=True)[1])
    return _unpacked(packed[first], lines.weight.dtype)


def _pack(lines: Lines, packed: Longs) -> None:
    """Write each line into a row of `packed`, as two integers that sort the heaviest first."""
    key = lines.weight
    if key.dtype.kind == "f":
        key = _ordered_bits((key + 0.0).view(np.int64))  # Adding zero turns -0.0 into 0.0.
    _fill(packed, *map(_read_only, (key, lines.src, lines.dst)))


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Return a read-only view. Some readers give such columns, and each mix would compile anew."""
    view = array.view()
    view.flags.writeable = False
    return view


def _ordered_bits(bits: Longs) -> Longs:
    """Make the bits of floats order as the floats do, in place. This is its own inverse."""
    np.bitwise_xor(bits, np.int64(2**63 - 1), out=bits, where=bits < 0)
    return bits


def _unpacked(packed: Longs, kind: np.dtype[Any]) -> Lines:
    """Return the lines that `_pack` wrote, with weights of this `kind`."""
    key, ends = ~packed[:, _KEY], packed[:, _ENDS]
    weight = _ordered_bits(key).view(np.float64) if kind.kind == "f" else key
    return Lines((ends >> 32).astype(np.int32), ends.astype(np.int32), weight)


@inner_kernel
def _fill(packed: Longs, key: Longs, src: Ints, dst: Ints) -> None:
    """Write each line's inverted key, and its two ends as one integer, into `packed`."""
    for i in range(len(key)):
        packed[i, _KEY] = ~key[i]
        packed[i, _ENDS] = np.int64(min(src[i], dst[i])) << 32 | max(src[i], dst[i])


@kernel
def _kruskal(nodes: int, sides: Longs) -> Longs:
    """Return the forest of the packed lines in `sides[0]`, in order. Both sides are overwritten."""
    sets, forest, taken = singletons(nodes), np.empty((nodes, 2), np.int64), 0
    stop = np.empty(_MOST_BUCKETS + 1, np.int64)
    waiting = [(0, 0, sides.shape[1])]  # Each bucket's side, start and stop; the next is last.
    while waiting:
        side, first, last = waiting.pop()
        if last - first > _FEW and _should_drop_joined(sets, sides[side, first:last]):
            last = first + _drop_joined(sets, sides[side, first:last])
        lines = sides[side, first:last]
        buckets = _split(lines, sides[1 - side, first:last], stop) if len(lines) > _FEW else 0
        for bucket in range(buckets - 1, -1, -1):
            start = stop[bucket - 1] if bucket else 0
            if start < stop[bucket]:
                waiting.append((1 - side, first + start, first + stop[bucket]))
        if not buckets:
            _insertion_sort(lines)
            taken = _take(sets, lines, forest, taken)
    return forest[:taken]


@inner_kernel
def _should_drop_joined(sets: Ints, lines: Longs) -> bool:
    """Return whether to call `_drop_joined` on this bucket.

    For a small one always, since that loads the cache for `_take`. For a large one, if most lines
    of a sample have their ends joined already.
    """
    if len(lines) <= _MOST_BUCKETS:
        return True
    joined = 0
    for i in range(0, len(lines), len(lines) // _SAMPLE):
        joined += find(sets, lines[i, _ENDS] >> 32) == find(sets, lines[i, _ENDS] & _LOW_HALF)
    return 2 * joined > _SAMPLE


@inner_kernel
def _drop_joined(sets: Ints, lines: Longs) -> int:
    """Move the lines whose ends are not yet in one set to the front, and return their number."""
    kept = 0
    for i in range(len(lines)):
        coming = lines[min(i + _AHEAD, len(lines) - 1), _ENDS]
        prefetch(sets, coming >> 32)
        prefetch(sets, coming & _LOW_HALF)
        nearer = lines[min(i + _AHEAD // 2, len(lines) - 1), _ENDS]
        prefetch(sets, max(sets[nearer >> 32], 0))
        prefetch(sets, max(sets[nearer & _LOW_HALF], 0))
        key, ends = lines[i, _KEY], lines[i, _ENDS]
        lines[kept, _KEY], lines[kept, _ENDS] = key, ends
        kept += find(sets, ends >> 32) != find(sets, ends & _LOW_HALF)
    return kept


@inner_kernel
def _split(lines: Longs, into: Longs, stop: Longs) -> int:
    """Copy the lines to buckets by the leading bits that differ, and note where each one stops.

    Returns the number of buckets, or 0 if the lines are all the same.
    """
    by, (least, most) = _KEY, _span(lines, _KEY)
    if least == most:
        by, (least, most) = _ENDS, _span(lines, _ENDS)
    if least == most:
        return 0
    shift = int((most >> 1) - (least >> 1) >= _MOST_BUCKETS)  # Halves cannot overflow.
    while (most >> shift) - (least >> shift) >= min(len(lines) // 4, _MOST_BUCKETS):
        shift += 1
    base = least >> shift
    buckets = (most >> shift) - base + 1
    stop[: buckets + 1] = 0
    for i in range(len(lines)):
        stop[(lines[i, by] >> shift) - base + 1] += 1
    for bucket in range(buckets):
        stop[bucket + 1] += stop[bucket]
    for i in range(len(lines)):
        bucket = (lines[i, by] >> shift) - base
        into[stop[bucket], _KEY], into[stop[bucket], _ENDS] = lines[i, _KEY], lines[i, _ENDS]
        stop[bucket] += 1
    return buckets


@inner_kernel
def _span(lines: Longs, column: int) -> tuple[int, int]:
    """Return the least and the greatest value of a column."""
    least = most = lines[0, column]
    for i in range(len(lines)):
        least, most = min(least, lines[i, column]), max(most, lines[i, column])
    return least, most


@inner_kernel
def _insertion_sort(lines: Longs) -> None:
    for i in range(1, len(lines)):
        held, place = (lines[i, _KEY], lines[i, _ENDS]), i
        while place and (lines[place - 1, _KEY], lines[place - 1, _ENDS]) > held:
            lines[place, _KEY], lines[place, _ENDS] = (
                lines[place - 1, _KEY],
                lines[place - 1, _ENDS],
            )
            place -= 1
        lines[place, _KEY], lines[place, _ENDS] = held


@inner_kernel
def _take(sets: Ints, lines: Longs, forest: Longs, taken: int) -> int:
    """Append to `forest` each sorted line that joins two `sets`, and unite those.

    `taken` is the forest's length so far. Return the new length.
    """
    for i in range(len(lines)):
        key, ends = lines[i, _KEY], lines[i, _ENDS]
        a, b = find(sets, ends >> 32), find(sets, ends & _LOW_HALF)
        if a != b:
            unite(sets, a, b)
            forest[taken, _KEY], forest[taken, _ENDS] = key, ends
            taken += 1
    return taken
