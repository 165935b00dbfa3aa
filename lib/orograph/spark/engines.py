"""Where the rounds run."""

from orograph.spark.graphframes import Jars, require_graphframes

# Below this, Spark's fixed cost for a round is all that there is to pay.
_MOST_DRIVER_ARCS = 2_000_000


def suits_driver(arcs: int, fits: bool) -> bool:
    return fits and arcs < _MOST_DRIVER_ARCS


def choose_engine(engine: str, arcs: int, fits: bool, jars: Jars = None) -> str:
    """Settle `auto`, and load GraphFrames if it is to run the rounds. `fits` is for the driver."""
    if engine == "auto":
        engine = "driver" if suits_driver(arcs, fits) else "graphframes"
    if engine == "graphframes":
        require_graphframes(jars)
    return engine
