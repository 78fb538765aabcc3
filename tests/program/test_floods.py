"""Water on real ground: overfalls, levees, runoff, ditches and inlets."""

import numpy as np
import pytest
from meshes import distorted, gmsh, square_geometry
from running import difference

G = 9.81
WATER = dict(name="shallow-water", boundary="wall")


def critical_head(discharge):
    return 1.5 * (discharge ** 2 / G) ** (1 / 3)


@pytest.mark.parametrize("height", [1, 10])
@pytest.mark.parametrize("edge", [100, 100.3, 100.5, 100.8])
def test_a_terrace_spills_ritters_discharge(run, edge, height):
    def error(cells):
        table = run(**WATER, bed=f"{height}*(x < {edge})", data=f"x < {edge}; 0", upper=200,
                    cells=cells, end=20, conditions="1: prescribed", inflow="0; 0").averages
        left = (table["depth"] * table["volume"])[table["x"] - 100 / cells < edge - 1e-9].sum()
        return abs((edge - left) / (8 / 27 * np.sqrt(G) * 20) - 1)
    assert error(200) < 0.06 and error(800) < 0.015


def head_over_levee(run, slope, cells, discharge=0.6, middle=200, tailwater=0):
    """The total head above a crest that is 2 m high and 30 m wide."""
    level = run(**WATER, level="surface", upper=400, cells=cells, end=2500, probes=50, monitor=2500,
                bed=f"max(0, min(2, 2 - (abs(x - {middle}) - 15)/{slope}))",
                conditions="0: discharge, 1: prescribed", discharge=discharge,
                inflow=f"{tailwater}; {discharge / tailwater if tailwater else 0}",
                data=f"if(x < 200, {2 + critical_head(discharge)}, {tailwater}); 0"
                ).probes["surface"][-1]
    return level + discharge ** 2 / (2 * G * level ** 2) - 2


@pytest.mark.parametrize("slope", [1e-6, 1, 3, 10, 30])
def test_the_flow_over_a_levee_is_critical(run, slope):
    for discharge, middle in ((0.1, 200), (0.6, 200), (0.6, 202.5), (0.6, 205), (3, 200)):
        assert head_over_levee(run, slope, 40, discharge, middle) == pytest.approx(
            critical_head(discharge), rel=0.1)
    assert head_over_levee(run, slope, 320) == pytest.approx(critical_head(0.6), rel=0.025)


@pytest.mark.parametrize("slope", [1e-3, 3])
def test_an_oblique_levee_passes_its_discharge(run, slope):
    """The thin stream behind it leaves one wall, whose points then run dry."""
    across = "(x - 200 - (y - 50)/2)*2/sqrt(5)"
    result = run(**WATER, dim=2, level="surface", upper="400, 100", cells="40, 10", end=900,
                 bed=f"max(0, min(2, 2 - (abs({across}) - 15)/{slope}))", probes="20, 30",
                 conditions="0: discharge, 1: prescribed", discharge="0.6*50*sqrt(5)", monitor=900,
                 inflow="0; 0; 0", data=f"if({across} < 0, 2.5, 0); 0; 0")
    assert result.probes["surface"][-1] - 2 == pytest.approx(critical_head(0.6), rel=0.2)
    assert result.summary["retried_steps"] < 0.05 * result.summary["steps"]


def test_fronts_run_over_flat_ground_on_triangles(run, tmp_path):
    mesh = gmsh(tmp_path, square_geometry(0.15))
    for seed in range(12):
        draw = np.random.default_rng(seed).uniform
        across = f"(x - 0.3 - {draw(0, 0.5)}*(y - 0.5))"
        result = run(**WATER, dim=2, mesh=mesh, level="surface", end=draw(0.1, 0.3),
                     bed=f"max(0, 0.2 - 2*abs({across}))",
                     data=f"if({across} < 0, {draw(0.21, 0.4)}, 0); 0; 0")
        assert result.summary["retried_steps"] < 0.2 * result.summary["steps"]


@pytest.mark.parametrize("slope", [1e-6, 3])
def test_a_drowned_levee_loses_no_more_than_the_kinetic_head_on_its_crest(run, slope):
    loss = head_over_levee(run, slope, 40, tailwater=2.8) - (0.8 + 0.6 ** 2 / (2 * G * 2.8 ** 2))
    assert -0.005 < loss < (0.6 / 0.75) ** 2 / (2 * G)


