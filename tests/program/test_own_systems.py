"""Reflections, vectors of three components, the largest speed and non-conservative products, with
the equations of tests/plugin/systems.cc."""

import meshio
import numpy as np
import pytest
from meshes import distorted
from running import difference

MODE = ("0.3; sin(pi*x)*cos(pi*t); 2*sin(2*pi*x)*cos(2*pi*t); "
        "0; 2*cos(2*pi*x)*sin(2*pi*t); -cos(pi*x)*sin(pi*t)")
CAVITY = dict(name="maxwell", boundary="wall", data=MODE, exact=MODE, end=0.7, cells=32)


def test_a_conductor_reverses_the_tangential_field_and_keeps_the_normal_one(run_own):
    study = run_own(None, "--convergence", 2, **CAVITY, vtu=True)
    errors = study.summary["average_errors"]
    assert errors["electric_x"] < 1e-14 and max(errors.values()) < 1e-5
    assert all(study.orders(f"_{axis}_averages").min() > 3.7 for axis in "yz")

    snapshot = meshio.read(study.directory / "solution-00001.vtu")
    x = snapshot.points[:, 0]
    exact = [0.3 + 0 * x, np.sin(np.pi * x) * np.cos(0.7 * np.pi),
             2 * np.sin(2 * np.pi * x) * np.cos(1.4 * np.pi)]
    assert snapshot.point_data["electric"] == pytest.approx(np.transpose(exact), abs=1e-4)


@pytest.mark.parametrize("settings, cause", [
    (dict(name="maxwell", geometry="spherical"), "point out of the mesh"),
    (dict(name="two-gases", evolution="predictor"), "non-conservative product"),
    (dict(name="two-gases", geometry="spherical"), "Mesh/Geometry"),
    (dict(name="two-gases", potential="x"), "GasEquation"),
    (dict(name="two-gases", tracers="dye"), "GasEquation")])
def test_what_cannot_work_is_refused(run_own, settings, cause):
    assert cause in run_own(**settings, status=2).err


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("u", [0.5, 3])
def test_waves_travel_at_the_largest_speed(run_own, u, order):
    wave = f"{u}; sin(2*pi*(x - {u}*t)); sin(2*pi*(x - {u}*t))"
    assert max(run_own(name="cleaning", data=wave, exact=wave, boundary="periodic", cells=64,
                       order=order, end=0.3).summary["average_errors"].values()) < 1e-4


def test_the_largest_speed_falls_with_that_of_the_flow(run_own):
    """Waves that kept their own speed up would take as many steps as at the start."""
    settings = dict(name="cleaning", data="sin(2*pi*x); 1 + cos(2*pi*x); 0", boundary="wall",
                    cells=50)
    early, late = (run_own(**settings, end=end) for end in (1, 10))
    assert late.summary["steps"] < 5 * early.summary["steps"]
    assert late.summary["totals"]["b_x"] == pytest.approx(1, abs=1e-12)
    assert difference(early, run_own(**settings, end=1, ranks=3)) == 0
    assert "agree" in run_own(None, "--check-waves", "1; 2; 3", name="cleaning").out


VORTEX = dict(name="primitive-gas", lower=-7, upper=7, end=0.3)


@pytest.mark.parametrize("mesh, least", [("box", 3.5), ("distorted", 2.7), ("levels", 2.7)])
def test_a_product_keeps_the_order(run_own, tmp_path, mesh, least):
    def errors(n):
        settings = {"box": dict(cells=n),
                    "levels": dict(cells=n, levels=1, least="x < 0", most="x < 0"),
                    "distorted": dict(mesh=distorted(tmp_path, n, -7, 7), boundary="outflow")}[mesh]
        result = run_own("vortex", **VORTEX, **settings)
        return np.array([*result.summary["average_errors"].values()])

    assert np.log2(errors(40) / errors(80)).min() > least


def test_a_product_on_curved_walls_and_several_ranks(run_own):
    ring = dict(name="primitive-gas", end=0.2)
    coarse, fine = (run_own("ring", **ring, refinements=n) for n in (2, 3))
    assert np.log2(coarse.error / fine.error) > 2.5
    assert difference(coarse, run_own("ring", **ring, refinements=2, ranks=3)) == 0
    assert coarse.summary["conservation_errors"] == {}


def test_an_interface_between_two_gases_leaves_the_pressure_alone(run_own):
    inside = "abs(x - 0.5) < 0.2"
    cells = run_own(name="two-gases", data=f"if({inside}, 0.2, 1); 1; 1; if({inside}, 1.5, 2.5)",
                    boundary="periodic", cells=100, end=1).averages
    assert abs(cells["pressure"] - 1).max() < 1e-3 and abs(cells["velocity_x"] - 1).max() < 1e-3
    assert cells["capacity"].mean() == pytest.approx(2.1, abs=1e-3)
    assert abs(cells["capacity"] - np.where(abs(cells["x"] - 0.5) < 0.2, 1.5, 2.5)).mean() < 0.04
    assert "agree" in run_own(None, "--check-waves", "1; 2; 3; 2", name="two-gases").out


def test_a_shock_tube_of_two_gases(run_own):
    """Sod's states, with gamma = 1.4 on the left and 5/3 on the right."""
    def left(p):
        return 5 * 1.4**0.5 * (1 - p**(1 / 7))

    def right(p):
        return (p - 0.1) / np.sqrt(0.125 * (4 * p + 0.1) / 3)

    trials = np.linspace(0.1, 1, 100001)
    pressure = trials[abs(left(trials) - right(trials)).argmin()]
    cells = run_own(name="two-gases", cells=400, end=0.2,
                    data="if(x < 0.5, 1, 0.125); 0; if(x < 0.5, 1, 0.1);"
                         "if(x < 0.5, 2.5, 1.5)").averages
    middle = abs(cells["x"] - 0.68) < 0.14
    assert cells["pressure"][middle] == pytest.approx(pressure, rel=5e-3)
    assert cells["velocity_x"][middle] == pytest.approx(left(pressure), rel=5e-3)
    assert (cells["capacity"] > 2).mean() == pytest.approx(0.5 + 0.2 * left(pressure), abs=1 / 400)
