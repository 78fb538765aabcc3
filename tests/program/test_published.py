"""The scheme of the paper, with nothing added."""

import numpy as np
import pytest
from references import coarsened, smooth_euler
from running import PRM


WAVE = "sin(2*pi*x)"
SMOOTH = {
    "advection": WAVE, "burgers": f"1 + 0.5*{WAVE}", "quartic": f"1 + 0.1*{WAVE}",
    "p-system": f"1 + 0.2*{WAVE}; 0.1", "isentropic-euler": f"1 + 0.2*{WAVE}; 0.3",
    "shallow-water": f"1 + 0.1*{WAVE}; 0.3", "acoustics": f"{WAVE}; 0.5*cos(2*pi*x)",
    "euler": f"1 + 0.2*{WAVE}; 0.3; 1 + 0.1*cos(2*pi*x)",
}


def orders(run, cells=256, **settings):
    """Of the averages and point values of all variables, from three meshes. The output interval
    fixes the steps, since the error of a point value depends much on the last one."""
    step = 1 / 4 if settings.get("name") != "shallow-water" else 1 / 16
    step /= 2 if settings["evolution"] == "flux-splitting" else 1
    results = [run(cells=n, interval=step / n, end=0.125, limiter="none", **settings)
               for n in (cells, 2 * cells, 4 * cells)]
    names = results[0].summary["totals"]
    gaps = [[abs(a.averages[n] - coarsened(b.averages[n], len(a.averages))).mean() for n in names]
            + [abs(a.points[n] - b.points[n][::2]).mean() for n in names]
            for a, b in zip(results, results[1:])]
    return np.log2(np.divide(*gaps))


def operators(name):
    found = ["predictor", "flux-splitting"]
    found += ["characteristic-predictor", "runge-kutta"] * (name != "euler")
    return found + ["fixpoint"] * (";" not in SMOOTH[name])


@pytest.mark.parametrize("cells, limiter, expected", [
    (64, "none", 2.17e-5), (256, "none", 3.52e-7), (1024, "none", 5.56e-9),
    (1024, "power-law", 7.8e-8), (1024, "symmetric-power-law", 4.0e-8)])
def test_smooth_euler(run, cells, limiter, expected):
    density = run("paper/euler_convergence", cells=cells, limiter=limiter).averages["density"]
    assert abs(density - smooth_euler(cells)).mean() == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("fix, expected", [(False, 2.06e-7), (True, 6.61e-7)])
def test_smooth_burgers(run, fix, expected):
    result = run("paper/burgers_convergence", cells=256, fix=fix)
    assert result.error == pytest.approx(expected, rel=0.05)


def test_smooth_isentropic_gas(run):
    result = run("paper/isentropic_convergence", "--convergence", 2, cells=512)
    assert result.convergence["density_averages"][-1] == pytest.approx(8e-9, rel=0.05)
    assert result.orders("density_averages") == pytest.approx(3, abs=0.05)


@pytest.mark.parametrize("case, expected", [("sod", 1.25e-3), ("lax", 1.83e-3)])
def test_shock_tubes(run, case, expected):
    result = run(case, safeguard=False, limiter="power-law", cfl=0.7)
    assert result.error == pytest.approx(expected, rel=0.05)


def test_a_burgers_shock_needs_the_entropy_fix(run):
    settings = dict(name="burgers", data="if(x<0.5, 1, 0)", safeguard=False, cfl=0.45, end=0.4)
    stuck, moving = run(fix=False, **settings).averages, run(fix=True, **settings).averages
    assert stuck["q"].max() > 10 and (stuck["q"][stuck["x"] > 0.52] == 0).all()
    assert moving["x"][moving["q"] > 0.5].max() == pytest.approx(0.7, abs=0.01)


@pytest.mark.parametrize("safeguard", [False, True])
def test_the_quartic_shock_moves_at_minus_26(run, safeguard):
    q = run(name="quartic", data="if(x<0.8, 1, -5)", cells=400, end=0.02,
            safeguard=safeguard).averages
    assert (q["x"][q["q"] < -2].min() - 0.8) / 0.02 == pytest.approx(-26, abs=0.3)


@pytest.mark.parametrize("name, evolution", [(n, e) for n in SMOOTH for e in operators(n)])
def test_third_order(run, name, evolution):
    assert orders(run, name=name, evolution=evolution, data=SMOOTH[name], boundary="periodic",
                  safeguard=False, fix=False).min() >= 2.9


@pytest.mark.parametrize("fix", [False, True])
@pytest.mark.parametrize("alpha", [0.3, 1])
def test_third_order_for_any_alpha(run, alpha, fix):
    assert orders(run, name="p-system", evolution="runge-kutta", data=SMOOTH["p-system"],
                  boundary="periodic", safeguard=False, alpha=alpha, fix=fix).min() >= 2.9


@pytest.mark.parametrize("safeguard", [False, True])
@pytest.mark.parametrize("evolution", ["predictor", "flux-splitting"])
class TestBoundaries:
    def test_third_order_at_walls(self, run, evolution, safeguard):
        assert orders(run, boundary="wall", evolution=evolution, safeguard=safeguard,
                      data="1 + 0.2*cos(pi*x); 0.1*sin(pi*x); (1 + 0.2*cos(pi*x))^1.4").min() >= 2.9

    @pytest.mark.parametrize("name, exact", [
        ("advection", "sin(7*(x - t)) + 2*(x - t)"),
        ("acoustics", "sin(5*(x - t)); sin(5*(x - t))"),
        ("euler", "1 + 0.3*sin(6*(x - 0.5*t)); 0.5; 1")])
    def test_third_order_at_inflows(self, run, evolution, safeguard, name, exact):
        result = run(None, "--convergence", 2, name=name, boundary="prescribed", inflow=exact,
                     data=exact, exact=exact, cells=128, end=0.7, limiter="none",
                     evolution=evolution, safeguard=safeguard)
        assert result.orders()[0] >= 2.9
        assert result.defect < 1e-13


@pytest.mark.parametrize("safeguard", [False, True])
def test_a_contact_keeps_pressure_and_velocity(run, safeguard):
    result = run(data="if(abs(x - 0.5) < 0.2, 2, 1); 0.7; 3", boundary="periodic", end=1,
                 safeguard=safeguard, limiter="none")
    for table in (result.averages, result.points):
        assert table["pressure"] == pytest.approx(3, rel=1e-11)
        assert table["velocity_x"] == pytest.approx(0.7, rel=1e-11)


@pytest.mark.parametrize("name, evolution, reason", [
    ("euler", "fixpoint", "scalar law"), ("euler", "runge-kutta", "characteristic variables")])
def test_an_operator_is_refused_with_the_reason(run, name, evolution, reason):
    assert reason in run(name=name, evolution=evolution, status=2).err


def test_a_failure_names_its_place_and_leaves_the_last_good_state(run):
    result = run("toro_3", safeguard=False, vtu=True, status=1)
    assert all(word in result.err for word in ("t = ", "x = ", "pressure = "))
    assert result.summary["status"] == "failed"
    assert result.averages["pressure"].min() > 0 and result.points["pressure"].min() > 0


@pytest.mark.parametrize("file", sorted((PRM / "paper").glob("*.prm")), ids=lambda file: file.stem)
def test_the_experiments_of_the_paper_run(run, file):
    result = run(file, tables=False, solver="none")
    assert result.summary["status"] == "finished" and result.defect < 1e-12


def test_four_quadrants(run):
    result = run("paper/burgers_four_quadrants", cells=200)
    assert result.error < 2.2e-3
    assert np.isfinite(result.points["q"]).all()
