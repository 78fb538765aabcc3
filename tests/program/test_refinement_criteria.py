"""What decides where a mesh is refined, on both paths."""

import resource

import numpy as np
import pytest
from running import difference

both_paths = pytest.mark.parametrize("fast", [True, False])

PULSE = dict(name="advection", conditions="0: prescribed", inflow="exp(-((t - 0.3)/0.01)^2)",
             data="0", end=0.8)
BLAST = dict(dim=2, cells=16, levels=3, boundary="wall", end=0.08,
             data="1; 0; 0; if((x - 0.5)^2 + (y - 0.5)^2 < 0.01, 10, 1)")


def levels_of(result, cells, dim=2):
    return np.round(-np.log2(result.averages["volume"] * cells**dim) / dim)


def peak(result, name="q"):
    return result.averages[name].max()


def test_a_pulse_enters_a_line(run):
    uniform, adaptive = run(cells=400, **PULSE), run(cells=50, levels=3, **PULSE)
    assert peak(adaptive) == pytest.approx(peak(uniform), abs=0.01)
    assert adaptive.summary["cell_updates"] < 0.6 * uniform.summary["cell_updates"]


@pytest.mark.parametrize("settings", [
    dict(source="100*exp(-((t - 0.6)/0.004)^2 - ((x - 0.305)/0.008)^2)", data="0"),
    dict(conditions="0: prescribed", inflow="exp(-((t - 0.55)/0.01)^2)", data="0"),
    dict(conditions="0: prescribed", inflow="exp(-((t - 0.55)/0.01)^2)", data="0",
         velocity="0.25 + 0.1*x")])
def test_a_late_pulse_gets_all_levels_at_once(run, settings):
    settings = dict(name="advection", order=3, end=0.8, **settings)
    assert peak(run(cells=50, levels=4, **settings)) == pytest.approx(
        peak(run(cells=800, **settings)), rel=0.02)


@both_paths
@pytest.mark.parametrize("settings", [
    dict(inflow="max(0, 1 - ((t - 0.5)/0.05)^2 - ((y - 0.4)/0.1)^2)^2", end=0.7),
    dict(inflow="abs(y - 0.41) < 0.02", end=0.15),
    dict(inflow="0", source="abs(x - 0.29) < 0.02 & abs(y - 0.41) < 0.02", end=0.15),
    dict(inflow="0", end=0.55,
         source="max(0, 1 - ((t - 0.5)/0.03)^2)*max(0, 1 - ((x - 0.3)^2 + (y - 0.4)^2)/0.002)")],
    ids=["pulse", "inlet", "spot", "flash"])
def test_narrow_data_enter_a_uniform_state(run, fast, settings):
    settings = dict(dim=2, name="advection", velocity="1, 0", conditions="0: prescribed", data="0",
                    order=3, fast=fast, **settings)
    uniform, adaptive = run(cells=64, **settings), run(cells=8, levels=3, **settings)
    assert peak(adaptive) == pytest.approx(peak(uniform), rel=0.03)
    assert adaptive.summary["cells"] < 0.5 * 64**2


@both_paths
def test_a_jump_between_the_data_and_the_state_is_refined_where_it_enters(run, fast):
    result = run(dim=2, name="advection", velocity="1, 0", data="0", inflow="1", cells=16, levels=2,
                 conditions="0: prescribed, 1: prescribed", end=0.01, fast=fast)
    levels, x = levels_of(result, 16), result.averages["x"]
    assert all(levels[x < 0.05] == 2) and all(levels[x > 0.7] == 0)


@both_paths
def test_steady_smooth_data_refine_nothing(run, fast):
    result = run(dim=2, data="1; 2; 0; 1", inflow="1; 2; 0; 1", boundary="prescribed", cells=8,
                 source="0; 0; 0; 0*x", levels=2, end=0.3, fast=fast)
    assert result.summary["cells"] == 64


@both_paths
@pytest.mark.parametrize("watched, places", [("", [0.2, 0.8]), ("density", [0.2]), ("dye", [0.8]),
                                             ("pressure, velocity", []), ("energy", [])])
