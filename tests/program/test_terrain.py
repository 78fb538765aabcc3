"""Shallow water over a bed: lakes, shores, rivers, friction and rain."""

import numpy as np
import pytest
from meshes import distorted
from running import difference

G = 9.81
WATER = dict(name="shallow-water", level="surface", boundary="wall")
BEDS = {1: "0.8*exp(-200*(x - 0.2)^2) + 1.4*exp(-300*(x - 0.55)^2) + 0.6*(x > 0.713) + (x > 0.9)",
        2: "1.5*exp(-40*((x - 0.4)^2 + (y - 0.55)^2)) + 0.3*(x + 0.3*y > 0.83)"
           " + (x > 0.75)*(y < 0.25) + 0.1*sin(9*x*y)"}


def rest(dim, first="1"):
    return "; ".join([first] + ["0"] * dim)


def motion(result):
    """The largest discharge, and the largest distance of the water's surface from its mean."""
    tables = (result.averages, result.points)
    surface = np.concatenate([table["surface"][table["depth"] > 0] for table in tables])
    return max(np.ptp(surface), *(abs(table[name]).max() for table in tables
                                  for name in table.dtype.names if "discharge" in name))


@pytest.mark.parametrize("boundary", ["wall", "outflow", "prescribed", "subsonic-outflow",
                                      "subsonic-inflow", "periodic"])
@pytest.mark.parametrize("dim, order", [(1, 3), (1, 4), (1, 6), (2, 3), (2, 4), (2, 6)])
def test_a_lake_with_islands_and_steps_rests(run, dim, order, boundary):
    result = run(**{**WATER, "boundary": boundary}, dim=dim, order=order, bed=BEDS[dim], end=0.5,
                 cells=60 if dim == 1 else 24, data=rest(dim), inflow=rest(dim), manning=0.02)
    assert (result.averages["depth"] == 0).any() and motion(result) < 1e-12


@pytest.mark.parametrize("order", [3, 4, 6])
def test_a_deep_lake_rests_without_the_safeguard(run, order):
    assert motion(run(**WATER, dim=2, cells=16, order=order, bed=BEDS[2], data=rest(2, "3"),
                      safeguard=False, end=0.3)) < 1e-12


@pytest.mark.parametrize("mesh", ["distorted", "ring", "axisymmetric", "adaptive", "adaptive ring"])
def test_it_rests_on_any_mesh(run, tmp_path, mesh):
    ring = dict(generator="hyper_shell", arguments="0.5, 0.5 : 0.2 : 0.6 : 12 : true")
    settings = {"distorted": dict(mesh=distorted(tmp_path, 16)),
                "ring": dict(**ring, refinements=2),
                "axisymmetric": dict(cells=16, geometry="axisymmetric"),
                "adaptive": dict(cells=8, levels=2),
                "adaptive ring": dict(**ring, refinements=1, levels=2)}[mesh]
    assert motion(run(**WATER, dim=2, bed=BEDS[2], data=rest(2), end=0.3, **settings)) < 1e-12


def test_it_rests_if_it_is_given_by_its_depth_and_lies_high(run):
    result = run(**{**WATER, "level": "depth"}, dim=2, cells=20, bed=f"2000 + {BEDS[2]}",
                 data=rest(2, "max(0, 2001 - bed)"), end=0.3)
    assert motion(result) < 1e-10


@pytest.mark.parametrize("dim", [1, 2])
def test_it_rests_while_the_mesh_follows_a_flood_behind_a_dam(run, dim):
    """The buffer of fine cells reaches over the dam, comes and goes."""
    bed = "3*(abs(x - 0.5) < 0.02) + (x < 0.5)*0.2*sin(3*x)^2" + "*(1 + y)" * (dim - 1)
    result = run(**WATER, dim=dim, bed=bed, cells=32, levels=3 if dim == 1 else 1, end=0.6,
                 data=rest(dim, "1.2 + 0.3*(x > 0.85)"))
    lake = result.averages[(result.averages["x"] < 0.48) & (result.averages["depth"] > 0)]
    assert abs(lake["surface"] - 1.2).max() < 1e-12 and abs(lake["discharge_x"]).max() < 1e-12
    assert result.defect < 1e-13 and len(set(lake["volume"].round(12))) > 1


@pytest.mark.parametrize("order", [3, 4])
@pytest.mark.parametrize("dim, bed", [
    (1, "0.3*sin(9*x)"), (1, "0.47*sin(75*x + 10)"), (1, "0.9*(x > 0.01)*(x < 0.985)"),
    (1, "0.9*abs(sin(pi*x))^0.3"), (2, "0.3*sin(9*x)*cos(7*y)"), (2, BEDS[2])])
