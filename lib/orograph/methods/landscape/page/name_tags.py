"""Placing names above the summits of a profile, so that none covers another, or the land."""

from itertools import product
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from orograph.graph.arrays import Floats

FONT_PIXELS = 12

_LETTER, _LINE, _GAP = 7.4, 17, 5  # In pixels; a letter of the widest usual sans-serif font.


class Tag(NamedTuple):
    """Where one summit's name goes. `summit` is its place in the list of summits."""

    summit: int
    dx: float  # From the summit to the middle of the name's lower edge, in pixels.
    dy: float


class _Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    def meets(self, other: "_Box") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.bottom < other.top
            and other.bottom < self.top
        )


def place_tags(
    summits: list[tuple[float, float, str]],
    land: tuple[Floats, Floats],
    width: float,
    height: float,
) -> list[Tag]:
    """Return where to put the names of as many summits as fit, taken in the order given.

    A summit is (x, y, name), and `land` is the profile's x and y. All is in pixels, with y upward.
    """
    taken: list[_Box] = []
    tags = []
    for summit, (x, y, text) in enumerate(summits):
        letters = cell_len(text) + 0.3 * sum(c.isupper() or c in "mw" for c in text)
        half, choices = letters * _LETTER / 2 + _GAP, []
        for rise, side in product(range(9), (0, 1, -1)):
            tag = Tag(summit, side * (half - _GAP), 9 + _LINE * rise)
            box = _Box(x + tag.dx - half, x + tag.dx + half, y + tag.dy, y + tag.dy + _LINE)
            stem = _Box(x - 1, x + 1, y, y + tag.dy)
            ground = np.interp(np.arange(box.left, box.right), *land).max()
            fits = (
                box.left >= 0 and box.right <= width and ground < box.bottom and box.top <= height
            )
            if fits and not any(box.meets(other) or stem.meets(other) for other in taken):
                choices.append(
                    (rise + _crowding(box, summits, summit + 1), abs(side), tag, box, stem)
                )
        if choices:
            *_, tag, box, stem = min(choices)
            taken += [box, stem]
            tags.append(tag)
    return tags


def _crowding(box: _Box, summits: list[tuple[float, float, str]], first: int) -> float:
    """Return how much a name here would be in the way of the summits from `first` on."""
    return sum(
        30 / (5 + later)
        for later, (x, y, _) in enumerate(summits[first:], first)
        if box.left < x < box.right and box.bottom < y + 3 * _LINE
    )
