"""The diffusion of scalars and tracers."""

from math import erf

import numpy as np
import pytest
from meshes import distorted

ROUND_OFF = 1e-12


def values(result, name):
    return np.concatenate([result.averages[name], result.points[name]])


def decaying_wave(dim, diffusivity):
    velocity = [1, 0.5, -0.7][:dim]
    exact = (f"exp(-{4 * dim * diffusivity}*pi^2*t)"
             f"*sin(2*pi*({' + '.join('xyz'[:dim])} - {sum(velocity)}*t))")
    return dict(dim=dim, name="advection", velocity="; ".join(map(str, velocity)), data=exact,
                exact=exact, diffusivity=diffusivity, boundary="periodic")


@pytest.mark.parametrize("dim, cells", [(1, 32), (2, 16), (3, 10)])
def test_fourth_order_on_a_box(run, dim, cells):
    coarse, fine = (run(**decaying_wave(dim, 0.003), cells=n, order=4) for n in (cells, 2 * cells))
    assert fine.summary["implicit_steps"] == 0 and np.log2(coarse.error / fine.error) > 3.8


def test_third_order_on_a_distorted_mesh(run, tmp_path):
    coarse, fine = (run(**decaying_wave(2, 0.003), mesh=distorted(tmp_path, n)) for n in (16, 32))
    assert np.log2(coarse.error / fine.error) > 2.8


@pytest.mark.parametrize("dim", [1, 2])
def test_second_order_with_implicit_steps(run, dim):
    coarse, fine = (run(**decaying_wave(dim, 0.1), cells=n) for n in (32, 64))
    assert coarse.summary["implicit_steps"] > 0 and np.log2(coarse.error / fine.error) > 1.9


def test_the_viscous_shock_of_burgers(run):
    exact = "0.5 - tanh((x - 0.3 - 0.5*t)/0.04)"
    coarse, fine = (run(name="burgers", diffusivity=0.02, data=exact, exact=exact, inflow=exact,
                        boundary="prescribed", cells=n, end=0.5) for n in (32, 64))
    assert np.log2(coarse.error / fine.error) > 2.8


@pytest.mark.parametrize("diffusivity", [1e-6, 1, 1e6])
@pytest.mark.parametrize("dim", [1, 2])
def test_a_gaussian_spreads_without_any_flow(run, dim, diffusivity):
    """No wave limits the steps, so the diffusion alone must keep them accurate."""
    width = f"(0.01 + {4 * diffusivity}*t)"
    exact = f"(0.01/{width})^{dim / 2}*exp(-({['x^2', 'x^2 + y^2'][dim - 1]})/{width})"
    result = run(dim=dim, name="advection", velocity="; ".join("0" * dim), diffusivity=diffusivity,
                 lower=-1, cells=48, data=exact, exact=exact, end=0.01 / diffusivity)
    assert result.error < 1e-3 * result.summary["totals"]["q"]


@pytest.mark.parametrize("velocity", [0, 1])
def test_a_jump_becomes_an_error_function(run, velocity):
    points = run(name="advection", velocity=velocity, diffusivity=0.01, cells=100, data="x > 0.4",
                 solver="none").points
    exact = [0.5 + 0.5 * erf((x - 0.4 - 0.2 * velocity) / 0.008**0.5) for x in points["x"]]
    assert points["q"] == pytest.approx(exact, abs=2e-3)


def test_a_prescribed_side_holds_its_value(run):
    points = run(name="advection", velocity=1, diffusivity=0.2, cells=20, boundary="prescribed",
                 inflow="x", data="x", end=10).points
    assert points["q"] == pytest.approx(np.expm1(5 * points["x"]) / np.expm1(5), abs=2e-3)


