"""Output/Fluxes: what the scheme moves through boundaries and sections."""

import numpy as np
import pytest
from meshes import GROUPS, QUADS, distorted, gmsh, square_geometry


def moved(history, name):
    """Up to each row. A row has the mean flux of the step that ends there."""
    return np.r_[0, np.cumsum(np.diff(history["time"]) * history[name][1:])]


def meshes(folder):
    return {"box": dict(cells=8), "general": dict(cells=8, fast=False),
            "order 6": dict(cells=8, order=6), "distorted": dict(mesh=distorted(folder, 8)),
            "levels": dict(cells=4, levels=2, least="2*(x + y < 0.6)", most=0),
            "general levels": dict(mesh=distorted(folder, 4), levels=1, least="x + y < 1", most=0)}


MESHES = ["box", "general", "order 6", "distorted", "levels", "general levels"]


@pytest.mark.parametrize("mesh", MESHES)
def test_a_uniform_stream_crosses_any_section_exactly(run, tmp_path, mesh):
    sections = dict(faces=[0.5, 0, 0.5, 1], inside=[0.13, 0.21, 0.77, 0.58], side=[1, 0, 1, 1],
                    diagonal=[1, 1, 0, 0], short=[0.3, 0.3, 0.31, 0.32], back=[0.9, 0, 0.2, 0],
                    bent=[0.1, 0.1, 0.5, 0.25, 0.5, 0.6, 0.2, 0.9])
    listed = "; ".join(f"{name}: {str(corners)[1:-1]}" for name, corners in sections.items())
    history = run(dim=2, name="shallow-water", tracers="dye", data="2; 0.3; -0.4; 0.25", end=0.02,
                  fluxes=listed + "; beyond: -3, 0.4, 7, 0.4", **meshes(tmp_path)[mesh]).history
    for name, corners in {**sections, "beyond": [0, 0.4, 1, 0.4]}.items():
        dx, dy = np.subtract(corners[-2:], corners[:2])
        discharge = 2 * (0.3 * dy + 0.4 * dx)
        assert history[f"flux_depth_{name}"] == pytest.approx(discharge, abs=1e-12)
        assert history[f"flux_dye_mass_{name}"] == pytest.approx(discharge / 4, abs=1e-12)
        assert history[f"flux_discharge_x_{name}"] == pytest.approx(0.3 * discharge + 19.62 * dy)


@pytest.mark.parametrize("mesh", MESHES)
@pytest.mark.parametrize("bed", [None, "0.4*exp(-50*(x - 0.6)^2)"])
def test_boundaries_close_the_balance_of_a_dam_break(run, tmp_path, mesh, bed):
    ids = range(1, 5) if "mesh" in meshes(tmp_path)[mesh] else range(4)
    history = run(dim=2, name="shallow-water", tracers="dye", bed=bed, end=0.4,
                  data="x + 0.5*y < 0.6; 0.5; 0; y", fluxes="; ".join(map(str, ids)),
                  **meshes(tmp_path)[mesh]).history
    for name in ("depth", "dye_mass"):
        lost = history[f"total_{name}"][0] - history[f"total_{name}"]
        assert abs(lost[-1]) > 1e-3
        left = sum(moved(history, f"flux_{name}_{i}") for i in ids)
        assert left == pytest.approx(lost, abs=1e-13)


@pytest.mark.parametrize("settings", [
    {}, dict(fast=False), dict(levels=2), dict(mask="y < x + 0.4")])
def test_a_section_on_faces_counts_what_passes_a_weir(run, settings):
    result = run(dim=2, name="shallow-water", cells=8, bed="0.5*exp(-99*(x - 0.5)^2)", end=0.3,
                 level="surface", data="x + 0.2*y < 0.4; 0; 0", boundary="wall",
                 fluxes="weir: 0.5, 0, 0.5, 1", **settings)
    below = result.averages[result.averages["x"] > 0.5]
    assert below["volume"] @ below["depth"] > 0.01
    assert moved(result.history, "flux_depth_weir")[-1] == pytest.approx(
        below["volume"] @ below["depth"], rel=1e-12)


