"""Adaptive refinement."""

import numpy as np
import pytest
from meshes import distorted, gmsh, square_geometry


def test_four_quadrants_cost_a_third(run):
    uniform, adaptive = run("burgers_four_quadrants", tables=False), run("burgers_adaptive")
    assert adaptive.error <= 1.3 * uniform.error
    assert adaptive.summary["cell_updates"] <= uniform.summary["cell_updates"] / 3
    assert adaptive.defect < 1e-13
    for q in (adaptive.averages["q"], adaptive.points["q"]):
        assert -1 - 1e-13 <= q.min() and q.max() <= 0.8 + 1e-13


def test_the_initial_mesh_adapts(run):
    cells = run("sod", cells=50, levels=4, end=0).averages
    assert cells["volume"][abs(cells["x"] - 0.5) < 0.01] == pytest.approx(1 / 800)
    assert cells["volume"][abs(cells["x"] - 0.5) > 0.2] == pytest.approx(1 / 50)


@pytest.mark.parametrize("case", ["sod", "toro_3", "vacuum", "dam_break_dry", "cubic"])
def test_a_line_matches_its_finest_mesh(run, case):
    uniform, adaptive = run(case, cells=1600), run(case, cells=100, levels=4)
    assert adaptive.error <= 1.5 * uniform.error
    assert adaptive.summary["cell_updates"] < 0.5 * uniform.summary["cell_updates"]
    assert adaptive.defect < 1e-12


def test_the_mesh_follows_a_wave_through_periodic_corners(run):
    result = run(dim=2, name="advection", boundary="periodic", cells=16, levels=3, end=0.5,
                 data="if((x - 0.75)^2 + (y - 0.75)^2 < 0.005, 1, 0)")
    cells = result.averages
    assert cells["volume"][cells["q"] * (1 - cells["q"]) > 0.05] == pytest.approx(128.0**-2)
    assert cells["volume"][np.hypot(cells["x"] - 0.75, cells["y"] - 0.75) < 0.05].min() > 64.0**-2
    assert result.defect < 1e-13


def test_a_blast_stays_admissible_on_a_distorted_mesh(run, tmp_path):
    result = run("sedov", mesh=distorted(tmp_path, 12), conditions="", boundary="wall", levels=2,
                 constants="r = 0.06", end=0.3)
    for table in (result.averages, result.points):
        assert table["density"].min() > 0 and table["pressure"].min() > 0
    assert result.defect < 1e-13


@pytest.mark.parametrize("name, state, tolerance", [("euler", "1.3; 0.7; -0.4; 2", 1e-11),
                                                    ("burgers", "0.6", 1e-5)])
def test_constant_states_are_kept_at_hanging_nodes(run, tmp_path, name, state, tolerance):
    """A speck of 1e-12 makes the mesh refine around it, and is too small to show in the errors."""
    mesh = gmsh(tmp_path, square_geometry(0.1))
    speck = "1e-12*exp(-200*((x - 0.3)^2 + (y - 0.4)^2))"
    start, end = (run(dim=2, mesh=mesh, name=name, data=f"{speck} + {state}", exact=state, end=end,
                      boundary="prescribed", inflow=state, levels=1, tolerance=tolerance)
                  for end in (0, 0.2))
    coarse = run(dim=2, mesh=mesh, end=0).summary["cells"]
    assert coarse < end.summary["cells"] < 4 * coarse
    assert not np.array_equal(start.averages["x"], end.averages["x"])
    assert max(end.summary["point_errors"].values()) < 1e-13
    assert max(end.summary["average_errors"].values()) < 1e-13