def test_a_ripple_leaves_a_lake_between_outflow_sides_as_it_was(run, dim, bed, order):
    result = run(**{**WATER, "boundary": "outflow"}, dim=dim, bed=bed, order=order, end=10,
                 cells=100 if dim == 1 else 20, data=rest(dim, "1 + 1e-6*exp(-100*(x - 0.3)^2)"))
    assert motion(result) < 1e-6


@pytest.mark.parametrize("boundary", ["prescribed", "subsonic-outflow", "subsonic-inflow"])
@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("height", [0.3, 0.6, 0.7, 0.9, 1.1])
def test_a_ripple_stays_small_where_the_bed_rises_to_an_open_side(run, height, dim, boundary):
    """Continued beyond the side, the bed rises out of the water. The last one does so before."""
    result = run(**{**WATER, "boundary": boundary}, dim=dim, cells=16, end=2, inflow=rest(dim),
                 bed=f"{height}*max(0, 1 - 16*x)",
                 data=rest(dim, "1 + 1e-10*exp(-30*(x - 0.3)^2)"))
    assert motion(result) < 1e-9


def test_what_a_flood_leaves_on_rough_land_stays_slow(run):
    """A fall of 4 m adds at most 9 m/s."""
    result = run(**{**WATER, "boundary": "subsonic-outflow"}, dim=2, cells=20, order=3, end=1,
                 bed="0.56*sin(11*x + 40*y) + 0.49*sin(63*x + 60*y) + (x + y > 0.7) - 1.2*x",
                 inflow="-0.54; 0; 0", data="if(x < 0.3, 2.7, -0.53); -4; 0")
    assert abs(result.averages["velocity_x"]).max() < 20


@pytest.mark.parametrize("dim, order, least", [(1, 3, 2.8), (1, 4, 3.7), (2, 3, 2.7), (2, 4, 2.9)])
def test_smooth_flow_keeps_its_order(run, dim, order, least):
    """A source makes the surface 2 + 0.1 sin(phase) and the discharge 1 steady. In 2D, the
    discharge shows fourth order only on finer meshes."""
    phase = "2*pi*(x + 0.1)" if dim == 1 else "2*pi*(x + y + 0.1)"
    bed = "0.3*cos(2*pi*x)" + "*sin(2*pi*y)" * (dim - 1)
    depth = f"(2 + 0.1*sin({phase}) - bed)"
    slope = f"0.2*pi*cos({phase})"
    depth_x = f"({slope} + 0.6*pi*sin(2*pi*x){'*sin(2*pi*y)' * (dim - 1)})"
    source = [f"0; {G}*{depth}*{slope} - {depth_x}/{depth}^2", f"{G}*{depth}*{slope}"]
    state = f"2 + 0.1*sin({phase}); 1/{depth}" + "; 0" * (dim - 1)
    result = run(None, "--convergence", 2, **{**WATER, "boundary": "periodic"}, dim=dim, bed=bed,
                 order=order, source="; ".join(source[:dim]), data=state, exact=state,
                 cells=48 if dim == 1 else 32, end=0.1)
    assert result.orders("averages").min() > least


def test_a_wave_of_a_millionth_crosses_a_bump(run):
    """LeVeque (1998). A linear wave is the same at any height."""
    waves = [(run(**{**WATER, "boundary": "outflow"}, gravity=1, cells=cells, end=0.7,
                  bed="0.25*(1 + cos(10*pi*(x - 0.5)))*(abs(x - 0.5) < 0.1)",
                  data=f"1 + {height}*(abs(x - 0.15) < 0.05); 0").averages["surface"] - 1) / height
             for height, cells in ((1e-6, 200), (1e-4, 200), (1e-6, 1600))]
    assert abs(waves[0] - waves[1]).mean() < 1e-3
    assert abs(waves[0] - waves[2].reshape(-1, 8).mean(axis=1)).mean() < 0.01
    assert waves[0].max() < waves[2].max() + 0.01


def weir_depth(x, q, level):
    """Bernoulli's equation on either side of the crest and of the jump."""
    bed = np.maximum(0, 0.2 - 0.05 * (x - 10) ** 2)

    def depths(head):
        """The supercritical and the subcritical one."""
        return np.array([np.sort(np.roots([1, b - head, 0, q * q / (2 * G)]).real)[1:]
                         for b in bed]).T

    critical = 0.2 + 1.5 * (q * q / G) ** (1 / 3)
    downstream = level + q * q / (2 * G * level ** 2)
    if q > 4:
        return depths(downstream)[1]
    fast, slow = depths(critical)
    free = np.where(x < 10, slow, fast)
    behind = depths(downstream)[1]
    thrusts = [q * q / depth + G * depth ** 2 / 2 for depth in (free, behind)]
    has_jumped = (x > 11) & (thrusts[1] > thrusts[0])
    return np.where(has_jumped, behind, free)