@pytest.mark.parametrize("fast", [True, False])
def test_an_oblique_section_across_levels_counts_the_water_behind_it(run, fast):
    """Each cell counts with the part of its area that lies behind the section."""
    case = dict(dim=2, name="shallow-water", cells=4, levels=2, least="2*(x < 0.3 & y < 0.3)",
                most=0, data="if(x + y < 0.3, 1, 0.1); 0; 0", boundary="wall", fast=fast)

    def water_behind(cells):
        width = np.sqrt(cells["volume"])[:, None]
        y = cells["y"][:, None] + width * (np.arange(20000) / 20000 - 0.499975)
        part = np.clip((cells["x"][:, None] + width / 2 - (0.17 + 0.4 * y)) / width, 0, 1)
        return part.mean(axis=1) @ (cells["volume"] * cells["depth"])

    result = run(**case, end=0.2, fluxes="a: 0.17, 0, 0.57, 1")
    gained = water_behind(result.averages) - water_behind(run(**case, end=0).averages)
    assert moved(result.history, "flux_depth_a")[-1] == pytest.approx(gained, rel=1e-7)


@pytest.mark.parametrize("settings", [{}, dict(levels=2), dict(geometry="axisymmetric")])
def test_a_line(run, settings):
    history = run(name="shallow-water", cells=20, data="x < 0.3; 0; 1", tracers="dye", end=0.3,
                  conditions="0: wall", fluxes="1; end: 1; dam: 0.5", **settings,
                  integrals="below: depth*(x > 0.5)").history
    assert history["flux_depth_end"] == pytest.approx(history["flux_depth_1"], abs=1e-14)
    assert moved(history, "flux_depth_dam") - moved(history, "flux_depth_1") == pytest.approx(
        history["below"], abs=1e-13)


def test_the_discharge_at_a_broken_dam_is_that_of_ritter(run):
    history = run(name="shallow-water", cells=200, data="x < 0.5; 0", end=0.05,
                  fluxes="dam: 0.5; near: 0.5012").history
    for name in ("dam", "near"):
        assert history[f"flux_depth_{name}"][-1] == pytest.approx(8 / 27 * 9.81 ** 0.5, rel=5e-3)


def test_a_scalar_whose_step_is_limited_as_a_whole(run):
    history = run(name="advection", velocity=1, data="exp(-200*(x - 0.7)^2)", cells=100, end=0.4,
                  fluxes="0; 1").history
    assert moved(history, "flux_q_0") + moved(history, "flux_q_1") == pytest.approx(
        history["total_q"][0] - history["total_q"], abs=1e-14)


def test_a_gas_in_space(run):
    history = run(dim=3, cells=3, data="2; 0.1; 0.2; 0.3; 1", fluxes="4, 5", end=0.02).history
    assert history["flux_density_5"] == pytest.approx(0.6)
    assert history["flux_density_4"] == pytest.approx(-0.6)


def test_a_boundary_by_its_name(run, tmp_path):
    mesh = gmsh(tmp_path, square_geometry(0.5) + GROUPS + QUADS)
    history = run(dim=2, mesh=mesh, data="2; 0; -1; 1", fluxes="floor", end=0.02).history
    assert history["flux_density_floor"] == pytest.approx(2)


@pytest.mark.parametrize("fast", [True, False])
def test_ranks_and_resuming_change_only_the_rounding(run, fast):
    case = dict(dim=2, name="shallow-water", cells=6, levels=1, data="1 + (x + y < 0.6); 0; 0",
                fluxes="1; a: 0.2, 0, 0.6, 1; b: 0, 0.5, 1, 0.5", checkpoints=0.1, monitor=0.05,
                fast=fast)
    whole, half = run(**case, end=0.2), run(**case, end=0.1, ranks=3)
    resumed = run(None, "--resume", **case, end=0.2, directory=half.directory, ranks=2)
    assert np.array(resumed.history.tolist()) == pytest.approx(
        np.array(whole.history.tolist()), abs=1e-13)


@pytest.mark.parametrize("settings, cause", [
    (dict(fluxes="9"), "no face"), (dict(fluxes="outlet"), "unknown boundary"),
    (dict(fluxes="a: 2, 0, 2, 1"), "outside of the mesh"), (dict(fluxes="a: 0, 1, 1"), "x and y"),
    (dict(fluxes="a: 0, 1"), "two ends"), (dict(fluxes="a: 0, 1, 0, 1", ranks=2), "coincide"),
    (dict(fluxes="1; 1"), "two columns"), (dict(fluxes="0", boundary="periodic"), "periodic"),
    (dict(fluxes="1, a: 0, 0, 1, 1"), "semicolons"), (dict(dim=3, fluxes="a: 0, 0, 1, 1"), "in 3D"),
    (dict(dim=1, fluxes="a: 0.1, 0.2"), "one position")])
def test_a_bad_gauge_is_refused(run, settings, cause):
    message = run(**{"dim": 2, "cells": 4, **settings}, status=2).err
    assert "Output/Fluxes" in message and cause in message
