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


def n_cells(piece):
    return sum(len(block.data) for block in piece.cells)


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
    assert sum(map(n_cells, found)) == len(result.averages)
    for piece in found:
        x, y, _ = piece.points.T
        assert piece.point_data["density"].ravel() == pytest.approx(1 + x * y, abs=1e-3)
        assert np.allclose(piece.point_data["velocity"], [2, -1, 0], atol=1e-5)
        averages = piece.point_data["density_average"].reshape(-1, 1)
        assert abs(averages - result.averages["density"]).min(axis=1).max() < 1e-6


@pytest.mark.parametrize("dim, cells, n_files, n_shown", [
    (1, 20000, 1, 8 * 20000), (2, 200, 1, 200**2), (3, 26, 1, 26**3), (2, 544, 11, 544**2)])
def test_meshio_sees_all_cells_of_a_large_mesh(run, dim, cells, n_files, n_shown):
    result = run(dim=dim, name="burgers", data="*".join("xyz"[:dim]), cells=cells, end=0, vtu=True,
                 threads=2, tables=False, solver="none")
    found = pieces(snapshots(result.directory)[0])
    assert len(found) == n_files and sum(map(n_cells, found)) == n_shown
    for piece in found:
        assert np.allclose(piece.point_data["q"].ravel(), piece.points[:, :dim].prod(axis=1),
                           atol=1e-6)


def test_a_rank_without_cells_writes_no_piece(run):
    result = run(dim=2, cells="2, 1", end=0, vtu=True, ranks=3)
    counts = [n_cells(piece) for piece in pieces(snapshots(result.directory)[0])]
    assert sum(counts) == 2 and min(counts) > 0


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
