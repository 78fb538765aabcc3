"""Viscous parameters that make no sense are refused with the cause."""

import pytest

GAS = dict(dim=2, cells=4, name="navier-stokes", viscosity=0.01, data="1; 0; 0; 1", end=0.01)
SCALAR = dict(name="advection", cells=8, data="x", end=0.01)
DYES = dict(cells=8, tracers="red, blue", data="1; 0; 1; x; 0", end=0.01)
RING = dict(generator="hyper_shell", arguments="0, 0 : 1 : 2 : 8 : true", cells=None)


def assert_refused(run, settings, *words):
    message = run(**settings, status=2).err.lower()
    assert all(word in message for word in words), message


@pytest.mark.parametrize("change, words", [
    (dict(viscosity=-0.01), ["viscosity", "negative"]),
    (dict(viscosity="0.5 - temperature"), ["viscosity", "negative"]),
    (dict(viscosity="sqrt(-temperature)"), ["viscosity"]),
    (dict(viscosity="0.01*temperatur"), ["viscosity", "temperatur"]),
    (dict(prandtl=0), ["prandtl"]), (dict(prandtl=-1), ["prandtl"]),
    (dict(gas_constant=0), ["gas constant"]), (dict(gas_constant=-287), ["gas constant"])])
def test_a_bad_gas(run, change, words):
    assert_refused(run, {**GAS, **change}, *words)


@pytest.mark.parametrize("settings, diffusivity, words", [
    (SCALAR, -1, ["negative"]), (SCALAR, "0.1, 0.2", []), (SCALAR, "much", []),
    (DYES, "0.1, -0.1", ["negative"]), (DYES, "0.1, 0.2, 0.3", ["found 3"])])
def test_a_bad_diffusivity(run, settings, diffusivity, words):
    assert_refused(run, dict(settings, diffusivity=diffusivity), "diffusivity", *words)


@pytest.mark.parametrize("kind", ["no-slip", "isothermal-wall"])
@pytest.mark.parametrize("name", ["euler", "shallow-water", "burgers"])
def test_a_viscous_wall_needs_a_viscous_equation(run, name, kind):
    assert_refused(run, dict(name=name, boundary=kind, wall_temperature=1), kind, "visco")


@pytest.mark.parametrize("temperature", [None, 0, "1 - 2*x", "1; 2"])
def test_an_isothermal_wall_needs_a_positive_temperature(run, temperature):
    assert_refused(run, dict(GAS, boundary="isothermal-wall", wall_temperature=temperature),
                   "wall temperature")


@pytest.mark.parametrize("mesh, velocity", [({}, "0; id == 3"), ({}, "1; 0"), (RING, "1; 0"),
                                            ({}, "0; 0; 0"), ({}, "id == lid; 0")])
def test_a_wall_may_only_slide(run, mesh, velocity):
    assert_refused(run, {**GAS, **mesh, "boundary": "no-slip", "wall_velocity": velocity},
                   "wall velocity")


def test_a_diffusivity_needs_something_that_diffuses(run):
    assert_refused(run, dict(name="euler", diffusivity=0.1), "diffusivity", "tracers")


def test_an_inviscid_gas_warns_of_a_viscosity(run):
    assert "Viscosity" in run(name="euler", viscosity=0.1, cells=8, end=0.01).err
