"""Adaptive refinement in 3D, on the general path."""

import numpy as np
import pytest
from meshes import gmsh
from running import difference

FLOW = "1.3; 0.4; -0.7; 0.2; 2"
BLAST = "1; 0; 0; 0; 0.01 + 100*x^4; y^2"

# It wanders, so that cells are refined and coarsened. With the indicator off, nothing else is.
BALL = "(x - 0.8 + 4*t)^2 + (y - 0.2)^2 + (z - 0.1)^2 < 0.02"
UNWATCHED = dict(tolerance=1e9)
MESHES = {
    "box": dict(cells="4, 3, 3", fast=False),
    "shell": dict(generator="hyper_shell", arguments="0, 0, 0 : 0.5 : 1 : 6 : true", refinements=1),
    "cylinder": dict(generator="cylinder", arguments="1 : 1", refinements=1),
    "tetrahedra": """SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1};
                     Mesh.MeshSizeMin = 1.2; Mesh.ElementOrder = 2;"""}


@pytest.fixture(params=MESHES)
def mesh(request, tmp_path):
    found = MESHES[request.param]
    return dict(dim=3, **(found if isinstance(found, dict) else
                          dict(mesh=gmsh(tmp_path, found, "-3"))))


def test_a_constant_state_is_kept(run, mesh):
    start, end = (run(**mesh, **UNWATCHED, data=FLOW, inflow=FLOW, exact=FLOW, levels=1, end=end,
                      least=BALL, boundary="prescribed") for end in (0, 0.3))
    assert not np.array_equal(start.averages["x"], end.averages["x"])
    assert max(end.summary["point_errors"].values()) < 1e-13 and end.error < 1e-13


def test_a_blast_is_the_same_on_any_ranks_and_after_resuming(run, mesh):
    settings = dict(**mesh, data=BLAST, tracers="dye", boundary="wall", levels=1, tolerance=1e-4,
                    most=BALL.replace("4*t", "5*t"), maxima="pressure", checkpoints=0.075)
    whole = run(end=0.15, **settings)
    assert whole.defect < 1e-13
    for table in (whole.averages, whole.points):
        assert table["density"].min() > 0 and table["pressure"].min() > 0
        assert -1e-12 < table["dye"].min() and table["dye"].max() < 1 + 1e-12
    half = run(end=0.075, ranks=2, **settings)
    assert not np.array_equal(half.averages["x"], whole.averages["x"])
    resumed = run(None, "--resume", end=0.15, ranks=3, directory=half.directory, **settings)
    assert difference(whole, resumed) == 0


@pytest.mark.parametrize("cells", ["4, 3, 3", "2, 1, 1"])
def test_levels_cross_periodic_corners(run, cells):
    settings = dict(dim=3, cells=cells, fast=False, boundary="periodic", levels=2, end=0.12,
                    data="1 + 0.1*sin(2*pi*(x + y + z)); 1; 0.5; -0.7; 1", **UNWATCHED,
                    least="2*(abs(x - 0.98 + 4*t) < 0.01 & y > 0.99 & z < 0.01)")
    serial = run(**settings)
    assert serial.defect < 1e-13 and np.ptp(serial.points["pressure"]) < 1e-12
    assert difference(serial, run(ranks=3, **settings)) == 0


def test_a_wave_crosses_levels_with_third_order(run):
    coarse, fine = (run("wave_3d", cells=n, fast=False, levels=1, safeguard=False, end=0.1,
                        least="abs(x - 0.5) < 0.24 & abs(y - 0.5) < 0.24 & z < 0.49", **UNWATCHED)
                    for n in (8, 16))
    assert np.log2(coarse.error / fine.error) > 2.8


def test_the_safeguard_leaves_a_resolved_wave_alone(run):
    wave = "1 + 0.2*sin(2*pi*(x + y + z - 0.8*t)); 1; 0.5; -0.7; 1"
    result = run("wave_3d", upper=0.25, cells=8, boundary="prescribed", inflow=wave, end=0.02,
                 least="abs(x - 0.125) < 0.06 & abs(y - 0.125) < 0.06 & z < 0.12", levels=1,
                 fast=False, **UNWATCHED)
    assert "limited 0% of the points" in result.out


@pytest.mark.parametrize("safeguard", [True, False])
def test_noise_at_rest_does_not_grow(run, mesh, safeguard):
    result = run(**mesh, **UNWATCHED, levels=1, least=BALL.replace("4*t", "0"), boundary="wall",
                 data="1; 1e-10*rand(); 0; 0; 1 + 1e-10*rand()", safeguard=safeguard, end=8)
    assert max(abs(result.points[f"velocity_{d}"]).max() for d in "xyz") < 1e-9


def test_an_atmosphere_stays_at_rest(run, mesh):
    result = run(**mesh, **UNWATCHED, levels=1, least=BALL, boundary="wall", end=0.5,
                 potential="z + x^2/3", equilibrium="exp(-z - x^2/3); 0; 0; 0; exp(-z - x^2/3)")
    assert max(abs(result.points[f"velocity_{d}"]).max() for d in "xyz") < 1e-13


def test_a_source_gets_fine_cells_from_the_start(run):
    settings = dict(dim=3, name="advection", velocity="1, 0, 0", fast=False, data="0", end=0.02,
                    source="max(0, 1 - ((x - 0.3)^2 + (y - 0.3)^2 + (z - 0.3)^2)/0.15^2)^2")
    uniform, adaptive = run(cells=16, **settings), run(cells=4, levels=2, **settings)
    assert adaptive.averages["q"].max() == pytest.approx(uniform.averages["q"].max(), rel=1e-3)
    assert adaptive.averages["q"] @ adaptive.averages["volume"] == pytest.approx(
        uniform.averages["q"].mean(), rel=1e-3)