@pytest.mark.parametrize("q, level, end, order", [(4.42, 2, 200, 1.8), (1.53, 0.66, 200, 1.8),
                                                  (0.18, 0.33, 600, 0.8)])
def test_a_river_over_a_weir_converges(run, q, level, end, order):
    """The bends of the bed allow second order, and a jump first."""
    errors = []
    for cells in (50, 200):
        result = run("weir", constants=f"q = {q}, level = {level}", cells=cells, end=end)
        x = (np.arange(20 * cells) + 0.5) * 25 / (20 * cells)
        exact = weir_depth(x, q, level).reshape(cells, -1).mean(axis=1)
        errors.append(abs(result.averages["depth"] - exact).mean())
    assert errors[1] < min(5e-4, errors[0] / 4 ** order)
    assert abs(result.averages["discharge_x"] - q).mean() < 1e-3


@pytest.mark.parametrize("cells, largest", [(64, 1.73e-2),
                                            pytest.param(128, 5.1e-3, marks=pytest.mark.long)])
def test_thackers_bowl(run, cells, largest):
    result = run("thacker_bowl", cells=cells)
    assert result.error / (0.05 * np.pi) < largest and result.defect < 1e-13
    # The true waves are no faster than 1.7.
    assert result.summary["steps"] < 1.3 * 13.46 * 1.7 / (0.837 * 2 / cells)


@pytest.mark.parametrize("settings", [dict(cells=200), dict(cells=200, order=3),
                                      dict(cells=200, order=6), dict(cells=25, levels=3)])
def test_water_sloshes_in_a_parabola(run, settings):
    state = "0.375 - 0.5*x*cos(w*t) + 0.125*sin(w*t)^2; 0.5*w*sin(w*t)"
    result = run(**WATER, bed="x^2/2", lower=-2, upper=2, constants=f"w = sqrt({G})", data=state,
                 exact=state, end=f"2*pi/sqrt({G})", **settings)
    assert result.error < 4e-3 and result.defect < 1e-13 and result.summary["steps"] < 2000


@pytest.mark.parametrize("slope, depth", [(0.001, 1), (0.05, 0.01)])
def test_friction_gives_mannings_normal_flow(run, slope, depth):
    speed = depth ** (2 / 3) * slope ** 0.5 / 0.03
    result = run(name="shallow-water", bed=f"-{slope}*x", manning=0.03, upper=200, cells=50,
                 boundary="prescribed", inflow=f"{depth}; {speed}", data=f"{depth}; 0", end=3000)
    inner = result.averages[5:-5]
    assert abs(inner["velocity_x"] / (speed * (inner["depth"] / depth) ** (2 / 3)) - 1).max() < 1e-3
    assert abs(inner["discharge_x"] / (depth * speed) - 1).max() < 1e-6


def test_friction_slows_a_current_at_the_order_of_the_scheme(run):
    result = run(name="shallow-water", dim=2, manning=0.2, boundary="periodic", cells=8, end=1,
                 data="0.5; 0.6; 0.8")
    speed = 1 / (1 + G * 0.04 / 0.5 ** (4 / 3))
    assert abs(result.averages["velocity_y"] - 0.8 * speed).max() < 1e-7


def test_rain_runs_off_a_dry_slope_as_a_kinematic_wave(run):
    result = run(name="shallow-water", bed="-0.05*x", manning=0.03, upper=100, cells=100, end=1500,
                 source="2e-5; 0", data="0; 0", conditions="0: wall, 1: prescribed", inflow="0; 0")
    cells = result.averages[10:-5]
    assert abs(cells["depth"] / (2e-5 * cells["x"] * 0.03 / 0.05 ** 0.5) ** 0.6 - 1).max() < 0.02
    assert result.summary["steps"] < 2000


@pytest.mark.parametrize("settings", [dict(cells=20), dict(cells=6, levels=2),
                                      dict(cells=12, fast=False)])
def test_all_rain_stays_in_a_basin(run, settings):
    result = run(**WATER, dim=2, bed=BEDS[2], manning="0.02 + 0.03*x", source="0.005; 0; 0",
                 data="-9; 0; 0", end=2, **settings)
    assert result.summary["totals"]["depth"] == pytest.approx(0.01, rel=1e-13)
    assert result.points["depth"].min() >= 0 and result.averages["depth"].min() >= 0


