"""Inflows, infiltration, friction that depends on the depth, wind, and the water balance."""

import numpy as np
import pytest

from meshes import distorted
from running import difference

G = 9.81
PLAIN = dict(name="shallow-water", dim=2, upper=400, cells=20, boundary="wall", data="0; 0; 0",
             end=200)
SLOPE = dict(PLAIN, bed="0.005*x", manning=0.04)
LINE = dict(name="shallow-water", upper=400, cells=40, boundary="wall", data="0; 0", end=200)


def water(result):
    return (result.averages["depth"] * result.averages["volume"]).sum()


def assert_balance_closes(result):
    balance = dict(result.summary["water_balance"])
    final, error = balance.pop("final"), balance.pop("error")
    scale = max(map(abs, balance.values()))
    assert abs(sum(balance.values()) - water(result)) < 1e-12 * scale
    assert final == pytest.approx(water(result), abs=1e-13 * scale) and abs(error) < 1e-12 * scale
    assert result.summary["conservation_errors"]["depth"] < 1e-12 and result.defect < 1e-12


@pytest.mark.parametrize("ground", [PLAIN, SLOPE], ids=["flat", "slope"])
@pytest.mark.parametrize("more", [{}, dict(fast=False), dict(levels=2), dict(ranks=3)])
def test_inflows_deliver_the_integrals_of_their_hydrographs(run, ground, more):
    result = run(**ground, **more, inflows="200, 200: 2; 0, 400: sin(pi*t/200); "
                 "110, 60: if(t > 70 && t < 70.01, 1000, 0); 333, 77: t > 150 ? 1 : 0")
    assert water(result) == pytest.approx(400 + 400 / np.pi + 10 + 50, rel=1e-10)
    assert result.averages["depth"].min() >= 0 and result.summary["steps"] < 400
    assert_balance_closes(result)


def test_a_hydrograph_from_a_file(run):
    file = run.folder / "river.csv"
    file.write_text("t, q\n0, 0\n5000, 0\n5001, 4\n5003, 0\n9000, 0\n")
    settings = dict(LINE, files=f"river: {file}", inflows="105: river(t)", manning=0.03)
    assert water(run(**{**settings, "end": 9000})) == pytest.approx(6, rel=1e-10)
    error = run(**{**settings, "end": 9500}, status=2).err
    assert "Inflows" in error and "outside of the data" in error
    filled = run(**{**settings, "end": 20000, "inflows": "105: fill(river(t), 0)"})
    assert water(filled) == pytest.approx(6, rel=1e-10)


def test_an_inflow_at_a_vertex_spreads_evenly(run):
    depth = run(**PLAIN, manning=0.03, inflows="200, 200: 5").averages["depth"].reshape(20, 20)
    for image in depth.T, depth[::-1], depth[:, ::-1]:
        assert image == pytest.approx(depth, abs=1e-9)


def test_an_inflow_becomes_a_uniform_river(run):
    cells = run(name="shallow-water", upper=2000, cells=100, bed="-0.002*x", manning=0.03, end=9000,
                conditions="0: wall, 1: prescribed", inflow="0; 0", data="0; 0",
                inflows="110: 1").averages
    river = cells[(cells["x"] > 400) & (cells["x"] < 1000)]
    assert river["discharge_x"] == pytest.approx(1, rel=0.01)
    assert river["depth"] == pytest.approx((0.03 / np.sqrt(0.002))**0.6, rel=0.01)


def test_inflows_on_rings_and_skew_cells(run):
    rings = run(**LINE, geometry="axisymmetric", inflows="0: 3; 200: 1")
    assert water(rings) == pytest.approx(800, rel=1e-12)
    skew = run(**{**SLOPE, "upper": None, "cells": None}, mesh=distorted(run.folder, 10, upper=400),
               inflows="123, 234: 1; 400, 400: 1")
    assert water(skew) == pytest.approx(400, rel=1e-12)


@pytest.mark.parametrize("ground", [{}, dict(bed="1e-4*x", manning=0.02)])
def test_a_pump_takes_no_more_than_there_is(run, ground):
    settings = dict(LINE, **ground, tracers="dye", data="1; 0; 0.3")
    assert water(run(**settings, inflows="205: -0.1")) == pytest.approx(380, rel=1e-12)
    emptied = run(**{**settings, "end": 2000}, inflows="205: -100")
    assert 0 <= water(emptied) < 100 and emptied.averages["depth"].min() >= 0
    assert emptied.averages["dye"][emptied.averages["depth"] > 1e-9] == pytest.approx(0.3)
    assert_balance_closes(emptied)


