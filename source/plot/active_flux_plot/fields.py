"""Draws a 2D snapshot, or a plane cut through a 3D one: averages, contours or schlieren."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm, Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from .choices import PlotError, checked, is_time, parse_plane, parse_window, primitive
from .snapshot import Cells
from .triangles import Triangles, bounds, heights_above, level_set, triangulate
from .water import TERRAIN, WATER, depth_under, has_bed, is_wet

DPI = 100


@dataclass
class Style:
    contours: int = 0
    schlieren: bool = False
    logarithmic: bool = False
    mesh: bool = False
    wet: float | None = None


class View:
    """The part of a mesh that a picture shows."""

    def __init__(self, nodes: Any, plane: str | None = None, window: str | None = None):
        axes, cells, heights, self.caption = [0, 1], np.arange(len(nodes)), None, ""
        if nodes.shape[2] == 3:
            normal, at = parse_plane(plane or "z")
            across = nodes[:, :, normal]
            at = 0.5 * (across.min() + across.max()) if at is None else at
            axes = [axis for axis in range(3) if axis != normal]
            heights, self.caption = heights_above(across, at), f" at {'xyz'[normal]} = {at:.8g}"
            lower, upper = bounds(heights)
            cells = cells[(lower <= 0) & (0 <= upper)]
        self.labels = "".join("xyz"[axis] for axis in axes)
        ranges = parse_window(window, self.labels)
        flat = nodes[cells][:, :, axes]
        lower, upper = bounds(flat)
        seen = np.ones(len(cells), dtype=bool)
        for axis, label in enumerate(self.labels):
            start, end = ranges.get(label, (-np.inf, np.inf))
            seen &= (lower[:, axis] < end) & (start < upper[:, axis])
        self.require(seen)
        self.frame(flat[seen], ranges)
        pixel = (np.ptp(self.limits, axis=1) / self.inches).max() / DPI
        pixels = np.ptp(flat[seen], axis=1).max(axis=1) / pixel
        triangles = triangulate(nodes, cells[seen], pixels, heights)
        positions = triangles.positions(axes)
        self.require(np.ones(len(positions)))
        self.frame(positions, ranges)
        # What lies outside the window must not widen the scale of the colours.
        seen = ((positions.min(axis=1) < self.limits[:, 1])
                & (positions.max(axis=1) > self.limits[:, 0])).all(axis=1)
        self.require(seen)
        self.triangles = Triangles(nodes, triangles.cells[seen], triangles.places[seen])
        self.positions = positions[seen]

    def require(self, seen: Any) -> None:
        if not seen.any():
            raise PlotError(f"no cell lies in the window{self.caption}")

    def frame(self, points: Any, ranges: dict[str, tuple[float, float]]) -> None:
        """Sets the limits and the size of a panel. An axis without a range fits the points."""
        self.limits = np.array([ranges.get(label, (values.min(), values.max()))
                                for label, values in zip(self.labels, points.T)])
        width, height = np.ptp(self.limits, axis=1)
        aspect = np.clip(height / width, 0.2, 3)
        self.inches = np.array([5 / aspect**0.5, 5 * aspect**0.5])


def colour_scale(values: Any, name: str, logarithmic: bool) -> Normalize:
    if not logarithmic:
        return Normalize(values.min(), values.max())
    if values.max() <= 0:
        raise PlotError(f"--log needs positive values, and {name} has none")
    return LogNorm(values[values > 0].min(), values.max())


def contour_lines(positions: Any, values: Any, scale: Normalize, count: int) -> Any:
    """Segments, on levels that divide the scale of the colours evenly."""
    levels = np.asarray(scale.inverse((np.arange(count) + 0.5) / count))
    return np.concatenate([level_set(positions, values - level)[1] for level in levels])


def schlieren_scale(slopes: Any) -> Normalize:
    """The steepest places saturate, or a shock or a corner would leave all else white."""
    darkest = max(np.quantile(slopes, 0.99), 0.05 * slopes.max())
    return PowerNorm(0.5, 0, darkest or 1)


def paint(axes: Any, positions: Any, values: Any, colours: Any, scale: Normalize) -> Any:
    x, y = positions.reshape(-1, 2).T
    corners = Triangulation(x, y, np.arange(len(x)).reshape(-1, 3))
    return axes.tripcolor(corners, values.ravel(), shading="gouraud", cmap=colours, norm=scale,
                          rasterized=True)


def draw_terrain(axes: Any, cells: Cells, view: View) -> None:
    bed = view.triangles.values(cells.values["bed"])
    picture = paint(axes, view.positions, bed, TERRAIN, Normalize(bed.min(), bed.max()))
    axes.figure.colorbar(picture, ax=axes, shrink=0.85, label="bed")


def draw_values(axes: Any, cells: Cells, view: View, name: str, style: Style, shown: Any) -> None:
    """On the triangles that are `shown`."""
    triangles, positions = view.triangles, view.positions[shown]
    if style.contours or style.schlieren or name not in cells.averages:
        values = triangles.values(cells.values[name])[shown]
    else:
        values = cells.averages[name][triangles.cells[shown]].repeat(3, axis=1)
    scale = colour_scale(values, name, style.logarithmic)
    if style.contours:
        lines = contour_lines(positions, values, scale, style.contours)
        axes.add_collection(LineCollection(lines, linewidths=0.5, capstyle="round", zorder=2,
                                           colors="tab:red" if style.schlieren else "black"))
    if style.schlieren:
        slopes = triangles.slopes(cells.values[name])[shown]
        if style.logarithmic:
            slopes = np.divide(slopes, values, out=np.zeros_like(slopes), where=values > 0)
        picture = paint(axes, positions, slopes, "Greys", schlieren_scale(slopes))
        # Bodies would be as white as uniform flow.
        axes.set_facecolor("lightsteelblue")
    else:
        is_water = has_bed(cells.averages) and name.removesuffix("_max") in ("depth", "surface")
        picture = paint(axes, positions, values, WATER if is_water else "turbo", scale)
    axes.figure.colorbar(picture, ax=axes, shrink=0.85,
                         extend="max" if style.schlieren else "neither")


def draw_panel(axes: Any, cells: Cells, view: View, name: str, style: Style) -> None:
    triangles, shown = view.triangles, np.ones(len(view.positions), dtype=bool)
    depth = depth_under(name, cells.averages)
    if depth is not None:
        shown &= is_wet(depth, style.wet)[triangles.cells[:, 0]]
    if is_time(name):
        shown &= cells.averages[name][triangles.cells[:, 0]] >= 0
    # A named formula, such as a quotient by the depth, need not have a value everywhere.
    if name in cells.averages:
        shown &= np.isfinite(cells.averages[name][triangles.cells[:, 0]])
    if depth is not None or (is_time(name) and has_bed(cells.averages)):
        draw_terrain(axes, cells, view)
    if shown.any():
        draw_values(axes, cells, view, name, style, shown)
    if style.mesh:
        crowded = len(np.unique(triangles.cells)) > 5000
        axes.add_collection(LineCollection(triangles.outlines(view.positions), colors="black",
                                           linewidths=0.07 if crowded else 0.2, zorder=3))
    title = f"|∇ {'ln ' * style.logarithmic}{name}|" if style.schlieren else name
    axes.set(xlim=view.limits[0], ylim=view.limits[1], title=title + view.caption, aspect="equal")
    if view.caption:
        axes.set(xlabel=view.labels[0], ylabel=view.labels[1])


def draw_fields(cells: Cells, view: View, wanted: list[str], style: Style) -> Figure:
    smooth = style.contours or style.schlieren
    present = list(cells.values if smooth else {**cells.averages, **cells.values})
    scalars = [name for name in primitive(present) if not name.endswith(("_x", "_y", "_z"))]
    names = checked(wanted, present) or (scalars or present)[:1]
    width, height = view.inches
    bars = 2.5 if has_bed(cells.averages) else 1.4
    figure = Figure(figsize=(len(names) * (width + bars), height + 1), layout="constrained")
    for axes, name in zip(figure.subplots(1, len(names), squeeze=False)[0], names):
        draw_panel(axes, cells, view, name, style)
    return figure
