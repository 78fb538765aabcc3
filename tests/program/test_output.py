"""The files in the output directory, read back by other programs."""

import subprocess
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from active_flux_plot.snapshot import read_cells
from meshes import distorted
from running import ROOT


def snapshots(directory):
    entries = ElementTree.parse(directory / "solution.pvd").findall(".//DataSet")
    return {float(e.attrib["timestep"]): directory / e.attrib["file"] for e in entries}


def n_cells(piece):
    return sum(len(block.data) for block in piece.cells)


def test_output_times_are_hit(run):
    result = run("sod", interval=0.07, vtu=True)
    assert list(snapshots(result.directory)) == pytest.approx([0, 0.07, 0.14, 0.2], abs=1e-12)
    assert result.summary["final_time"] == 0.2
    assert result.summary["cell_updates"] == 400 * result.summary["steps"]


def test_a_line_shows_the_parabolas(run):
    result = run(name="burgers", data="x^2", cells=3, end=0, vtu=True)
    piece = meshio.read(snapshots(result.directory)[0])
    assert len(piece.points) > 9
    assert piece.point_data["q"].ravel() == pytest.approx(piece.points[:, 0] ** 2, abs=1e-6)


@pytest.mark.parametrize("ranks, levels", [(1, 0), (2, 1)])
def test_a_plane_shows_the_reconstruction(run, tmp_path, ranks, levels):
    result = run(dim=2, mesh=distorted(tmp_path, 4), data="1 + x*y; 2; -1; 3", end=0, vtu=True,
                 ranks=ranks, levels=levels)
    piece = meshio.read(snapshots(result.directory)[0])
    assert n_cells(piece) == len(result.averages)
    x, y, _ = piece.points.T
    assert piece.point_data["density"].ravel() == pytest.approx(1 + x * y, abs=1e-3)
    assert np.allclose(piece.point_data["velocity"], [2, -1, 0], atol=1e-5)
    averages = piece.point_data["density_average"].reshape(-1, 1)
    assert abs(averages - result.averages["density"]).min(axis=1).max() < 1e-6


@pytest.mark.parametrize("dim, cells, ranks, n_shown", [
    (1, 20000, 1, 8 * 20000), (2, 200, 3, 200**2), (3, 26, 1, 26**3), (3, 48, 1, 48**3),
    (2, "2, 1", 3, 2), (2, 700, 1, 700**2)])
def test_meshio_sees_all_cells_of_a_mesh(run, dim, cells, ranks, n_shown):
    result = run(dim=dim, name="burgers", data="*".join("xyz"[:dim]), cells=cells, end=0, vtu=True,
                 ranks=ranks, threads=2, tables=False, solver="none")
    [file] = result.directory.glob("solution-*")
    piece = meshio.read(file)
    assert n_cells(piece) == n_shown
    assert np.allclose(piece.point_data["q"].ravel(), piece.points[:, :dim].prod(axis=1), atol=1e-6)
    [block] = piece.cells
    corners = piece.points[block.data[:, :2**dim], :dim].astype(float)
    assert (corners[:, [1, 2, 6][dim - 1]] - corners[:, 0]).prod(axis=1).sum() == pytest.approx(1)


def test_a_quadratic_hexahedron_has_the_order_that_its_version_of_the_format_says(run):
    directory = run(dim=3, name="burgers", data="x", cells=2, end=0, vtu=True).directory
    assert ElementTree.parse(snapshots(directory)[0]).getroot().get("version") == "0.1"
    piece = meshio.read(snapshots(directory)[0])
    nodes = piece.points[piece.cells[0].data]
    assert np.array_equal(nodes[:, 16:20], (nodes[:, [0, 1, 3, 2]] + nodes[:, [4, 5, 7, 6]]) / 2)

    cells = read_cells(directory, 3)
    lattice = np.indices((3, 3, 3)).reshape(3, -1)[::-1].T / 4
    assert np.all(cells.nodes - cells.nodes[:, :1] == lattice)
    assert np.allclose(cells.values["q"], cells.nodes[:, :, 0], atol=1e-6)


