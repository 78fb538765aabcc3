"""Shores that are refined or coarsened in the course of a run, and cells at periodic seams."""

import numpy as np
import pytest

from running import difference

LAKE = dict(name="shallow-water", dim=2, upper="100, 60", cells="10, 6", boundary="wall", end=40,
            bed="-1 + x/50 + 0.3*sin(y/7)*cos(x/5)", manning=0.03, level="surface",
            data="0; 0; 0", levels=2, most="if(t > 20, 2, 0)")


def true_beds(cells):
    half = np.sqrt(cells["volume"]) / 2
    smoothing = np.sinc(half / 7 / np.pi) * np.sinc(half / 5 / np.pi)
    return -1 + cells["x"] / 50 + 0.3 * smoothing * np.sin(cells["y"] / 7) * np.cos(cells["x"] / 5)


def assert_at_rest(result):
    for table in result.averages, result.points:
        assert abs(table["surface"][table["depth"] > 0]).max() < 1e-12
        assert max(abs(table["discharge_x"]).max(), abs(table["discharge_y"]).max()) < 1e-12
    assert result.defect < 1e-13


@pytest.mark.parametrize("more", [
    {}, dict(fast=False), dict(most="if(t < 15, 2, 0)"), dict(most="if(t > 10 && t < 25, 2, 0)"),
    dict(least="if(t > 20, 2, 0)"),
    dict(conditions="2: periodic, 3: periodic", upper=f"100, {14 * np.pi}")])
def test_a_lake_stays_at_rest_on_its_true_bed(run, more):
    result = run(**{**LAKE, **more})
    assert_at_rest(result)
    if "upper" not in more:
        assert result.averages["bed"] == pytest.approx(true_beds(result.averages), abs=1e-5)
    balance = result.summary["water_balance"]
    assert balance["final"] - balance["initial"] == pytest.approx(balance["refinement"], abs=1e-10)


def test_a_lake_on_a_line_gets_its_true_volume(run):
    result = run(name="shallow-water", upper=100, cells=7, bed="-1 + x/53", level="surface",
                 end=900, tracers="dye", data="0; 0; 0.3", boundary="wall", levels=5,
                 most="5*(t > 100)")
    assert result.summary["totals"]["depth"] == pytest.approx(53 / 2, rel=1e-4)
    assert result.averages["dye"][result.averages["depth"] > 0] == pytest.approx(0.3)
    assert abs(result.averages["discharge_x"]).max() < 1e-12 and result.defect < 1e-13


@pytest.mark.parametrize("shore", [55, 52.5, 50])
def test_the_shore_may_lie_at_a_centre_or_on_a_face(run, shore):
    assert_at_rest(run(**{**LAKE, "bed": f"(x - {shore})/53"}))


def test_the_land_behind_a_levee_stays_dry(run):
    cells = run(**{**LAKE, "bed": "-1 + 4*exp(-((x - 45)/3)^2)",
                   "data": "if(x < 45, 0, -9); 0; 0"}).averages
    assert not cells["depth"][cells["x"] > 45].any()


def test_moving_water_keeps_its_volume_and_gets_its_true_bed(run):
    result = run(**{**LAKE, "data": "0.01*cos(x/9); 0; 0"})
    balance = result.summary["water_balance"]
    assert balance["final"] == pytest.approx(balance["initial"], rel=1e-13)
    assert result.averages["bed"] == pytest.approx(true_beds(result.averages), abs=1e-5)


def test_ranks_change_no_bit_of_a_late_refinement(run):
    settings = dict(LAKE, conditions="2: periodic, 3: periodic")
    assert difference(run(**settings), run(**settings, ranks=3)) == 0


@pytest.mark.parametrize("fast", [True, False])
def test_refinement_at_a_seam_is_as_anywhere_else(run, fast):
    """The same problem, shifted by half of the box."""
    def shifted(shift):
        x = f"(x + {shift} - floor(x + {shift}))"
        cells = run(name="advection", dim=2, velocity="1, 0.5", cells=8, boundary="periodic",
                    fast=fast, levels=2, tolerance=1e9, end=0.3, order=3,
                    least=f"if(abs({x} - 0.375) < 0.1 || (t > 0.2 && abs({x} - 0.5) < 0.2), 2, 0)",
                    data=f"sin(2*pi*(x + {shift}))*cos(4*pi*y)").averages
        return cells["q"][np.lexsort((cells["y"], (cells["x"] + shift) % 1))]
    assert shifted(0.5) == pytest.approx(shifted(0), abs=1e-11)
