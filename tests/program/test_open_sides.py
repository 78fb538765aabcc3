"""Outflow sides, the far field and its sponge."""

import os

import numpy as np
import pytest
from meshes import distorted, gmsh, square_geometry
from open_cases import draw_case, motion, noisy
from running import difference

N_CASES = int(os.environ.get("ACTIVE_FLUX_PROBLEMS", 35))


def growth(run, end, **settings):
    """The largest norm of the noise, over its first one."""
    norms = np.sqrt(run(end=end, monitor=end / 8, tables=False, **settings).history["motion"])
    return norms.max() / norms[0]


# A dry point in a corner, an oblique stream, and a bed that the mesh does not resolve.
HARD_SEEDS = {82, 190, 629}


@pytest.mark.parametrize("seed", sorted({*range(N_CASES), *HARD_SEEDS}))
def test_noise_does_not_grow_between_outflow_sides(run, tmp_path, seed):
    """Noise in the pressure moves the fluid too, which the first norm does not count. What has
    grown further must be a transient, and stay bounded for ten times as long."""
    case = draw_case(seed, tmp_path)
    end = 50 if case["dim"] == 3 else 200
    assert growth(run, end, **case) < 4 or growth(run, 10 * end, **case) < 10, case


@pytest.mark.parametrize("name", ["stiffened", "primitive-gas"])
def test_the_same_holds_for_a_users_equation(run_own, tmp_path, name):
    assert growth(run_own, 100, name=name, dim=2, mesh=distorted(tmp_path, 6),
                  data=noisy(1, 0, 0, 1), integrals=motion([0, 0])) < 4


@pytest.mark.parametrize("seed", [13, 118])
def test_shallow_cells_at_an_outlet_hold_its_level(run, tmp_path, seed):
    lake = {**draw_case(seed, tmp_path), "conditions": None}
    assert growth(run, 200, **lake, boundary="subsonic-outflow", inflow="1; 0; 0") < 4