@pytest.mark.parametrize("seed", range(16))
def test_random_floods_keep_their_water_and_their_step(run, tmp_path, seed):
    dim = 1 + seed % 2
    y = "y" if dim == 2 else "0.3"
    draw = np.random.default_rng(seed).uniform
    bed = "".join(f"{draw(0, 0.4)}*sin({draw(2, 40)}*x + {draw(0, 20)}*{y}) + " for _ in range(3))
    bed += f"{draw(0, 1)}*(x + {y} > {draw(0.5, 1.2)})"
    mesh = [dict(order=3), dict(order=4), dict(order=6), dict(levels=1)][seed // 2 % 4]
    if seed in (9, 11):
        mesh = dict(mesh=distorted(tmp_path, 20))
    result = run(**WATER, dim=dim, bed=bed, cells=100 if dim == 1 else 20, end=1, tracers="dye",
                 manning=0.03 if seed % 3 == 0 else None,
                 data=rest(dim, "if(x < 0.3, 1.2, -0.3)") + "; 1 + (x < 0.2)", **mesh)
    assert result.defect < 1e-12 and result.summary["retried_steps"] < 0.2 * result.summary["steps"]
    for table in (result.averages, result.points):
        wet = table[table["depth"] > 1e-200]
        assert table["depth"].min() >= 0 and abs(wet["velocity_x"]).max() < 2 * np.sqrt(G * 2.4)
        assert 1 - 1e-10 < wet["dye"].min() and wet["dye"].max() < 2 + 1e-10


@pytest.mark.parametrize("settings", [dict(cells=16), dict(cells=8, levels=1)])
@pytest.mark.parametrize("boundary", ["prescribed", "subsonic-outflow", "subsonic-inflow"])
def test_the_dry_parts_of_an_open_side_do_not_dilute_a_tracer(run, boundary, settings):
    result = run(**{**WATER, "boundary": boundary}, **settings, dim=2, tracers="dye", end=0.5,
                 bed="0.36*sin(21*x + 28*y) + 0.1*sin(68*x + 19*y) + 0.78*(x + y > 0.87)",
                 inflow="0.49; 0; 0; 1", data="if(x < 0.3, 0.49, -1); 0; 0; 1")
    for table in (result.averages, result.points):
        assert abs(table["dye"][table["depth"] > 1e-200] - 1).max() < 1e-12


def test_the_units_do_not_matter(run):
    def flood(metre):
        return run(**WATER, bed=f"{metre}*(0.5*sin(9*x/{metre}) + x/{metre})", upper=metre,
                   gravity=G * metre, manning=0.03 / metre ** (1 / 3), cells=50, end=0.3,
                   data=f"{metre}*if(x < 0.3*{metre}, 1.2, -1); 0").averages["depth"] / metre
    assert abs(flood(1) - flood(2 ** -30)).max() < 1e-6


@pytest.mark.parametrize("settings", [dict(cells=20, order=6), dict(cells=8, levels=2)])
def test_ranks_and_restarts_do_not_change_a_bit(run, settings):
    settings = dict(**{**WATER, "boundary": "outflow"}, **settings, dim=2, bed=BEDS[2],
                    manning=0.03, tracers="dye", conditions="0: prescribed, 2: wall",
                    checkpoints=0.1, inflow="0.6 + t; 0.5; 0; y", data="0.4; 0; 0; 0.5")
    whole = run(end=0.2, **settings)
    first = run(end=0.1, ranks=3, **settings)
    resumed = run(None, "--resume", end=0.2, ranks=2, directory=first.directory, **settings)
    assert difference(whole, resumed) == 0 and whole.defect < 1e-12


@pytest.mark.parametrize("settings, message", [
    (dict(name="euler", bed="x"), "only shallow-water has a bed"),
    (dict(name="euler", level="surface"), "only shallow-water has a surface"),
    (dict(dim=3, cells=2, bed="x"), "1D and 2D only"),
    (dict(bed="x*t"), "Equation/Bed"),
    (dict(bed="x; x"), "Equation/Bed"),
    (dict(bed="sqrt(x - 0.5)"), "not finite at x = "),
    (dict(manning="x - 0.5"), "must not be negative"),
    (dict(bed="x", evolution="predictor"), "use flux-splitting"),
    (dict(bed="x", data="0.5 - bed; 0"), "depth is not positive")])
def test_bad_input_is_refused(run, settings, message):
    assert message in run(status=2, **{"name": "shallow-water", **settings}).err
