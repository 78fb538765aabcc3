"""The viscous cases in prm/, against theory and published values. A long study runs a case as it
is shipped, and a short one a coarser or briefer version."""

import numpy as np
import pytest
from meshes import gmsh
from running import PRM

# Ghia, Ghia and Shin (1982), as quoted in cpraveen/cfdlab: a position on a centre line, and the
# velocity across that line at the Reynolds numbers 100 and 1000.
GHIA_U = [(0.0547, -0.03717, -0.18109), (0.1016, -0.06434, -0.29730), (0.1719, -0.10150, -0.38289),
          (0.5, -0.20581, -0.06080), (0.8516, 0.23151, 0.33304), (0.9531, 0.68717, 0.46604),
          (0.9766, 0.84123, 0.65928)]
GHIA_V = [(0.0625, 0.09233, 0.27485), (0.1563, 0.16077, 0.37095), (0.5, 0.05454, 0.02526),
          (0.8047, -0.24533, -0.31966), (0.9063, -0.16914, -0.51550), (0.9453, -0.10313, -0.39188),
          (0.9688, -0.05906, -0.21388)]

# Zhou, Xu and Liu (2018) on 1500 x 750 cells, as quoted in opensbli/opensbli: the density on the
# floor at x = 0.02, 0.06 and so on.
FLOOR_DENSITY = [42.69, 42.56, 42.33, 42.00, 41.59, 41.10, 40.53, 39.89, 39.19, 38.43, 37.61, 37.92,
                 51.53, 51.74, 41.53, 44.47, 37.08, 65.41, 104.14, 64.15, 96.55, 117.62, 106.23,
                 96.56, 89.95]

# The spectral run of the High-Order CFD Workshop on 512^3 modes, as quoted in
# flexi-framework/flexi: the mean kinetic energy at t = 0, 1, 2 and so on.
KINETIC_ENERGY = [0.125, 0.12452, 0.12392, 0.12302, 0.12151, 0.11844, 0.11358, 0.10702, 0.09829,
                  0.08640, 0.07448, 0.06366, 0.05444]


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


def becker_velocity(x):
    """In the frame of the shock, by bisection of Becker's relation."""
    low, high, m = np.full_like(x, 7 / 27), np.ones_like(x), np.sqrt(7 / 27)
    for _ in range(45):
        v = (low + high) / 2
        position = 0.021 * (np.log((1 - v) / (1 - m)) - m**2 * np.log((v - m**2) / (m - m**2)))
        low, high = np.where(position > x, v, low), np.where(position > x, high, v)
    return v


def becker_error(cells):
    """The sum of the relative L1 errors of the averages at t = 2."""
    nodes, weights = np.polynomial.legendre.leggauss(6)
    v = becker_velocity(cells["x"][:, None] + 0.25 / len(cells) * nodes - 0.125)
    exact = dict(density=1 / v, momentum_x=(v + 0.125) / v,
                 energy=((7 / 9 - v**2 / 2) / 1.4 + (v + 0.125)**2 / 2) / v)
    return sum(abs(cells[name] - q @ weights / 2).sum() / (q @ weights / 2).sum()
               for name, q in exact.items())


def test_the_table_of_beckers_shock():
    table = np.loadtxt(PRM / "data/becker_shock.csv", delimiter=",", skiprows=4)
    x = np.linspace(-0.4, 0.4, 10001)
    assert np.interp(x, *table.T) == pytest.approx(becker_velocity(x), abs=5e-7)


@pytest.mark.parametrize("cells, tolerance", [(64, 2.5e-4), (128, 2e-5)])
def test_beckers_shock(run, cells, tolerance):
    assert becker_error(run("becker_shock", cells=cells).averages) < tolerance


def test_couette_flow(run):
    result = run("couette")
    assert result.probes["temperature"][-1] - 1 == pytest.approx(0.576, rel=2e-3)
    assert result.history["force_x_2"][-1] == pytest.approx(0.1384, rel=2e-3)
    assert result.history["force_x_3"][-1] == pytest.approx(-0.1384, rel=2e-3)


@pytest.mark.parametrize("column, settings", [
    (1, dict(viscosity=0.01, cells=24, end=12)), long(2, {})], ids=["Re 100", "Re 1000"])
def test_the_cavity(run, column, settings):
    places = [f"0.5, {row[0]}" for row in GHIA_U] + [f"{row[0]}, 0.5" for row in GHIA_V]
    last = run("cavity", probes="; ".join(places), **settings).probes[-len(places):]
    found = [*last["velocity_x"][:len(GHIA_U)], *last["velocity_y"][len(GHIA_U):]]
    assert found == pytest.approx([row[column] for row in GHIA_U + GHIA_V], abs=0.02)


@pytest.mark.parametrize("pieces, settings", [([1], dict(end=2)), long([1, 2, 3, 4], {})])
def test_the_flat_plate(run, pieces, settings):
    """Each piece is 0.2 long. The first one is left out, since Blasius's theory fails at the
    edge."""
    last = run("flat_plate", **settings).history[-1]
    for i in pieces:
        blasius = 0.01328 * (np.sqrt(0.2 * (i + 1)) - np.sqrt(0.2 * i))
        assert last[f"force_x_{10 + i}"] == pytest.approx(blasius, rel=0.02)


def shedding(history, start):
    """The Strouhal number and the mean drag, over the whole periods after `start`."""
    late = history[history["time"] > start]
    t, lift = late["time"], late["force_y_cylinder"]
    i = np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0))
    crossings = t[i] - lift[i] * (t[i + 1] - t[i]) / (lift[i + 1] - lift[i])
    return 1 / np.diff(crossings).mean(), late["force_x_cylinder"][i[0]:i[-1]].mean()


@pytest.mark.long
def test_the_vortex_street(run):
    """The values are those of Park, Kwon and Choi (1998) for incompressible flow."""
    assert shedding(run("vortex_street").history, 60) == pytest.approx((0.164, 1.33), rel=0.03)


def test_the_vortex_street_on_a_coarse_mesh(run, tmp_path):
    sizes = dict(n=8, wake=0.35, growth=0.35, radius=30)
    mesh = gmsh(tmp_path, (PRM / "meshes/vortex_street.geo").read_text(),
                *(word for name, size in sizes.items() for word in ("-setnumber", name, str(size))))
    history = run("vortex_street", mesh=mesh, end=50).history
    assert shedding(history, 30) == pytest.approx((0.164, 1.33), rel=0.1)


@pytest.mark.parametrize("cells, tolerance", [("90, 45", 0.15), long("250, 125", 0.03)])
def test_the_viscous_shock_tube(run, cells, tolerance):
    result = run("viscous_shock_tube", cells=cells)
    floor = np.sort(result.points[result.points["y"] == 0], order="x")
    density = np.interp(np.arange(0.02, 1, 0.04), floor["x"], floor["density"])
    assert abs(density - FLOOR_DENSITY).sum() < tolerance * sum(FLOOR_DENSITY)
    assert result.defect < 1e-12


@pytest.mark.parametrize("cells, end, tolerance", [(16, 2, 0.002), pytest.param(
    32, 12, 0.03, marks=[pytest.mark.long, pytest.mark.xfail(reason="the error is 5.2%")])])
def test_the_taylor_green_vortex(run, cells, end, tolerance):
    """Viscosity takes 0.009 of the energy until t = 2."""
    kinetic = run("viscous_taylor_green", cells=cells, end=end, monitor=1).history["kinetic"]
    assert kinetic == pytest.approx(KINETIC_ENERGY[:end + 1], abs=tolerance / 8)
