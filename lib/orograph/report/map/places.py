"""What a map is drawn from."""

from typing import NamedTuple

import pyarrow as pa

from orograph.graph.arrays import Flags, Floats, Ints


class Places(NamedTuple):
    """The places of a map. Arrays are by place, the highest first.

    Areas have their tables' numbers, and 0 stands for none.
    """

    node: Ints  # Its row in the page's store of nodes.
    name: pa.Array
    x: Floats
    y: Floats
    height: Floats
    is_peak: Flags
    higher: Ints  # The place that keeps it from being a peak, or NONE.
    continent: Ints  # An islet has none.
    region: Ints
    subregion: Ints


class SimilarPlaces(NamedTuple):
    """Pairs of places."""

    place: Ints
    rank: Ints  # 1 for the most similar.
    other: Ints
    similarity: Floats


class Layer(NamedTuple):
    name: str
    values: pa.Array  # By place: text for categories, or numbers.