def test_more_than_a_million_cells_come_in_pieces(run):
    result = run(dim=2, name="burgers", data="x*y", cells="1024, 1056", end=0, vtu=True,
                 ranks=2, tables=False, solver="none")
    assert (result.directory / "solution-00000.vtu").read_bytes().count(b"<Piece") > 2
    cells = read_cells(result.directory, 2)
    assert len(cells.nodes) == 1024 * 1056
    assert abs(cells.values["q"] - cells.nodes.prod(axis=2)).max() < 1e-6
    assert cells.averages["q"].mean() == pytest.approx(1 / 4)


def test_a_long_series_lists_all_its_snapshots(run):
    directory = run(name="advection", cells=4, end=1, interval=1 / 256, vtu=True).directory
    assert list(snapshots(directory)) == pytest.approx(np.arange(257) / 256)
    assert sorted(snapshots(directory).values()) == sorted(directory.glob("*.vtu"))


def sorted_cells(file):
    """A row for each cell, with all that the file has at its points."""
    piece = meshio.read(file)
    [block] = piece.cells
    rows = np.column_stack([piece.points, *piece.point_data.values()])[block.data]
    return np.unique(rows.reshape(len(rows), -1), axis=0)


@pytest.mark.parametrize("case, settings", [
    ("riemann_2d", dict(cells="70, 50", end=0.02)), ("cylinder", dict(refinements=1, end=0.01)),
    ("sedov_3d", dict(cells=12, end=1e-4))])
def test_the_files_do_not_depend_on_the_ranks(run, tmp_path, case, settings):
    awkward = tmp_path / "a:b" / ("c" * 250)
    settings = dict(vtu=True, interval=0, maxima="density", **settings)
    one = run(case, **settings).directory
    five = run(case, ranks=5, directory=awkward, **settings).directory
    assert {file.name for file in five.iterdir()} == {file.name for file in one.iterdir()}
    for name in ("averages.csv", "points.csv"):
        assert (five / name).read_bytes() == (one / name).read_bytes()
    cells = sorted_cells(one / "solution-00001.vtu")
    assert cells[:, -1].max() > 0  # The safeguard has acted.
    assert np.array_equal(sorted_cells(five / "solution-00001.vtu"), cells)


def test_tables_with_numbers_of_any_length(run):
    data = "(x - 0.3) * 10^(230*x - 115)"
    one, three = (run(name="burgers", data=data, cells=200, end=0, ranks=n) for n in (1, 3))
    for name in ("averages.csv", "points.csv", "exact.csv"):
        assert (three.directory / name).read_bytes() == (one.directory / name).read_bytes()


def test_the_summary_says_where_the_time_went(run):
    result = run("sod", vtu=True, levels=1, checkpoints=0.1, probes=0.5)
    seconds = result.summary["seconds"]
    assert len(seconds) == 8 and min(seconds.values()) > 0
    assert all(f"\n{task} " in result.out for task in seconds)
    assert (seconds["steps"] + seconds["adaptation"] <= result.summary["stepping_seconds"]
            <= sum(seconds.values()))
    assert 1e7 < result.summary["peak_memory_bytes"] < 1e9


def test_the_safeguard_shows_where_it_acts(run):
    result = run("sod", vtu=True)
    piece = meshio.read(snapshots(result.directory)[0.2])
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
    ("sod", [], {}), ("explosion_2d", [], dict(cells=8, format="hdf5")),
    ("advection_2d", ["--convergence", 2], {}),
    ("burgers_adaptive", [], dict(cells=8, ranks=2))])
def test_a_plot_is_drawn(run, case, options, settings):
    directory = run(case, *options, vtu=True, **settings).directory
    subprocess.run([ROOT / "scripts/plot", directory], check=True)
    assert (directory / "plot.png").read_bytes().startswith(b"\x89PNG")
