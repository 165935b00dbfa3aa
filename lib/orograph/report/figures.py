"""The look that all figures share."""

from typing import Any

from orograph.report.content import ACCENT, FAINT, INK

WARM = "#b5651d"
SERIES = (ACCENT, WARM, "#6a4c93", "#5b6b73", "#3d85c6", "#a23b52")


def axis(title: str, **settings: Any) -> dict[str, Any]:
    """Return a Plotly axis in the shared look, with these settings on top."""
    look = {"gridcolor": FAINT, "zerolinecolor": FAINT, "automargin": True, "fixedrange": True}
    return {"title": {"text": title}, **look, **settings}


def layout(height: int, **settings: Any) -> dict[str, Any]:
    """Return a Plotly layout in the shared look, `height` pixels high, with these settings."""
    return {
        "height": height,
        "margin": {"l": 10, "r": 20, "t": 30, "b": 10},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
        "colorway": SERIES,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"},
        **settings,
    }
