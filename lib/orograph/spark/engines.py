"""Where the rounds run: on the driver, on GraphFrames, or under Spark Connect as joins."""

import os

from orograph.journal import tell, warn
from orograph.spark.graphframes import Jars, require_graphframes
from orograph.spark.session import has_session, is_one_machine, is_remote, slots

# Of one round, measured at 9.8 million arcs on two cores.
_DRIVER_SECONDS_PER_ARC = 1e-8
_CORE_SECONDS_PER_ARC = 1.5e-6
_SPARK_SECONDS_PER_ROUND = 1.0
# For a job on a cluster, whose driver is sized to schedule work rather than to do it.
_MOST_DRIVER_ARCS = 2_000_000


def suits_driver(arcs: int, fits: bool) -> bool:
    """If the arcs fit it, unless a cluster would be faster or has been given a large job."""
    if not fits or arcs < _MOST_DRIVER_ARCS:
        return fits
    if not has_session() or is_remote() or is_one_machine():
        return True
    on_spark = _SPARK_SECONDS_PER_ROUND + arcs * _CORE_SECONDS_PER_ARC / slots()
    return not os.environ.get("OROGRAPH_JOB") and arcs * _DRIVER_SECONDS_PER_ARC <= on_spark


def choose_engine(engine: str, arcs: int, fits: bool, jars: Jars = None) -> str:
    """Settle `auto`, and load GraphFrames if it is to run the rounds. `fits` is for the driver."""
    if engine == "driver" or (engine == "auto" and suits_driver(arcs, fits)):
        return "driver"
    if is_remote():
        say = warn if engine == "graphframes" else tell
        say("Through Spark Connect the rounds run as joins, which give GraphFrames' scores.")
        return "joins"
    require_graphframes(jars)
    return "graphframes"
