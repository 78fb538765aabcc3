"""Gaps in a terrain: the function `fill`, and Mesh/Mask."""

import numpy as np
import pytest
from meshes import GROUPS, QUADS, distorted, gmsh, square_geometry
from running import difference
from sampling import refusal, value

RECORD = "0,1\n1,3\n2,NaN\n3,5\n"


@pytest.mark.parametrize("call, expected", [
    ("fill(f(0.5), 7)", 2), ("fill(f(1.5), 7)", 7), ("fill(f(4), 7)", 7), ("fill(2, 7)", 2),
    ("fill(max(0, f(2)) > 1, 7)", 7), ("fill(f(0), f(2))", 1), ("fill(f(2), f(3))", 5),
    ("fill(f(2), fill(f(2.5), -1))", -1), ("f(fill(f(2), 1))", 3), ("fill(0*f(2), 7)", 0)])
def test_fill_replaces_what_needs_missing_data(run, call, expected):
    assert value(run, RECORD, call) == expected


def test_a_gap_that_is_not_filled_is_refused_with_advice(run):
    assert "fill(a, b)" in refusal(run, RECORD, "fill(f(2), f(1.5))")
    assert "fill takes 2 arguments" in refusal(run, RECORD, "fill(f(2))")


def test_data_and_constants_may_be_named_fill(run, tmp_path):
    (tmp_path / "a.txt").write_text(RECORD)
    case = dict(name="burgers", cells=2, end=0)
    assert run(**case, files=f"fill: {tmp_path}/a.txt", data="fill(0.5)").points["q"][0] == 2
    assert run(**case, constants="fill = 3", data="fill(fill, 1)").points["q"][0] == 3


def test_fill_in_a_flux_and_in_a_source(run, tmp_path):
    """The table covers a part of the range, and the filler continues it. A flux needs slopes."""
    (tmp_path / "line.txt").write_text("0,0\n1.5,1.5\n")
    case = dict(name="scalar", cells=40, boundary="periodic", data="1.5 + sin(2*pi*x)", end=0.3,
                files=f"f: {tmp_path}/line.txt", solver="none")
    filled = run(**case, flux="fill(f(q), 2*q - 1.5)", source="-fill(f(q), q)")
    assert difference(filled, run(**case, flux="if(q > 1.5, 2*q - 1.5, q)", source="-q")) < 1e-9


# The two cells in the lower right touch the others at one corner, and the last one not at all.
CATCHMENT = """ncols 7\nnrows 5\nxllcorner 600000\nyllcorner 5200000\ncellsize 10\nNODATA_value -1
    -1 8 7 -1 -1 -1 4
     9 6 5 4 3 -1 -1
     9 6 -1 3 2 -1 -1
    -1 8 7 6 3 -1 -1
    -1 -1 -1 -1 -1 1 2\n"""
N_VALID = 18


@pytest.fixture
def catchment(tmp_path):
    (tmp_path / "ground.asc").write_text(CATCHMENT)
    return dict(dim=2, name="shallow-water", files=f"ground: {tmp_path}/ground.asc", manning=0.03,
                lower="600000, 5200000", upper="600070, 5200050", cells="7, 5", boundary="wall",
                bed="ground(x, y)", mask="fill(ground(x, y), 999) < 999", data="0; 0; 0",
                source="0.01/60; 0; 0", end=60)


@pytest.mark.parametrize("settings", [
    {}, dict(cells="21, 10"), dict(refinements=1, ranks=3), dict(levels=1, least="t > 20"),
    dict(mask="fill(bed, -9) > 0")])
def test_a_catchment_holds_its_rain(run, catchment, settings):
    result = run(**{**catchment, **settings})
    assert result.averages["volume"].sum() == pytest.approx(100 * N_VALID, rel=1e-9)
    assert result.summary["totals"]["depth"] == pytest.approx(N_VALID, rel=1e-9)


def test_a_mesh_across_the_raster_needs_fill_in_the_bed(run, catchment):
    case = {**catchment, "cells": "16, 11"}
    assert "need fill too" in run(**case, status=2).err
    result = run(**{**case, "bed": "fill(ground(x, y), 10)"})
    area = result.averages["volume"].sum()
    assert result.summary["totals"]["depth"] == pytest.approx(0.01 * area, rel=1e-9)


