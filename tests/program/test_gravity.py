"""Gases in a potential, and the isothermal gas."""

import numpy as np
import pytest
from meshes import distorted, distorted_cube
from running import difference


def state(dim, density, pressure=None):
    return "; ".join([density] + ["0"] * dim + ([pressure] if pressure else []))


def speed(result):
    return max(abs(table[name]).max() for table in (result.averages, result.points)
               for name in table.dtype.names if "velocity" in name)


def atmosphere(dim, heights=20):
    up = "xyz"[dim - 1]
    return dict(dim=dim, potential=f"{heights}*{up}",
                equilibrium=state(dim, *[f"exp(-{heights}*{up})"] * 2))


@pytest.mark.parametrize("boundary", ["wall", "outflow", "prescribed", "subsonic-outflow"])
@pytest.mark.parametrize("dim, order", [(1, 3), (1, 4), (1, 6), (2, 3), (2, 6), (3, 4)])
def test_twenty_scale_heights_rest(run, dim, order, boundary):
    air = atmosphere(dim)
    result = run(**air, order=order, cells=["50", "4, 40", "2, 3, 40"][dim - 1], boundary=boundary,
                 inflow=air["equilibrium"], end=2 if dim == 1 else 0.5)
    assert speed(result) < 1e-10
    cells = result.averages
    assert abs(cells["density"] / cells["equilibrium_density"] - 1).max() < 1e-10


@pytest.mark.parametrize("mesh", ["distorted", "cube", "ring", "sphere", "axis", "adaptive"])
def test_an_equilibrium_rests_on_any_mesh(run, tmp_path, mesh):
    def star(dim, r2):
        return dict(dim=dim, potential=f"2*({r2})",
                    equilibrium=state(dim, *[f"exp(-2*({r2}))"] * 2))

    settings = {
        "distorted": dict(**atmosphere(2, 5), mesh=distorted(tmp_path, 12)),
        "cube": dict(**atmosphere(3, 2), mesh=distorted_cube(tmp_path, 4)),
        "ring": dict(**atmosphere(2, 2), generator="hyper_shell", refinements=2,
                     arguments="0, 0 : 0.5 : 1 : 8 : true"),
        "sphere": dict(**star(1, "x^2"), geometry="spherical", cells=30),
        "axis": dict(**star(2, "x^2 + y^2"), geometry="axisymmetric", cells=10),
        "adaptive": dict(**atmosphere(2, 5), cells=8, levels=2, tracers="smoke",
                         data="exp(-5*y); 0; 0; exp(-5*y); (x - 0.5)^2 + (y - 0.5)^2 < 0.01")}[mesh]
    assert speed(run(boundary="wall", end=0.5, **settings)) < 1e-11


@pytest.mark.parametrize("gamma, density", [(1, "exp(-20*x)"), (2, "11 - 10*x")])
def test_a_barotropic_atmosphere_rests(run, gamma, density):
    assert speed(run(name="isentropic-euler", gamma=gamma, potential="20*x", cells=50, end=2,
                     equilibrium=f"{density}; 0", conditions="0: wall")) < 1e-10


def test_layers_rest(run):
    assert speed(run(dim=2, cells=15, potential="y", boundary="wall", end=1,
                     equilibrium="if(y < 0.5, 2, 1); 0; 0; if(y < 0.5, 3 - 2*y, 2.5 - y)")) < 1e-12


def test_an_open_atmosphere_keeps_its_mass_without_an_equilibrium(run):
    result = run(potential="x", upper=2, cells=100, conditions="0: wall", end=5,
                 data="exp(-x); 0; exp(-x)")
    assert abs(result.summary["totals"]["density"] - (1 - np.exp(-2))) < 1e-3


@pytest.mark.parametrize("settings", [
    dict(dim=1, cells=100, potential="x", data="if(x < 0.5, 1, 0.125); 0; if(x < 0.5, 1, 0.1)"),
    dict(**atmosphere(1, 3), order=6, cells=50, data="exp(-3*x); 0.3*sin(pi*x); exp(-3*x)"),
    dict(dim=2, cells=16, potential="y", data="1 + (y > 0.5 + 0.1*sin(6*x)); 0; 0; 3 - y"),
    dict(dim=2, cells=12, fast=False, potential="sin(3*x)*y", data="1 + (x < y); 0; 0; 1"),
    dict(dim=3, cells=6, potential="z + x", data="1 + (z > 0.5); 0; 0.2; 0; 2"),
    dict(dim=1, cells=50, geometry="spherical", potential="x^2", data="1; 0; 1")])