def test_an_inflow_brings_no_tracer(run):
    result = run(**{**SLOPE, "data": "1; 0; 0; 1"}, tracers="dye", inflows="210, 210: 20")
    assert result.summary["totals"]["dye_mass"] == pytest.approx(400**2, rel=1e-12)
    assert 0 <= result.averages["dye"].min() < 0.9 and result.averages["dye"].max() < 1 + 1e-12


@pytest.mark.parametrize("settings, words", [
    (dict(inflows="200, 401: 1"), "y = 401 lies outside of the mesh"),
    (dict(inflows="200: 1"), "expected 'x, y: discharge'"),
    (dict(inflows="200, 100"), "expected 'x, y: discharge'"),
    (dict(inflows="200, 100: x"), "Inflows"), (dict(inflows="1, 1: sqrt(5 - t)"), "not finite"),
    (dict(infiltration="1e-6*(x - 100)"), "must not be negative"),
    (dict(infiltration="1e-6*(5 - t)", data="1; 0; 0"), "must not be negative"),
    (dict(infiltration="1; 2"), "one formula"),
    (dict(manning="0.03 - depth", data="1; 0; 0"), "depth = 1"),
    (dict(manning="0.03*depth*t"), "not on t"),
    (dict(manning="0.03*depth", source="0; manning; 0"), "cannot use 'manning'"),
    (dict(name="euler", data="1; 0; 0; 1", inflows="1, 1: 1"), "only shallow-water"),
    (dict(name="euler", data="1; 0; 0; 1", infiltration=1), "only shallow-water")])
def test_bad_input_is_refused(run, settings, words):
    assert words in run(**{**PLAIN, **settings}, status=2).err


@pytest.mark.parametrize("more", [{}, dict(fast=False), dict(bed=0), dict(tracers=None)])
@pytest.mark.parametrize("rate, depth", [
    ("1e-3", 0.8), ("2e-3*exp(-t/100)", 1 - 0.2 * (1 - np.exp(-2))), ("1e-3*depth", np.exp(-0.2))])
def test_infiltration_keeps_the_velocity_and_the_concentration(run, more, rate, depth):
    settings = {**PLAIN, "boundary": "periodic", "cells": 10, "tracers": "dye", **more}
    settings["data"] = "1; 0.5; -1" + ("; 0.3" if settings["tracers"] else "")
    result = run(**settings, infiltration=rate)
    for table in result.averages, result.points:
        assert table["depth"] == pytest.approx(depth, rel=1e-6)
        assert table["velocity_x"] == pytest.approx(0.5, rel=1e-12)
        assert not settings["tracers"] or table["dye"] == pytest.approx(0.3, rel=1e-12)
    assert_balance_closes(result)


def test_a_lake_soaks_away_in_the_steps_of_its_waves(run):
    settings = dict(LINE, bed="((x - 200)/200)^2", level="surface", data="0.25; 0", end=3000,
                    manning=0.03)
    sealed = run(**settings)
    half, dry = (run(**settings, infiltration=rate) for rate in (0.125 / 3000, 1e-4))
    assert half.averages["surface"][18:22] == pytest.approx(0.125, abs=2e-3)
    assert not dry.averages["depth"].any() and not dry.points["depth"].any()
    for result in half, dry:
        assert result.summary["steps"] + result.summary["retried_steps"] <= sealed.summary["steps"]
        assert_balance_closes(result)


def test_rain_runs_off_only_as_far_as_it_exceeds_the_infiltration(run):
    hill = dict(LINE, bed="0.05*(400 - x)", manning=0.03, conditions="0: wall, 1: prescribed",
                inflow="0; 0", end=20000, infiltration=1e-5)
    soaked = run(**hill, source="0.999e-5; 0")
    assert water(soaked) == 0 and soaked.summary["water_balance"]["boundary"] == 0
    assert soaked.summary["water_balance"]["infiltration"] == pytest.approx(-0.999e-5 * 400 * 20000)
    before, after = (run(**{**hill, "end": end}, source="3e-5; 0") for end in (10000, 20000))
    early, late = (result.summary["water_balance"]["boundary"] for result in (before, after))
    assert early - late == pytest.approx(2e-5 * 400 * 10000, rel=1e-3)
    assert_balance_closes(after)


@pytest.mark.parametrize("mesh", [dict(dim=1), dict(dim=2), dict(dim=2, fast=False)])
@pytest.mark.parametrize("depth", [0.2, 2])
def test_friction_may_depend_on_the_depth(run, mesh, depth):
    """A uniform stream slows down as 1 / v = 1 + g n^2 t / h^(4/3)."""
    settings = dict(name="shallow-water", **mesh, upper=10, cells=10, boundary="periodic", end=20,
                    data=f"{depth}; 1" + "; 0" * (mesh["dim"] - 1))
    n = 0.02 + 0.03 * np.exp(-depth)
    varying = run(**settings, manning="0.02 + 0.03*exp(-depth) + 0*x").averages["velocity_x"]
    assert varying == pytest.approx(run(**settings, manning=n).averages["velocity_x"], rel=1e-9)
    assert varying == pytest.approx(1 / (1 + G * n**2 * 20 / depth**(4 / 3)), rel=1e-3)


