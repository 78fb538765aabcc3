"""The conservation errors in the summary of a run."""

import pytest


@pytest.mark.parametrize("settings", [
    dict(name="isentropic-euler", data="1; 0; 0"),
    dict(name="euler", data="1e-20; 0; 0; 1e5", end=1e-12, ranks=2),
    dict(name="shallow-water", data="3; 0; 0; 0", tracers="dye"),
    dict(name="acoustics", data="1; 0; 0"),
    dict(name="acoustics", data="0; 1; 0.3", boundary="periodic")])
def test_a_total_that_is_nothing_but_rounding_has_no_error(run, settings):
    result = run(**{"dim": 2, "cells": "6, 8", "upper": "0.7, 1.3", "fast": False,
                    "boundary": "wall", "end": 0.25, **settings})
    assert len(result.summary["conservation_errors"]) >= 3 and result.defect < 1e-14


@pytest.mark.parametrize("name, settings", [
    ("q", dict(name="advection", data="0", inflow="t < 0.2")),
    ("dye", dict(tracers="dye", data="1e9; 2; 1e9; 0", inflow="1e9; 2; 1e9; t < 0.2"))])
def test_a_pulse_that_has_come_and_gone_leaves_no_error(run, name, settings):
    result = run(cells=20, conditions="0: prescribed", end=4, **settings)
    assert abs(result.averages[name]).max() < 1e-12 and result.defect < 1e-13
