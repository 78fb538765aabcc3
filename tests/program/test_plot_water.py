"""scripts/plot shows water over its bed."""

import numpy as np
import pytest
from active_flux_plot.fields import Style, View, draw_fields
from active_flux_plot.snapshot import Cells
from pytest import approx
from test_plot import draw, lattice_cells


def beach(x, unit=1):
    """Water stands up to x = 0.5, has been up to 0.75, and has left a film."""
    depth = np.maximum(0.5 - x, 1e-9)
    columns = dict(depth=depth, velocity_x=x * (x < 0.5), bed=x, surface=x + depth,
                   depth_max=np.maximum(0.75 - x, 0))
    return {name: unit * values for name, values in columns.items()}


def test_a_profile_has_the_bed_the_water_and_its_highest_level(tmp_path):
    (tmp_path / "parameters.prm").write_text("set Dimension = 1")
    for name, x in (("averages", (np.arange(20) + 0.5) / 20), ("points", np.arange(21) / 20)):
        table = {"x": x, **beach(x)}
        if name == "points":
            del table["depth_max"]
        np.savetxt(tmp_path / f"{name}.csv", np.transpose(list(table.values())), delimiter=",",
                   header=",".join(table), comments="")
    figure = draw(tmp_path)
    assert [axes.get_title() for axes in figure.axes] == [
        "surface", "depth", "velocity_x", "depth_max"]
    water, bed = (area.get_paths()[0] for area in figure.axes[0].collections)
    assert list(bed.contains_points([(0.3, 0.29), (0.3, 0.31), (0.9, 0.89)])) == [1, 0, 1]
    assert list(water.contains_points([(0.3, 0.49), (0.3, 0.51), (0.7, 0.69)])) == [1, 0, 0]
    x, highest = figure.axes[0].lines[1].get_data()
    assert highest[x < 0.75] == approx(0.75) and np.isnan(highest[x > 0.75]).all()


@pytest.mark.parametrize("unit", [1, 1e-12])
@pytest.mark.parametrize("names, wet, shore", [
    ([], None, 0.5), (["velocity_x"], None, 0.5), (["depth_max"], None, 0.75),
    (["depth_max"], 0.5, 0.25), (["surface"], 0, 1), (["depth"], 2, None)])
def test_a_map_colours_the_wet_part_over_the_terrain(unit, names, wet, shore):
    nodes = lattice_cells(2, 8, 3)
    cells = Cells(nodes, beach(nodes[..., 0], unit), beach(nodes[..., 0].mean(axis=1), unit))
    figure = draw_fields(cells, View(nodes), names, Style(wet=wet and wet * unit))
    terrain, *water = figure.axes[0].collections
    assert np.divide(terrain.get_clim(), unit) == approx((0, 1))
    reach = [max(path.vertices[:, 0].max() for path in layer.get_paths()) for layer in water]
    assert reach == ([shore] if shore else [])


def test_an_atmosphere_shows_its_flow_and_its_excess(run):
    result = run(potential="x", equilibrium="exp(-x); 0; exp(-x)", tracers="smoke", end=1e-9,
                 data="exp(-x) + 0.25; 0; exp(-x); 1", cells=10)
    panels = {axes.get_title(): axes for axes in draw(result.directory).axes}
    assert list(panels) == ["density", "velocity_x", "pressure", "smoke", "excess_density"]
    assert panels["excess_density"].lines[1].get_ydata() == approx(0.25)