def test_a_river_finds_the_normal_depth_of_its_roughness(run):
    """With n = 0.03 / h^(1/3), Manning's law is q = h^2 sqrt(slope) / 0.03."""
    cells = run(name="shallow-water", upper=2000, cells=100, bed="-0.002*x", end=20000,
                manning="if(x < 1000, 0.03, 0.06)/depth^(1/3)", inflows="10: 0.2", data="0; 0",
                conditions="0: wall, 1: prescribed", inflow="0; 0").averages
    normal = np.sqrt(0.2 * np.array([0.03, 0.06]) / np.sqrt(0.002))
    assert cells["depth"][[20, 60]] == pytest.approx(normal, rel=0.01)


@pytest.mark.parametrize("mesh", [dict(dim=1, cells=50, upper=1e4),
                                  dict(dim=2, cells="50, 2", upper="1e4, 400")])
def test_wind_blows_onto_a_dry_beach(run, mesh):
    across = "; 0" * (mesh["dim"] - 1)
    settings = dict(name="shallow-water", **mesh, bed="-3 + x/2000", manning=0.025, end=40000,
                    level="surface", boundary="wall", conditions="0: subsonic-outflow",
                    inflow="0; 0" + across, data="0; 0" + across)
    calm, windy = run(**settings), run(**settings, source="0; 1e-3" + across)
    # At rest, g h (h + b)' is the stress.
    surface = 0
    for x in np.arange(2100) + 0.5:
        surface += 1e-3 / (G * (3 - x / 2000 + surface))
    assert windy.averages["surface"][windy.averages["x"] == 2100] == pytest.approx(surface, rel=0.1)
    assert windy.summary["steps"] + windy.summary["retried_steps"] < 1.3 * calm.summary["steps"]
    assert_balance_closes(windy)


def test_wind_blows_over_a_dry_flat_bed(run):
    settings = dict(LINE, data="if(x < 100, 1, 0); 0", end=30)
    calm, windy = run(**settings), run(**settings, source="0; 1e-4*(1 + sin(t))")
    assert windy.summary["steps"] + windy.summary["retried_steps"] < 2 * calm.summary["steps"]
    assert_balance_closes(windy)


def storm(length=1, duration=1):
    """All of it at once, in other units of length and time."""
    x, y, t, speed = f"x/{length}", f"y/{length}", f"t/{duration}", length / duration
    return dict(
        name="shallow-water", dim=2, upper=400 * length, cells=12, gravity=G * speed / duration,
        bed=f"{length}*(0.005*{x} + 0.3*sin({y}/40))", tracers="dye", level="surface",
        manning=f"{duration / length**(1 / 3)}*(0.03 + 0.05*exp(-depth/{length}))",
        boundary="wall", conditions="0: prescribed", inflow="0; 0; 0; 0", interval=100 * duration,
        data=f"{0.5 * length}; 0; 0; 1", source=f"if({t} < 130, {1e-4 * speed}, 0); 0; 0",
        infiltration=f"{speed}*1e-4*({y} > 190)*(1 + exp(-{t}/50))",
        inflows=f"{200 * length}, {200 * length}: {length**2 * speed}*{t}/20; "
                f"{50 * length}, {190 * length}: -{length**2 * speed}")


@pytest.mark.parametrize("more", [{}, dict(fast=False), dict(levels=1)])
def test_the_balance_closes_on_any_ranks_and_after_resuming(run, more):
    def in_two_legs(first_ranks, threads):
        first = run(**storm(), **more, end=100, checkpoints=100, ranks=first_ranks)
        return run(None, "--resume", **storm(), **more, end=200, directory=first.directory,
                   threads=threads)
    serial, parallel = in_two_legs(1, 1), in_two_legs(3, 2)
    assert difference(serial, parallel) == 0
    assert more.get("levels") or difference(serial, run(**storm(), **more, end=200)) == 0
    balance = parallel.summary["water_balance"]
    assert balance["source"] == pytest.approx(1e-4 * 130 * 400**2, rel=1e-10)
    assert balance["infiltration"] < 0 and balance["boundary"] < 0 and balance["inflows"] >= 799.99
    assert_balance_closes(parallel)
    assert "infiltration" in parallel.out


def test_the_units_of_a_storm_do_not_count(run):
    metres, other = run(**storm(), end=200), run(**storm(8, 0.25), end=50)
    assert other.averages["depth"] / 8 == pytest.approx(metres.averages["depth"], abs=1e-7)
