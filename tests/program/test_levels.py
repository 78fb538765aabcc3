"""Adaptive boxes on the fast path, above all at the borders between their levels."""

import numpy as np
import pytest
from meshes import distorted, distorted_cube
from running import difference

BALL = {2: "(x - 0.5)^2 + (y - 0.5)^2", 3: "(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2"}
CORNER = {2: "(x - 0.85)^2 + (y - 0.9)^2", 3: "(x - 0.85)^2 + (y - 0.9)^2 + (z - 0.1)^2"}


def fixed(dim, where, levels=1):
    """A mesh that is finest where a condition holds, whatever the solution does."""
    rule = f"if({where}, {levels}, 0)"
    return dict(dim=dim, levels=levels, least=rule, most=rule)


def gas(dim, density, velocity, pressure):
    return "; ".join(map(str, [density, *velocity[:dim], pressure]))


@pytest.mark.parametrize("dim, cells", [(2, 10), (3, 3)])
def test_a_level_that_covers_the_box_gives_the_uniform_result(run, dim, cells):
    settings = dict(data=gas(dim, 1, (0.3, 0, -0.2), f"if({BALL[dim]} < 0.05, 10, 0.1)"), end=0.15,
                    conditions="0: wall, 3: prescribed", inflow=gas(dim, 2, (0, -1, 0), 1))
    adaptive = run(**fixed(dim, 1, levels=2), cells=cells, **settings)
    assert difference(run(dim=dim, cells=4 * cells, **settings), adaptive) < 1e-9


@pytest.mark.parametrize("name, dim, cells, order", [
    ("euler", 2, 16, 4), ("euler", 2, 16, 3), ("euler", 3, 8, 4), ("advection", 2, 16, "auto"),
    ("advection", 2, 16, 4)])
def test_a_smooth_wave_keeps_third_order_across_levels(run, name, dim, cells, order):
    velocity = (1, 0.5, -0.7)
    phase = "x + y - 1.5*t" if dim == 2 else "x + y + z - 0.8*t"
    wave = f"1 + 0.2*sin(2*pi*({phase}))"
    wave = gas(dim, wave, velocity, 1) if name == "euler" else wave
    # The fine cells have corners, and end at a periodic side.
    where = "x < 0.5 & abs(y - 0.5) < 0.24" + (" & z > 0.51" if dim == 3 else "")
    study = run(None, "--convergence", 3 if dim == 2 else 2, **fixed(dim, where), name=name,
                velocity="1, 0.5" if name == "advection" else None, cells=cells, order=order,
                boundary="periodic", data=wave, exact=wave, end=0.3 if dim == 2 else 0.1)
    assert study.orders("averages").min() > 2.8 and study.orders("points").min() > 2.8


def test_a_vortex_keeps_third_order_on_a_mesh_that_moves(run):
    errors = [run("vortex", cells=cells, levels=1, end=1, tolerance=1,
                  least="(x - t)^2 + (y - t)^2 < 2").error for cells in (40, 80)]
    assert np.log2(errors[0] / errors[1]) > 2.8


@pytest.mark.parametrize("seed", range(8))
def test_random_blasts_cross_the_levels(run, seed):
    random = np.random.default_rng(seed)
    dim = 3 if seed % 4 == 3 else 2
    inner, outer = (gas(dim, 10 ** random.uniform(-3, 0), random.uniform(-3, 3, 3),
                        10 ** random.uniform(-6, 0)) for _ in range(2))
    data = "; ".join(f"if({BALL[dim]} < 0.06, {a}, {b})"
                     for a, b in zip(inner.split("; "), outer.split("; ")))
    where = f"sin({random.uniform(5, 9)}*x)*cos({random.uniform(5, 9)}*y) > 0.7"
    result = run(**fixed(dim, where, levels=4 - dim), cells=12 if dim == 2 else 6, data=data,
                 boundary=("wall", "periodic", "outflow")[seed % 3], end=0.04)
    assert len(set(result.averages["volume"])) > 1 and result.defect < 1e-12
    for table in (result.averages, result.points):
        assert table["density"].min() > 0 and table["pressure"].min() > 0


@pytest.mark.parametrize("dim, order", [(2, "auto"), (2, 3), (2, 4), (3, 4)])
def test_a_scalar_keeps_its_bounds_across_the_levels(run, dim, order):
    result = run(**fixed(dim, f"{BALL[dim]} < 0.03"), name="advection", cells=32 // dim, end=0.5,
                 velocity=", ".join(["1", "0.3", "-0.6"][:dim]), boundary="periodic", order=order,
                 evolution=None if order == "auto" else "flux-splitting",
                 data="if(sin(2*pi*x)*sin(4*pi*y) > 0.2, 1, 0)")
    assert result.defect < 1e-13 and result.summary["retried_steps"] <= result.summary["steps"] / 8
    for q in (result.averages["q"], result.points["q"]):
        assert -1e-13 <= q.min() and q.max() <= 1 + 1e-13


@pytest.mark.parametrize("dim, pressure", [(2, 1), (2, "if(x < 0.3, 10, 1)"), (3, 1)])
def test_tracers_cross_the_levels(run, dim, pressure):
    result = run(**fixed(dim, f"{BALL[dim]} < 0.03"), tracers="even, dye", cells=32 // dim, end=0.3,
                 data=gas(dim, "1 + 0.2*sin(2*pi*y)", (1, 0.3, 0.2), pressure)
                 + "; 0.7; if(sin(2*pi*x)*sin(4*pi*y) > 0.2, 1, 0)", boundary="periodic")
    assert result.defect < 1e-13
    for table in (result.averages, result.points):
        assert table["even"] == pytest.approx(0.7, abs=1e-12)
        assert -1e-12 <= table["dye"].min() and table["dye"].max() <= 1 + 1e-12


