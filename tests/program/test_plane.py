"""Two dimensions, on boxes."""

import numpy as np
import pytest
from running import difference

SOD = "if({0}<0.5, 1, 0.125); 0; 0; if({0}<0.5, 1, 0.1)"


def field(table, name):
    return table[name].reshape(len(np.unique(table["x"])), -1)


@pytest.mark.parametrize("safeguard", [False, True])
@pytest.mark.parametrize("velocity", ["1, 0", "1, 1", "-0.3, 0.9"])
def test_advection_has_third_order_at_any_angle(run, velocity, safeguard):
    result = run("advection_2d", "--convergence", 2, velocity=velocity, exact="", cells="48, 64",
                 safeguard=safeguard)
    assert result.orders("averages").min() >= 2.9
    # Values on edges that run along the flow never hear of the averages; see doc/method.md.
    assert result.orders("points").min() >= (1.9 if velocity == "1, 0" else 2.9)


@pytest.mark.parametrize("safeguard", [False, True])
def test_smooth_burgers_has_third_order(run, safeguard):
    result = run("advection_2d", "--convergence", 2, name="burgers", exact="", cells=96, end=0.1,
                 data="1 + 0.4*sin(2*pi*x)*cos(2*pi*y)", safeguard=safeguard)
    assert result.orders().min() >= 2.9


@pytest.mark.parametrize("evolution", ["fixpoint", "flux-splitting"])
@pytest.mark.parametrize("conditions, velocity", [
    ("0: prescribed, 2: prescribed", "1, 0.5"), ("0: prescribed, 2: wall, 3: wall", "1, 0")])
def test_third_order_with_boundaries(run, evolution, conditions, velocity):
    exact = f"sin(5*(x - t))*cos(pi*(y - {velocity[2:]}*t))"
    result = run("advection_2d", "--convergence", 2, boundary="outflow", conditions=conditions,
                 velocity=velocity, data=exact, exact=exact, inflow=exact, evolution=evolution,
                 cells=64)
    assert result.orders("averages").min() >= 2.9


@pytest.mark.parametrize("fast", [True, False])
@pytest.mark.parametrize("name, exact", [
    ("advection", "exp(x + y - 2*t)"), ("burgers", "(1 + x + y)/(1 + 2*t)")])
def test_an_inflow_that_widens_the_bounds_is_left_alone(run, name, exact, fast):
    guarded, bare = (run(dim=2, name=name, boundary="prescribed", cells=64, cfl=0.7, data=exact,
                         exact=exact, inflow=exact, fast=fast, safeguard=on)
                     for on in (True, False))
    assert guarded.error <= 1.5 * bare.error


@pytest.mark.parametrize("data", ["if({r} < 0.15, 1, 0)", "max(0, 1 - {r} / 0.15)"])
@pytest.mark.parametrize("velocity", ["1, 1", "-1, 0.9"])
def test_a_disc_and_a_cone_cross_the_mesh_whole(run, data, velocity):
    """They are about as accurate as with short steps, and along each row they have one peak."""
    settings = dict(dim=2, name="advection", boundary="periodic", cells=64, end=1,
                    velocity=velocity, data=data.format(r="sqrt((x - 0.5)^2 + (y - 0.5)^2)"))
    result = run(**settings)
    assert result.error < 1.2 * run(**settings, cfl=0.25).error
    q = field(result.averages, "q")
    assert np.all(abs(np.diff(q)).sum(axis=1) < 2 * q.max(axis=1) + 0.05)


def test_sound_has_third_order(run):
    assert run("acoustic_wave", "--convergence", 2).orders("averages").min() >= 2.9


def test_the_vortex_at_third_order(run):
    errors = run("vortex", "--convergence", 2, order=3,
                 tables=False).convergence["density_averages"] / 400
    assert errors[0] <= 7.5e-6 and errors[1] <= 1e-6


def test_four_quadrants_converge_within_their_bounds(run):
    coarse, fine = (run("burgers_four_quadrants", cells=cells) for cells in (100, 400))
    assert fine.error < 0.35 * coarse.error
    for q in (fine.averages["q"], fine.points["q"]):
        assert -1 - 1e-14 <= q.min() and q.max() <= 0.8 + 1e-14


