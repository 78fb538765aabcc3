"""Draws the solution, over the exact one, or the convergence study in an output directory."""

import argparse
import base64
import csv
import json
import re
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

Table = dict[str, Any]
GEOMETRY = ("x", "y", "z", "volume", "corners")


def read_table(path: Path) -> Table:
    with path.open(newline="", encoding="utf-8") as file:
        names = next(csv.reader(file))
        return dict(zip(names, np.loadtxt(file, delimiter=",", ndmin=2).T))


def variables_to_show(table: Table, wanted: list[str]) -> list[str]:
    """Those asked for, or else the primitive ones."""
    names = [name for name in table if name not in GEOMETRY]
    for name in wanted:
        if name not in names:
            sys.exit(f"plot: there is no variable '{name}'; there are: {', '.join(names)}")
    if "velocity_x" in names:
        names = [n for n in names if not n.startswith(("momentum", "discharge", "energy"))]
    return wanted or names


def draw_line(directory: Path, averages: Table, names: list[str]) -> Figure:
    points = read_table(directory / "points.csv")
    exact = read_table(directory / "exact.csv") if (directory / "exact.csv").exists() else None
    figure = Figure(figsize=(max(7, 4 * len(names)), 3.4), layout="constrained")
    for axes, name in zip(figure.subplots(1, len(names), squeeze=False)[0], names):
        axes.plot(points["x"], points[name], ".", ms=2, color="tab:orange", label="point values")
        axes.plot(averages["x"], averages[name], "o", ms=2.5, color="tab:blue", label="averages")
        if exact:
            axes.plot(exact["x"], exact[name], color="black", lw=0.7, label="exact")
        axes.set(xlabel="x", title=name)
    figure.axes[0].legend(frameon=False)
    return figure


def read_array(node: ElementTree.Element) -> Any:
    """An array of a VTU file as deal.II writes it: one block, compressed, in base64."""
    text = (node.text or "").strip()
    data = zlib.decompress(base64.b64decode(text[24:])) if len(text) > 24 else b""
    values = np.frombuffer(data, dtype=node.attrib["type"].lower()).astype(float)
    return values.reshape(-1, int(node.get("NumberOfComponents", 1)))


def read_pieces(path: Path) -> Iterator[tuple[ElementTree.Element, Table]]:
    """The pieces of a snapshot, each with the field data that give its origin and its scales."""
    root = ElementTree.parse(path)
    fields = {node.attrib["Name"]: np.array((node.text or "").split(), dtype=float)
              for node in root.findall(".//FieldData/DataArray")}
    for piece in root.iter("Piece"):
        if "Source" in piece.attrib:
            yield from read_pieces(path.parent / piece.attrib["Source"])
        elif piece.attrib["NumberOfCells"] != "0":
            yield piece, fields


def read_cells(directory: Path, dimension: int) -> Table:
    """The true corners and averages of the cells in the last snapshot of a 2D or 3D run."""
    snapshots = ElementTree.parse(directory / "solution.pvd").findall(".//DataSet")
    parts: dict[str, list[Any]] = {}
    for piece, fields in read_pieces(directory / snapshots[-1].attrib["file"]):
        # The nodes of a cell are a lattice, with x running fastest.
        nodes = int(piece.attrib["NumberOfPoints"]) // int(piece.attrib["NumberOfCells"])
        for node in piece.findall("Points/DataArray"):
            corners = [0, 2, 8, 6] if dimension == 2 else [0, nodes - 1]
            points = read_array(node).reshape(-1, nodes, 3)[:, corners]
            points = fields.get("ORIGIN", 0) + fields.get("SCALE", 1) * points
            parts.setdefault("corners", []).append(points[:, :, :dimension])
        for node in piece.findall("PointData/DataArray"):
            if (name := node.attrib["Name"]).endswith("_average") or name == "limited":
                values = read_array(node)[::nodes].T * fields.get(f"{name}_scale", 1)
                suffixes = ["_x", "_y", "_z"][:dimension] if len(values) > 1 else [""]
                for column, suffix in zip(values, suffixes):
                    parts.setdefault(name.removesuffix("_average") + suffix, []).append(column)
    return {name: np.concatenate(arrays) for name, arrays in parts.items()}


def sliced(cells: Table, where: str) -> tuple[Table, str, str]:
    """The cells of a box that a plane such as "z=0.5" cuts, the plane, and its two axes."""
    match = re.fullmatch(r"\s*([xyz])\s*(?:=(.+))?", where)
    if not match:
        sys.exit(f"plot: a slice is written as x=0.5, y=0.5 or z=0.5, not as '{where}'")
    normal = "xyz".index(match[1])
    lower, upper = cells["corners"][:, :, normal].T
    at = float(match[2] or 0.5 * (lower.min() + upper.max()))
    # The faces have been rounded. A plane on one cuts the cells above it, if there are any.
    slack = 0.01 * (upper - lower).min()
    height = at - slack if at + slack >= upper.max() else at + slack
    is_cut = (lower <= height) & (height < upper)
    if not is_cut.any():
        sys.exit(f"plot: {where} lies outside the mesh, "
                 f"from {lower.min():.8g} to {upper.max():.8g}")
    layer = {name: values[is_cut] for name, values in cells.items()}
    ends = np.delete(layer["corners"], normal, axis=2)
    layer["corners"] = np.stack([ends[:, [0, 1, 1, 0], 0], ends[:, [0, 0, 1, 1], 1]], axis=-1)
    return layer, f"{match[1]} = {at:.8g}", "xyz".replace(match[1], "")


