"""t-SNE's repulsion between all pairs of points, in time that grows with their number.

Points in the same or adjacent cells of a grid repel each other one by one. Further ones do so
through their cells' centres of mass, on a pyramid of grids: each level serves the cells that were
adjacent on the level above.
"""

import numpy as np

from orograph.graph.arrays import Floats, Longs
from orograph.graph.compiled import inner_kernel, kernel

_POINTS_PER_CELL = 2.0
_MOST_PARTNERS = 96  # Past this, a sample of the points nearby stands for all of them.
# A cell's columns: its points' number and centre, the force there, and that force's derivatives.
_MASS, _X, _Y, _FX, _FY, _XX, _XY, _YY = range(8)


@kernel
def repel(position: Floats, force: Floats) -> float:
    """Set each point's force to the sum of q² times the offset, and return the sum of all q.

    Here q is 1 / (1 + distance²).
    """
    count = len(position)
    left, bottom = position[:, 0].min(), position[:, 1].min()
    width, height = position[:, 0].max() - left, position[:, 1].max() - bottom
    area = max(width * height, max(width, height) ** 2 / 16, 1e-12)
    step = np.sqrt(area * _POINTS_PER_CELL / count)
    rows, columns = int(height / step) + 1, int(width / step) + 1
    cell, start = np.empty(count, np.int64), np.zeros(rows * columns + 1, np.int64)
    for i in range(count):
        row, column = int((position[i, 1] - bottom) / step), int((position[i, 0] - left) / step)
        cell[i] = row * columns + column
        start[cell[i] + 1] += 1
    for c in range(rows * columns):
        start[c + 1] += start[c]
    # In the order of the cells, so that a row of three cells is one run of memory.
    free, slot, points = start.copy(), np.empty(count, np.int64), np.zeros((count, 4))
    cells = np.zeros((rows * columns, 8))
    for i in range(count):
        slot[i] = free[cell[i]]
        free[cell[i]] += 1
        points[slot[i], 0], points[slot[i], 1] = position[i, 0], position[i, 1]
        _add_mass(cells, cell[i], 1.0, position[i, 0], position[i, 1])
    total = _repel_near(points, start, rows, columns) + _repel_far(cells, rows, columns)
    for i in range(count):
        fx, fy = _force_at(cells, cell[i], position[i, 0], position[i, 1])
        force[i, 0], force[i, 1] = points[slot[i], 2] + fx, points[slot[i], 3] + fy
    return total


@inner_kernel
def _add_mass(cells: Floats, c: int, mass: float, x: float, y: float) -> None:
    """Add a mass at (x, y) to cell c, and update the cell's centre of mass."""
    cells[c, _MASS] += mass
    share = mass / cells[c, _MASS]
    cells[c, _X] += share * (x - cells[c, _X])
    cells[c, _Y] += share * (y - cells[c, _Y])


@inner_kernel
def _force_at(cells: Floats, c: int, x: float, y: float) -> tuple[float, float]:
    """Return the distant cells' force at (x, y), extrapolated linearly from cell c's centre."""
    dx, dy = x - cells[c, _X], y - cells[c, _Y]
    return (
        cells[c, _FX] + cells[c, _XX] * dx + cells[c, _XY] * dy,
        cells[c, _FY] + cells[c, _XY] * dx + cells[c, _YY] * dy,
    )


@inner_kernel
def _repel_near(points: Floats, start: Longs, rows: int, columns: int) -> float:
    """Add the forces between points of the same or adjacent cells, and return their sum of q.

    A row of `points` is x, y and the force, which is updated. Cell c's points begin at `start[c]`.
    Each pair is met once, from the earlier point.
    """
    total = 0.0
    for row in range(rows):
        for column in range(columns):
            c = row * columns + column
            before, after = min(column, 1), min(columns - column, 2)
            above = end = 0
            if row + 1 < rows:
                above, end = start[c + columns - before], start[c + columns + after]
            for i in range(start[c], start[c + 1]):
                x, y, fx, fy = points[i, 0], points[i, 1], 0.0, 0.0
                for first, last in ((i + 1, start[c + after]), (above, end)):
                    stride = 1 + (last - first) // _MOST_PARTNERS
                    j = np.uint64(first if stride == 1 else first + i % stride)
                    while j < np.uint64(last):
                        dx, dy = x - points[j, 0], y - points[j, 1]
                        q = 1 / (1 + dx * dx + dy * dy)
                        total += q * stride
                        push = q * q * stride
                        fx += push * dx
                        fy += push * dy
                        points[j, 2] -= push * dx
                        points[j, 3] -= push * dy
                        j += np.uint64(stride)
                points[i, 2] += fx
                points[i, 3] += fy
    return 2 * total


@kernel
def _repel_far(finest: Floats, rows: int, columns: int) -> float:
    """Set the force on each cell of `finest` from non-adjacent cells, and return their sum of q."""
    levels = [(finest, rows, columns)]
    while max(rows, columns) > 2:
        below, width = levels[-1][0], columns
        rows, columns = (rows + 1) // 2, (columns + 1) // 2
        cells = np.zeros((rows * columns, 8))
        for c in range(len(below)):
            if below[c, _MASS]:
                parent = c // width // 2 * columns + c % width // 2
                _add_mass(cells, parent, below[c, _MASS], below[c, _X], below[c, _Y])
        levels.append((cells, rows, columns))
    total = 0.0
    for level in range(len(levels) - 2, -1, -1):
        cells, rows, columns = levels[level]
        total += _repel_on_level(cells, levels[level + 1][0], rows, columns)
    return total


@inner_kernel
def _repel_on_level(cells: Floats, parents: Floats, rows: int, columns: int) -> float:
    """Set the forces in one level's `cells`, and return that level's sum of q.

    A cell inherits its parent's force, and adds that of the cells which are not adjacent to it,
    but whose parents are adjacent to its own.
    """
    total = 0.0
    for row in range(rows):
        for column in range(columns):
            c, parent = row * columns + column, row // 2 * ((columns + 1) // 2) + column // 2
            if not cells[c, _MASS]:
                continue
            x, y, near = cells[c, _X], cells[c, _Y], 0.0
            fx, fy = _force_at(parents, parent, x, y)
            xx, xy, yy = parents[parent, _XX], parents[parent, _XY], parents[parent, _YY]
            top, left = row // 2 * 2 - 2, column // 2 * 2 - 2
            for r in range(max(top, 0), min(top + 6, rows)):
                for k in range(max(left, 0), min(left + 6, columns)):
                    if abs(r - row) < 2 and abs(k - column) < 2:
                        continue
                    other = np.uint64(r * columns + k)
                    dx, dy = x - cells[other, _X], y - cells[other, _Y]
                    q = 1 / (1 + dx * dx + dy * dy)
                    near += q * cells[other, _MASS]
                    push = q * q * cells[other, _MASS]
                    bend = 4 * push * q
                    fx += push * dx
                    fy += push * dy
                    xx += push - bend * dx * dx
                    xy -= bend * dx * dy
                    yy += push - bend * dy * dy
            cells[c, _FX], cells[c, _FY] = fx, fy
            cells[c, _XX], cells[c, _XY], cells[c, _YY] = xx, xy, yy
            total += near * cells[c, _MASS]
    return total