def test_ranks_and_resuming_do_not_change_a_bit(run, catchment):
    case = {**catchment, "levels": 1, "checkpoints": 10, "conditions": "6: outflow", "end": 20,
            "data": "x < 600020; 0; 0"}
    half = run(**{**case, "end": 10}, ranks=3)
    case.update(directory=half.directory)
    assert "Mesh/Mask" in run(None, "--resume", **{**case, "mask": "1"}, status=2).err
    resumed = run(None, "--resume", **case, ranks=2)
    del case["directory"]
    assert difference(resumed, run(**case)) == 0


@pytest.mark.parametrize("dim", [2, 3])
def test_parts_that_touch_at_a_corner_do_not_stir_each_other(run, dim):
    cells = run(dim=dim, cells=4, mask="(x < 0.5) == (y < 0.5)", boundary="wall", end=0.5,
                data="1" + dim * "; 0" + "; 1 + (x < 0.25)").averages
    assert len(cells) == 4 ** dim / 2
    assert cells["pressure"][cells["x"] < 0.5].min() > 1.1
    assert cells["pressure"][cells["x"] > 0.5] == pytest.approx(1, rel=1e-14)


def test_the_mask_sees_the_refined_cells_and_old_ids_are_kept(run):
    """A gas at rest pushes on each boundary with its length."""
    result = run(dim=2, cells=2, refinements=2, mask="x < 0.6 | y < 0.3", boundary="wall", end=0,
                 data="1; 0; 0; 1", ids="if(id == 6 & y > 0.75, 7, id)", forces="0, 1, 6, 7")
    forces = {name: result.history[name][0] for name in result.history.dtype.names}
    assert [forces[f"force_x_{i}"] for i in (0, 1, 6, 7)] == pytest.approx([-1, 0.25, 0.5, 0.25])
    assert forces["force_y_6"] == pytest.approx(0.375)


@pytest.mark.parametrize("settings", [dict(refinements=2), dict(refinements=2, levels=1, least=1)])
def test_a_ring_keeps_its_curves(run, settings):
    result = run(dim=2, generator="hyper_shell", arguments="0, 0 : 0.5 : 1 : 8 : true",
                 mask="y > 0", data="1; 0; 0; 1", boundary="wall", end=0.02, **settings)
    assert result.averages["volume"].sum() == pytest.approx(0.375 * np.pi, rel=1e-5)
    assert result.averages["pressure"] == pytest.approx(1, rel=1e-12)


def test_a_mesh_from_a_file(run, tmp_path):
    case = dict(dim=2, mesh=distorted(tmp_path, 8), data="1 + x; 0; 0; 1 + y", boundary="wall")
    whole = run(**case, end=0).averages
    masked = run(**case, mask="x + y < 1.1", end=0.1, ranks=2)
    kept = whole[whole["x"] + whole["y"] < 1.1]
    assert masked.averages["volume"] == pytest.approx(kept["volume"], rel=1e-13)
    assert masked.summary["totals"]["density"] == pytest.approx(kept["volume"] @ kept["density"])


def test_a_named_boundary_without_a_condition_is_still_noticed(run, tmp_path):
    mesh = gmsh(tmp_path, square_geometry(0.5) + GROUPS + QUADS)
    assert "'floor' has no condition" in run(dim=2, mesh=mesh, mask="x < 0.5", end=0).err


@pytest.mark.parametrize("dim, cells", [(2, 12), (3, 4)])
def test_speckles_adapt_alike_on_any_ranks(run, dim, cells):
    """The mesh has islands, holes and cells that touch only at corners or edges."""
    case = dict(dim=dim, cells=cells, mask="rand() < 0.6", levels=1, boundary="wall", end=0.05,
                data="1" + dim * "; 0" + "; 1 + (x + y < 0.7)")
    one = run(**case)
    assert one.defect < 1e-13 and difference(one, run(**case, ranks=3)) == 0


def test_an_interval_is_shortened(run):
    result = run(cells=10, mask="x > 0.2", conditions="6: wall", data="1; 0; 1", end=0.1)
    assert result.averages["x"] == pytest.approx(np.arange(0.25, 1, 0.1))


@pytest.mark.parametrize("settings, cause", [
    (dict(mask="x > 2"), "none of the 16 cells"), (dict(mask="x > 2", ranks=2), "none of the"),
    (dict(mask="t < 1"), "time"), (dict(mask="sqrt(x - 0.5)"), "not a number"),
    (dict(dim=1, mask="abs(x - 0.5) > 0.2"), "one interval"), (dict(mask="1; 1"), "expected 1")])
def test_a_bad_mask_is_refused(run, settings, cause):
    message = run(**{"dim": 2, "cells": 4, **settings}, status=2).err
    assert "Mesh/Mask" in message and cause in message
