"""The order of accuracy of viscous flow, against exact and manufactured solutions."""

import numpy as np
import pytest
from manufactured import CONDUCTIVITY, channel, oblique_wave, pipe
from meshes import distorted, distorted_cube

MILD, STRONG = 0.002, 0.5  # Viscosities for explicit and for implicit steps.


def long(*values):
    return pytest.param(*values, marks=pytest.mark.long)


def order(coarse, fine, ratio=2):
    """The lowest one among the averages of the conserved variables."""
    first, second = (result.summary["average_errors"] for result in (coarse, fine))
    orders = {name: np.log(first[name] / second[name]) / np.log(ratio) for name in first}
    print(orders, second)
    return min(orders.values())


def explicit_order(coarse, fine, ratio=2):
    assert coarse.summary["implicit_steps"] == fine.summary["implicit_steps"] == 0
    return order(coarse, fine, ratio)


def implicit_order(coarse, fine):
    assert coarse.summary["implicit_steps"] > 0 and fine.summary["implicit_steps"] > 0
    return order(coarse, fine)


def between_walls(dim, viscosity):
    flow = channel(dim)
    return dict(**flow.settings(viscosity), **flow.walls(), boundary="periodic", end=0.2,
                conditions=f"{2 * dim - 2}: no-slip, {2 * dim - 1}: isothermal-wall")


@pytest.mark.parametrize("dim, cells", [(1, 32), (2, 16), long(3, 16)])
def test_a_box_has_fourth_order(run, dim, cells):
    settings = dict(**oblique_wave(dim).settings(MILD), boundary="periodic", order=4, end=0.1)
    assert explicit_order(*(run(cells=n, **settings) for n in (cells, 2 * cells))) > 3.8


@pytest.mark.parametrize("dim, cells", [(1, 32), long(2, 16)])
def test_implicit_steps_have_second_order(run, dim, cells):
    settings = dict(**oblique_wave(dim).settings(STRONG), boundary="periodic", end=0.2)
    assert implicit_order(*(run(cells=n, **settings) for n in (cells, 2 * cells))) > 1.9


def test_a_distorted_mesh(run, tmp_path):
    settings = dict(**oblique_wave(2).settings(MILD), boundary="periodic", end=0.2)
    assert explicit_order(*(run(mesh=distorted(tmp_path, n), **settings) for n in (16, 32))) > 2.8


@pytest.mark.long
def test_distorted_hexahedra(run, tmp_path):
    settings = dict(**oblique_wave(3).settings(MILD), boundary="periodic", end=0.1)
    results = [run(mesh=distorted_cube(tmp_path, n), **settings) for n in (12, 24)]
    assert explicit_order(*results) > 2.8


@pytest.mark.parametrize("dim, cells", [(1, 32), (2, 16)])
def test_across_levels(run, dim, cells):
    level = "abs(x - 0.5) < 0.25 && abs(y - 0.25) < 0.25" if dim == 2 else "abs(x - 0.5) < 0.25"
    settings = dict(**oblique_wave(dim).settings(MILD), boundary="periodic", end=0.2,
                    levels=1, least=level, most=level)
    coarse, fine = (run(cells=n, **settings) for n in (cells, 2 * cells))
    assert cells**dim < coarse.summary["cells"] < (2 * cells)**dim
    assert explicit_order(coarse, fine) > 2.8


@pytest.mark.parametrize("dim, cells", [(1, 16), long(2, 16)])
def test_prescribed_sides(run, dim, cells):
    """On finer meshes, the error of the viscous flux at the inflow lowers the order towards 2."""
    settings = oblique_wave(dim).settings(MILD)
    settings.update(boundary="prescribed", inflow=settings["exact"], end=0.2)
    assert explicit_order(*(run(cells=n, **settings) for n in (cells, 2 * cells))) > 2.8


@pytest.mark.parametrize("dim, cells", [(1, 32), (2, 8), long(2, 16), long(3, 8)])
def test_walls(run, dim, cells):
    settings = between_walls(dim, MILD)
    assert explicit_order(*(run(cells=n, **settings) for n in (cells, 2 * cells))) > 2.8


@pytest.mark.parametrize("dim, cells", [(1, 16), (1, 64), long(2, 12)])
def test_walls_with_implicit_steps(run, dim, cells):
    settings = between_walls(dim, STRONG)
    assert implicit_order(*(run(cells=n, **settings) for n in (cells, 2 * cells))) > 1.9


@pytest.mark.long
def test_walls_of_a_distorted_mesh(run, tmp_path):
    settings = {**between_walls(2, MILD), "conditions": "3: no-slip, 4: isothermal-wall"}
    assert explicit_order(*(run(mesh=distorted(tmp_path, n), **settings) for n in (16, 32))) > 2.8


@pytest.mark.parametrize("viscosity, measure, least", [
    (MILD, explicit_order, 2.8), long(STRONG, implicit_order, 1.9)])
def test_a_wave_in_a_pipe(run, viscosity, measure, least):
    settings = dict(**pipe().settings(viscosity), end=0.2,
                    conditions="0: symmetry, 1: no-slip, 2: periodic, 3: periodic")
    assert measure(*(run(cells=n, **settings) for n in (12, 24))) > least


@pytest.mark.parametrize("viscosity, measure, least", [
    pytest.param(0.005, explicit_order, 2.8, marks=pytest.mark.xfail(
        reason="the order is 2.4 on these meshes, and 2.7 on the next two")),
    long(1, implicit_order, 1.9)])
def test_taylor_couette_flow(run, viscosity, measure, least):
    """Both walls turn with the vortex of the speed 1/r. Its heat of friction is conducted away,
    and its pressure is a power of its temperature."""
    temperature = f"(1 - {1 / CONDUCTIVITY}/(x^2 + y^2))"
    velocity, power = "-y/(x^2 + y^2); x/(x^2 + y^2)", CONDUCTIVITY / 2
    exact = f"{temperature}^{power - 1}; {velocity}; {temperature}^{power}"
    settings = dict(dim=2, name="navier-stokes", viscosity=viscosity, data=exact, exact=exact,
                    generator="hyper_shell", arguments="0, 0 : 1 : 2 : 8 : true", end=1,
                    boundary="isothermal-wall", wall_velocity=velocity,
                    wall_temperature=temperature)
    assert measure(*(run(refinements=n, **settings) for n in (3, 4))) > least
