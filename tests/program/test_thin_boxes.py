"""Meshes that are many orders of magnitude longer than wide."""

import numpy as np
import pytest


@pytest.mark.parametrize("settings", [
    dict(dim=2, cells="16, 4", upper="1, 1e8"),
    dict(dim=2, cells="16, 3", upper="1, 1e9", ranks=2),
    dict(dim=2, cells="16, 4", upper="1, 1e14"),
    dict(dim=2, cells="16, 4", upper="1, 1e12", fast=False),
    dict(dim=2, cells="16, 4", upper="1, 1e12", levels=1),
    dict(dim=3, cells="16, 3, 2", upper="1, 1e12, 1e6"),
    dict(dim=3, cells="16, 3, 3", upper="1, 1e6, 1e12", fast=False)])
def test_the_length_of_a_periodic_box_across_the_flow_does_not_count(run, settings):
    n_across = settings["dim"] - 1
    flow = dict(boundary="periodic", end=0.05,
                data="1 + 0.2*sin(2*pi*x) + (x > 0.25)*(x < 0.5); 1; " + "0; " * n_across + "1")
    thin = run(**flow, **settings)
    shorter = run(**flow, **{**settings, "upper": "1" + ", 1e6" * n_across, "ranks": 1})
    assert abs(thin.averages["density"] - shorter.averages["density"]).max() < 1e-8
    assert thin.defect < 1e-13


@pytest.mark.parametrize("boundary", ["periodic", "wall"])
def test_data_are_sampled_accurately_across_a_thin_box(run, boundary):
    points = run(dim=2, cells="16, 4", upper="1, 1e13", boundary=boundary, end=0,
                 data="2 + sin(2*pi*x); 0; 0; 1").points
    assert abs(points["density"] - 2 - np.sin(2 * np.pi * points["x"])).max() < 1e-10
