"""States at rest are stable: a small jump or noise on them stays small. Exact rest would hide
faults of the limiters, and any growth."""

import random

import numpy as np
import pytest
from meshes import distorted
from open_cases import KINDS, RANDOM, draw_case, motion

RIPPLE = f"1e-9*(x < 0.47) + {RANDOM}"
FLUIDS = {
    "gas": lambda height: dict(potential=f"3*{height}", columns=[f"exp(-3*{height})"] * 2),
    "isothermal": lambda height: dict(name="isentropic-euler", gamma=1, potential=f"3*{height}",
                                      columns=[f"exp(-3*{height})"]),
    "lake": lambda height: dict(name="shallow-water", bed=f"0.6*{height}", columns=["1"]),
    "island": lambda height: dict(name="shallow-water", bed=f"1.5*(1 - {height})", columns=["1"]),
}


@pytest.mark.parametrize("fluid", FLUIDS)
@pytest.mark.parametrize("dim, geometry, height", [
    (1, "spherical", "x"), (1, "axisymmetric", "x^2"), (2, "axisymmetric", "y"),
    (2, "axisymmetric", "(x + y)/2")])
def test_a_ripple_stays_small_on_an_axis(run, fluid, dim, geometry, height):
    settings = FLUIDS[fluid](height)
    first, *rest = settings.pop("columns")
    if "bed" in settings:
        settings["level"] = "surface"
    else:
        settings["equilibrium"] = "; ".join([first, *"0" * dim, *rest])
    result = run(dim=dim, cells=16, geometry=geometry, boundary="wall", end=1, **settings,
                 data="; ".join([first, *[RIPPLE] * dim, *rest]))
    assert abs(result.averages["velocity_x"]).max() < 1e-8


@pytest.mark.parametrize("boundary, refinements", [("far-field", 1), ("outflow", 1),
                                                   ("subsonic-outflow", 2)])
def test_a_lake_rests_at_a_step_in_a_curved_open_side(run, boundary, refinements):
    """Around an axis, the mean normal of such a face is not that of its midpoint."""
    result = run(name="shallow-water", dim=2, geometry="axisymmetric", generator="hyper_shell",
                 arguments="0.5, 0.5 : 0.2 : 0.45 : 12 : true", refinements=refinements, end=1,
                 bed="0.3*x^2 + 0.4*(x < 0.7)*(y < 0.16)", level="surface", boundary=boundary,
                 inflow="1; 0; 0", data=f"1; {RIPPLE}; {RIPPLE}")
    assert abs(result.averages["velocity_x"]).max() < 1e-8


@pytest.mark.parametrize("seed", [13, 20, 27, 97, 181, 258])
def test_noise_does_not_grow_on_a_rugged_bed_between_outlets(run, tmp_path, seed):
    case = {**draw_case(seed, tmp_path), "boundary": "subsonic-outflow", "conditions": None}
    noise = run(**case, inflow="1" + "; 0" * case["dim"], end=100, monitor=25).history["motion"]
    assert np.argmax(noise) == 0


def test_noise_does_not_grow_on_rugged_beds_between_walls(run):
    for seed in range(40):
        draw = random.Random(seed)
        noise = run(**KINDS["rugged lake"][0](draw, 1), cells=draw.randint(10, 40), end=200,
                    order=draw.choice([3, 4]), boundary="wall", monitor=25).history["motion"]
        assert np.argmax(noise) == 0, seed


def test_a_slightly_warm_bubble_on_an_axis_rises_no_faster_than_its_buoyancy_allows(run):
    pressure, ratio = "1e5*(1 - y*9.81/(3.5*287*300))^3.5", "(1 - y*9.81/(3.5*287*300))^2.5"
    cells = run(dim=2, cells=20, upper=10000, geometry="axisymmetric", boundary="wall", end=60,
                potential="9.81*y", equilibrium=f"1e5/287*{ratio}/300; 0; 0; {pressure}",
                data=f"1e5/287*{ratio}/(300 + 1e-4*(x^2 + (y - 3500)^2 < 2000^2)); 0; 0; {pressure}"
                ).averages
    assert 0.3 < cells["velocity_y"].max() / (9.81 * 1e-4 / 300 * 60) < 1


ATMOSPHERES = {
    "isothermal": ("3*y", "exp(-3*y)", "exp(-3*y)"),
    "nearly incompressible": ("y", "2 - y", "20 - 2*y + y^2/2"),
}


