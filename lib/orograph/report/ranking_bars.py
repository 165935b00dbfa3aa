"""The top of a ranking, as bars."""

from typing import Any

from orograph.report.cells import in_plotly
from orograph.report.figures import axis, layout
from orograph.report.names import name_in


def ranking_bars(rows: list[dict[str, Any]], **trace: Any) -> dict[str, Any]:
    """Return a Plotly chart with a horizontal bar for each row's score.

    The rows have id, rank, score and perhaps label. `trace` adds to the bars' settings.
    """
    ranks = [row["rank"] for row in rows]  # Not the names, which two may share.
    bars = {"type": "bar", "orientation": "h", "y": ranks, "x": [row["score"] for row in rows]}
    names = [in_plotly(name_in(row), 36) + " " for row in rows]
    side = axis(
        "", tickvals=ranks, ticktext=names, autorange="reversed", showgrid=False, zeroline=False
    )
    look = layout(90 + 22 * len(rows), xaxis=axis("score"), yaxis=side)
    return {"data": [bars | trace], "layout": look}
