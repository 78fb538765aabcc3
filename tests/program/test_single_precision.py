"""VTU files of problems that do not fit single precision as they are."""

import subprocess

import meshio
import numpy as np
import pytest
from meshes import distorted
from active_flux_plot.fields import View
from active_flux_plot.snapshot import read_cells
from running import ROOT
from test_output import snapshots

CORNER = np.array([5e5, -5e6, 3e7])


def true_points(piece):
    return piece.field_data["ORIGIN"] + piece.field_data["SCALE"] * piece.points.astype(float)


def true_values(piece, name):
    return piece.point_data[name].astype(float).squeeze() * piece.field_data.get(f"{name}_scale", 1)


def listed(numbers):
    return ", ".join(map(str, numbers))


def close(values, **tolerances):
    return pytest.approx(values, **{"rel": 1e-6, "abs": 0, **tolerances})


def test_an_ordinary_problem_is_written_as_it_is(run, tmp_path):
    for settings in (dict(lower=100, upper=101, cells=100, data="1e-24; 1e7; 1e-10", end=0),
                     dict(dim=2, mesh=distorted(tmp_path, 4), end=0.01)):
        result = run(vtu=True, **settings)
        assert "VTU" not in result.out
        assert result.summary["vtu"] == dict(origin=[0, 0, 0], scale=[1, 1, 1], value_scales={},
                                             loses_cells=False)


@pytest.mark.parametrize("dim, settings", [
    (1, {}), (2, {}), (2, dict(fast=False, ranks=2)), (3, {})])
def test_cells_keep_their_shape_at_map_coordinates(run, dim, settings):
    lower = CORNER[:dim]
    result = run(dim=dim, name="burgers", lower=listed(lower), upper=listed(lower + 1), cells=10,
                 data="x - 5e5", end=0, vtu=True, **settings)
    assert "x - 500000" in result.out and result.summary["vtu"]["origin"][:dim] == list(lower)
    piece = meshio.read(snapshots(result.directory)[0])
    points = true_points(piece)[:, :dim] - lower
    for x in points.T:
        assert np.unique(x.round(6)) == close(np.linspace(0, 1, 81 if dim == 1 else 21))
    assert true_values(piece, "q") == close(points[:, 0], abs=1e-6)


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("length, value", [(1e-50, 1e50), (1e50, 1e-50)])
def test_any_units_survive(run, dim, length, value):
    result = run(dim=dim, name="acoustics", upper=length, cells=3, end=0, vtu=True,
                 data=f"{value}*(1 + x/{length})" + f"; {3 * value}" * dim)
    assert f"x / {length:g}" in result.out and "pressure / " in result.out
    piece = meshio.read(snapshots(result.directory)[0])
    x = true_points(piece)[:, 0]
    assert x.max() == close(length)
    assert true_values(piece, "pressure") == close(value * (1 + x / length))
    assert true_values(piece, "velocity_average")[:, :dim] == close(3 * value)


def test_a_series_keeps_its_frame_through_refinement_and_a_restart(run):
    settings = dict(name="advection", lower=1000, upper=1001, cells=20, levels=7, vtu=True,
                    data="if(x < 1000.9, 1e-50, 0) + 1e-60", end=0.1, interval=0.1, checkpoints=1)
    directory = run(**settings).directory
    resumed = run(None, "--resume", directory=directory, ranks=2, **{**settings, "end": 0.2})
    assert "x - 1000, q / 1e-50" in resumed.out
    files = snapshots(directory)
    assert len(files) == 3
    for time, file in files.items():
        fields = meshio.read(file).field_data
        assert (fields["ORIGIN"][0], fields["q_scale"], fields["TIME"]) == (1000, 1e-50, time)


def test_a_scale_changes_only_when_the_values_leave_it(run):
    settings = dict(name="advection", cells=4, boundary="periodic", data="1e-20", source="-q",
                    velocity=3, interval=10, checkpoints=100, vtu=True)
    directory = run(end=40, **settings).directory
    result = run(None, "--resume", directory=directory, end=110, **settings)
    found = {time: meshio.read(file) for time, file in snapshots(directory).items()}
    for time, piece in found.items():
        assert true_values(piece, "q") == close(1e-20 * np.exp(-time), rel=0.05)
    scales = [np.array(piece.field_data.get("q_scale", 1)).item() for piece in found.values()]
    assert scales == [1] * 3 + [1e-33] * 7 + [1e-63] * 2
    assert result.summary["vtu"]["value_scales"] == {"q": 1e-63}


def test_cells_that_no_origin_saves_are_reported(run):
    result = run(name="burgers", data="if(x < 0.7, 1, 0)", cells=20, levels=20, end=0, vtu=True)
    assert "collapse" in result.out and result.summary["vtu"]["loses_cells"]


@pytest.mark.parametrize("dim", [2, 3])
def test_the_plot_shows_true_values(run, dim):
    lower = CORNER[:dim]
    result = run(dim=dim, name="burgers", lower=listed(lower), upper=listed(lower + 1), cells=4,
                 data="1e-50*(x - 5e5)", end=0, vtu=True)
    cells = read_cells(result.directory, dim)
    assert list(cells.nodes.min(axis=(0, 1))) == list(lower)
    assert cells.averages["q"] == close(1e-50 * (cells.nodes[:, :, 0].mean(axis=1) - 5e5))
    assert 1e50 * View(cells.nodes).triangles.slopes(cells.values["q"]).max() == close(1, rel=1e-5)
    for z in (3e7, 3e7 + 0.5, 3e7 + 0.6, 3e7 + 1) if dim == 3 else ():
        assert len(np.unique(View(cells.nodes, f"z={z}").triangles.cells)) == 16
    subprocess.run([ROOT / "scripts/plot", result.directory], check=True)