def test_total_energy_is_conserved_between_walls(run, settings):
    history = run(boundary="wall", end=0.5, monitor=0.1, **settings,
                  integrals="lifted: density*potential").history
    total = history["total_energy"] + history["total_potential_energy"]
    assert np.ptp(total) < 1e-13 * total[0] and np.ptp(history["total_energy"]) > 1e-4
    assert np.ptp(history["total_density"]) < 1e-13
    assert abs(history["lifted"] - history["total_potential_energy"]).max() < 1e-4


@pytest.mark.parametrize("order", [3, 4, 6])
@pytest.mark.parametrize("pressure, loss", [(1, 1e-13), (0.01, 1e-11), (1e-8, 1e-3)])
def test_a_cold_gas_falls_freely(run, pressure, loss, order):
    """The scale heights are ten cells, a tenth of one, and far less."""
    box = dict(potential="10*x", data=f"1; 0; {pressure}", boundary="wall", cells=100, order=order)
    assert run(**box, end=0.2).averages["velocity_x"][40] == pytest.approx(-2, rel=0.03)
    history = run(**box, end=1, monitor=0.1).history
    total = history["total_energy"] + history["total_potential_energy"]
    assert np.ptp(total) < loss * total[0]


@pytest.mark.parametrize("gamma", [1.4, 2])
def test_a_falling_barotropic_gas_leaves_a_vacuum(run, gamma):
    result = run(name="isentropic-euler", gamma=gamma, potential="100*x", data="1; 0", cells=100,
                 boundary="wall", end=0.5)
    assert result.averages["density"][50:].max() < 1e-6 and result.defect < 1e-13
    assert result.summary["steps"] < 5000


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("k", [2, 10])
def test_a_pulse_leaves_an_open_atmosphere_at_rest(run, k, order):
    result = run(**atmosphere(1, k), conditions="0: wall", cells=60, order=order, end=40,
                 data=f"exp(-{k}*x); 0; exp(-{k}*x)*(1 + 1e-7*exp(-100*(x - 0.5)^2))")
    assert speed(result) < 1e-8


@pytest.mark.parametrize("dim, order, fast, knows_rest", [
    (1, 3, True, False), (1, 4, True, False), (1, 4, True, True), (1, 6, True, True),
    (2, 3, True, False), (2, 3, True, True), (2, 4, True, True), (2, 3, False, False)])
def test_flow_between_walls_keeps_third_order(run, dim, order, fast, knows_rest):
    """A source sustains a steady vortex or, in 1D, a gas that is warmer than the equilibrium. The
    density and the flow along the walls have slopes towards them."""
    if dim == 1:
        air = dict(potential="x + x^2", equilibrium="exp(-x - x^2); 0; exp(-x - x^2)")
        exact = "exp(-(x + x^2)/2); 0; 2*exp(-(x + x^2)/2)"
        source = None
    else:
        air = dict(potential="y", equilibrium="exp(-y); 0; 0; exp(-y)")
        # The momentum is (a sin(pi x) cos(pi y), -a cos(pi x) sin(pi y)), and the temperature 2.
        u, v = "(0.2*sin(pi*x)*cos(pi*y)*exp(y/2))", "(-0.2*cos(pi*x)*sin(pi*y)*exp(y/2))"
        exact = f"exp(-y/2); {u}; {v}; 2*exp(-y/2)"
        along_x = "(0.04*pi*sin(pi*x)*cos(pi*x)*exp(y/2) + " + f"exp(-y/2)*{u}*{v}/2)"
        along_y = "(0.04*pi*sin(pi*y)*cos(pi*y)*exp(y/2) + " + f"exp(-y/2)*{v}*{v}/2)"
        source = f"0; {along_x}; {along_y}; {u}*{along_x} + {v}*{along_y} + exp(-y/2)*{v}"
    if not knows_rest:
        del air["equilibrium"]
    result = run(None, "--convergence", 2, dim=dim, **air, order=order, fast=fast, boundary="wall",
                 data=exact, exact=exact, source=source, cells=40 if dim == 1 else 24, end=0.5)
    assert result.orders("averages").min() > 2.7