@pytest.mark.parametrize("dim, cells, end, speed, boundary", [
    (2, 8, 40, 0, "wall"), (2, 8, 40, 0, "outflow"), (2, 8, 20, 0.5, "periodic"),
    (2, "12, 4", 20, 0, "periodic"), (3, 4, 15, 0, "wall")])
def test_noise_does_not_grow_at_the_borders(run, dim, cells, end, speed, boundary):
    noise = "1e-9*(2*rand() - 1)"
    data = gas(dim, f"1 + {noise}", (f"{speed} + {noise}", noise, noise), f"1 + {noise}")
    result = run(**fixed(dim, "x + 0.6*y < 0.4"), cells=cells, data=data, boundary=boundary,
                 end=end)
    for table in (result.averages, result.points):
        assert abs(table["pressure"] - 1).max() < 4e-9 and abs(table["velocity_y"]).max() < 4e-9


def test_an_explosion_has_the_error_of_its_finest_mesh(run):
    from references import radial_explosion
    profile = radial_explosion(2, 1500)

    def error(cells):
        shifts = ((np.arange(8) + 0.5) / 8 - 0.5)[:, None] * np.sqrt(cells["volume"])
        radii = np.hypot(cells["x"] + shifts[None], cells["y"] + shifts[:, None])
        return cells["volume"] @ abs(cells["density"] - np.interp(radii, *profile).mean((0, 1)))

    uniform, adaptive = run("explosion_2d"), run("explosion_2d", cells=16, levels=3)
    assert error(adaptive.averages) < 1.15 * error(uniform.averages)
    assert adaptive.summary["cell_updates"] < 0.7 * uniform.summary["cell_updates"]
    # The rows are sorted by x and y, so a half turn reverses them.
    assert adaptive.averages["density"] == pytest.approx(adaptive.averages["density"][::-1])


@pytest.mark.parametrize("dim, source", [(2, "file"), (3, "file"), (2, "generator")])
def test_any_box_of_equal_cells_is_refined_on_the_fast_path(run, tmp_path, dim, source):
    """The cells of the files start at any corner."""
    settings = dict(dim=dim, levels=2 if dim == 2 else 1, boundary="wall", end=0.05, ranks=dim - 1,
                    data=gas(dim, 1, (0.3, 0, -0.2), f"if({CORNER[dim]} < 0.05, 10, 0.1)"))
    if source == "file":
        box = run(mesh=(distorted if dim == 2 else distorted_cube)(tmp_path, 6, amount=0),
                  **settings)
    else:
        box = run(generator="subdivided_hyper_cube", arguments="6 : 0 : 1 : false", **settings)
    assert "order 4, and take the fast path" in box.out
    assert difference(run(cells=6, **settings), box) < 1e-9


@pytest.mark.parametrize("settings, words", [
    (dict(cells=4, levels=1, order=3), ["order 3", "fast path", "refined box"]),
    (dict(cells=4, fast="false"), ["order 3", "general path", "switched off"]),
    (dict(generator="hyper_ball", arguments="0, 0 : 1 : false"), ["order 3", "general", "box"]),
    (dict(cells=4, geometry="axisymmetric"), ["order 3", "general path", "geometry"])])
def test_a_run_says_which_path_it_takes_and_why(run, settings, words):
    [line] = [line for line in run(dim=2, end=0, **settings).out.splitlines() if " path" in line]
    assert all(word in line for word in words), line


PAIRS = {
    "tracers and a source": dict(
        dim=2, cells="10, 6", levels=2, tracers="dye",
        conditions="0: periodic, 1: periodic, 2: wall",
        source="0; 0; -density; -momentum_y", maxima="pressure", watched="pressure, dye",
        data=f"1; 0.5; 0.7; if({CORNER[2]} < 0.008, 10, 0.1); x < 0.3"),
    "periodic cube": dict(dim=3, cells="5, 4, 4", levels=2, boundary="periodic", tolerance=0.1,
                          data=gas(3, 1, (0.5, 0.7, -1), f"if({CORNER[3]} < 0.005, 3, 1)")),
    "scalar within a limit": dict(dim=2, cells=9, levels=3, name="burgers", order=4, limit=900,
                                  boundary="periodic", data=f"if({CORNER[2]} < 0.01, 3, 1)"),
    "one coarse cell": dict(dim=2, cells=1, levels=5, boundary="periodic", tolerance=0.02,
                            data=f"1; 1; 1; if({BALL[2]} < 0.003, 2, 1)"),
}


@pytest.mark.parametrize("case", PAIRS)
def test_ranks_threads_and_restarts_do_not_change_a_bit(run, case):
    settings = dict(**PAIRS[case], checkpoints=0.03)
    whole = run(**settings, end=0.06)
    start = run(**settings, end=0.03, ranks=3)
    resumed = run(None, "--resume", **settings, end=0.06, ranks=5, threads=2,
                  directory=start.directory)
    assert len(set(whole.averages["volume"])) > 1
    assert difference(whole, resumed) == 0 and resumed.defect < 1e-13
