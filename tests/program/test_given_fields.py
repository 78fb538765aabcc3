"""Potentials, beds and other given fields that are singular, or that differ on periodic sides."""

import numpy as np
import pytest
from meshes import distorted

GAS = {1: "1; 0; 1", 2: "1; 0; 0; 1", 3: "1; 0; 0; 0; 1"}
R2 = "((x - 0.513)^2 + (y - 0.377)^2)"
RING = dict(dim=2, generator="hyper_shell", arguments="0, 0 : 0.5 : 1 : 8 : true", refinements=1)
WATER = dict(name="shallow-water", level="surface")


@pytest.mark.parametrize("parameter, where, settings", [
    ("Potential", "x = 0;", dict(potential="-1/x", geometry="spherical")),
    ("Potential", "x = 0;", dict(potential="log(x)", geometry="axisymmetric")),
    ("Potential", "x = 1;", dict(potential="-1e-20/sqrt(1 - x)")),
    ("Potential", "x = 0.3137;", dict(potential="1000*x + 0.01*log(abs(x - 0.3137))")),
    ("Potential", "x = 3.137e-21", dict(potential="1/(x - 3.137e-21)", upper=1e-20)),
    ("Potential", "x = 5e+06", dict(potential="-1/abs(x - 5000003.3)", lower=5e6, upper=5000020)),
    ("Potential", "x = 0.513, y = 0.377", dict(dim=2, potential=f"y - 1/sqrt({R2})", ranks=3)),
    ("Potential", "x = 0.513, y = 0.377", dict(dim=2, potential=f"log({R2})", mesh=distorted)),
    ("Potential", "x = 0.6, y = 0.3", dict(**RING, potential="log((x - 0.6)^2 + (y - 0.3)^2)")),
    ("Potential", "z = 0.9", dict(dim=3, cells=4, potential=f"-({R2} + (z - 0.9)^2)^-0.5")),
    ("Equilibrium", "x = 0;", dict(potential="0", equilibrium="1/x; 0; 1")),
    ("Bed", "x = 0.5;", dict(**WATER, bed="-1/abs(x - 0.5)")),
    ("Bed", "x = ", dict(**WATER, dim=2, bed="0.01*tan(2*x + y)", levels=1)),
    ("Manning", "x = 0.21;", dict(**WATER, manning="0.01/(x - 0.21)^2")),
    ("Velocity", "x = 0;", dict(name="advection", velocity="1/x")),
    ("Velocity", "x = 0.513, y = 0.377",
     dict(name="advection", dim=2, velocity=f"(0.377 - y)/{R2}; (x - 0.513)/{R2}"))])
def test_a_singular_field_is_refused(run, tmp_path, parameter, where, settings):
    if "mesh" in settings:
        settings = {**settings, "mesh": settings["mesh"](tmp_path, 7)}
    message = run(status=2, **{"cells": 20, "end": 1e-9, **settings}).err
    assert f"Equation/{parameter}" in message and "grows without bound" in message
    assert where in message and message.count("active-flux: error") == 1


def test_a_velocity_without_a_value_at_a_node_is_refused(run):
    message = run(name="advection", velocity="sin(x)/x", status=2).err
    assert "Equation/Velocity" in message and "not finite at x = 0" in message


@pytest.mark.parametrize("settings", [
    dict(potential="-1/sqrt(x^2 + 0.01)", geometry="spherical"),
    dict(potential="-1e-6/sqrt(x^2 + 1e-12)", geometry="spherical"),
    dict(potential="-log(1 + x)/x", geometry="spherical"),
    dict(potential="-erf(9*x)/x", geometry="spherical"),
    dict(potential="-1/x", geometry="spherical", lower=0.1),
    dict(potential="sqrt(abs(x - 0.31)) + tanh(1e7*(x - 0.77)) + 0.01*rand()"),
    dict(**RING, potential="-1/sqrt(x^2 + y^2)"),
    dict(dim=2, potential=f"0.1*(x - 0.513)/sqrt({R2})"),
    dict(dim=2, potential=f"-0.01/sqrt({R2} + 1e-4)")])
def test_a_bounded_potential_runs(run, settings):
    data = GAS[settings.get("dim", 1)]
    result = run(cells=10, data=data, boundary="wall", end=0.02, **settings)
    assert result.summary["final_time"] == 0.02 and result.defect < 1e-13


@pytest.mark.parametrize("parameter, words, settings", [
    ("Potential", "is 0 at x = 0, but 1 at x = 1", dict(potential="x")),
    ("Potential", "periodic", dict(potential="1e-20*x")),
    ("Potential", "periodic", dict(potential="1e6 + sin(2*pi*x) + 0.01*x")),
    ("Potential", "periodic", dict(potential="x", equilibrium="exp(-x); 0; exp(-x)")),
    ("Potential", "periodic", dict(dim=2, potential="1e4*y + x", conditions="2: wall, 3: wall")),
    ("Potential", "periodic", dict(dim=2, potential="y*(x > 0.9)*sin(2*pi*x)", ranks=3)),
    ("Potential", "periodic", dict(dim=2, potential="y", mesh=distorted, ranks=2)),
    ("Potential", "z = 1", dict(dim=3, cells=4, potential="z", levels=1)),
    ("Equilibrium", "its pressure", dict(
        potential="sin(2*pi*x)",
        equilibrium="2 + cos(2*pi*x); 0; 9 - 2*sin(2*pi*x) - pi*x - sin(4*pi*x)/4"))])
def test_gravity_must_be_periodic_like_the_mesh(run, tmp_path, parameter, words, settings):
    if "mesh" in settings:
        settings = {**settings, "mesh": settings["mesh"](tmp_path, 7)}
    message = run(boundary="periodic", status=2, **{"cells": 20, **settings}).err
    assert f"Equation/{parameter}" in message and words in message
    assert message.count("active-flux: error") == 1


@pytest.mark.parametrize("settings", [
    dict(potential="sin(2*pi*x)"),
    dict(potential="abs(x - 0.5)"),
    dict(potential="exp(-80*(x - 0.4)^2)"),
    dict(potential="0.1*(sin(2*pi*x) > 0)"),
    dict(potential="0", equilibrium="1 + x; 0; 1"),
    dict(dim=2, potential="y + 1e-3*rand()", conditions="2: wall, 3: wall"),
    dict(dim=2, potential="x*max(0, y - 0.5)", ids="if(id < 2 & y < 0.5, id, 4)",
         conditions="4: wall")])
def test_periodic_gravity_runs(run, settings):
    result = run(boundary="periodic", cells=10, data=GAS[settings.get("dim", 1)], end=0.02,
                 **settings)
    assert result.err == "" and result.defect < 1e-13


@pytest.mark.parametrize("levels", [0, 2])
@pytest.mark.parametrize("dim", [1, 2])
def test_a_bed_may_have_a_step_between_periodic_sides(run, dim, levels):
    lake = dict(**WATER, dim=dim, cells=8, boundary="periodic", data="1" + "; 0" * dim, end=0.5,
                levels=levels, tolerance=1e3, least="2*(abs(x - 0.5 - t) < 0.1)")
    result = run(bed="0.3*x", **lake)
    assert "warning: Equation/Bed is 0 at x = 0" in result.err and "has a step" in result.err
    for table in (result.averages, result.points):
        assert np.ptp(table["surface"]) < 1e-12 and abs(table["discharge_x"]).max() < 1e-12
    assert run(bed="0.3*(abs(x - 0.5) < 0.2) + 0.1*sin(2*pi*x)", **lake).err == ""
