"""A user's own gas, from tests/plugin/gases.cc: its parameters, gravity, tracers and geometry."""

import numpy as np
import pytest
from meshes import distorted
from running import difference

GAS = dict(dim=2, name="stiffened")


def own(**values):
    return [word for key, value in values.items()
            for word in ("--set", f"Equation/stiffened/{key.replace('_', ' ')}={value}")]


def speed(result):
    return max(abs(result.points[name]).max() for name in ("velocity_x", "velocity_y"))


@pytest.mark.parametrize("mesh", ["box", "distorted", "axis", "adaptive"])
def test_a_liquid_rests_in_its_equilibrium(run_own, tmp_path, mesh):
    """The pressure changes its sign, and the sound speed is that of the stiffness."""
    rest = "1 + exp(-y); 0; 0; exp(-y) - y"
    settings = {"box": dict(cells=10), "distorted": dict(mesh=distorted(tmp_path, 8)),
                "axis": dict(cells=8, geometry="axisymmetric"),
                "adaptive": dict(cells=6, levels=1, least="x < 0.5")}[mesh]
    result = run_own(None, *own(Gamma=4, Stiffness=5), **GAS, potential="y", equilibrium=rest,
                     boundary="wall", end=0.3, **settings)
    assert speed(result) < 1e-11 and result.summary["steps"] > 20


def test_without_its_equilibrium_it_rests_to_third_order(run_own):
    coarse, fine = (speed(run_own(None, *own(Gamma=4, Stiffness=5), **GAS, potential="y",
                                  data="1 + exp(-y); 0; 0; exp(-y) - y", boundary="wall", end=0.3,
                                  cells=f"2, {n}", upper=f"{2 / n}, 1")) for n in (16, 32))
    assert fine < 1e-5 and np.log2(coarse / fine) > 2.7


BUBBLE = dict(potential="y", equilibrium="exp(-y); 0; 0; exp(-y)", tracers="dye", boundary="wall",
              data="exp(-y)*(1 - 0.3*exp(-30*(x^2 + (y - 0.4)^2))); 0; 0; exp(-y); exp(-30*x^2)",
              cells=16, end=0.4)


@pytest.mark.parametrize("geometry", ["planar", "axisymmetric"])
def test_as_an_ideal_gas_it_gives_the_results_of_euler(run_own, run, geometry):
    mine = run_own(None, *own(Gamma="5/3"), **GAS, **BUBBLE, geometry=geometry)
    assert speed(mine) > 0.01
    assert difference(mine, run(dim=2, gamma="5/3", **BUBBLE, geometry=geometry)) < 1e-9
    assert set(mine.summary["conservation_errors"]) == {"density", "dye_mass"}
    assert mine.defect < 1e-13


def test_ranks_and_resuming_do_not_change_a_bit(run_own):
    settings = {**GAS, **BUBBLE, "cells": 8, "levels": 1, "checkpoints": 0.2}
    options = own(Gamma="5/3", Stiffness="1/2")
    whole = run_own(None, *options, **settings)
    directory = run_own(None, *options, **{**settings, "end": 0.2}).directory
    resumed = run_own(None, *options, "--resume", directory=directory, ranks=3, **settings)
    assert difference(whole, resumed) == 0


def test_its_parameters_take_expressions(run_own):
    listing = run_own(None, "--print-parameters", *own(Gamma="3/2", Error_in_percent="2*10^6")).out
    assert "= 1.5 " in listing and "= 2000000 " in listing
    for value, cause in (("1/2", "0.5"), ("3/", "3/")):
        error = run_own(None, *own(Gamma=value), **GAS, status=2).err
        assert "stiffened/Gamma" in error and cause in error


def test_an_ignored_parameter_gets_a_warning(run_own):
    quick = dict(cells=4, end=0)
    result = run_own(None, *own(Stiffness=1), **GAS, gamma=1.4, **quick)
    assert result.err.count("warning") == 1
    assert "Equation/Gamma: has no effect on the equation 'stiffened'" in result.err
    assert "stiffened/Stiffness: has no effect" in run_own(None, *own(Stiffness=1), **quick).err
    warnings = run_own(name="burgers", gravity=1, velocity=2, ranks=2, **quick).err
    assert warnings.count("no effect") == 2
    # A run lists all parameters, which is no sign that the user has meant them.
    again = run_own(None, *own(Stiffness=1), **GAS, **quick).directory / "parameters.prm"
    assert run_own(again).err == ""


def test_the_check_of_the_waves(run_own):
    check = ("--check-waves", "1.3; 0.4; -0.7; 2")
    assert "agree" in run_own(None, *check, *own(Stiffness=3), **GAS).out
    error = run_own(None, *check, *own(Error_in_percent=1), **GAS, status=2).err
    assert "wave 0 is no eigenvector" in error and "density = 1.3" in error
    assert "not admissible" in run_own(None, "--check-waves", "-1; 0; 0; 1", **GAS, status=2).err
    assert "2 components" in run_own(None, "--check-waves", "1; 1", **GAS, status=2).err
    assert "no function `waves`" in run_own(None, *check, dim=2, name="primitive-gas", status=2).err


@pytest.mark.parametrize("name, dim, state", [
    ("euler", 3, "1e-3; 40; -70; 20; 1e5"), ("euler", 1, "1; 0; 1"), ("acoustics", 2, "0; 0; 0"),
    ("isentropic-euler", 3, "2; 1; 2; 3"), ("shallow-water", 2, "2; 1; -1"),
    ("p-system", 1, "2; 1"), ("quartic", 2, "0.7")])
def test_the_built_in_waves_pass_that_check(run, name, dim, state):
    assert "agree" in run(None, "--check-waves", state, name=name, dim=dim).out
