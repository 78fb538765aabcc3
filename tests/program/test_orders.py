"""Orders 4 and 6."""

import numpy as np
import pytest
from references import smooth_euler, variation
from running import difference, read_table

LEAST = {4: 3.8, 6: 5.5}
both_orders = pytest.mark.parametrize("order", LEAST)


def gas(dim, density, velocity, pressure):
    return "; ".join(map(str, [density, *velocity[:dim], pressure]))


@both_orders
def test_a_nonlinear_pulse(run, order):
    results = [run("smooth_euler", cells=cells, order=order) for cells in (256, 512)]
    errors = [abs(r.averages["density"] - smooth_euler(len(r.averages))).mean() for r in results]
    assert np.log2(errors[0] / errors[1]) >= LEAST[order]


@pytest.mark.parametrize("order, cells, error", [(4, 128, 1.4e-6), (6, 64, 1.6e-6)])
def test_the_vortex(run, order, cells, error):
    result = run("vortex", "--convergence", 2, cells=cells, order=order, tables=False)
    assert result.convergence["density_averages"][0] / 400 <= error
    assert result.orders("density_averages") >= LEAST[order] - 0.2


@both_orders
def test_the_wave_in_space(run, order):
    result = run("wave_3d", "--convergence", 2, cells=10, end=0.1, order=order, tables=False)
    assert result.orders("density_averages") >= LEAST[order]


SMOOTH = {
    "advection": "{0}", "burgers": "1 + 0.1*{0}", "quartic": "1 + 0.03*{0}",
    "scalar": "1 + 0.05*{0}", "acoustics": "{0}; 0; 0", "p-system": "1 + 0.05*{0}; 0",
    "isentropic-euler": "1 + 0.05*{0}; 0.5; 0.4", "shallow-water": "0.1 + 0.005*{0}; 0.5; 0.4",
    "euler": "1 + 0.05*{0}; 0.5; 0.4; 1 + 0.05*{0}",
}


