"""A minimum level that moves faster than the waves."""

import numpy as np
import pytest
from running import difference


def levels_at(result, dim, is_inside):
    cells = result.averages
    return np.round(-np.log2(8 * cells["volume"] ** (1 / dim)))[is_inside(cells["x"])]


@pytest.mark.parametrize("flow", [
    dict(name="burgers", data="0"),
    dict(name="burgers", data="0", interval=0.03),
    dict(name="advection", data="1", velocity=0.1),
    dict(name="advection", data="1", velocity=0.3),
    dict(name="burgers", data="1", source="-q")])
@pytest.mark.parametrize("dim, fast", [(1, True), (2, True), (2, False)])
@pytest.mark.parametrize("end", [0.61, 1])
def test_the_region_is_fine_at_the_end(run, flow, dim, fast, end):
    result = run(**flow, dim=dim, fast=fast, cells=8, levels=2, end=end,
                 least="2*(abs(x - t) < 0.04)")
    assert set(levels_at(result, dim, lambda x: abs(x - end) < 0.04)) == {2}


def test_a_short_wish_is_met(run):
    result = run(name="burgers", data="0", dim=2, cells=8, levels=2, end=1,
                 least="2*(abs(t - 0.3) < 0.01 & x < 0.2)")
    assert set(levels_at(result, 2, lambda x: x < 0.2)) == {2}
    assert set(levels_at(result, 2, lambda x: x > 0.6)) == {0}


def test_a_maximum_step_lets_the_mesh_follow_in_a_fluid_at_rest(run):
    def follow(*options, **settings):
        return run(None, "--set", "Time/Maximum step=0.005", *options, name="burgers", data="0",
                   dim=2, cells=8, levels=2, least="2*(abs(x - t) < 0.1)", checkpoints=0.5,
                   **settings)

    result = follow(end=1)
    assert set(levels_at(result, 2, lambda x: x > 0.9)) == {2}
    assert set(levels_at(result, 2, lambda x: x < 0.4)) == {0}
    resumed = follow("--resume", end=1, ranks=2, directory=follow(end=0.5).directory)
    assert difference(result, resumed) == 0