def test_a_sound_wave_in_an_atmosphere_converges(run):
    result = run(None, "--convergence", 2, **atmosphere(1, 2), boundary="wall", cells=64, end=0.6,
                 data="exp(-2*x); 0; exp(-2*x)*(1 + 0.02*exp(-100*(x - 0.5)^2))")
    assert result.orders("averages").min() > 2.8


def test_a_warm_bubble_rises_and_stays_symmetric(run):
    cells = run("warm_bubble", cells=20, end=200).averages
    lightness = (cells["equilibrium_density"] - cells["density"]).reshape(20, 20)
    assert abs(lightness - lightness[::-1]).max() < 1e-7 * lightness.max()
    assert 420 < np.average(cells["y"], weights=np.maximum(lightness, 0).ravel() ** 2) < 520
    assert 0.9 < cells["velocity_y"].max() < 1.5


@pytest.mark.parametrize("settings", [dict(cells="12, 20", order=6), dict(cells=8, levels=2)])
def test_ranks_and_restarts_do_not_change_a_bit(run, settings):
    settings = dict(**atmosphere(2, 3), **settings, conditions="0: wall, 2: wall", checkpoints=0.1,
                    data="exp(-3*y); 0; 0; exp(-3*y) + ((x - 0.3)^2 + (y - 0.3)^2 < 0.02)")
    whole = run(end=0.2, **settings)
    first = run(end=0.1, ranks=3, **settings)
    resumed = run(None, "--resume", end=0.2, ranks=2, directory=first.directory, **settings)
    assert difference(whole, resumed) == 0 and whole.defect < 1e-12


@pytest.mark.parametrize("evolution", ["auto", "flux-splitting", "runge-kutta"])
def test_the_isothermal_gas_has_its_shock_and_its_fan(run, evolution):
    """With the speed of sound 1, a shock from the density 1 to 4 moves at 2, and the gas behind it
    at 1.5. A fan to that speed lowers the density by the factor exp(1.5)."""
    result = run(name="isentropic-euler", gamma=1, evolution=evolution, cells=400, end=0.2,
                 data="if(x < 0.5, 4*exp(1.5), 1); 0")
    xi = (result.averages["x"] - 0.5) / 0.2
    exact = np.where(xi > 2, 1, 4 * np.exp(1.5 - np.clip(xi + 1, 0, 1.5)))
    error = abs(result.averages["density"] - exact).mean()
    assert error < 0.02 and result.error == pytest.approx(error, rel=0.3)


def test_the_isothermal_gas_flows_from_a_reservoir(run):
    result = run(name="isentropic-euler", gamma=1, cells=20, end=80, data="1; 0",
                 conditions="0: subsonic-inflow, 1: subsonic-outflow", inflow="if(id, 0.9, 1); 0")
    assert abs(result.averages["velocity_x"] - np.sqrt(-2 * np.log(0.9))).max() < 1e-4


@pytest.mark.parametrize("settings, message", [
    (dict(name="shallow-water", potential="x"), "only euler and isentropic-euler"),
    (dict(equilibrium="1; 0; 1"), "needs the Potential"),
    (dict(potential="9.81*x", equilibrium="exp(-10*x); 0; exp(-10*x)"), "is not hydrostatic"),
    (dict(potential="0", equilibrium="1; 1; 1"), "must be at rest"),
    (dict(potential="x", equilibrium="1; 0; 0.5 - x"), "pressure is not positive"),
    (dict(potential="x", equilibrium="1; 0", data="1; 0; 1"), "expected 3 primitive variables"),
    (dict(potential="x*t"), "Equation/Potential"),
    (dict(gamma=1), "must be above 1"),
    (dict(name="isentropic-euler", gamma=1, data="x < 0.5; 0"), "density is not positive")])
def test_bad_input_is_refused(run, settings, message):
    assert message in run(status=2, **settings).err
