"""The results of `compare` and `timeline`."""

from types import MappingProxyType

from pyspark.sql import DataFrame

from orograph.methods.landscape.map.graph import map_graph
from orograph.methods.landscape.map.result import MappedResult
from orograph.methods.landscape.over_time.compare_page import describe_changes
from orograph.methods.landscape.over_time.explain import explain_compare, explain_timeline
from orograph.methods.landscape.over_time.timeline_page import describe_timeline
from orograph.runs.graphs import ResultGraph
from orograph.runs.result import Result


class CompareResult(Result):
    """The nodes that rose or fell between two runs, and the peaks that differ.

    Example:
        >>> import orograph as og, pandas as pd
        >>> follows = pd.DataFrame({"fan": [1, 2, 2], "artist": [7, 7, 8]})
        >>> og.compare(og.peaks(follows), og.peaks(follows)).changes.count()
        0
    """

    _page_of = describe_changes
    _explanation_of = explain_compare
    _optional = MappingProxyType(
        {"movers": "movers, since an earlier release saved it. Compare the two runs again."}
    )

    @property
    def movers(self) -> DataFrame:
        """id, label, change, old_height, new_height, old_share, new_share, surprise."""
        return self._frame("movers")

    @property
    def nodes(self) -> DataFrame:
        """The nodes of either run: id, label, old_height, new_height."""
        return self._frame("nodes")

    @property
    def changes(self) -> DataFrame:
        """id, label, change, prominence_change, parent_changed, and each run's values.

        Between resampled runs also mean_change, noise and exceeds_noise.
        """
        return self._frame("changes")


class TimelineResult(MappedResult):
    """The landscape of each period, and the nodes that rose and fell.

    Example:
        >>> import orograph as og, pandas as pd
        >>> days = ["2024-01-31", "2024-03-01"]
        >>> follows = pd.DataFrame({"fan": [1, 2], "artist": [7, 7], "date": days})
        >>> [row.followers for row in og.timeline(follows).periods.collect()]
        [1, 0, 1]
    """

    _page_of = describe_timeline
    _explanation_of = explain_timeline
    _optional = MappingProxyType(
        {
            **MappedResult._optional,
            "region_history": MappedResult._optional["places"],
            "trends": "trends, since an earlier release saved it. Run timeline again on its input.",
        }
    )

    @property
    def periods(self) -> DataFrame:
        """period (its first day), followers, accounts, follows. Empty periods have a row too.

        With `heights`, also total: the same aggregate over all the period's rows.
        """
        return self._frame("periods")

    @property
    def history(self) -> DataFrame:
        """id, label, period, height, share, reach, lead, is_peak, prominence, parent.

        With `heights`, also followers.
        """
        return self._frame("history")

    @property
    def movers(self) -> DataFrame:
        """period (the later of the two), and the columns of `CompareResult.movers`."""
        return self._frame("movers")

    @property
    def trends(self) -> DataFrame:
        """id, label, change, since, old_share, new_share, surprise: the lasting shifts.

        The shares are of the followers in all periods before `since`, and in all from it on.
        """
        return self._frame("trends")

    @property
    def region_history(self) -> DataFrame:
        """With `map`: region, period, share (of the period's follows), summit."""
        return self._frame("region_history")

    def _graphs(self) -> dict[str, ResultGraph]:
        if "places" not in self._tables:
            return {}
        tables = {**self._tables, "nodes": self._tables["places"]}
        return {
            "map": ResultGraph(("places", "neighbours"), lambda: map_graph(tables), False, "region")
        }
