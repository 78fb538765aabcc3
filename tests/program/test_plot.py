"""scripts/plot: what its pictures hold, and what it refuses."""

from dataclasses import replace

import numpy as np
from active_flux_plot import __main__ as plot
import pytest
from active_flux_plot.fields import Style, View, draw_fields
from active_flux_plot.snapshot import Cells, read_cells
from pytest import approx


def draw(directory, *words):
    return plot.draw(directory, plot.parse_options([str(directory), *words]))


def refusal(directory, *words):
    with pytest.raises(SystemExit) as stop:
        plot.main([str(directory), *words])
    return stop.value.code


def scalar(run, dim, data, **settings):
    return run(dim=dim, name="burgers", data=data, end=0, vtu=True,
               **{"lower": -1, "upper": 1, "cells": 4, **settings}).directory


def area(view):
    return abs(np.linalg.det(view.positions[:, 1:] - view.positions[:, :1])).sum() / 2


def lattice_cells(dim, cells, count):
    """The nodes of the unit box, with `count` along each side of a cell."""
    corners, nodes = (np.indices([n] * dim).reshape(dim, -1).T[:, ::-1] for n in (cells, count))
    return (corners[:, None] + nodes / (count - 1)) / cells


def bent(nodes):
    """Turns x and y of the unit box into a quarter of the ring between the radii 1 and 2."""
    result, angle = nodes.copy(), np.pi / 2 * nodes[..., 1]
    result[..., :2] = (1 + nodes[..., :1]) * np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    return result


@pytest.mark.parametrize("dim, options", [(2, []), (3, ["--slice", "z=0.3"])])
def test_contours_are_those_of_the_reconstruction(run, dim, options):
    """Four cells across hold a paraboloid exactly, and their averages would give no circles."""
    directory = scalar(run, dim, "x^2 + 2*y^2")
    lines = draw(directory, "--contours", "--levels", "3", *options).axes[0].collections[0]
    x, y = np.concatenate(lines.get_segments()).T
    assert set(np.round(x**2 + 2 * y**2, 2)) == {0.5, 1.5, 2.5}


@pytest.mark.parametrize("dim, data", [(2, "x^2 + x*y"), (3, "x^2 + x*y + 3*z")])
def test_schlieren_show_the_gradient_of_the_reconstruction(run, dim, data):
    directory = scalar(run, dim, data, ranks=dim - 1)
    x, y = View(read_cells(directory, dim).nodes).positions.reshape(-1, 2).T
    shown = draw(directory, "--schlieren").axes[0].collections[0].get_array()
    assert abs(shown - np.sqrt((2 * x + y) ** 2 + x**2 + 9 * (dim == 3))).max() < 1e-5


def test_logarithmic_schlieren_show_the_relative_gradient(run):
    figure = draw(scalar(run, 2, "exp(2*x)", cells=32), "--schlieren", "--log")
    assert abs(figure.axes[0].collections[0].get_array() - 2).max() < 0.01


def test_a_constant_has_neither_contours_nor_schlieren(run):
    directory = scalar(run, 2, "0.3")
    lines, shades = draw(directory, "--contours", "--schlieren").axes[0].collections
    assert not lines.get_segments() and not shades.get_array().any()


@pytest.mark.parametrize("dim", [2, 3])
def test_curved_cells_have_curved_outlines_and_true_gradients(dim):
    nodes = bent(lattice_cells(dim, 3, 3))
    view = View(nodes, "z=0.4" if dim == 3 else None)
    # Straight edges would lose 4.5% of the area, and come within 0.966 of the centre.
    assert area(view) == approx(0.75 * np.pi, rel=1e-3)
    outlines = view.triangles.outlines(view.positions)
    assert np.linalg.norm(outlines, axis=-1).min() == approx(1, abs=1e-3)
    length = np.linalg.norm(outlines[:, 1] - outlines[:, 0], axis=-1).sum()
    assert length == approx(6 + 6 * 0.75 * np.pi, rel=1e-3)
    assert abs(view.triangles.slopes(3 * nodes[..., 0] - 4 * nodes[..., 1]) - 5).max() < 1e-10


@pytest.mark.parametrize("plane, width", [("y=0", 1), ("y=0.6", 1.91 - 0.8), ("x=1.2", 1.6)])
def test_a_plane_cuts_curved_hexahedra_at_any_angle(plane, width):
    nodes = bent(lattice_cells(3, 6, 3))
    view = View(nodes, plane)
    assert area(view) == approx(width, rel=3e-3)
    across = view.triangles.values(nodes[..., "xyz".index(plane[0])])
    assert abs(across - float(plane[2:])).max() < 3e-3


def test_a_plane_cuts_linear_hexahedra():
    """The cut through the middle of a cube, across its diagonal, is a regular hexagon."""
    axes = np.array([[1, -1, 0], [1, 1, -2], [1, 1, 1]]) / np.sqrt([[2], [6], [3]])
    nodes = lattice_cells(3, 5, 2) @ axes.T
    view = View(nodes)
    assert area(view) == approx(0.75 * 3**0.5, rel=1e-3)
    assert abs(view.triangles.slopes(nodes @ [1, 2, 2]) - 3).max() < 1e-10


