"""The files in the output directory, read back by other programs."""

import subprocess
import sys
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from meshes import distorted
from running import ROOT


def snapshots(directory):
    entries = ElementTree.parse(directory / "solution.pvd").findall(".//DataSet")
    return {float(e.attrib["timestep"]): directory / e.attrib["file"] for e in entries}


def pieces(file):
    if file.suffix == ".vtu":
        return [meshio.read(file)]
    return [meshio.read(file.parent / piece.attrib["Source"])
            for piece in ElementTree.parse(file).iter("Piece")]


def test_output_times_are_hit(run):
    result = run("sod", interval=0.07, vtu=True)
    assert list(snapshots(result.directory)) == pytest.approx([0, 0.07, 0.14, 0.2], abs=1e-12)
    assert result.summary["final_time"] == 0.2
    assert result.summary["cell_updates"] == 400 * result.summary["steps"]


def test_a_line_shows_the_parabolas(run):
    result = run(name="burgers", data="x^2", cells=3, end=0, vtu=True)
    [piece] = pieces(snapshots(result.directory)[0])
    assert len(piece.points) > 9
    assert piece.point_data["q"].ravel() == pytest.approx(piece.points[:, 0] ** 2, abs=1e-6)


@pytest.mark.parametrize("ranks, levels", [(1, 0), (2, 1)])
def test_a_plane_shows_the_reconstruction(run, tmp_path, ranks, levels):
    result = run(dim=2, mesh=distorted(tmp_path, 4), data="1 + x*y; 2; -1; 3", end=0, vtu=True,
                 ranks=ranks, levels=levels)
    found = pieces(snapshots(result.directory)[0])
    assert len(found) == ranks
    assert sum(len(block.data) for piece in found for block in piece.cells) == len(result.averages)
    for piece in found:
        x, y, _ = piece.points.T
        assert piece.point_data["density"].ravel() == pytest.approx(1 + x * y, abs=1e-3)
        assert np.allclose(piece.point_data["velocity"], [2, -1, 0], atol=1e-5)
        averages = piece.point_data["density_average"].reshape(-1, 1)
        assert abs(averages - result.averages["density"]).min(axis=1).max() < 1e-6


def test_a_large_mesh_is_written_in_pieces(run):
    result = run(dim=2, name="burgers", data="x*y", cells=200, end=0, vtu=True, threads=2)
    [whole] = pieces(snapshots(result.directory)[0])
    assert len(whole.points) == 9 * 200**2
    assert np.allclose(whole.point_data["q"].ravel(), whole.points[:, :2].prod(axis=1), atol=1e-6)


def test_the_safeguard_shows_where_it_acts(run):
    result = run("sod", vtu=True)
    [piece] = pieces(snapshots(result.directory)[0.2])
    limited = piece.points[piece.point_data["limited"].ravel() > 0, 0]
    assert abs(limited - 0.85).min() < 0.01 and limited.min() > 0.2
    assert 0 < result.summary["limited_share"] < 0.2


def test_tables_are_sorted_and_named(run):
    result = run("riemann_2d", cells=6, levels=1, end=0.01, ranks=2)
    assert result.averages.dtype.names[:7] == ("x", "y", "volume", "density", "momentum_x",
                                               "momentum_y", "energy")
    for table in (result.averages, result.points):
        positions = table[["x", "y"]].tolist()
        assert positions == sorted(set(positions))


@pytest.mark.parametrize("case, options, settings", [
    ("sod", [], {}), ("advection_2d", ["--convergence", 2], {}),
    ("burgers_adaptive", [], dict(cells=8, ranks=2))])
def test_a_plot_is_drawn(run, case, options, settings):
    directory = run(case, *options, vtu=True, **settings).directory
    subprocess.run([sys.executable, ROOT / "scripts/plot.py", directory], check=True)
    assert (directory / "plot.png").read_bytes().startswith(b"\x89PNG")