def test_a_wave_around_an_island_leaves_no_current(run):
    result = run(name="shallow-water", gravity=1, level="surface", dim=2, cells=12, end=300,
                 bed="1.5*exp(-12*((x - 0.45)^2 + (y - 0.55)^2))", monitor=0.1,
                 data="1 + 0.05*exp(-200*((x - 0.7)^2 + (y - 0.3)^2)); 0; 0",
                 integrals=motion([0, 0], "depth"))
    energy = result.history["motion"]
    assert energy[-1] < 0.01 * energy.max() and energy[-1] < 1.05 * energy[len(energy) // 2]


@pytest.mark.parametrize("settings", [dict(order=3), dict(order=6), dict(fast=False)], ids=str)
def test_a_flow_along_outflow_sides_stays_plane(run, settings):
    cells = run(dim=2, cells="50, 4", upper="1, 0.08", end=0.2, **settings,
                data="if(x < 0.5, 1, 0.125); 0; if(x < 0.5, 0.3, -0.2); if(x < 0.5, 1, 0.1)")
    assert np.ptp(cells.averages["density"].reshape(50, 4), axis=1).max() < 1e-11
    assert "warning" not in cells.err


def test_a_slow_vortex_leaves(run):
    bell = "exp((1 - ((x - 0.5)^2 + (y - 0.5)^2)/0.01)/2)"
    result = run(dim=2, cells=32, end=4, conditions="0: prescribed", inflow="1; 0.3; 0; 1/1.4",
                 data=f"1; 0.3 - (y - 0.5)*{bell}; (x - 0.5)*{bell}; 1/1.4 - 0.005*{bell}^2")
    cells = result.averages
    assert np.hypot(cells["velocity_x"] - 0.3, cells["velocity_y"]).max() < 0.01
    assert result.defect < 1e-12


# 1 kg of TNT in air.
BLAST = dict(geometry="spherical", upper=4, cells=100, end=0.06, probes=3, monitor=0.01,
             constants="r0 = 0.4, V = 4/3*pi*r0^3",
             data="1.225 + (x < r0)/V; 0; 101325 + (x < r0)*0.4*4.184e6/V")


def test_a_far_field_restores_the_ambient_pressure(run):
    result = run(boundary="far-field", **BLAST)
    assert result.probes["pressure"][-1] == pytest.approx(101325, abs=100) and result.err == ""
    assert difference(result, run(boundary="far-field", inflow="1.225; 0; 101325", **BLAST)) < 1e-12


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("settings", [BLAST, dict(
    name="shallow-water", bed="0.001*(200 - x)", manning=0.03, source="0.05/3600; 0", upper=200,
    cells=50, data="0; 0", end=3000)], ids=["blast", "rain"])
def test_a_notable_flow_through_outflow_sides_gets_one_warning(run, settings, ranks):
    err = run(**settings, ranks=ranks, interval=settings["end"] / 4).err
    assert err.count("warning") == 1 and "outflow sides" in err and "far-field" in err


@pytest.mark.parametrize("case", ["sod", "lax", "shu_osher", "toro_1", "vacuum"])
def test_exact_outflow_gets_no_warning(run, case):
    assert run(case).err == ""


def test_a_sponge_swallows_the_echo(run):
    """A pulse of sound in a stream. Its wake decays slowly in 2D, so the truth comes from a domain
    from whose sides nothing returns in time."""
    def pressure(half, **settings):
        pulse = "1e-3*exp(-log(2)*(x^2 + y^2)/25)"
        return run(dim=2, lower=f"-{half}, 0", upper=half, cells=f"{half}, {half // 2}", end=400,
                   data=f"1 + {pulse}; 0.5; 0; 1/1.4 + {pulse}", probes="-40, 0", monitor=1,
                   boundary="far-field", conditions="2: symmetry", tables=False,
                   **settings).probes["pressure"] - 1 / 1.4
    truth = pressure(230)
    sponge = "8e-6*(max(0, abs(x) - 45)^2 + max(0, y - 45)^2)"
    echo, damped = (abs(found - truth).max() / abs(truth).max()
                    for found in (pressure(120), pressure(120, sponge=sponge)))
    assert damped < 0.02 and echo > 0.1


@pytest.mark.parametrize("name, rate", [("advection", 3), ("euler", 3), ("euler", 1e9)])
def test_a_sponge_relaxes_at_its_rate(run, name, rate):
    rest = "; 0; 1" * (name == "euler")
    result = run(name=name, boundary="periodic", cells=10, data=f"2{rest}", inflow=f"1{rest}",
                 sponge=rate, end=0.5)
    for table in (result.averages, result.points):
        assert table["q" if name == "advection" else "density"] == pytest.approx(
            1 + np.exp(-0.5 * rate), rel=1e-13)
    assert result.defect < 1e-13


def test_a_sponge_sends_in_the_wave_of_its_far_field(run):
    wave = "1e-4*sin(2*pi*(x - t))*(x < t)"
    cells = run(name="acoustics", upper=4, cells=100, data="0; 0", inflow=f"{wave}; {wave}",
                conditions="0: far-field", sponge="20*max(0, 1 - x)^2", end=6).averages
    truth = 1e-4 * np.sin(2 * np.pi * cells["x"]) * np.sinc(0.04)
    assert abs(cells["pressure"] - truth).max() < 1e-6


@pytest.mark.parametrize("settings", [
    dict(potential="5*y", equilibrium="exp(-5*y); 0; 0; exp(-5*y)"),
    dict(name="shallow-water", bed="1.5*sin(5*x)*y", level="surface", data="0.5; 0; 0")],
    ids=["atmosphere", "shore"])
@pytest.mark.parametrize("mesh", [dict(cells=12), dict(cells=6, levels=1, least="x + t > 0.7")])
def test_a_sponge_keeps_a_state_at_rest(run, settings, mesh):
    cells = run(dim=2, boundary="far-field", sponge="30*y^2", end=0.5, **mesh, **settings).averages
    assert abs(cells["velocity_y"]).max() < 1e-12


@pytest.mark.parametrize("settings, cause", [
    (dict(sponge="x - 0.5"), "not negative"), (dict(sponge="1/x"), "finite"),
    (dict(sponge="t"), "time"), (dict(sponge="1; 2"), "1 component"),
    (dict(boundary="far-field", conditions="0: prescribed"), "no state is given")])
def test_mistakes_with_the_far_field(run, settings, cause):
    assert cause in run(**settings, status=2).err


def test_symmetry_is_a_wall(run):
    assert difference(run("sod", boundary="symmetry", end=0.5),
                      run("sod", boundary="wall", end=0.5)) == 0


def test_a_named_boundary_without_a_condition_gets_a_warning(run, tmp_path):
    mesh = gmsh(tmp_path, square_geometry(0.3) + """
        Physical Curve("axis", 1) = {1}; Physical Curve("far", 2) = {2, 4};
        Physical Curve("wing", 3) = {3}; Physical Surface("gas", 9) = {1};""")

    def warnings(**settings):
        err = run(dim=2, mesh=mesh, data="1; 0; 0; 1", end=0.01, **settings).err
        return [line.split("'")[1] for line in err.splitlines() if "no condition" in line]

    assert warnings() == ["axis", "far", "wing"]
    assert warnings(conditions="far: far-field", geometry="axisymmetric", ranks=2) == ["wing"]
    assert warnings(conditions="far: far-field", boundary="outflow") == []


@pytest.mark.parametrize("settings", [
    dict(boundary="prescribed", inflow="2; 0; 0; 2", data="1; 0; 0; 1"),
    dict(boundary="wall", fast=False, potential="x + y", data="1; -cos(3*y); -cos(3*x); 1"),
    dict(data="1; 0; 0; 1 + exp(-20*(x^2 + y^2))")], ids=["prescribed", "wall", "outflow"])
def test_a_corner_prefers_neither_side(run, settings):
    cells = run(dim=2, cells=6, end=0.2, **settings).averages
    across, along = (cells[f"momentum_{x}"].reshape(6, 6) for x in "xy")
    assert abs(across - along.T).max() < 1e-11 < abs(across).max()
