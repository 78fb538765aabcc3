"""Sources that are smaller than a cell or shorter than a step: the integral, or a warning."""

import numpy as np
import pytest

from meshes import distorted
from running import difference

GROUND = dict(name="shallow-water", dim=2, bed="0.005*x", manning=0.04, upper=400, cells=20,
              boundary="wall", data="0; 0; 0", end=100)
STILL = dict(name="advection", data=0, boundary="wall", end=1)


def disc(x, y, radius, total=1):
    return f"if((x - {x})^2 + (y - {y})^2 < {radius}^2, {total}/(pi*{radius}^2), 0)"


def still(run, dim, **settings):
    return run(**{**STILL, "velocity": ", ".join(["0"] * dim), **settings}, dim=dim)


@pytest.mark.parametrize("x, y, radius", [(200, 200, 8), (203, 203, 25), (210, 210, 3),
                                          (207.3, 191.9, 0.01)])
@pytest.mark.parametrize("more", [{}, dict(fast=False), dict(levels=2), dict(bed="", manning="")])
def test_a_disc_on_dry_ground_delivers_its_discharge(run, x, y, radius, more):
    result = run(**{**GROUND, **more}, source=f"{disc(x, y, radius, 2)}; 0; 0")
    assert result.summary["totals"]["depth"] == pytest.approx(200, rel=2e-4)
    assert result.summary["water_balance"]["source"] == pytest.approx(200, rel=2e-4)
    assert result.defect < 1e-13 and result.err == ""


@pytest.mark.parametrize("dim, source, total", [
    (1, "if(abs(x - 0.33) < 1e-6, 5e5, 0)", 1),
    (1, "1 + 1e4*exp(-((x - 0.33)/1e-4)^2)", 1 + np.sqrt(np.pi)),
    (2, "1e6*exp(-((x - 0.33)^2 + (y - 0.72)^2)/1e-6)", np.pi),
    (2, "sqrt((x - 0.33)*(x - 0.33) + (y - 0.72)*(y - 0.72)) < 0.004", np.pi * 0.004**2),
    (2, "if(x < 0.3, 1, 0)", 0.3), (2, "x + y < 0.77", 0.77**2 / 2),
    (2, "abs(x - y - 0.03) < 0.01", 0.02 * 0.97),
    (2, f"{disc(0.33, 0.72, 0.01)}*sin(pi*t)", 2 / np.pi),
    (2, "if(abs(x - 0.33) < 0.01 && t > 0.4 && y < 0.51 && t < 0.401, 1/t, 0)",
     0.02 * 0.51 * np.log(0.401 / 0.4)),
    (2, "if(x < 0.33 || t < 0.2, 1, 2*y) - 0*q", 0.2 + 0.8 * 1),
    (3, "(x - 0.33)^2 + (y - 0.72)^2 + (z - 0.41)^2 < 0.01^2", 4e-6 * np.pi / 3)])
def test_the_integral_of_a_given_source_is_right(run, dim, source, total):
    result = still(run, dim, cells=10, source=source)
    assert result.summary["totals"]["q"] == pytest.approx(total, rel=1e-3 if dim < 3 else 1e-2)
    assert result.err == ""


def test_the_cells_may_have_any_shape(run):
    skew = still(run, 2, mesh=distorted(run.folder, 8), source=disc(0.33, 0.72, 0.01))
    assert skew.summary["totals"]["q"] == pytest.approx(1, rel=2e-4)
    rings = still(run, 1, cells=10, geometry="axisymmetric", source="abs(x - 0.33) < 0.001")
    assert rings.summary["totals"]["q"] == pytest.approx(2 * np.pi * 0.33 * 0.002, rel=1e-9)


def test_one_cell_of_a_fine_raster_is_found(run):
    values = np.zeros((200, 200))
    values[57, 67] = 200**2
    file = run.folder / "spot.asc"
    np.savetxt(file, values, comments="",
               header="ncols 200\nnrows 200\nxllcorner 0\nyllcorner 0\ncellsize 0.005")
    result = still(run, 2, cells=5, files=f"spot: {file}", source="spot(x, y)")
    assert result.summary["totals"]["q"] == pytest.approx(1, rel=2e-3)


def test_rain_may_depend_on_the_bed(run):
    result = run(**GROUND, source="if(bed > 1.03, 1e-5, 0); 0; 0")
    assert result.summary["totals"]["depth"] == pytest.approx(1e-3 * 194 * 400, rel=1e-6)


def test_a_small_heat_source_in_a_gas(run):
    result = run(dim=2, cells=12, boundary="wall", data="1; 0; 0; 1", end=0.3,
                 source=f"0; 0; 0; {disc(0.5, 0.5, 0.003)}")
    assert result.summary["totals"]["energy"] == pytest.approx(2.5 + 0.3, rel=1e-5)


@pytest.mark.parametrize("more", [{}, dict(interval=120), dict(data="1; 0; 0", order=6)])
def test_a_shower_delivers_its_rain(run, more):
    result = run(**{**GROUND, "end": 600, "cells": 8, **more}, source="if(t < 120, 1e-5, 0); 0; 0")
    assert result.summary["water_balance"]["source"] == pytest.approx(1.2e-3 * 400**2, rel=1e-10)
    assert result.defect < 1e-13


@pytest.mark.parametrize("order, least", [(3, 2.8), (4, 3.8), (6, 5.5)])
def test_a_smooth_source_keeps_the_order(run, order, least):
    """The solution is sin(2 pi x) cos(2 pi y) sin(3 t)."""
    source = ("3*sin(k*x)*cos(k*y)*cos(3*t) + k*sin(3*t)*(cos(k*x)*cos(k*y) - sin(k*x)*sin(k*y))")
    coarse, fine = (run(name="advection", dim=2, velocity="1, 1", cells=n, order=order, end=0.3,
                        boundary="periodic", constants="k = 2*pi", data=0, source=source,
                        safeguard=False, exact="sin(k*x)*cos(k*y)*sin(3*t)") for n in (16, 32))
    assert np.log2(coarse.error / fine.error) > least and coarse.err == ""


@pytest.mark.parametrize("source", [
    disc(207, 191, 2, "max(1 - depth, 0)"), disc(200, 200, 8, "(1 + depth)"),
    disc("207 + t/100", 191, 2)])
def test_a_source_that_the_nodes_do_not_resolve_is_reported(run, source):
    warning = run(**GROUND, source=f"{source}; 0; 0").err
    assert "does not resolve Equation/Source" in warning and "Equation/Inflows" in warning


@pytest.mark.parametrize("source", [
    "1e-5*(2 + sin((x - t)/50)); 0; 0", "if(x < 100 + 2*t, 1e-5, 0); 0; 0",
    "1e-5; 1e-6*y*discharge_y; -1e-6*y*discharge_x"])
def test_a_resolved_source_is_not_reported(run, source):
    assert run(**GROUND, source=source).err == ""


@pytest.mark.parametrize("more", [{}, dict(fast=False), dict(levels=1)])
def test_ranks_and_restarts_change_no_bit_of_a_small_source(run, more):
    settings = {**GROUND, **more, "interval": 30, "conditions": "2: periodic, 3: periodic",
                "source": f"{disc(200, 200, 8)}*(t < 45) + 1e-7*y; 0; 0"}
    first = run(**{**settings, "end": 30}, checkpoints=30, ranks=3)
    resumed = run(None, "--resume", **settings, directory=first.directory, threads=2)
    whole = run(**{**settings, "end": 30}, checkpoints=30)
    whole = run(None, "--resume", **settings, directory=whole.directory)
    assert difference(whole, resumed) == 0