@pytest.mark.parametrize("mesh", ["distorted", "triangles"])
def test_runoff_does_not_take_the_pattern_of_the_mesh(run, tmp_path, mesh):
    """The plane is 100 m long, with lengths in units of that."""
    path = (gmsh(tmp_path, square_geometry(0.17)) if mesh == "triangles"
            else distorted(tmp_path, 12))

    def error(refinements):
        result = run(**WATER, dim=2, mesh=path, refinements=refinements, bed="0.05*(1 - x)",
                     gravity=G / 100, manning=0.03 * 100 ** (1 / 3), source="3e-7; 0; 0",
                     ids="x > 1 - 1e-6", conditions="1: prescribed", inflow="0; 0; 0",
                     data="0; 0; 0", end=900)
        errors = []
        for table in (result.averages, result.points):
            part = table[abs(table["x"] - 0.55) < 0.3]
            depth = (0.03 * 3e-3 * part["x"] / np.sqrt(0.05)) ** 0.6 / 100
            errors += [part["depth"] / depth - 1, part["discharge_x"] / (3e-7 * part["x"]) - 1]
        return abs(np.concatenate(errors))
    coarse, fine = error(0), error(1)
    assert coarse.max() < 0.1 and fine.mean() < 0.7 * coarse.mean()


@pytest.mark.parametrize("cells", [10, 40, 160])
@pytest.mark.parametrize("inlet, outlet", [("subsonic-inflow", "subsonic-outflow"),
                                           ("discharge", "subsonic-outflow"),
                                           ("prescribed", "prescribed")])
def test_a_uniform_river_is_uniform_to_its_ends(run, cells, inlet, outlet):
    speed = 0.5 ** (2 / 3) * np.sqrt(0.005) / 0.04
    table = run(**WATER, bed="0.005*(8000 - x)", manning=0.04, upper=8000, cells=cells, end=20000,
                conditions=f"0: {inlet}, 1: {outlet}", data=f"0.5; {speed}",
                inflow=f"0.5; {speed}*(id == 0 || {int(outlet == 'prescribed')})",
                discharge=0.5 * speed if inlet == "discharge" else None).averages
    assert abs(table["depth"] / 0.5 - 1).max() < 0.01
    assert abs(table["velocity_x"] / speed - 1).max() < 0.01


@pytest.mark.parametrize("slope", [0.1, 0.01])
def test_rain_leaves_a_slope_with_the_default_sides_at_its_foot(run, slope):
    result = run(name="shallow-water", bed=f"{slope}*(200 - x)", manning=0.03, upper=200, cells=50,
                 source="1e-5; 0", data="0; 0", end=7200, fluxes="0; 1", monitor=7200)
    assert result.history["flux_depth_0"][-1] == 0 and "warning" not in result.err
    assert result.history["flux_depth_1"][-1] == pytest.approx(2e-3, rel=1e-6)
    assert result.averages["discharge_x"][-1] == pytest.approx(2e-3, rel=0.02)


@pytest.mark.parametrize("dim", [1, 2])
def test_a_ditch_shows_only_the_water_that_the_cells_hold(run, dim):
    zeros = "; 0" * dim
    result = run(**WATER, dim=dim, bed="min(10, 3*abs(x - 50))", manning=0.03, upper=100, cells=10,
                 source="1e-3/3600" + zeros, data="0" + zeros, end=3600, monitor=600,
                 probes="; ".join(f"{x}{', 43' * (dim - 1)}" for x in (50, 51, 53, 57)))
    deepest = result.averages["depth"].max()
    assert result.points["depth"].max() < 2.01 * deepest and result.probes["depth"][-4] > deepest
    assert result.probes["depth"].max() < 4.01 * deepest
    assert result.summary["steps"] < 3600 * dim * np.sqrt(G * 2 * deepest) / (0.8 * 10) + 20


def test_a_lake_at_rest_keeps_its_level_in_a_ditch(run):
    points = run(**WATER, level="surface", bed="min(2, abs(x - 50)/1.5)", upper=100, cells=10,
                 data="1.71; 0", end=100).points
    assert points["depth"][5] == pytest.approx(1.71, abs=1e-9)


@pytest.mark.parametrize("fast", [True, False])
def test_probes_see_a_level_lake_up_to_its_shore(run, fast):
    draw = np.random.default_rng(0).uniform
    probes = run(**WATER, dim=2, level="surface", bed="-2 + x/25 + y/100", upper="100, 40",
                 cells="10, 4", fast=fast, data="0; 0; 0", end=10, monitor=10,
                 probes="; ".join(f"{draw(25, 65)}, {draw(0, 40)}" for _ in range(200))).probes
    assert abs(probes["depth"] - np.maximum(2 - probes["x"] / 25 - probes["y"] / 100, 0)
               ).max() < 1e-9


@pytest.mark.parametrize("state", ["0.2; 5", "0.05; 20", "2; 0.5"])
def test_an_inlet_holds_its_discharge_when_it_drowns(run, state):
    result = run(**WATER, bed="0.01*x", manning=0.04, upper=2000, cells=100, data="0; 0", end=600,
                 conditions="0: subsonic-inflow", inflow=state)
    assert result.summary["totals"]["depth"] == pytest.approx(600, rel=1e-3)


def test_a_supercritical_inlet_keeps_its_depth_above_a_low_tailwater(run):
    table = run(name="shallow-water", upper=100, cells=100, data="0.4; 0", end=100,
                conditions="0: subsonic-inflow", inflow="0.2; 5").averages
    assert abs(table["depth"][:20] - 0.2).max() < 1e-6


