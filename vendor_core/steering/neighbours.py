"""Who is near whom, by a uniform grid."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import in_parallel, kernel


class Grid(NamedTuple):
    size: float  # of a cell
    columns: int
    rows: int
    cell: Ints  # of each point: column * rows + row
    first: Ints  # cell c holds order[first[c]:first[c + 1]]
    order: Ints


def nearest_neighbours(points: Floats, count: int, within: float) -> Ints:
    found = np.full((len(points), count), -1, dtype=np.int64)
    if len(points) > 1:
        in_parallel(_nearest, len(points), points, _grid(points, 0.8), within, found)
    return found


def close_pairs(points: Floats, within: float) -> Ints:
    """Every two points that are nearer than `within`, as rows of their indices."""
    return _pairs(points, _grid(points, within), within) if len(points) > 1 else np.zeros((0, 2), dtype=np.int64)


@kernel
def _grid(points: Floats, smallest: float) -> Grid:
    left = right = points[0, 0]
    bottom = top = points[0, 1]
    for k in range(len(points)):
        left, right = min(left, points[k, 0]), max(right, points[k, 0])
        bottom, top = min(bottom, points[k, 1]), max(top, points[k, 1])
    size = max(smallest, math.sqrt((right - left + 1) * (top - bottom + 1) / len(points)))
    columns, rows = int((right - left) / size) + 1, int((top - bottom) / size) + 1
    cell, first = np.empty(len(points), dtype=np.int64), np.zeros(columns * rows + 2, dtype=np.int64)
    for k in range(len(points)):
        cell[k] = int((points[k, 0] - left) / size) * rows + int((points[k, 1] - bottom) / size)
        first[cell[k] + 2] += 1
    for c in range(1, len(first)):
        first[c] += first[c - 1]
    order = np.empty(len(points), dtype=np.int64)
    for k in range(len(points)):
        order[first[cell[k] + 1]] = k
        first[cell[k] + 1] += 1
    return Grid(size, columns, rows, cell, first, order)


@kernel
def _nearest(start: int, stop: int, points: Floats, grid: Grid, within: float, found: Ints) -> None:
    wanted = found.shape[1]
    squares = np.empty(wanted)
    for me in range(start, stop):
        column, row = grid.cell[me] // grid.rows, grid.cell[me] % grid.rows
        count, limit, ring = 0, within * within, 0
        while ring < 2 or ((ring - 1) * grid.size) ** 2 < limit:  # rings of cells, until none can hold anyone nearer
            for c in range(max(column - ring, 0), min(column + ring + 1, grid.columns)):
                for r in range(row - ring, row + ring + 1, 1 if abs(c - column) == ring else 2 * ring):
                    if r < 0 or r >= grid.rows:
                        continue
                    for k in range(grid.first[c * grid.rows + r], grid.first[c * grid.rows + r + 1]):
                        other = grid.order[k]
                        square = (points[other, 0] - points[me, 0]) ** 2 + (points[other, 1] - points[me, 1]) ** 2
                        if other == me or square >= limit:
                            continue
                        count = min(count + 1, wanted)
                        place = count - 1
                        while place > 0 and squares[place - 1] > square:
                            squares[place], found[me, place] = squares[place - 1], found[me, place - 1]
                            place -= 1
                        squares[place], found[me, place] = square, other
                        if count == wanted:
                            limit = squares[wanted - 1]
            ring += 1


@kernel
def _pairs(points: Floats, grid: Grid, within: float) -> Ints:
    pairs, count = np.empty((len(points), 2), dtype=np.int64), 0
    for me in range(len(points)):
        column, row = grid.cell[me] // grid.rows, grid.cell[me] % grid.rows
        for c in range(max(column - 1, 0), min(column + 2, grid.columns)):
            low, high = c * grid.rows + max(row - 1, 0), c * grid.rows + min(row + 2, grid.rows)
            for k in range(grid.first[low], grid.first[high]):
                other = grid.order[k]
                square = (points[other, 0] - points[me, 0]) ** 2 + (points[other, 1] - points[me, 1]) ** 2
                if other > me and square < within * within:
                    if count == len(pairs):
                        pairs = np.concatenate((pairs, pairs))
                    pairs[count, 0], pairs[count, 1] = me, other
                    count += 1
    return pairs[:count]