@both_orders
@pytest.mark.parametrize("name", SMOOTH)
def test_every_equation(run, name, order):
    """The differences between three meshes fall at the order."""
    dim = 1 if name == "p-system" else 2
    data = SMOOTH[name].format("sin(2*pi*(x + y))" if dim == 2 else "sin(2*pi*x)")
    values = []
    for cells in (32, 64, 128) if order == 4 else (16, 32, 64):
        table = run(dim=dim, name=name, flux="q^3/3", data=data, cells=cells, boundary="periodic",
                    end=0.1, order=order).averages
        q = table[table.dtype.names[dim + 1]].reshape([16, cells // 16] * dim)
        values.append(q.mean(axis=(1, 3)[:dim]))
    coarse, fine = abs(np.diff(values, axis=0)).reshape(2, -1).mean(axis=1)
    assert np.log2(coarse / fine) >= LEAST[order] - 0.3


@both_orders
@pytest.mark.parametrize("dim, cells", [(1, 32), (2, 16), (3, 8)])
def test_a_source_keeps_the_order(run, dim, cells, order):
    phase = f"2*pi*({' + '.join('xyz'[:dim])} - {dim}*t)"
    wave, push = f"2 + 0.5*sin({phase})", f"pi*cos({phase})"
    exact = gas(dim, wave, [1] * 3, wave)
    result = run(None, "--convergence", 2, dim=dim, cells=cells, boundary="periodic", end=0.1,
                 data=exact, exact=exact, source=gas(dim, 0, [push] * 3, f"{dim}*{push}"),
                 order=order, tables=False)
    assert result.orders("density_averages") >= LEAST[order] - 0.3


@both_orders
def test_walls_keep_the_order(run, order):
    exact = ("cos(pi*x)*cos(pi*y)*cos(w*t); sin(pi*x)*cos(pi*y)*sin(w*t)/sqrt(2); "
             "cos(pi*x)*sin(pi*y)*sin(w*t)/sqrt(2)").replace("w", "sqrt(2)*pi")
    result = run(None, "--convergence", 2, dim=2, name="acoustics", boundary="wall", cells=12,
                 data=exact, exact=exact, end=0.6, order=order, tables=False)
    assert result.orders("averages").min() >= LEAST[order]


@both_orders
@pytest.mark.parametrize("sides", ["prescribed", "outflow"])
def test_open_sides_have_third_order_at_least(run, order, sides):
    exact = "1 + 0.2*sin(4*(x + y - 4.5*t)); 2.5; 2; 1"
    result = run(None, "--convergence", 2, dim=2, cells=24, data=exact, exact=exact, inflow=exact,
                 boundary=sides, conditions="0: prescribed, 2: prescribed", end=0.5, order=order)
    assert result.orders("density_averages") >= 2.8


@both_orders
@pytest.mark.parametrize("steps", [2000, pytest.param(100_000, marks=pytest.mark.long)])
@pytest.mark.parametrize("dim, upper, boundary", [
    (1, "1", "outflow"), (2, "1", "periodic"), (2, "1, 2.9", "periodic"), (2, "1, 10", "wall"),
    (2, "1, 50", "periodic"), (2, "1", "outflow"), (3, "1", "periodic"),
    (3, "1, 3, 10", "periodic")])
def test_noise_in_a_gas_at_rest_stays_quiet(run, dim, upper, boundary, steps, order):
    cells = 4 if dim == 3 else 8
    noise = "1e-10*(rand() - 0.5)"
    result = run(dim=dim, cells=cells, upper=upper, boundary=boundary, order=order,
                 data=gas(dim, f"1 + {noise}", [noise] * 3, f"1/1.4 + {noise}"),
                 end=steps * 0.9 / (dim * cells))
    assert result.summary["steps"] >= steps
    assert abs(result.points["velocity_x"]).max() < 1e-9


@both_orders
@pytest.mark.parametrize("case", ["sod", "lax"])
def test_shock_tubes_do_not_ring(run, case, order):
    result = run(case, order=order)
    exact = read_table(result.directory / "exact.csv")["density"]
    assert variation(result.averages["density"]) <= 1.03 * variation(exact)


@both_orders
@pytest.mark.parametrize("case", ["toro_2", "leblanc", "vacuum", "wall_impact", "dam_break_dry",
                                  "buckley_leverett"])
def test_hard_cases_converge(run, case, order):
    coarse, fine = (run(case, cells=cells, order=order) for cells in (100, 800))
    assert fine.error < 0.35 * coarse.error and fine.defect < 1e-12


@both_orders
@pytest.mark.parametrize("data", ["sin(2*pi*x)*sin(2*pi*y)", "if(x^2 + y^2 < 0.3, 1, -1)"])
def test_a_scalar_stays_within_its_data(run, data, order):
    result = run(dim=2, name="burgers", data=data, cells=24, boundary="periodic", end=0.4,
                 order=order)
    assert max(abs(result.averages["q"]).max(), abs(result.points["q"]).max()) <= 1 + 1e-14
    assert result.defect < 1e-13


@both_orders
@pytest.mark.parametrize("boundary", ["outflow", "wall", "periodic"])
def test_a_shock_tube_stays_one_dimensional(run, boundary, order):
    result = run(dim=2, cells="80, 5", upper="1, 0.0625", order=order, boundary=boundary,
                 conditions="0: outflow, 1: outflow", end=0.4,
                 data="if(x<0.5, 1, 0.125); 0; 0; if(x<0.5, 1, 0.1)")
    assert np.ptp(result.averages["density"].reshape(80, -1), axis=1).max() < 1e-11


BLAST = "if((x - 0.8)^2 + (y - 0.9)^2 < 0.03, 10, 0.1)"
PARALLEL = {
    "line": dict(cells=41, data="1 + 0.2*sin(2*pi*x); sin(2*pi*x); 1", boundary="periodic"),
    "smooth scalar": dict(dim=2, name="burgers", data="sin(2*pi*x)*cos(2*pi*y)", cells="20, 14",
                          boundary="periodic"),
    "sides and a source": dict(dim=2, cells="22, 18", data=f"1; 0.5; 0.7; {BLAST}", boundary="wall",
                               conditions="0: prescribed, 3: outflow", inflow="1; 0.5; 0.7; 0.1",
                               source="0; 0; -density; -momentum_y"),
    "fewer cells than the stencil": dict(dim=2, cells="3, 1", data=f"1; 0.5; 0.7; {BLAST}",
                                         boundary="periodic"),
    "space": dict(dim=3, cells="8, 6, 5", data=f"1; 0.5; 0.7; z; {BLAST}", boundary="periodic",
                  conditions="4: wall, 5: outflow"),
}


@both_orders
@pytest.mark.parametrize("case", PARALLEL)
def test_ranks_and_restarts_do_not_change_a_bit(run, case, order):
    settings = dict(order=order, checkpoints=0.05, **PARALLEL[case])
    whole = run(end=0.2, **settings)
    directory = run(ranks=3, end=0.1, **settings).directory
    resumed = run(None, "--resume", directory=directory, end=0.2, **settings)
    assert difference(whole, resumed) == 0 and resumed.defect < 1e-12


def test_threads_do_not_change_a_bit(run):
    one, two = (run("riemann_2d", cells=160, end=0.01, order=6, threads=n) for n in (1, 2))
    assert difference(one, two) == 0


@pytest.mark.parametrize("settings, highest", [
    (dict(fast=False), 3), (dict(fast=False, levels=1), 3), (dict(levels=1), 4)])
def test_other_meshes_have_a_lower_order_and_say_so(run, settings, highest):
    wanted, got = (run("vortex", cells=16, end=0.2, order=n, **settings) for n in (6, highest))
    assert f"the order is {highest}" in wanted.err and not got.err
    assert difference(wanted, got) == 0


@pytest.mark.parametrize("settings, cause", [
    (dict(order=5), "unknown choice"), (dict(order=4, evolution="predictor"), "third order"),
    (dict(order=6, limiter="power-law"), "set Limiter")])
def test_what_has_no_such_order_is_refused(run, settings, cause):
    assert cause in run(status=2, **settings).err
