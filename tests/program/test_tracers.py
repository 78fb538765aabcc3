"""Tracers in a fluid, and advection with a velocity that varies."""

import numpy as np
import pytest
from meshes import distorted
from running import difference


def extent(result, name):
    values = np.concatenate([result.averages[name], result.points[name]])
    return values.min(), values.max()


BLAST = "1; 0; 0; 0.1 + 5*((x - 0.4)^2 + (y - 0.5)^2 < 0.02)"
FLOWS = {
    "tube": dict(cells=100, data="if(x < 0.5, 1, 0.125); 0; if(x < 0.5, 1, 0.1)"),
    "vacuum": dict(cells=100, data="1; if(x < 0.5, -4, 4); 0.4", end=0.1),
    "smooth": dict(cells=50, order=6, boundary="periodic", data="1 + 0.2*sin(2*pi*x); 1; 1", end=1),
    "barotropic": dict(name="isentropic-euler", cells=50, boundary="wall", data="1 + x; 1"),
    "box": dict(dim=2, cells=24, boundary="wall", data=BLAST),
    "adaptive": dict(dim=2, cells=8, levels=2, data=BLAST),
    "axis": dict(dim=2, cells=16, geometry="axisymmetric", boundary="wall", data=BLAST),
    "ring": dict(dim=2, generator="hyper_shell", arguments="0.5, 0.5 : 0.1 : 0.5 : 8 : true",
                 refinements=2, boundary="wall", data="1; 1; 0; 1"),
    "cube": dict(dim=3, cells=8, boundary="wall", data="1; 0.5; 0.3; -0.4; 1"),
    "source": dict(cells=50, boundary="periodic", source="0; density; momentum_x", data="1; 0; 1"),
}


@pytest.mark.parametrize("flow", FLOWS)
def test_tracers_are_bounded_conserved_and_constant(run, flow):
    settings = {"end": 0.2, **FLOWS[flow]}
    settings["data"] += "; 0.3; 2 + (abs(x - 0.45) < 0.1); -1 + 2*(x > 0.5)"
    result = run(tracers="even, dye, salt", **settings)
    assert extent(result, "even") == pytest.approx((0.3, 0.3), abs=1e-13)
    for name, (lower, upper) in dict(dye=(2, 3), salt=(-1, 1)).items():
        assert lower - 1e-12 < extent(result, name)[0] and extent(result, name)[1] < upper + 1e-12
    assert extent(result, "dye")[1] > 2.3 or flow == "vacuum"
    assert result.defect < 1e-13


def test_a_tracer_does_not_change_the_flow(run):
    """The dye ends on a mesh line: in a cell, its jump would move the nodes of the quadrature that
    all components of the initial data share."""
    plain = run(**FLOWS["box"], end=0.1).averages
    dyed = run(**{**FLOWS["box"], "data": BLAST + "; x < 0.5"}, tracers="dye", end=0.1).averages
    assert all((plain[name] == dyed[name]).all() for name in plain.dtype.names)


@pytest.mark.parametrize("dim, order, least", [(1, 3, 2.7), (1, 4, 2.7), (2, 3, 2.7), (2, 4, 2.7)])
def test_a_smooth_tracer_has_third_order(run, dim, order, least):
    phase = "2*pi*(x - t)" if dim == 1 else "2*pi*(x + y - 1.5*t)"
    state = f"1 + 0.3*sin({phase}); 1; {'0.5; ' * (dim - 1)}1; cos({phase})"
    result = run(None, "--convergence", 2, dim=dim, order=order, tracers="dye", boundary="periodic",
                 data=state, exact=state, cells=32 if dim == 1 else 20, end=0.3)
    errors = result.convergence["dye_mass_averages"]
    assert np.log2(errors[0] / errors[1]) > least


def test_a_jump_stays_sharp_and_monotone_between_other_values(run):
    dye = run(tracers="dye", cells=200, end=0.2,
              data="1; 1; 1; if(x < 0.2, 0.6, if(x < 0.55, 0.4, x > 0.6))").averages["dye"][:130]
    assert ((dye > 0.41) & (dye < 0.59)).sum() <= 6 and abs(np.diff(dye)).sum() < 0.204


@pytest.mark.parametrize("kind", ["prescribed", "subsonic-inflow"])
def test_a_pulse_comes_in_and_leaves(run, kind):
    result = run(name="shallow-water", tracers="dye", cells=100, conditions=f"0: {kind}", end=1.2,
                 data="1; 1; 0", inflow="1; 1; exp(-100*(t - 0.4)^2)",
                 exact="1; 1; exp(-100*(t - x - 0.4)^2)")
    assert result.summary["average_errors"]["dye_mass"] < 3e-4 and result.defect < 1e-13


def test_rain_dilutes(run):
    result = run(name="shallow-water", tracers="dye", cells=10, boundary="wall", source="1; 0; 0",
                 data="1; 0; 1", end=1)
    assert extent(result, "dye") == pytest.approx((0.5, 0.5), abs=1e-12)


@pytest.mark.parametrize("settings, message", [
    (dict(name="burgers", tracers="dye"), "only gases and shallow water"),
    (dict(tracers="dye, dye"), "in use already"),
    (dict(tracers="pressure"), "in use already"),
    (dict(tracers="red dye"), "no name for a tracer"),
    (dict(tracers=", ".join(f"c{i}" for i in range(14))), "can have 16 components"),
    (dict(tracers="dye", data="1; 0; 1"), "pressure; dye"),
    (dict(tracers="dye", data="1; 0; 1; 0/0"), "dye is not finite"),
    (dict(tracers="dye", source="0; 0; 0; 1"), "a tracer can have no source"),
    (dict(name="advection", dim=2, velocity="y"), "expected 2 formulas"),
    (dict(fields="x"), "Equation/Fields")])
