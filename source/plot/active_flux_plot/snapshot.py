"""Reads the last snapshot of a 2D or 3D run from its VTU or HDF5 files."""

import base64
import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import h5py
import numpy as np

from .choices import PlotError, is_time, with_excess


@dataclass
class Cells:
    """True positions and values. A cell's nodes are a lattice of 2 or 3 points in each
    direction, with the first running fastest."""

    nodes: Any  # By cell, node and axis.
    values: dict[str, Any]  # By cell and node.
    averages: dict[str, Any]  # By cell.
    time: float = 0


@dataclass
class Piece:
    """Some cells as a file has them, with the field data that give their origin and scales."""

    n_cells: int
    points: Any
    arrays: dict[str, Any]  # By point and component.
    fields: dict[str, Any]


def read_array(node: ElementTree.Element) -> Any:
    """An array of a VTU file: a header, and then compressed blocks, both in base64."""
    text = (node.text or "").strip()
    n_blocks = int.from_bytes(base64.b64decode(text[:16])[:4], "little")
    start = 16 + 4 * -(-4 * n_blocks // 3)
    sizes = np.frombuffer(base64.b64decode(text[16:start]), dtype="<u4").tolist()
    blocks = io.BytesIO(base64.b64decode(text[start:]))
    data = b"".join(zlib.decompress(blocks.read(size)) for size in sizes)
    values = np.frombuffer(data, dtype=node.attrib["type"].lower()).astype(float)
    return values.reshape(-1, int(node.get("NumberOfComponents", 1)))


def read_xml(path: Path) -> ElementTree.Element:
    try:
        return ElementTree.parse(path).getroot()
    except ElementTree.ParseError as error:
        raise PlotError(f"{path} is damaged or not yet complete: {error}") from None


def lattice_order(piece: ElementTree.Element) -> Any:
    """The points of each cell are stored as a lattice, but for two edges of a quadratic hexahedron,
    whose order depends on the version of deal.II."""
    if int(piece.attrib["NumberOfPoints"]) != 27 * int(piece.attrib["NumberOfCells"]):
        return slice(None)
    [cells] = piece.findall("Cells/DataArray[@Name='connectivity']")
    order = np.arange(int(piece.attrib["NumberOfPoints"])).reshape(-1, 27)
    order[:, [15, 17]] = read_array(cells).reshape(-1, 27)[:, [18, 19]]
    return order.ravel()


def read_vtu(path: Path) -> Iterator[Piece]:
    root = read_xml(path)
    fields = {node.attrib["Name"]: np.array((node.text or "").split(), dtype=float)
              for node in root.findall(".//FieldData/DataArray")}
    for piece in root.iter("Piece"):
        if "Source" in piece.attrib:
            yield from read_vtu(path.parent / piece.attrib["Source"])
        elif piece.attrib["NumberOfCells"] != "0":
            [points] = piece.findall("Points/DataArray")
            order = lattice_order(piece)
            arrays = {array.attrib["Name"]: read_array(array)[order]
                      for array in piece.findall("PointData/DataArray")}
            yield Piece(int(piece.attrib["NumberOfCells"]), read_array(points)[order], arrays,
                        fields)


def read_hdf5(directory: Path, grid: ElementTree.Element, dimension: int) -> Iterator[Piece]:
    fields = {node.attrib["Name"]: np.array(node.attrib["Value"].split(), dtype=float)
              for node in grid.iter("Information")}
    with h5py.File(directory / grid.findtext(".//DataItem", "").split(":")[0].strip()) as file:
        arrays = {name: file[name][()] for name in file}
    points, linear_cells = arrays.pop("nodes"), arrays.pop("cells")
    # The file has a quadratic cell as several linear ones, which share its nodes.
    is_quadratic = linear_cells.size > len(points)
    n_cells = len(points) // (3 if is_quadratic else 2) ** dimension
    yield Piece(n_cells, np.pad(points, [(0, 0), (0, 3 - points.shape[1])]), arrays, fields)


def last_snapshot(directory: Path, dimension: int) -> tuple[float, Iterator[Piece]]:
    """A resumed run may have changed its format, and then has both series."""
    found = []
    if (directory / "solution.pvd").exists():
        entry = read_xml(directory / "solution.pvd").findall(".//DataSet")[-1]
        found.append((float(entry.attrib["timestep"]), read_vtu(directory / entry.attrib["file"])))
    if (directory / "solution.xdmf").exists():
        for grid in read_xml(directory / "solution.xdmf").findall(".//Grid[Time]")[-1:]:
            time = float(grid.findall("Time")[0].attrib["Value"])
            found.append((time, read_hdf5(directory, grid, dimension)))
    if not found:
        raise PlotError(f"{directory} holds no solution.pvd or solution.xdmf; is Output/VTU on?")
    return max(found, key=lambda snapshot: snapshot[0])


def read_cells(directory: Path, dimension: int) -> Cells:
    time, pieces = last_snapshot(directory, dimension)
    nodes = []
    values: dict[str, list[Any]] = {}
    averages: dict[str, list[Any]] = {}
    for piece in pieces:
        points = piece.fields.get("ORIGIN", 0) + piece.fields.get("SCALE", 1) * piece.points
        nodes.append(points.reshape(piece.n_cells, -1, 3)[:, :, :dimension])
        for name, array in piece.arrays.items():
            columns = array.T * piece.fields.get(f"{name}_scale", 1)
            suffixes = ["_x", "_y", "_z"][:dimension] if len(columns) > 1 else [""]
            for column, suffix in zip(columns.reshape(len(columns), piece.n_cells, -1), suffixes):
                key = name.removesuffix("_average") + suffix
                if name.endswith("_average") or name == "limited":
                    averages.setdefault(key, []).append(column[:, 0].copy())
                else:
                    is_tracked = name.endswith("_max") or is_time(name)
                    if is_tracked and f"{name}_average" not in piece.arrays:
                        averages.setdefault(key, []).append(column[:, 0].copy())
                    values.setdefault(key, []).append(column)
    return Cells(np.concatenate(nodes),
                 with_excess({name: np.concatenate(parts) for name, parts in values.items()}),
                 with_excess({name: np.concatenate(parts) for name, parts in averages.items()}),
                 time)
