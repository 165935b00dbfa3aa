"""NodeRank's parameters, which every engine takes."""

from typing import NamedTuple

from orograph.spark.iteration import Stopping


class Model(NamedTuple):
    origin: int  # The start of the first slot. It and the `slot` length are in microseconds.
    slot: int
    damping: float
    stopping: Stopping