def test_bad_input_is_refused(run, settings, message):
    assert message in run(status=2, **settings).err


@pytest.mark.parametrize("settings", [dict(cells=50), dict(cells=50, order=3),
                                      dict(cells=13, levels=2)])
def test_the_slotted_cylinder_comes_round(run, settings):
    result = run("slotted_cylinder", **settings)
    lower, upper = extent(result, "q")
    assert -1e-13 < lower and 0.8 < upper < 1 + 1e-12
    assert result.error < 0.03 and result.defect < 1e-13


def test_the_swirl_returns_at_third_order(run):
    result = run("swirl", "--convergence", 2, cells=48, order=3, constants="T = 0.5", end=0.5,
                 interval=0)
    assert result.orders("averages").min() > 2.7


def test_a_swirl_nearly_keeps_its_bounds_on_a_distorted_mesh(run, tmp_path):
    """Simpson's rule on these faces gives it a divergence."""
    result = run("swirl", mesh=distorted(tmp_path, 20), data="1 + (x < 0.5)", end=0.5)
    assert 1 - 1e-3 < extent(result, "q")[0] and extent(result, "q")[1] < 2 + 1e-3
    assert result.defect < 1e-13


@pytest.mark.parametrize("order", [3, 4, 6])
def test_a_converging_flow_piles_up(run, order):
    result = run(None, "--convergence", 2, name="advection", velocity="-x", lower=-1, upper=3,
                 end=1, order=order, cells=100, data="exp(-8*(x - 1.3)^2)",
                 exact="exp(t - 8*(x*exp(t) - 1.3)^2)")
    assert result.orders("averages").min() > 2.7


def test_a_velocity_that_is_zero_at_first_and_at_last_is_followed(run):
    result = run(None, "--convergence", 2, name="advection", velocity="sin(2*pi*t)^2", cells=50,
                 boundary="periodic", end=1, data="sin(2*pi*x)", exact="-sin(2*pi*x)")
    assert result.orders("averages").min() > 2.7


def test_ranks_and_restarts_do_not_change_a_bit(run):
    settings = dict(cells=8, levels=2, checkpoints=0.2, constants="T = 0.7", interval=0.2)
    whole = run("swirl", end=0.4, **settings)
    first = run("swirl", end=0.2, ranks=3, **settings)
    resumed = run("swirl", "--resume", end=0.4, ranks=2, directory=first.directory, **settings)
    assert difference(whole, resumed) == 0


def fractions_in(result, names="abc"):
    table = {name: np.concatenate([result.averages[name], result.points[name]]) for name in names}
    return table, abs(sum(table.values()) - 1).max()


@pytest.mark.parametrize("flow", FLOWS)
def test_fractions_keep_their_sum(run, flow):
    settings = {"end": 0.2, **FLOWS[flow]}
    a, b = "0.5*(x < 0.3)", "0.1*(x > 0.36)"
    settings["data"] += f"; 0.2 + {a}; {b}; 0.8 - {a} - {b}"
    table, defect = fractions_in(run(tracers="a, b, c", **settings))
    assert defect < 1e-12 and -1e-14 < table["b"].min() and table["b"].max() < 0.1 + 1e-14


def test_fractions_stay_sharp_and_leave_other_tracers_alone(run):
    settings = dict(cells=100, boundary="periodic", end=1)
    both = run(tracers="a, dye, b, c", **settings,
               data="1; 1; 1; x < 0.3; sin(2*pi*x); x >= 0.3 && x < 0.36; x >= 0.36")
    alone = run(tracers="dye, a", data="1; 1; 1; sin(2*pi*x); x < 0.3", **settings).averages
    assert fractions_in(both)[1] < 1e-12
    assert abs(both.averages["dye"] - alone["dye"]).max() < 1e-9
    coupled, single = (abs(t["a"] - (t["x"] < 0.3)).mean() for t in (both.averages, alone))
    assert coupled < 1.2 * single


def test_a_fraction_that_only_flows_in_joins_the_sum(run):
    result = run(tracers="a, b, c", dim=2, cells=16, conditions="0: prescribed", end=0.5,
                 data="1; 1; 0.2; 1; y < 0.5; y >= 0.5; 0",
                 inflow="1; 1; 0.2; 1; 0; t < 0.2; t >= 0.2")
    table, defect = fractions_in(result)
    assert defect < 1e-12 and table["c"].max() > 0.99


SOLENOIDAL = {
    "shear": dict(dim=3, cells="4, 5, 3", velocity="cos(2*pi*y)*cos(3*t); sin(2*pi*x); -0.08297",
                  conditions="1: outflow", end=0.0625),
    "swirl": dict(dim=2, cells="6, 5", end=0.3,
                  velocity="sin(pi*x)^2*sin(2*pi*y); -sin(pi*y)^2*sin(2*pi*x)"),
}


@pytest.mark.parametrize("safeguard", [True, False])
@pytest.mark.parametrize("flow", SOLENOIDAL)
def test_a_velocity_without_divergence_keeps_a_constant_across_levels(run, flow, safeguard):
    settings = dict(name="advection", boundary="prescribed", inflow=1, data=1, levels=1,
                    least="(abs(x - 0.075 - 2.1*t) < 0.137)*(y < 0.613)", safeguard=safeguard,
                    **SOLENOIDAL[flow])
    result = run(**settings)
    assert np.ptp(result.averages["volume"]) > 0 and np.ptp(extent(result, "q")) < 1e-12
    assert difference(result, run(ranks=3, **settings)) == 0
