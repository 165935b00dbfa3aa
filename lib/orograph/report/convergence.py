"""How the rounds of a ranking settled."""

from collections.abc import Mapping
from typing import Any

from orograph.errors import counted
from orograph.report.content import ACCENT, MUTED, Figure
from orograph.report.figures import axis, layout

_MOST_POINTS = 500


def describe_rounds(rounds: Mapping[str, Any], engine: str) -> str:
    """Return a phrase such as "12 rounds on driver (last change 4.1e-07)"."""
    state = "last change" if rounds["converged"] else "not converged, last change"
    return (
        f"{counted(rounds['iterations'], 'round')} on {engine} "
        f"({state} {rounds['last_change']:.2g})"
    )


def convergence_figure(rankings: Mapping[str, Mapping[str, Any]], tolerance: float) -> Figure:
    """Return a figure of the change in each round, with a line for each of one or two rankings."""
    data = []
    for (name, rounds), colour in zip(rankings.items(), (ACCENT, MUTED), strict=False):
        points = list(enumerate(rounds["changes"], 1))
        points = points[:: -1 - len(points) // _MOST_POINTS][::-1]
        data.append(
            {
                "name": name,
                "x": [number for number, _ in points],
                "y": [change or None for _, change in points],
                "mode": "lines+markers",
                "line": {"color": colour},
                "marker": {"size": 4},
                "hovertemplate": "round %{x}: %{y:.2e}",
            }
        )
    limit = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": tolerance, "y1": tolerance}
    look = layout(
        320,
        xaxis=axis("round", rangemode="tozero"),
        yaxis=axis("change", type="log", exponentformat="power"),
        shapes=[limit | {"line": {"dash": "dot", "width": 1}}] if tolerance else [],
    )
    caption = "How much each round changed the scores, in sum. The dotted line is the tolerance."
    return Figure("Convergence", caption, {"data": data, "layout": look})
