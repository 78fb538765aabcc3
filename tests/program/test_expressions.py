"""One language in every parameter, and its random numbers."""

import numpy as np
import pytest
from meshes import distorted
from running import difference


@pytest.mark.parametrize("formula, value", [
    ("if(0.3 + 0*V, 1, 2)", 2), ("max(0, sqrt(-1 + 0*V)) + 3", 3), ("floor(Pi + 0*V)", 3),
    ("min(5 + 0*V, 4, 6)", 4), ("1 + (V>-9&&V<9||V==77)", 2), ("V*0 + 0.3 ? 2 : 5", 2),
    ("1 + (0.3 + 0*V & 1)", 1), ("sum(1, avg(1, 3), int(1.5 + 0*V))", 5), ("-2^2 + 2^3^0*4", 4)])
def test_a_formula_means_the_same_everywhere(run, formula, value):
    def of(variable):
        return f"({formula.replace('V', variable)})"

    small = dict(name="advection", cells=4, end=1, solver="none")
    still = dict(small, velocity=0)
    for result in (run(data=of("x"), **still), run(data=0, source=of("q"), **still),
                   run(constants=f"c = {formula.replace('V', '1')}", data="c", **still),
                   run(data=0, inflow=of("t"), boundary="prescribed", velocity=50, **small)):
        assert result.averages["q"] == pytest.approx(value, abs=1e-12)
    assert len(run(cells=of("1"), end=0).averages) == value
    run(cells=4, end=0, ids=of("id"), conditions=f"{value}: wall")
    moving = dict(data="sin(2*pi*x)", boundary="periodic", cells=16, end=0.1)
    assert difference(run(name="scalar", flux=f"q*{of('q')}", **moving),
                      run(name="advection", velocity=value, **moving)) < 1e-12


@pytest.mark.parametrize("formula, cause", [
    ("x**2", "'^'"), ("sine(x)", "'sine'"), ("min()", "at least 1 argument"), ("2 x", "before 'x'"),
    ("pow(0,5, 2)", "decimal comma"), ("1e999", "too large"), ("x > 0 ? 1", "':'")])
def test_a_mistake_gets_the_same_message_everywhere(run, formula, cause):
    messages = {run(name="burgers", status=2, **{key: formula}).err.split(": in '")[1]
                for key in ("data", "source", "inflow", "exact", "ids")}
    assert len(messages) == 1 and cause in messages.pop()


@pytest.mark.parametrize("dim, cells", [(1, 1000), (2, 32), (3, 10)])
def test_each_cell_and_point_draws_once(run, dim, cells):
    data = "; ".join(["1 + rand()", *["0"] * (dim - 1), "rand_seed(7)", "1"])
    result = run(dim=dim, cells=cells, data=data, end=0)
    for table in (result.averages, result.points):
        first = table["density"] - 1
        second = table["momentum_" + "xyz"[dim - 1]] / table["density"]
        uniform = (np.arange(len(first)) + 0.5) / len(first)
        for draws in (first, second):
            assert abs(np.sort(draws) - uniform).max() < 0.06  # Kolmogorov's test at 0.1%
        assert abs(np.corrcoef([first[1:], first[:-1], second[1:]]) - np.eye(3)).max() < 0.11


def test_seeds_and_calls_are_independent(run):
    def draws(data):
        return run(name="burgers", cells=1000, data=data, end=0).averages["q"]

    assert (draws("rand_seed(1)") == draws("rand_seed(1)")).all()
    assert abs(np.corrcoef(draws("rand_seed(1)"), draws("rand_seed(2)"))[0, 1]) < 0.11
    assert draws("rand() - rand()").var() == pytest.approx(1 / 6, rel=0.15)


@pytest.mark.parametrize("case", ["line", "plane", "general", "space"])
def test_noise_repeats_on_any_ranks_and_threads(run, tmp_path, case):
    mesh = {"line": dict(cells=3000, boundary="periodic"),
            "plane": dict(dim=2, cells=40, boundary="periodic"),
            "general": dict(dim=2, mesh=distorted(tmp_path, 8), boundary="prescribed"),
            "space": dict(dim=3, cells=6, boundary="prescribed")}[case]
    settings = dict(name="burgers", data="1 + 0.1*rand()", inflow="1 + 0.1*rand()",
                    source="0.1*rand_seed(3)", end=0.002, **mesh)
    assert difference(run(**settings), run(ranks=3, threads=2, **settings)) == 0


def test_random_data_have_no_exact_solution(run):
    settings = dict(name="advection", data="rand()", cells=20)
    assert "average_errors" not in run(**settings).summary
    assert "random" in run(solver="built-in", status=2, **settings).err


@pytest.mark.parametrize("dim, boundary", [(1, "periodic"), (2, "periodic"), (2, "wall"),
                                           (3, "outflow")])
@pytest.mark.parametrize("data", [
    "if(sqrt((x - 0.3)^2 + 0.01) < 0.25, 2, -1) + (x >= 0.75)",
    "(abs(x - 0.5) * (x - 0.7) > 0.01 | 1/(x - 0.52) < -20) + (x^-2 <= 9 & max(x, 0.2) > 0.1)",
    "if(min(-x, x - 0.8) < -0.6, 1, if(x < 0.3, sin(9*x), sqrt(x - 0.29) > 0.4))"])
def test_constant_regions_are_sampled_like_any_other(run, dim, boundary, data):
    """A sine hides from the program where the data are constant."""
    data = data if dim == 1 else data.replace("x -", "x + 0.1*y -")
    plain, hidden = (run(dim=dim, name="burgers", cells=["200", "64, 8", "32, 2, 2"][dim - 1],
                         boundary=boundary, data=f"({data}) * ({one})", end=0, solver="none")
                     for one in ("1", "sin(x) < 2"))
    assert difference(plain, hidden) == 0