@pytest.mark.parametrize("safeguard", [True, False])
@pytest.mark.parametrize("order", [3, 4, 6, "distorted"])
@pytest.mark.parametrize("atmosphere", ATMOSPHERES)
def test_a_stable_atmosphere_between_walls_does_not_overturn(run, tmp_path, atmosphere, order,
                                                             safeguard):
    """Without the safeguard, nothing would hide a growing mode."""
    potential, density, pressure = ATMOSPHERES[atmosphere]
    mesh = dict(mesh=distorted(tmp_path, 6)) if order == "distorted" else dict(cells=6, order=order)
    end = 600 if atmosphere == "isothermal" else 200
    history = run(dim=2, boundary="wall", potential=potential, safeguard=safeguard, **mesh,
                  equilibrium=f"{density}; 0; 0; {pressure}", end=end, monitor=end / 8,
                  data=f"{density}; {RANDOM}; {RANDOM}; {pressure}",
                  integrals=motion([0, 0], "density")).history
    assert np.argmax(history["motion"]) == 0


def test_gravity_on_a_barotropic_gas_does_not_depend_on_the_unit_of_length(run):
    def density(length):
        return run(name="isentropic-euler", gamma=2, potential=f"x/{length}", cells=10,
                   upper=length, boundary="wall", data=f"1; 0.5*sin(6*x/{length})",
                   end=0.2 * length).averages["density"]
    assert abs(density(1) - density(1e-6)).max() < 1e-12


PATCH = dict(dim=2, cells=8, levels=2, boundary="wall", end=1,
             least="2*((x - 0.4)^2 + (y - 0.3)^2 < 0.04)",
             most="2*((x - 0.4)^2 + (y - 0.3)^2 < 0.04)")


@pytest.mark.parametrize("seed", range(6))
def test_a_lake_rests_where_its_shore_crosses_the_levels_of_a_box(run, seed):
    draw = np.random.default_rng(seed).uniform
    result = run(**PATCH, name="shallow-water", level="surface", data=f"1; {RIPPLE}; {RIPPLE}",
                 bed=f"{draw(0.5, 1.2)} + 0.6*sin({draw(3, 20)}*x + {draw(3, 20)}*y + {seed})")
    assert "fast path, since" in result.out and len(set(result.averages["volume"])) == 3
    assert max(abs(result.averages[f"discharge_{x}"]).max() for x in "xy") < 1e-8


@pytest.mark.parametrize("dim", [2, 3])
def test_an_atmosphere_rests_on_a_box_with_levels_and_a_bubble_keeps_the_energy(run, dim):
    potential = "x*y + y^2"
    air = f"exp(-({potential})); {'0; ' * dim}exp(-({potential}))"
    settings = {**PATCH, "dim": dim, "cells": 8 if dim == 2 else 4, "end": 0.3, "monitor": 0.1,
                "potential": potential, "equilibrium": air}
    result = run(**settings, data=air)
    assert "fast path, since" in result.out and abs(result.averages["velocity_y"]).max() < 1e-12
    history = run(**settings, data=air + "*(1 + (abs(x - 0.5) < 0.2))").history
    assert np.ptp(history["total_energy"] + history["total_potential_energy"]) < 1e-12


NEAR_AXIS = "faces the axis"


@pytest.mark.parametrize("geometry, kind, near, far", [
    ("axisymmetric", "subsonic-outflow", 0.4, 2.6), ("spherical", "subsonic-outflow", 0.6, 5.1),
    ("axisymmetric", "far-field", 0.05, 0.3), ("spherical", "far-field", 0.1, 0.6)])
def test_a_run_warns_where_noise_grows_at_a_side_near_the_axis(run, geometry, kind, near, far):
    def ring(radius):
        return run(name="shallow-water", geometry=geometry, lower=radius, upper=radius + 10,
                   cells=10, boundary="wall", conditions=f"0: {kind}", inflow="1; 0",
                   data=f"1; {RIPPLE}", end=200, interval=50)
    assert ring(near).err.count(NEAR_AXIS) == 1
    quiet = ring(far)
    assert NEAR_AXIS not in quiet.err and abs(quiet.averages["velocity_x"]).max() < 1e-8


def test_only_open_sides_that_face_the_axis_cause_that_warning(run, tmp_path):
    def warns(**settings):
        return NEAR_AXIS in run(**{**dict(
            name="shallow-water", dim=2, geometry="axisymmetric", boundary="subsonic-outflow",
            inflow="1; 0; 0", data="1; 0; 0", end=0.01), **settings}).err
    ring = dict(generator="hyper_shell", arguments="0.5, 0.5 : 0.2 : 0.45 : 12 : true")
    assert warns(**ring, ranks=2) and not warns(**ring, refinements=4)
    assert not warns(**ring, boundary="wall") and not warns(**ring, geometry="planar")
    assert not warns(**ring, boundary="subsonic-inflow") and not warns(mesh=distorted(tmp_path, 6))