def test_kpp_has_the_entropy_solution(run):
    """The truth is the Lax-Friedrichs scheme, which is monotone, on a finer mesh."""
    n = 640
    x, y = np.meshgrid(*[(np.arange(n) + 0.5) * 4 / n + lower for lower in (-2, -2.5)],
                       indexing="ij")
    q = np.where(x**2 + y**2 < 1, 3.5 * np.pi, 0.25 * np.pi).astype(np.float32)
    for _ in range(n // 2):
        p = np.pad(q, 1, mode="edge")
        f, g = np.sin(p) / 4, np.cos(p) / 4
        q = ((p[2:, 1:-1] + p[:-2, 1:-1] + p[1:-1, 2:] + p[1:-1, :-2]) / 4
             - (f[2:, 1:-1] - f[:-2, 1:-1]) - (g[1:-1, 2:] - g[1:-1, :-2]))
    errors = [abs(field(run("kpp", cells=cells).averages, "q")
                  - q.reshape(cells, n // cells, cells, -1).mean(axis=(1, 3))).mean()
              for cells in (40, 160)]
    assert errors[1] < 0.5 * errors[0] and errors[1] < 0.01 * 3.25 * np.pi


@pytest.mark.parametrize("boundary", ["outflow", "wall"])
def test_sod_along_an_axis_stays_one_dimensional(run, boundary):
    along_x = run(dim=2, cells="200, 6", upper="1, 0.03", data=SOD.format("x"), boundary=boundary)
    along_y = run(dim=2, cells="6, 200", upper="0.03, 1", data=SOD.format("y"), boundary=boundary)
    density = field(along_x.averages, "density")
    assert np.ptp(density, axis=1).max() < 1e-12
    assert abs(along_x.averages["momentum_y"]).max() < 1e-12
    assert field(along_y.averages, "density").T == pytest.approx(density, abs=1e-11)
    line = run("sod", cells=3200).averages["density"].reshape(200, -1).mean(axis=1)
    assert abs(density[:, 0] - line).mean() < 3e-3


def test_sod_along_the_diagonal_converges(run):
    line = run("sod", cells=3200, end=0.15).averages
    errors = []
    for cells in (40, 160):
        plane = run(dim=2, cells=cells, end=0.15,
                    data=SOD.format("0.5 + (x + y - 1)/sqrt(2)")).averages
        middle = plane[plane["x"] == plane["y"]]
        exact = np.interp(0.5 + (2 * middle["x"] - 1) / np.sqrt(2), line["x"], line["density"])
        errors.append(abs(middle["density"] - exact).mean())
    assert errors[1] < 0.4 * errors[0]


@pytest.mark.parametrize("case, variable, end", [("sedov", "density", 0.1),
                                                 ("dam_break_circular", "depth", 2)])
def test_symmetric_data_stay_symmetric(run, case, variable, end):
    q = field(run(case, cells=60, end=end).averages, variable)
    assert q == pytest.approx(q.T, abs=1e-9)
    if case != "sedov":
        assert q == pytest.approx(q[::-1], abs=1e-9)


def test_sedovs_shock_reaches_the_radius_one(run):
    result = run("sedov", cells=64)
    peak = result.averages[result.averages["density"] > 0.8 * result.averages["density"].max()]
    assert np.hypot(peak["x"], peak["y"]) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("case, cells", [("riemann_2d", 64), ("kelvin_helmholtz", 48)])
def test_hard_cases_stay_positive(run, case, cells):
    result = run(case, cells=cells)
    for table in (result.averages, result.points):
        assert table["density"].min() > 0 and table["pressure"].min() > 0
    assert result.defect < 1e-12


@pytest.mark.parametrize("order", [4, pytest.param(3, marks=pytest.mark.long),
                                   pytest.param(6, marks=pytest.mark.long)])
def test_greshos_vortex_keeps_its_energy(run, order):
    def energy(q):
        return ((q["momentum_x"] ** 2 + q["momentum_y"] ** 2) / q["density"]).sum()
    kept = energy(run("gresho", order=order).averages) / energy(run("gresho", end=0).averages)
    assert 0.994 <= kept <= 1


@pytest.mark.parametrize("case, settings", [
    ("riemann_2d", dict(cells=160, end=0.05)),
    ("cylinder", dict(refinements=1, end=0.02)), ("sod", dict(cells=20000, end=0.005))])
def test_threads_do_not_change_a_bit(run, case, settings):
    assert difference(run(case, threads=1, **settings), run(case, threads=2, **settings)) == 0
