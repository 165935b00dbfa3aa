"""The map of the run that --like names."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orograph.errors import InputError, quoted
from orograph.graph.arrays import NONE, Ints
from orograph.ids import find_ids, one_array
from orograph.io.inputs.graph_runs import run_name
from orograph.journal import warn
from orograph.mapping.draw import Drawn
from orograph.mapping.like import Earlier
from orograph.options.shared import Source
from orograph.runs.given_run import given_run

_FEW_SHARED = 0.2


class EarlierMap(NamedTuple):
    """The table `places` of an earlier run, and that run's name."""

    source: str
    places: pa.Table

    @classmethod
    def read(cls, run: Source) -> "EarlierMap":
        _, tables = given_run(run)
        if "places" not in tables:
            raise InputError(
                f"The run in {run_name(run)} has no map. Give --like one made with --map."
            )
        columns = [
            c for c in ("id", "x", "y", "region", "continent") if c in tables["places"].columns
        ]
        places = tables["places"].select(**{name: name for name in columns}).to_arrow()
        return cls(run_name(run), places)

    def of(self, ids: pa.ChunkedArray) -> Earlier:
        """Return the earlier position, region and continent of each of these places.

        Areas are numbered from 0, and are NONE for a place that the earlier map lacks. It stops the
        run if that map has none of the places.
        """
        row = find_ids(ids, one_array(self.places["id"]))
        shared = int((row != NONE).sum())
        if not shared:
            raise InputError(
                f"The map in {self.source} has none of these places, such as "
                f"{quoted(ids[0].as_py())}. Give --like a run on the same ids, or drop it."
            )
        if shared < _FEW_SHARED * len(ids):
            warn(
                f"The map in {self.source} has only {shared:,} of these {len(ids):,} places. A map "
                "without --like would show the others better."
            )

        def from_zero(name: str) -> tuple[Ints, int]:
            if name not in self.places.column_names:
                return np.full(len(row), NONE, np.int32), 0
            column = self.places[name].fill_null(0)
            number = np.where(row == NONE, 0, column.to_numpy()[row]) - 1
            return number.astype(np.int32), pc.max(column).as_py()

        position = np.column_stack([self.places[axis].to_numpy()[row] for axis in "xy"])
        (region, regions), (continent, continents) = map(from_zero, ("region", "continent"))
        return Earlier(position, region, continent, regions, continents)

    def record(self, earlier: Earlier, drawn: Drawn) -> dict[str, Any]:
        """Return, for run.json, how far the shared places moved and how many kept their region."""
        is_shared = earlier.region != NONE
        moves = np.hypot(*(drawn.position - earlier.position)[is_shared].T)
        is_same = (drawn.groups.region == earlier.region + 1)[is_shared]
        return {
            "source": self.source,
            "shared_places": len(moves),
            "median_move": round(float(np.median(moves) / (np.ptp(drawn.position[:, 0]) or 1)), 4),
            "same_region": round(float(is_same.mean()), 4),
        }