def test_collapsed_cells_leave_the_others_their_gradient():
    nodes = lattice_cells(2, 2, 3)
    nodes[0, :, 0] = 0.5
    slopes = View(nodes).triangles.slopes(nodes[..., 1])
    assert set(np.round(slopes, 9).ravel()) == {0, 1}


def test_averages_are_the_default_and_other_fields_are_drawn_from_their_nodes():
    nodes = lattice_cells(2, 2, 3)
    cells = Cells(nodes, {"q": nodes[..., 0]}, {"q": nodes[..., 0].mean(axis=1)})
    for given, limits in ((cells, (0.25, 0.75)), (replace(cells, averages={}), (0, 1))):
        figure = draw_fields(given, View(nodes), [], Style())
        assert figure.axes[0].collections[0].get_clim() == approx(limits)


def test_a_window_sets_the_axes_and_the_colours(run):
    axes = draw(scalar(run, 2, "x"), "--contours", "--window", "x=-0.2:0.3,y=0:0.25").axes[0]
    assert (axes.get_xlim(), axes.get_ylim()) == ((-0.2, 0.3), (0, 0.25))
    assert axes.collections[1].get_clim() == approx((-0.2, 0.3), abs=0.01)
    line = draw(run("sod").directory, "--window", "x=0.6:0.7").axes[0].lines[0]
    assert (line.get_xdata().min(), line.get_xdata().max()) == approx((0.6, 0.7), abs=0.01)


def test_the_title_is_that_of_the_snapshot(run):
    directory = run(dim=2, cells=3, end=0.125, vtu=True).directory
    (directory / "summary.json").write_text('{"final_time": 7, "cells": 1}')
    assert draw(directory).texts[0].get_text() == "t = 0.125, 9 cells"


@pytest.fixture
def measured(tmp_path):
    """The last row of the history is incomplete, as during a run."""
    (tmp_path / "probes.csv").write_text(
        "time,probe,x,y,density,momentum_x,velocity_x\n"
        + "".join(f"{t},{p},{p / 2},1,{1 + p + t},0,{-t}\n" for t in range(4) for p in range(2)))
    (tmp_path / "history.csv").write_text(
        "time,total_density,volume,force_x_wing\n"
        + "".join(f"{t},1,{2 * t},{-10.0**-t}\n" for t in range(4)) + "4,1,")
    return tmp_path


def test_each_probe_has_a_curve(measured):
    figure = draw(measured, "--probes")
    assert [axes.get_ylabel() for axes in figure.axes] == ["density", "velocity_x"]
    assert {line.get_label(): list(line.get_ydata()) for line in figure.axes[0].lines} == {
        "0 at (0, 1)": [1, 2, 3, 4], "1 at (0.5, 1)": [2, 3, 4, 5]}


def test_the_history_shows_integrals_and_forces(measured):
    assert [a.get_ylabel() for a in draw(measured, "--history").axes] == ["volume", "force_x_wing"]
    [axes] = draw(measured, "--history", "--variable", "force_x_wing", "--log",
                  "--window", "t=1:2").axes
    assert axes.get_yscale() == "log" and axes.lines[0].get_xydata().tolist() == [[1, 0.1],
                                                                                  [2, 0.01]]
    (measured / "history.csv").write_text("time,total_q\n0,1\n")
    assert [axes.get_ylabel() for axes in draw(measured, "--history").axes] == ["total_q"]


@pytest.mark.parametrize("option", ["--probes", "--history"])
def test_curves_are_saved(measured, option):
    plot.main([str(measured), option])
    assert (measured / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_what_the_tables_lack_is_named(measured):
    assert "there are: total_density, volume" in refusal(measured, "--history", "--variable", "a")
    assert "time runs from 0 to 3" in refusal(measured, "--probes", "--window", "t=8:9")
    assert "no axis x" in refusal(measured, "--probes", "--window", "x=0:1")
    assert "draw curves" in refusal(measured, "--probes", "--contours")
    assert "no parameters.prm" in refusal(measured)
    assert "no directory" in refusal(measured / "absent")
    (measured / "history.csv").write_text("time,total_q\n")
    assert "has no rows" in refusal(measured, "--history")


def test_what_a_snapshot_lacks_is_named(run):
    directory = scalar(run, 2, "-1")
    for words, message in [
            ("--probes", "is Output/Probes set?"), ("--slice z=0", "is for 3D"),
            ("--contours --variable limited", "no variable 'limited'; there are: q"),
            ("--log", "needs positive values"), ("--window x=2:3", "no cell lies in the window"),
            ("--window x=1:0", "is written as"), ("--window x=0:inf", "is written as")]:
        assert message in refusal(directory, *words.split())
    assert "is written as" in refusal(scalar(run, 3, "1"), "--slice", "z=top")
    assert "in 1D" in refusal(run("sod").directory, "--schlieren")
    assert "is Output/VTU on?" in refusal(run(dim=2, cells=2).directory)
    snapshot = max(directory.glob("*.vtu"))
    snapshot.write_bytes(snapshot.read_bytes()[:1000])
    assert "damaged" in refusal(directory)