@pytest.mark.parametrize("diffusivity", [1e-4, 0.01, 1])
@pytest.mark.parametrize("mesh", ["interval", "box", "distorted", "levels"])
@pytest.mark.parametrize("name", ["advection", "burgers"])
def test_a_scalar_stays_within_its_data(run, tmp_path, name, mesh, diffusivity):
    cells = {"interval": dict(cells=40), "box": dict(dim=2, cells=16),
             "distorted": dict(dim=2, mesh=distorted(tmp_path, 12)),
             "levels": dict(dim=2, cells=8, levels=1)}[mesh]
    for end in (0.002, 0.05):
        result = run(**cells, name=name, diffusivity=diffusivity, boundary="periodic", end=end,
                     data="abs(x - 0.5) < 0.25" + " && y < 0.5" * ("dim" in cells), solver="none")
        q = values(result, "q")
        assert -ROUND_OFF < q.min() and q.max() < 1 + ROUND_OFF and result.defect < ROUND_OFF


@pytest.mark.parametrize("name, fluid", [
    ("euler", "2; 0.5; 1"), ("isentropic-euler", "2; 0.5"), ("shallow-water", "2; 0.5"),
    ("navier-stokes", "2; 0.5; 1")])
def test_each_tracer_has_its_own_diffusivity(run, name, fluid):
    rates = dict(still=0, slow=0.002, fast=0.05)
    points = run(name=name, viscosity=0.01 if name == "navier-stokes" else None, cells=32,
                 boundary="periodic", tracers=", ".join(rates), end=0.5,
                 diffusivity=", ".join(map(str, rates.values())),
                 data=fluid + "; sin(2*pi*x)" * 3).points
    for tracer, rate in rates.items():
        exact = np.exp(-2 * np.pi**2 * rate) * np.sin(2 * np.pi * (points["x"] - 0.25))
        assert abs(points[tracer] - exact).mean() < 1e-3, tracer


@pytest.mark.parametrize("diffusivity, end", [(0.01, 5), (1, 0.05)])
@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("fluid", ["gas", "lake"])
def test_the_flux_of_a_tracer_is_weighted_by_the_density(run, fluid, dim, diffusivity, end):
    """The density or the depth is exp(x), and the dye is the slowest mode between two walls."""
    rest, dye = "0; " * dim, "exp(-x/2)*(cos(pi*x) + sin(pi*x)/(2*pi))"
    settings = (dict(name="euler", data=f"exp(x); {rest}1; {dye}") if fluid == "gas" else
                dict(name="shallow-water", bed="-exp(x)", level="surface", data=f"0; {rest}{dye}"))
    points = run(dim=dim, cells=["24", "24, 2"][dim - 1], boundary="wall", tracers="dye",
                 diffusivity=diffusivity, end=end, **settings).points
    x = points["x"]
    mode = np.exp(-x / 2) * (np.cos(np.pi * x) + np.sin(np.pi * x) / (2 * np.pi))
    assert points["dye"] == pytest.approx(np.exp(-0.05 * (np.pi**2 + 0.25)) * mode, abs=1e-3)


@pytest.mark.parametrize("diffusivity", [1e-3, 1])
@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("name, amount, fluid", [
    ("euler", "density", "if(x < 0.5, 1, 1e-3); {}if(x < 0.5, 1, 1e-4)"),
    ("shallow-water", "depth", "x < 0.5; {}")], ids=["shock tube", "dry dam break"])
def test_fractions_keep_their_range_and_sum(run, name, amount, fluid, dim, diffusivity):
    result = run(dim=dim, cells=["60", "20, 6"][dim - 1], name=name, boundary="wall", end=0.06,
                 tracers="first, second", diffusivity=f"{diffusivity}, {diffusivity}",
                 data=fluid.format("0; " * dim).rstrip("; ") + "; x < 0.4; x >= 0.4")
    is_wet = values(result, amount) > 1e-4
    first, second = values(result, "first")[is_wet], values(result, "second")[is_wet]
    assert -ROUND_OFF < first.min() and first.max() < 1 + ROUND_OFF
    assert abs(first + second - 1).max() < 1e-10 and result.defect < ROUND_OFF


def test_a_dye_does_not_cross_dry_land(run):
    cells = run(name="shallow-water", bed="2*exp(-50*(x - 0.5)^2)", level="surface", cells=40,
                boundary="wall", tracers="dye", diffusivity=1, data="1; 0; x < 0.5", end=1).averages
    assert abs(cells["dye_mass"][cells["x"] > 0.5]).max() < ROUND_OFF
