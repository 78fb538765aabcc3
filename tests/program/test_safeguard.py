"""The default scheme in 1D."""

import numpy as np
import pytest
from references import coarsened, smooth_euler, variation
from running import read_table


@pytest.mark.parametrize("case, best_peer", [("sod", 9.59e-4), ("lax", 2.75e-3)])
def test_shock_tubes_are_sharp_and_do_not_ring(run, case, best_peer):
    """The peer has twice the cells, and so as many unknowns."""
    result = run(case, cells=200)
    exact = read_table(result.directory / "exact.csv")["density"]
    assert result.error <= best_peer
    assert variation(result.averages["density"]) <= 1.03 * variation(exact)


@pytest.mark.parametrize("case, cells, best_peer", [("shu_osher", 400, 0.179),
                                                    ("blast_waves", 200, 0.0659)])
def test_against_a_fine_mesh(run, case, cells, best_peer):
    coarse, fine = run(case, cells=cells).averages, run(case, cells=6400).averages
    errors = abs(coarse["density"] - coarsened(fine["density"], cells))
    assert coarse["volume"] @ errors <= best_peer


@pytest.mark.parametrize("cells", [256, 1024])
def test_smooth_flow_is_left_alone(run, cells):
    exact = smooth_euler(cells)
    guarded = run("smooth_euler", cells=cells)
    bare = run("smooth_euler", cells=cells, safeguard=False, limiter="none", cfl=0.9)
    assert guarded.summary["limited_share"] == 0
    assert (abs(guarded.averages["density"] - exact).mean()
            <= 1.5 * abs(bare.averages["density"] - exact).mean())


@pytest.mark.parametrize("name", ["advection", "burgers"])
@pytest.mark.parametrize("data", ["sin(2*pi*x)", "exp(-80*(x - 0.5)^2)"])
def test_third_order_with_extrema(run, name, data):
    result = run(None, "--convergence", 2, name=name, data=data, boundary="periodic", cells=1024,
                 end=0.08)
    assert result.orders().min() >= 2.9


@pytest.mark.parametrize("evolution", ["auto", "flux-splitting"])
@pytest.mark.parametrize("case", [
    "toro_1", "toro_2", "toro_3", "toro_4", "toro_5", "leblanc", "vacuum", "wall_impact",
    "wall_retreat", "dam_break_dry", "dam_break_wet", "cubic", "buckley_leverett"])
def test_hard_cases_converge(run, case, evolution):
    coarse, fine = (run(case, cells=cells, evolution=evolution) for cells in (200, 1600))
    assert fine.error < 0.35 * coarse.error
    assert fine.defect < 1e-12


def test_planar_sedov_converges(run):
    errors = run("sedov_planar", "--convergence", 3).convergence["density_averages"]
    assert errors[2] < 0.5 * errors[0]


@pytest.mark.parametrize("evolution", ["auto", "flux-splitting"])
@pytest.mark.parametrize("flux", ["q^2/2", "q^3/3", "q^2/(q^2 + (1 - q)^2/4)", "sin(3*q)"])
def test_scalars_stay_within_their_data(run, flux, evolution):
    result = run(name="scalar", flux=flux, data="if(sin(40*x^2) > 0, 1, -0.5)", end=0.5,
                 conditions="0: prescribed", inflow="if(sin(50*t) > 0, 1, 0)", evolution=evolution)
    for q in (result.averages["q"], result.points["q"]):
        assert -0.5 - 1e-14 <= q.min() and q.max() <= 1 + 1e-14
    assert result.defect < 1e-13


@pytest.mark.parametrize("density, speed, length", [(1e-24, 1e5, 3e18), (1.2, 340, 1e-6)])
def test_units_do_not_matter(run, density, speed, length):
    scaled = run("sod", upper=length, end=0.2 * length / speed,
                 constants=f"r = {density}, p = {density * speed**2}, m = {length / 2}",
                 data="r*if(x<m, 1, 0.125); 0; p*if(x<m, 1, 0.1)")
    assert scaled.averages["density"] / density == pytest.approx(run("sod").averages["density"],
                                                                 rel=1e-9)


@pytest.mark.parametrize("name, data, mirrored, sign", [
    ("euler", "if(x<0.3, 1, 0.125); if(x<0.3, 0.75, 0); if(x<0.3, 1, 0.1)",
     "if(x>0.7, 1, 0.125); if(x>0.7, -0.75, 0); if(x>0.7, 1, 0.1)", 1),
    ("shallow-water", "if(x<0.4, 1, 1e-9); 0", "if(x>0.6, 1, 1e-9); 0", 1),
    ("burgers", "if(x<0.3, -1, if(x<0.6, 1, -1))", "if(x>0.7, 1, if(x>0.4, -1, 1))", -1)])
@pytest.mark.parametrize("cells", [100, 400])
def test_a_mirrored_problem_gives_the_mirror_image(run, name, data, mirrored, sign, cells):
    first, second = (run(name=name, data=d, cells=cells, end=0.08).averages
                     for d in (data, mirrored))
    variable = first.dtype.names[2]
    assert np.allclose(first[variable], sign * second[variable][::-1], rtol=0, atol=1e-9)
