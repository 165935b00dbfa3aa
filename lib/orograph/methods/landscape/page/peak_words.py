"""A peak in a sentence."""

import textwrap
from collections.abc import Mapping
from typing import Any

from orograph.report.content import in_plotly, shown

Peak = Mapping[str, Any]  # A row of `peaks`.


def sentence(peak: Peak, name: Mapping[Any, str]) -> str:
    own, col, parent = (shown(name.get(peak[role]), 60) for role in ("id", "key_col", "parent"))
    if peak["key_col"] is None:
        return f"{own}, at height {shown(peak['height'])}, is a root: no peak in its component is higher."
    onward = f", which leads on to {parent}" if parent else ""
    return f"{own}, {shown(peak['prominence'])} above its key col {col}{onward}."


def hover_text(peak: Peak, name: Mapping[Any, str]) -> str:
    return "<br>".join(map(in_plotly, textwrap.wrap(sentence(peak, name), 48)))
