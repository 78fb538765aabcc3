"""Divides 2D cells, or a plane cut through 3D cells, into small triangles, and evaluates the
reconstruction at their corners."""

import math
from dataclasses import dataclass
from itertools import permutations, product
from typing import Any

import numpy as np

from .choices import PlotError


def lagrange(count: int, s: Any, derivative: bool) -> list[Any]:
    """The polynomials of `count` equidistant nodes on [0, 1]."""
    if count == 2:
        return [-1.0, 1.0] if derivative else [1 - s, s]
    if derivative:
        return [4 * s - 3, 4 - 8 * s, 4 * s - 1]
    return [(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)]


def interpolate(nodal: Any, cells: Any, places: Any, along: int | None = None) -> Any:
    """Values by cell and node, at places in the unit cell; or their derivative along its axis."""
    dimension = places.shape[-1]
    count = round(nodal.shape[1] ** (1 / dimension))
    factors = [lagrange(count, places[..., axis], axis == along) for axis in range(dimension)]
    # Differences keep a constant exact, and the digits of a mesh that is far from the origin.
    first = nodal[cells, 0]
    change = sum(math.prod(weights) * (nodal[cells, node] - first)
                 for node, weights in enumerate(product(*reversed(factors))))
    return change + first if along is None else change


@dataclass
class Triangles:
    nodes: Any  # Of all cells, by cell, node and axis.
    cells: Any  # By triangle, in one column.
    places: Any  # In the unit cell, by triangle, corner and axis.

    def values(self, nodal: Any) -> Any:
        return interpolate(nodal, self.cells, self.places)

    def positions(self, axes: list[int]) -> Any:
        return np.stack([self.values(self.nodes[:, :, axis]) for axis in axes], axis=-1)

    def slopes(self, nodal: Any) -> Any:
        """The magnitude of the gradient, with its part across a plane cut."""
        axes = range(self.places.shape[-1])

        def derivatives(field: Any) -> Any:
            return np.stack([interpolate(field, self.cells, self.places, a) for a in axes], axis=-1)

        # In units of their own size, no determinant or square leaves the range of a float.
        length, size = np.ptp(self.nodes[0], axis=0).max() or 1, abs(nodal).max() or 1
        jacobians = np.stack([derivatives(self.nodes[:, :, a]) for a in axes], axis=-1) / length
        changes = derivatives(nodal) / size
        collapsed = np.linalg.det(jacobians) == 0
        jacobians[collapsed], changes[collapsed] = np.eye(len(axes)), 0
        gradients = np.linalg.solve(jacobians, changes[..., None])[..., 0]
        return np.linalg.norm(gradients, axis=-1) * size / length

    def outlines(self, positions: Any) -> Any:
        """Those sides of the triangles that lie on the boundary of their cell."""
        sides = [[0, 1], [1, 2], [2, 0]]
        ends = self.places[:, sides]
        on_face = ((ends == 0).all(axis=2) | (ends == 1).all(axis=2)).any(axis=-1)
        return positions[:, sides][on_face]


def lattice(count: int, dimension: int) -> Any:
    return np.indices([count] * dimension).reshape(dimension, -1).T


def simplices(dimension: int) -> Any:
    """Kuhn's division of the unit cell, which matches between neighbours in a lattice."""
    steps = np.eye(dimension, dtype=int)
    return np.array([np.cumsum([0 * steps[0], *order], axis=0) for order in permutations(steps)])


def divide(cells: Any, parts: int) -> tuple[Any, Any]:
    """The cells and places of triangles that fill 2D cells, with `parts` along each side."""
    places = (lattice(parts, 2)[:, None, None] + simplices(2)).reshape(-1, 3, 2) / parts
    return np.repeat(cells, len(places)), np.tile(places, (len(cells), 1, 1))


def level_set(corners: Any, heights: Any) -> tuple[Any, Any]:
    """Where linear functions vanish: segments in triangles, or triangles in tetrahedra.
    Returns the simplex of each piece, and the piece's corners."""
    # The edges that a piece's corners lie on, by the number of corners below zero, which go first.
    edges = {3: {1: [[(0, 1), (0, 2)]], 2: [[(0, 2), (1, 2)]]},
             4: {1: [[(0, 1), (0, 2), (0, 3)]], 3: [[(0, 3), (1, 3), (2, 3)]],
                 2: [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]]}}[heights.shape[1]]
    below = (heights < 0).sum(axis=1)
    owners, pieces = [], []
    for count, shapes in edges.items():
        rows = np.flatnonzero(below == count)[:, None]
        order = np.argsort(heights[rows[:, 0]], axis=1)
        for shape in shapes:
            low, high = ((rows, order[:, ends]) for ends in np.transpose(shape))
            share = heights[low] / (heights[low] - heights[high])
            owners.append(rows[:, 0])
            pieces.append(corners[low] + share[..., None] * (corners[high] - corners[low]))
    return np.concatenate(owners), np.concatenate(pieces)


def cut(heights: Any, cells: Any, parts: int) -> tuple[Any, Any]:
    """The cells and places of the triangles on which a height, given at the nodes, vanishes."""
    fine = interpolate(heights, cells[:, None], lattice(parts + 1, 3) / parts)
    strides = (parts + 1) ** np.arange(2, -1, -1)
    origins = lattice(parts, 3)
    below = (fine < 0)[:, (origins[:, None] + lattice(2, 3)) @ strides]
    rows, boxes = np.nonzero(below.any(axis=2) & ~below.all(axis=2))
    corners = (origins[boxes, None, None] + simplices(3)).reshape(-1, 4, 3)
    rows = np.repeat(rows, 6)
    owners, places = level_set(corners / parts, fine[rows[:, None], corners @ strides])
    return cells[rows[owners]], places


def heights_above(coordinates: Any, at: float) -> Any:
    """Of the nodes above a plane. Faces have been rounded, so a plane on one moves a little: into
    the cells above it, if there are any."""
    lower, upper = coordinates.min(), coordinates.max()
    slack = 0.01 * np.ptp(coordinates, axis=1).min()
    if not lower - slack <= at <= upper + slack:
        raise PlotError(f"the slice at {at:.8g} lies outside the mesh, "
                        f"from {lower:.8g} to {upper:.8g}")
    return coordinates - min(max(at, lower) + slack, upper - slack)


def bounds(nodal: Any) -> tuple[Any, Any]:
    """For each cell, with a margin for a parabola's bulge between its nodes."""
    lower, upper = nodal.min(axis=1), nodal.max(axis=1)
    return lower - 0.125 * (upper - lower), upper + 0.125 * (upper - lower)


def triangulate(nodes: Any, cells: Any, pixels: Any, heights: Any = None) -> Triangles:
    """Triangles of a few pixels in the given cells, which are so many pixels wide."""
    parts = 2 ** np.ceil(np.log2(np.clip(pixels / 4, 1, 64 if heights is None else 16)))
    if nodes.shape[1] == 3 ** nodes.shape[2]:
        parts[(parts == 1) & (pixels > 2)] = 2
    groups = [divide(cells[parts == n], int(n)) if heights is None
              else cut(heights, cells[parts == n], int(n)) for n in np.unique(parts)]
    owners, places = map(np.concatenate, zip(*groups))
    return Triangles(nodes, owners[:, None], places)