def draw_plane(cells: Table, names: list[str], logarithmic: bool, mesh: bool) -> Figure:
    corners = cells["corners"]
    lower, upper = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    aspect = np.clip((upper[1] - lower[1]) / (upper[0] - lower[0]), 0.2, 3)
    width = 5 / aspect**0.5
    figure = Figure(figsize=(len(names) * (width + 1.4), width * aspect + 1), layout="constrained")
    for axes, name in zip(figure.subplots(1, len(names), squeeze=False)[0], names):
        picture = PolyCollection(corners, array=cells[name], antialiased=mesh, cmap="turbo",
                                 norm=LogNorm() if logarithmic else None,
                                 edgecolors="black" if mesh else "none", linewidths=0.1)
        axes.add_collection(picture)
        axes.set(xlim=(lower[0], upper[0]), ylim=(lower[1], upper[1]), title=name, aspect="equal")
        figure.colorbar(picture, ax=axes, shrink=0.85)
    return figure


def draw_convergence(table: Table) -> Figure:
    figure = Figure(figsize=(6, 4.5), layout="constrained")
    axes = figure.subplots()
    size = table["cell_size"]
    errors = {n: e for n, e in table.items() if n.endswith(("_averages", "_points")) and e.all()}
    for name, error in errors.items():
        variable, kind = name.rsplit("_", 1)
        axes.loglog(size, error, "o-" if kind == "averages" else "x--", label=f"{variable}, {kind}")
    if errors:
        lowest = min(error[-1] for error in errors.values())
        axes.loglog(size, 0.5 * lowest * (size / size[-1]) ** 3, "k:", label="third order")
        axes.legend(frameon=False)
    axes.set(xlabel="cell size", ylabel="L1 error")
    return figure


def draw(directory: Path, options: argparse.Namespace) -> Figure:
    if (directory / "convergence.csv").exists():
        return draw_convergence(read_table(directory / "convergence.csv"))
    parameters = (directory / "parameters.prm").read_text(encoding="utf-8")
    dimension = int(re.findall(r"Dimension *= *(\d)", parameters)[0])
    if options.slice and dimension != 3:
        sys.exit(f"plot: --slice is for 3D, and {directory} holds a run in {dimension}D")
    if dimension > 1:
        if not (directory / "solution.pvd").exists():
            sys.exit(f"plot: {directory} holds no solution.pvd; is Output/VTU on?")
        cells = read_cells(directory, dimension)
        names = variables_to_show(cells, options.variable)
        scalars = [name for name in names if not name.endswith(("_x", "_y", "_z"))]
        if dimension == 3:
            cells, plane, labels = sliced(cells, options.slice or "z")
        figure = draw_plane(cells, options.variable or scalars[:1], options.log, options.mesh)
        for axes in figure.axes:
            if dimension == 3 and axes.get_title():
                axes.set(title=f"{axes.get_title()} at {plane}", xlabel=labels[0], ylabel=labels[1])
    else:
        if not (directory / "averages.csv").exists():
            sys.exit(f"plot: {directory} holds no averages.csv; is Output/Tables on?")
        averages = read_table(directory / "averages.csv")
        figure = draw_line(directory, averages, variables_to_show(averages, options.variable))
    if (directory / "summary.json").exists():
        summary = json.loads((directory / "summary.json").read_text(encoding="utf-8"))
        figure.suptitle(f"t = {summary['final_time']:g}, {summary['cells']} cells", size="medium")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/plot", description=__doc__)
    parser.add_argument("directory", type=Path, metavar="OUTPUT_DIR")
    parser.add_argument("-o", "--output", type=Path, help="default: OUTPUT_DIR/plot.png")
    parser.add_argument("--variable", action="append", default=[], help="may be repeated")
    parser.add_argument("--log", action="store_true", help="a logarithmic colour scale")
    parser.add_argument("--mesh", action="store_true", help="draw the edges of the cells")
    parser.add_argument("--slice", help="in 3D, a plane such as x=0.5; default: the middle in z")
    arguments = parser.parse_args()
    output = arguments.output or arguments.directory / "plot.png"
    try:
        draw(arguments.directory, arguments).savefig(output, dpi=100)
    except (OSError, ValueError) as error:
        sys.exit(f"plot: {error}")
    print(output)


if __name__ == "__main__":
    main()
