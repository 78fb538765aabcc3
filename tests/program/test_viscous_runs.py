"""Viscous runs on several ranks, after resuming, and in other units; and the choice of steps."""

import numpy as np
import pytest
from meshes import distorted
from running import difference

MESHES = ["box", "distorted", "levels"]
MILD, STRONG = 1e-3, 1


def cavity(folder, mesh, viscosity):
    """A heated cavity with a jump, a lid whose speed varies, and a dye."""
    cells = {"box": dict(cells=12), "distorted": dict(mesh=distorted(folder, 10)),
             "levels": dict(cells=6, levels=2, tolerance=0.1)}[mesh]
    return dict(**cells, dim=2, name="navier-stokes", viscosity=f"{viscosity}*temperature^0.7",
                boundary="no-slip", conditions="2: isothermal-wall", wall_temperature="1 + t",
                wall_velocity="(y > 0.999)*sin(pi*x)^2*cos(t); 0", tracers="dye",
                diffusivity=viscosity, data="1 + (x < 0.5); 0; 0; 1 + (x < 0.5); y", end=0.06)


@pytest.mark.parametrize("viscosity, tolerance", [(MILD, 0), (STRONG, 1e-7)])
@pytest.mark.parametrize("mesh", MESHES)
def test_ranks_and_threads(run, tmp_path, mesh, viscosity, tolerance):
    settings = cavity(tmp_path, mesh, viscosity)
    serial = run(**settings)
    assert (serial.summary["implicit_steps"] > 0) == (viscosity == STRONG)
    assert difference(serial, run(ranks=3, **settings)) <= tolerance
    assert difference(serial, run(threads=2, **settings)) <= tolerance


@pytest.mark.parametrize("viscosity", [MILD, STRONG])
@pytest.mark.parametrize("mesh", MESHES)
def test_resuming_gives_the_same_bits(run, tmp_path, mesh, viscosity):
    settings = dict(**cavity(tmp_path, mesh, viscosity), checkpoints=0.03)
    run(**{**settings, "end": 0.03}, directory=tmp_path / "parts")
    resumed = run(None, "--resume", directory=tmp_path / "parts", **settings)
    whole = run(**settings)
    assert difference(resumed, whole) == 0
    assert resumed.summary["implicit_steps"] == whole.summary["implicit_steps"]


@pytest.mark.parametrize("viscosity, tolerance", [(MILD, 1e-10), (STRONG, 1e-7)])
@pytest.mark.parametrize("units", [(1.2, 340, 1e-3, 288), (1e-21, 1e6, 3e18, 1e4)])
def test_the_units_do_not_count(run, units, viscosity, tolerance):
    def solve(density, speed, length, temperature):
        result = run(dim=2, name="navier-stokes", cells=10, upper=length, end=0.3 * length / speed,
                     viscosity=f"{viscosity * density * speed * length}"
                               f"*(temperature/{temperature})^0.7",
                     gas_constant=speed**2 / temperature, boundary="isothermal-wall",
                     wall_temperature=1.2 * temperature, variables="temperature", forces=3,
                     wall_velocity=f"{speed}*(id == 3)*sin(pi*x/{length})^2; 0",
                     data=f"{density}; 0; 0; {density * speed**2}")
        return np.concatenate([
            result.points["velocity_x"] / speed, result.points["temperature"] / temperature,
            result.history["force_x_3"][-1:] / (density * speed**2 * length)])
    assert solve(*units) == pytest.approx(solve(1, 1, 1, 1), abs=tolerance)


def test_the_number_of_steps_is_bounded_at_any_viscosity(run):
    def solve(**settings):
        return run(dim=2, cells=16, boundary="periodic", data="1; 0.1*sin(2*pi*y); 0; 1", end=0.5,
                   **settings).summary
    inviscid = solve()["steps"]
    runs = [solve(name="navier-stokes", viscosity=10.0**power) for power in range(-5, 4)]
    assert runs[0]["implicit_steps"] == 0 and runs[0]["steps"] <= 1.1 * inviscid
    assert runs[-1]["implicit_steps"] > 0
    # An implicit step costs as much as ten explicit ones.
    assert max(summary["steps"] for summary in runs) < 11 * inviscid


@pytest.mark.parametrize("viscosity", [10, 1e4])
def test_implicit_steps_damp_what_they_cannot_follow(run, viscosity):
    """The shear is gone within a fraction of a step, and its energy has turned into heat."""
    result = run(dim=2, name="navier-stokes", viscosity=viscosity, cells="2, 16",
                 boundary="periodic", data="1; if(y < 0.5, 1, -1); 0; 1", end=0.5)
    assert abs(result.points["velocity_x"]).max() < 1e-6
    assert result.averages["pressure"].mean() == pytest.approx(1.2, rel=1e-6)
