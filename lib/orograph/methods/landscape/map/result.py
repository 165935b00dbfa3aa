"""What the result of every command that can draw a map has."""

from types import MappingProxyType
from typing import TYPE_CHECKING

from pyspark.sql import DataFrame

from orograph.runs.result import Result

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class MappedResult(Result):
    """A result that has a map's tables if it was run with `map`."""

    _optional = MappingProxyType(
        {
            **dict.fromkeys(("places", "regions", "neighbours"), "map. Run it again with --map."),
            "continents": "continents. Run it again with --map.",
            "subregions": "subregions. Run it again with --map.",
            "attributes": "layers. Run it again with --map and --attributes.",
            "region_terms": "terms for regions. Use --name-regions with words or a layer.",
        }
    )

    @property
    def places(self) -> DataFrame:
        """The nodes on the map: id, label, x, y, region, continent, subregion."""
        return self._frame("places")

    @property
    def regions(self) -> DataFrame:
        """The map's regions, the largest first: region, size, summit, name, continent, about."""
        return self._frame("regions")

    @property
    def continents(self) -> DataFrame:
        """The groups of regions: continent, size, summit, name, about."""
        return self._frame("continents")

    @property
    def subregions(self) -> DataFrame:
        """The parts of the large regions: subregion, region, size, summit, name, about."""
        return self._frame("subregions")

    @property
    def region_terms(self) -> DataFrame:
        """What is typical of each continent, region and subregion: kind, number, rank, term, share."""
        return self._frame("region_terms")

    @property
    def attributes(self) -> DataFrame:
        """The map's layers: id, and a column for each."""
        return self._frame("attributes")

    @property
    def neighbours(self) -> DataFrame:
        """Each place's most similar places: id, rank, other, similarity."""
        return self._frame("neighbours")

    def plot(self, figure: int | str = 0) -> "Figure":
        """Return one of the report's figures, by its place, its title or "map", for Plotly."""
        if figure == "map":
            from orograph.report.map.figure import TITLE

            self._table("places")
            figure = TITLE
        return super().plot(figure)
