"""What is computed for the map's page: land, territories, tints and the classes of layers."""

import numpy as np
import pyarrow as pa
import pytest

from orograph.report.map.figure import _along_curve
from orograph.report.map.grid import Grid
from orograph.report.map.layers import categories, ranges
from orograph.report.map.places import Places
from orograph.report.map.relief import relief
from orograph.report.map.territories import Parts, territories, tints


def places_in_squares(across):
    """Regions of 30 places on a chessboard, in continents that are stripes."""
    dice, count = np.random.default_rng(0), 30 * across**2
    column, row = np.divmod(np.arange(count, dtype=np.int32) % across**2, across)
    x, y = column + dice.random(count), row + dice.random(count)
    none = np.zeros(count, np.int32)
    return Places(
        node=none,
        name=None,
        x=x,
        y=y,
        height=np.sort(dice.pareto(2, count))[::-1],
        is_peak=none,
        higher=none,
        continent=1 + column // 4,
        region=7 * (1 + column * across + row),  # With --like the numbers have gaps.
        subregion=none,
    )


@pytest.mark.parametrize("across", [6, 12])
def test_places_lie_on_their_own_land_and_neighbours_differ_in_tint(across):
    places = places_in_squares(across)
    grid, parts = Grid.around(places.x, places.y, 300), Parts.of(places)
    weight = places.height / places.height.max()
    is_land = relief(grid, places.x, places.y, weight, places.continent) > 0
    owner = territories(grid, is_land, places, parts)
    cells = grid.cells(places.x, places.y)
    assert is_land[cells].all()
    assert np.mean(parts.region[owner[cells]] == places.region) > 0.95
    tint = tints(owner, is_land, parts).reshape(across, across)
    assert (tint[1:] != tint[:-1]).all()
    assert (tint[:, 1:] != tint[:, :-1]).all()


def test_the_curve_never_jumps():
    x, y = np.divmod(np.arange(64 * 64), 64)
    order = np.argsort(_along_curve(x, y))
    assert set(np.abs(np.diff(x[order])) + np.abs(np.diff(y[order]))) == {1}


def test_categories_go_by_size():
    of_place, labels, *_ = categories(pa.array(["b", None, "c", "a", "c"]))
    assert (list(of_place), labels) == ([3, 0, 1, 2, 1], ["c", "a", "b"])
    assert categories(pa.array([None], pa.string())).labels == []


@pytest.mark.parametrize(
    ("values", "labels", "sizes"),
    [
        ([2.5, None, -1, 2.5], ["-1", "2.5"], [1, 1, 2]),
        ([None], [], [1]),
        ([0] * 1000 + list(range(1, 9)), ["0", "1 to 8"], [0, 1000, 8]),
        (
            range(1, 15),
            ["1 to 2", "3 to 4", "5 to 6", "7 to 8", "9 to 10", "11 to 12", "13 to 14"],
            [0, 2, 2, 2, 2, 2, 2, 2],
        ),
        (
            [*range(1, 128), 9000],
            [
                "1 to 64",
                "65 to 96",
                "97 to 112",
                "113 to 120",
                "121 to 124",
                "125 to 126",
                "127 to 9,000",
            ],
            [0, 64, 32, 16, 8, 4, 2, 2],
        ),
    ],
)
def test_ranges_are_equally_full_or_halve_towards_a_long_tail(values, labels, sizes):
    classes = ranges(pa.array(values, pa.float64()))
    assert (classes.labels, list(np.bincount(classes.of_place))) == (labels, sizes)


def test_a_place_may_have_several_categories():
    classes = categories(pa.array([["b", "a"], None, ["a"], []]))
    assert (classes.labels, list(classes.sizes)) == (["a", "b"], [2, 1])
    assert list(classes.of_place) == [2, 0, 1, 0]
    assert classes.all_of_place.to_pylist() == [[2, 1], [], [1], []]