def test_only_the_watched_variables_count(run, fast, watched, places):
    result = run(dim=2, cells="32, 2", levels=1, tracers="dye", watched=watched, end=0.01,
                 fast=fast, data="if(x < 0.2, 2, 1); 0; 0; 1; x > 0.8")
    cells = result.averages
    is_fine = cells["volume"] < 0.5 / 64
    assert [x for x in (0.2, 0.8) if is_fine[abs(cells["x"] - x) < 0.03].any()] == places


@both_paths
def test_a_minimum_level_finds_a_small_region_and_follows_it(run, fast):
    settings = dict(dim=2, name="advection", data="1", cells=8, levels=3, fast=fast,
                    constants="r = 0.01", least="3*(abs(x - 0.22 - t) < r & abs(y - 0.34) < r)")
    for end in (0, 0.6):
        result = run(end=end, **settings)
        cells, levels = result.averages, levels_of(result, 8)
        distance = np.maximum(abs(cells["x"] - 0.22 - end), abs(cells["y"] - 0.34))
        assert all(levels[distance < 0.015] == 3) and min(distance) < 0.015
        assert all(levels[distance > 0.45] == 0)


@both_paths
def test_a_maximum_level_yields_to_the_minimum_and_the_balance(run, fast):
    result = run(most="if(x > 0.5, 0, 2)", least="3*(x > 0.95 & y > 0.95)", fast=fast, **BLAST)
    levels, x, y = levels_of(result, 16), result.averages["x"], result.averages["y"]
    assert levels[x < 0.5].max() == 2 and levels[(x > 0.5) & (y < 0.7)].max() == 1
    assert all(levels[(x > 0.5 + 1 / 16) & (y < 0.7)] == 0)
    assert all(levels[(x > 0.95) & (y > 0.95)] == 3)
    assert result.defect < 1e-13


@both_paths
def test_the_mesh_stays_within_its_limit(run, fast):
    for end in (0, 0.02, 0.05, 0.08):
        result = run(limit=1200, fast=fast, **{**BLAST, "end": end})
        assert 600 < result.summary["cells"] <= 1200
        assert result.err.count("Maximum cells") == 1
        assert result.summary["cell_updates"] <= 1200 * result.summary["steps"]
    assert difference(result, run(limit=1200, fast=fast, ranks=3, **BLAST)) == 0


def test_smooth_parts_give_way_first(run):
    settings = dict(name="advection", boundary="periodic", cells=100, levels=3, end=0.05,
                    data="(x > 0.1 & x < 0.2) + exp(-((x - 0.7)/0.06)^2)")
    free, held = run(**settings), run(limit=170, **settings)
    assert free.summary["cells"] > 200 and held.summary["cells"] <= 170 and not free.err
    levels, x = levels_of(held, 100, 1), held.averages["x"]
    assert levels[abs(x - 0.25) < 0.003].min() > levels[abs(x - 0.75) < 0.1].max()


@both_paths
def test_the_criteria_may_change_on_resuming(run, fast):
    first = run(checkpoints=0.02, fast=fast, **{**BLAST, "end": 0.02})
    assert first.summary["cells"] > 2000
    later = run(None, "--resume", directory=first.directory, limit=1000, watched="pressure",
                least="x < 0.1", most="2", fast=fast, **BLAST)
    assert later.summary["cells"] <= 1000 and later.defect < 1e-13


@pytest.mark.parametrize("settings, words", [
    (dict(watched="densty"), "'density'"),
    (dict(least="sqrt(x - 0.5)"), "not a number at x ="),
    (dict(most="sqrt(0.1 - t)"), "Maximum level"),
    (dict(most="1; 2"), "expected 1 component"),
    (dict(least="y"), "Minimum level"),
    (dict(limit=199), "the initial mesh has 200 cells")])
def test_bad_criteria_are_refused(run, settings, words):
    assert words in run(levels=2, status=2, **settings).err


def test_a_mesh_that_would_outgrow_the_memory_is_refused(run):
    def restrict():
        resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))

    message = run(dim=3, cells=32, levels=1, least="1", fast=False, data="1; 0; 0; 0; 1",
                  before=restrict, status=2).err
    assert "would grow to 262144 cells" in message and "Maximum cells" in message
