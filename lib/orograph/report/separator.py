"""What stands between the names in a list."""

import pyarrow as pa
import pyarrow.compute as pc

_SEPARATORS = (", ", "; ", " · ", " | ")


def separator(names: pa.Array | pa.ChunkedArray) -> str:
    """Return the first usual separator that none of these names has, as "Wu, Li" has a comma."""
    unused = (s for s in _SEPARATORS if not pc.any(pc.match_substring(names, s.strip())).as_py())
    return next(unused, " ¦ ")
