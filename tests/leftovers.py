"""What a session holds. Compare by identity: a call may also clear what earlier ones left."""

from contextlib import contextmanager
from pathlib import Path


def persisted(spark):
    """The RDDs' ids. `getPersistentRDDs` would hand Py4J the RDDs, and so keep them alive."""
    return set(spark.sparkContext._jsc.sc().persistentRdds().keys().mkString(" ").split())


def scratch_files(spark):
    return set(Path(spark.sparkContext._temp_dir).iterdir())


@contextmanager
def leaves_nothing(spark):
    """Fail if a stored RDD or a scratch file exists afterwards that did not exist before."""
    rdds, files = persisted(spark), scratch_files(spark)
    yield
    left = (persisted(spark) - rdds) | (scratch_files(spark) - files)
    assert not left, f"left behind: {left}"
