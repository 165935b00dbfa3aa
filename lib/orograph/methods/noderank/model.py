"""What both engines are told."""

from typing import NamedTuple

from orograph.spark.iteration import Stopping


class Model(NamedTuple):
    origin: int  # The start of the first slot. Both times are in microseconds.
    slot: int
    damping: float
    stopping: Stopping