VALLEY = dict(**WATER, dim=2, bed="0.01*(1 - x) + abs(y - 0.4)*0.2", manning=0.01, end=4,
              ids="if(x < 1e-6, 7, 0)", conditions="7: discharge", data="0; 0; 0; 0",
              tracers="salt", inflow="0; 0; 0; 30", discharge="1e-3*t^2", fluxes=7)


@pytest.mark.parametrize("mesh", ["box", "flat", "levels", "distorted"])
def test_a_discharge_enters_a_dry_valley_in_full(run, tmp_path, mesh):
    settings = {"box": dict(cells=12), "flat": dict(cells=12, bed=None, manning=None),
                "levels": dict(cells=6, levels=1), "distorted": dict(mesh=distorted(tmp_path, 10))}
    result = run(**{**VALLEY, **settings[mesh]})
    assert result.summary["totals"]["depth"] == pytest.approx(1e-3 * 4 ** 3 / 3, rel=1e-12)
    assert result.summary["totals"]["salt_mass"] == pytest.approx(3e-2 * 4 ** 3 / 3, rel=1e-3)
    assert result.summary["retried_steps"] < 0.2 * result.summary["steps"]


def test_a_discharge_is_shared_as_in_uniform_flow(run):
    """A river with a sloping bank, at its normal depth."""
    depth = "(2 - y/40)"
    total = np.sqrt(1e-4) / 0.03 * 40 * 3 / 8 * (2 ** (8 / 3) - 0.5 ** (8 / 3))
    state = f"{depth}; {depth}^(2/3)*sqrt(1e-4)/0.03; 0"
    table = run(**WATER, dim=2, bed="y/40 - 1e-4*x", manning=0.03, upper="200, 60", cells="10, 12",
                conditions="0: discharge, 1: subsonic-outflow", discharge=total, inflow=state,
                data=state, end=2000).averages
    assert abs(table["discharge_x"] / (table["depth"] ** (5 / 3) / 3) - 1).max() < 0.03


@pytest.mark.parametrize("settings", [dict(cells=20), dict(cells=6, levels=2)])
def test_ranks_and_restarts_do_not_change_a_bit_of_a_discharge(run, settings):
    settings = {**VALLEY, **settings, "checkpoints": 1, "end": 2}
    first = run(**{**settings, "end": 1}, ranks=3)
    resumed = run(None, "--resume", ranks=2, directory=first.directory, **settings)
    assert difference(run(**settings), resumed) == 0


@pytest.mark.parametrize("settings, message", [
    (dict(discharge=None), "no discharge is given"),
    (dict(conditions=None), "no side has the kind 'discharge'"),
    (dict(discharge="1e-3*(1 - t)"), "must be finite and not negative"),
    (dict(discharge="1; 2"), "expected one formula"),
    (dict(name="euler", data=None), "is for shallow water")])
def test_a_bad_discharge_is_refused(run, settings, message):
    settings = {**WATER, "cells": 10, "conditions": "0: discharge", "discharge": 1, "data": "1; 0",
                "end": 2, **settings}
    assert message in run(status=2, **settings).err


def test_new_cells_on_dry_land_do_not_inherit_the_height_of_their_parent(run):
    table = run(**WATER, dim=2, level="surface", bed="2*y - x/4", manning=0.03, cells=16,
                levels=2, data="if(x < 0.2, 0.2, -1); 0; 0", end=0.4,
                maxima="depth, surface").averages
    dry = table[table["depth_max"] == 0]
    assert len(set(dry["volume"])) > 1 and (dry["surface_max"] == dry["bed"]).all()


def test_a_tide_over_a_flat_takes_the_same_steps_with_a_tracer(run):
    def steps(tracers, value):
        summary = run(**WATER, dim=2, level="surface", bed="0.02*y - 1", manning=0.035, end=1500,
                      upper="300, 120", cells="15, 8", conditions="0: subsonic-outflow",
                      inflow="0.6 + 1.4*sin(2*pi*t/1500); 0; 0" + value, tracers=tracers,
                      data="0.6; 0; 0" + value).summary
        return summary["steps"], summary["retried_steps"]
    assert steps("salt", "; 30") == steps(None, "")


@pytest.mark.parametrize("mesh", [dict(cells=40), dict(cells=40, order=3), dict(cells=40, order=6),
                                  dict(cells=12, levels=2), dict(cells=24, fast=False),
                                  dict(cells=10, levels=2, fast=False)])
def test_skipping_dry_land_changes_nothing(run, mesh):
    """Other ranks skip other groups of cells."""
    settings = dict(**WATER, **mesh, dim=2, level="surface", manning=0.02, end=0.6,
                    bed="0.5 - x/2 + 0.1*sin(9*x)*sin(11*y)",
                    conditions="1: prescribed, 3: outflow",
                    inflow="if(y > 0.7, 0.2, -1); 0; 0", data="if(x + y < 0.3, 0.7, -1); 0; 0")
    assert difference(run(**settings), run(**settings, ranks=3)) == 0
