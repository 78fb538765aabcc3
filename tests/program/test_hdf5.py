"""Snapshots as HDF5 files, which solution.xdmf lists."""

import subprocess
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from active_flux_plot.snapshot import read_cells
from running import ENVIRONMENT


def series(directory):
    """The times, each with the file of all its arrays."""
    grids = ElementTree.parse(directory / "solution.xdmf").findall(".//Grid[Time]")
    files = [{item.text.split(":")[0].strip() for item in grid.iter("DataItem")} for grid in grids]
    assert all(len(names) == 1 for names in files)
    return {float(grid.find("Time").attrib["Value"]): directory / names.pop()
            for grid, names in zip(grids, files)}


@pytest.mark.parametrize("dim, cells, ranks", [(1, 7, 1), (1, 7, 2), (2, 5, 1), (2, "2, 1", 3),
                                               (3, 3, 2)])
def test_the_file_shows_the_reconstruction(run, dim, cells, ranks):
    result = run(dim=dim, name="burgers", data="*".join("xyz"[:dim]), cells=cells, end=0, vtu=True,
                 format="hdf5", ranks=ranks, solver="none")
    assert not list(result.directory.glob("*.vtu"))
    with h5py.File(series(result.directory)[0]) as file:
        points = file["nodes"][()][:, :dim]
        assert np.allclose(file["q"][()].ravel(), points.prod(axis=1), atol=1e-6)
        corners = points[file["cells"][()]]
    assert np.ptp(corners, axis=1).prod(axis=1).sum() == pytest.approx(1)


def rows(cells):
    table = np.column_stack([cells.nodes.reshape(len(cells.nodes), -1),
                             *(cells.values[name] for name in sorted(cells.values))])
    return np.unique(table, axis=0)


@pytest.mark.parametrize("dim, case, settings", [
    (2, "explosion_2d", dict(cells=8, levels=2, end=0.02, ranks=3)),
    (2, "cylinder", dict(end=0.01)), (3, "sedov_3d", dict(cells=6, end=1e-4)),
    (2, None, dict(name="burgers", lower="5e5, 5e6", upper="500001, 5000001", cells=4, end=0,
                   data="1e-40 * (x - 499999)", solver="none"))])
def test_both_formats_hold_the_same(run, dim, case, settings):
    vtu, hdf5 = (read_cells(run(case, dim=dim, vtu=True, format=name, **settings).directory, dim)
                 for name in ("vtu", "hdf5"))
    assert hdf5.time == vtu.time and set(hdf5.values) == set(vtu.values)
    assert np.array_equal(rows(hdf5), rows(vtu))


def test_a_resumed_run_continues_the_series(run, tmp_path):
    settings = dict(vtu=True, format="hdf5", interval=1 / 30, checkpoints=1, cells=50,
                    directory=tmp_path / "out")
    run("sod", end=0.1, **settings)
    directory = run("sod", "--resume", ranks=2, **settings).directory
    assert list(series(directory)) == pytest.approx(np.arange(7) / 30, abs=1e-14)
    assert sorted(series(directory).values()) == sorted(directory.glob("*.h5"))

    run("sod", "--overwrite", end=0, **{**settings, "format": "vtu", "checkpoints": None})
    assert not [*directory.glob("*.h5"), *directory.glob("*.xdmf")]


@pytest.mark.parametrize("name", ["vtu", "hdf5"])
def test_romio_takes_a_colon_in_the_directory(run, tmp_path, monkeypatch, name):
    """ROMIO reads what stands before a colon as the kind of file system."""
    if "romio" not in subprocess.check_output("ompi_info", text=True):
        pytest.skip("Open MPI 6 has no ROMIO")
    monkeypatch.setitem(ENVIRONMENT, "OMPI_MCA_io", "^ompio")
    settings = dict(cells=8, vtu=True, format=name, checkpoints=1, ranks=2,
                    directory=tmp_path / "12:30")
    run("explosion_2d", end=0.01, **settings)
    directory = run("explosion_2d", "--resume", end=0.02, **settings).directory
    assert read_cells(directory, 2).time == 0.02
