"""Reads the last snapshot of a 2D or 3D run from its VTU files."""

import base64
import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from .choices import PlotError, with_excess


@dataclass
class Cells:
    """True positions and values. A cell's nodes are a lattice of 2 or 3 points in each
    direction, with the first running fastest."""

    nodes: Any  # By cell, node and axis.
    values: dict[str, Any]  # By cell and node.
    averages: dict[str, Any]  # By cell.
    time: float = 0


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


def read_pieces(path: Path) -> Iterator[tuple[ElementTree.Element, dict[str, Any]]]:
    """The pieces of a snapshot, each with the field data that give its origin and its scales."""
    root = read_xml(path)
    fields = {node.attrib["Name"]: np.array((node.text or "").split(), dtype=float)
              for node in root.findall(".//FieldData/DataArray")}
    for piece in root.iter("Piece"):
        if "Source" in piece.attrib:
            yield from read_pieces(path.parent / piece.attrib["Source"])
        elif piece.attrib["NumberOfCells"] != "0":
            yield piece, fields


def read_cells(directory: Path, dimension: int) -> Cells:
    if not (directory / "solution.pvd").exists():
        raise PlotError(f"{directory} holds no solution.pvd; is Output/VTU on?")
    snapshots = read_xml(directory / "solution.pvd").findall(".//DataSet")
    nodes = []
    values: dict[str, list[Any]] = {}
    averages: dict[str, list[Any]] = {}
    for piece, fields in read_pieces(directory / snapshots[-1].attrib["file"]):
        count = int(piece.attrib["NumberOfCells"])
        for array in piece.findall("Points/DataArray"):
            points = fields.get("ORIGIN", 0) + fields.get("SCALE", 1) * read_array(array)
            nodes.append(points.reshape(count, -1, 3)[:, :, :dimension])
        arrays = piece.findall("PointData/DataArray")
        names = [array.attrib["Name"] for array in arrays]
        for array in arrays:
            name = array.attrib["Name"]
            columns = read_array(array).T * fields.get(f"{name}_scale", 1)
            suffixes = ["_x", "_y", "_z"][:dimension] if len(columns) > 1 else [""]
            for column, suffix in zip(columns.reshape(len(columns), count, -1), suffixes):
                key = name.removesuffix("_average") + suffix
                if name.endswith("_average") or name == "limited":
                    averages.setdefault(key, []).append(column[:, 0].copy())
                else:
                    if name.endswith("_max") and f"{name}_average" not in names:
                        averages.setdefault(key, []).append(column[:, 0].copy())
                    values.setdefault(key, []).append(column)
    return Cells(np.concatenate(nodes),
                 with_excess({name: np.concatenate(parts) for name, parts in values.items()}),
                 with_excess({name: np.concatenate(parts) for name, parts in averages.items()}),
                 float(snapshots[-1].attrib["timestep"]))
