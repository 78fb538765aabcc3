"""Friction, heat and work at viscous walls, against exact solutions."""

from math import erfc

import numpy as np
import pytest
from manufactured import CONDUCTIVITY
from meshes import distorted


@pytest.mark.parametrize("viscosity", [0.02, 1])
@pytest.mark.parametrize("mesh", ["box", "distorted"])
def test_the_walls_of_a_channel_bear_the_driving_force(run, tmp_path, mesh, viscosity):
    """Poiseuille's flow, with the speed 1 in the middle."""
    force, temperature = 8 * viscosity, f"(1 + (1 - (2*y - 1)^4)/{3 * CONDUCTIVITY})"
    floor, top, cells = ((2, 3, dict(cells="2, 8")) if mesh == "box"
                         else (3, 4, dict(mesh=distorted(tmp_path, 8))))
    result = run(dim=2, name="navier-stokes", viscosity=viscosity, **cells, boundary="periodic",
                 conditions=f"{floor}: isothermal-wall, {top}: isothermal-wall",
                 wall_temperature=1, source=f"0; {force}; 0; {force}*velocity_x",
                 data=f"1/{temperature}; 4*y*(1 - y); 0; 1", forces=f"{floor}, {top}", end=2)
    last, points = result.history[-1], result.points
    for wall, normal in ((floor, -1), (top, 1)):
        assert last[f"force_x_{wall}"] == pytest.approx(force / 2, rel=2e-3)
        assert last[f"force_y_{wall}"] == pytest.approx(normal, rel=2e-3)
    assert points["velocity_x"] == pytest.approx(4 * points["y"] * (1 - points["y"]), abs=2e-3)


@pytest.mark.parametrize("viscosity", [0.02, 1])
def test_pipe_flow(run, viscosity):
    """The flow of Hagen and Poiseuille, with the speed 1 on the axis."""
    force = 4 * viscosity
    result = run(dim=2, name="navier-stokes", viscosity=viscosity, geometry="axisymmetric",
                 cells="8, 2", boundary="periodic", conditions="0: symmetry, 1: isothermal-wall",
                 wall_temperature=1, source=f"0; 0; {force}; {force}*velocity_y", forces=1, end=5,
                 data=f"1/(1 + (1 - x^4)/{4 * CONDUCTIVITY}); 0; 1 - x^2; 1",
                 variables="temperature")
    points, r = result.points, result.points["x"]
    assert result.history["force_y_1"][-1] == pytest.approx(np.pi * force, rel=2e-3)
    assert points["velocity_y"] == pytest.approx(1 - r**2, abs=2e-3)
    assert 4 * CONDUCTIVITY * (points["temperature"] - 1) == pytest.approx(1 - r**4, abs=0.01)


@pytest.mark.parametrize("dim", [2, 3])
def test_a_wall_that_starts_suddenly(run, dim):
    """Stokes's first problem, at so low a speed that the gas stays incompressible."""
    velocity = [6e-4, 0, 8e-4][:dim]
    result = run(dim=dim, name="navier-stokes", viscosity=0.02, forces="2, 3", end=1,
                 cells=["1, 32", "1, 32, 1"][dim - 2],
                 boundary="periodic", conditions="2: no-slip, 3: wall",
                 wall_velocity="; ".join(map(str, velocity)), data="2; " + "0; " * dim + "1")
    profile = np.array([erfc(y / 0.2) for y in result.points["y"]])
    for x, speed in list(zip("xyz", velocity))[::2]:
        assert result.points[f"velocity_{x}"] / speed == pytest.approx(profile, abs=2e-3)
        assert result.history[f"force_{x}_2"][-1] == pytest.approx(
            -0.02 * speed / np.sqrt(0.01 * np.pi), rel=0.01)
        assert abs(result.history[f"force_{x}_3"][-1]) < 1e-6 * speed


@pytest.mark.parametrize("viscosity, end", [(0.02, 100), (1, 20)])
def test_heat_is_conducted_between_two_walls(run, viscosity, end):
    """The conductivity is proportional to the temperature, so the square of that is linear."""
    points = run(name="navier-stokes", viscosity=f"{viscosity}*temperature/300", cells=16,
                 boundary="isothermal-wall", wall_temperature="if(id == 0, 300, 600)",
                 gas_constant=1 / 300, data="1; 0; 1.5", variables="temperature", end=end).points
    assert points["temperature"] == pytest.approx(300 * np.sqrt(1 + 3 * points["x"]), rel=1e-3)


def test_the_work_of_an_adiabatic_wall_stays_in_the_gas(run):
    history = run(dim=2, name="navier-stokes", viscosity=0.05, cells="2, 8", boundary="periodic",
                  conditions="2: no-slip, 3: no-slip", wall_velocity="2*(id == 3); 0",
                  data="1; 2*y; 0; 1", forces=3, end=1).history
    assert history["force_x_3"] == pytest.approx(-0.1, rel=1e-6)
    assert history["total_energy"][-1] - history["total_energy"][0] == pytest.approx(0.2, rel=1e-6)


@pytest.mark.parametrize("kind", ["wall", "symmetry"])
def test_a_plain_wall_is_a_mirror(run, kind):
    settings = dict(dim=2, name="navier-stokes", viscosity=0.005, end=0.3,
                    data="1 + 0.2*cos(pi*x)*cos(pi*y); 0.3*sin(pi*x)*cos(pi*y); "
                         "-0.1*cos(pi*x)*sin(pi*y); 1")
    quarter = run(cells=8, boundary=kind, **settings).averages
    whole = run(cells=16, upper=2, boundary="periodic", **settings).averages
    whole = whole[(whole["x"] < 1) & (whole["y"] < 1)]
    for name in ("density", "momentum_x", "momentum_y", "energy"):
        assert quarter[name] == pytest.approx(whole[name], abs=1e-11)


def test_a_gas_turns_with_its_drum_without_friction(run):
    """A rigid rotation has no stress, so it makes no heat."""
    density = "exp((x^2 + y^2)/8)"
    points = run(dim=2, name="navier-stokes", viscosity=0.02, generator="hyper_shell",
                 arguments="0, 0 : 0.5 : 1 : 10 : true", refinements=2, boundary="no-slip",
                 wall_velocity="-y/2; x/2", data=f"{density}; -y/2; x/2; {density}",
                 variables="temperature; mach", end=2).points
    assert points["temperature"] == pytest.approx(1, abs=1e-4)
    assert points["mach"] == pytest.approx(np.hypot(points["x"], points["y"]) / 2 / 1.4**0.5,
                                           abs=1e-4)
