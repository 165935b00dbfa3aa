"""A peak in a sentence."""

import textwrap
from collections.abc import Mapping
from typing import Any

from orograph.report.cells import in_plotly, shown

Peak = Mapping[str, Any]  # A row of `peaks`.


def sentence(peak: Peak, name: Mapping[Any, str]) -> str:
    """Return a sentence on a peak's prominence, key col and line parent, or on its being a root."""
    own, col, parent = (shown(name.get(peak[role]), 60) for role in ("id", "key_col", "parent"))
    if peak["key_col"] is None:
        return f"{own}, at height {shown(peak['height'])}, is a root: no peak in its component is higher."
    onward = f", which leads on to {parent}" if parent else ""
    return f"{own}, {shown(peak['prominence'])} above its key col {col}{onward}."


def support_sentence(node: Peak, name: Mapping[Any, str]) -> str:
    """Return `sentence` with what any resamples say. The node may be a peak in those only."""
    if "support" not in node:
        return sentence(node, name)
    whole = (
        f"{shown(name[node['id']], 60)} is no peak of the whole data."
        if node["prominence"] is None
        else sentence(node, name)
    )
    if not node["support"]:
        return f"{whole} It is a peak in none of the resamples."
    return (
        f"{whole} It is a peak in {node['support']:.0%} of the resamples, with a mean prominence "
        f"of {shown(round(node['mean_prominence'], 1))}."
    )


def hover_text(peak: Peak, name: Mapping[Any, str]) -> str:
    """Return `support_sentence`, wrapped and escaped for Plotly."""
    return "<br>".join(map(in_plotly, textwrap.wrap(support_sentence(peak, name), 48)))
