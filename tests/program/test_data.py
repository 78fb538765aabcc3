"""Columns of text as functions in expressions."""

import itertools
import shutil

import numpy as np
import pytest
from running import difference


@pytest.fixture
def saved(tmp_path):
    """Writes a file, and returns its entry for Data/Files."""
    def save(content, name="f"):
        path = tmp_path / f"{name}.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return f"{name}: {path}"
    return save


def rows(table, separator=" "):
    return "".join(separator.join(map(repr, row)) + "\n" for row in np.asarray(table).tolist())


def sample(run, files, data="f(x)", **settings):
    return run(**{"name": "burgers", "cells": 4, "end": 0, "solver": "none", **settings},
               files=files, data=data)


def multilinear(axes, values, x):
    for axis, position in zip(axes, x):
        values = np.apply_along_axis(lambda line: np.interp(position, axis, line), 0, values)
    return float(values)


@pytest.mark.parametrize("dim, unit", [(1, 1), (1, 1e-20), (2, 1), (2, 1e15), (3, 1)])
def test_random_grids_are_interpolated_linearly(run, saved, dim, unit):
    random = np.random.default_rng(dim)
    axes = [unit * np.sort([0, 1, *random.random(5 - d)]) for d in range(dim)]
    values = random.normal(size=[len(axis) for axis in axes])
    table = np.column_stack([list(itertools.product(*axes)), values.ravel()])
    names = "xyz"[:dim]
    points = sample(run, saved(rows(random.permutation(table))), f"f({', '.join(names)})", dim=dim,
                    upper=unit, cells=[7, 3, 1][dim - 1]).points
    expected = [multilinear(axes, values, [point[name] for name in names]) for point in points]
    assert abs(points["q"] - expected).max() < 1e-11


STYLES = {
    "title": "Flood of 2024\n\ntime (s)   level (m)\n0 1\n0.5\t-2.5\n  1   4\n",
    "spreadsheet": 'sep=;\r\nRun 7;;\r\n"t";"h";\r\n0;1;\r\n;;\r\n0,5;-2,5;\r\n1;4;\r\n',
    "quoted": 't,h\n"0","1"\n"0,5","-2,5"\n"1","4"',
    "spaced commas": "1, 4\r0.5, -2.5\r0, 1\r",
    "decimal commas": "0 1,000\n0,5 -2,500\n1 4,000\n",
    "fortran": "+0.0D+00 +1.0D+00\n+5.0D-01 -2.5D+00\n+1.0D+00 +4.0D+00\n\x1a",
    "comments": "% a\n0|1 # first\n# b\n.5|\u22122.5\n1|4\nSource: a gauge\n",
    "pandas": ",t,h\n0,0,1\n1,0.5,-2.5\n2,1,4\n",
    "time last": "level,Time [s]\n1,0\n-2.5,0.5\n4,1\n",
    "notes": "t;h;note\n0;1;dry\n0.5;-2.5\n1;4;a, b\n",
    "joined": "t h\n0 1\n0.5 -2.5\nt h\n0.5 -2.5\n1 4\n",
    "utf-16": "H\u00f6he\n0\t1\n0.5\t-2.5\n1\t4\n".encode("utf-16"),
    "latin-1": "H\u00f6he\n0\t1\n0.5\t-2.5\n1\t4\n".encode("latin-1"),
    "latin-1 unit": "m\u00b3/s\n0;1\n0.5;-2.5\n1;4\n".encode("latin-1"),
    "mark": "0,1\n0.5,-2.5\n1,4\n".encode("utf-8-sig"),
    "gap beyond": "-1,\n0,1\n0.5,-2.5\n1,4\n2,#N/A\n3,5\n",
}


@pytest.mark.parametrize("style", STYLES)
def test_a_table_reads_the_same_however_it_is_saved(run, saved, style):
    points = sample(run, saved(STYLES[style])).points
    assert abs(points["q"] - [1, -0.75, -2.5, 0.75, 4]).max() < 1e-12


@pytest.mark.parametrize("content, data, cause", [
    ("0 1\n0.9 2\n", "f(x)", "lies outside of the data in"),
    ("0 1\n0.999999 2\n", "max(0, f(x))", "which reach from 0 to 0.999999"),
    ("0,1\n0.6,\n1,2\n", "f(x) > 0", "the value at (0.6) is missing"),
    ("0 1\n0.6\n1 2\n", "f(x)", "line 2 has 1 column"),
    ("0 1\n0.6 1.O\n1 2\n", "f(x)", "line 2 has '1.O' in column 2"),
    ("0.O 1\n0 1\n1 2\n", "f(x)", "line 1 has '0.O' in column 1"),
    ("0 1\n0.6 inf\n1 2\n", "f(x)", "not a finite number"),
    ("0,1\n#REF!,3\n1,2\n", "f(x)", "line 2 has '#REF!' in column 1"),
    ("0;1\n;3\n1;2\n", "f(x)", "line 2 has no position"),
    ("0 1\n1 2\n0 3\n", "f(x)", "lines 1 and 3 give different values"),
    ("0 1\n1 2\nsecond gauge\n2 3\n", "f(x)", "line 3 lies between the rows"),
    ("0;1,250\n1;2,500\n", "f(x)", "'1,250' in line 1 is ambiguous"),
    ("0;1.250\n1;2,5\n", "f(x)", "use one decimal mark"),
    ("0,1\n0,5,2\n1,3\n", "f(x)", "numbers need a decimal point"),
    ("t a b\n0 1 2\n1 3 4\n", "f(x)", "choose from f_a or f_2, f_b or f_3"),
    ("t a b\n0 1 2\n1 3 4\n", "f_c(x)", "f_c names none of its values"),
    ("Monday,0,5\nTuesday,1,6\n", "f(x)", "'Monday' in column 1"),
    ("0 1\n1 2\n", "f(x, x)", "no column of numbers is left"),
    ("0 0 1\n1 0 2\n0 1 3\n", "f(x, 0)", "there is a gap at (1, 1)"),
    (rows(np.random.default_rng(0).random((9, 3))), "f(x, x)", "scattered"),
    ("", "f(x)", "found no rows"),
    ("0 1\n1 2\n", "f", "needs its arguments"),
    ("0 1\n1 2\n", "f()", "1 to 3 arguments"),
])
def test_bad_data_are_refused_with_the_cause(run, saved, content, data, cause):
    assert cause in sample(run, saved(content), data, status=2).err


@pytest.mark.parametrize("files, cause", [
    ("a.txt", "expected 'name: file'"), ("2f: a.txt", "expected 'name: file'"),
    ("f: a.txt, f: b.txt", "given twice"), ("sin: a.txt", "built-in function"),
    ("f: nowhere.txt", "cannot read")])
def test_a_bad_list_is_refused(run, files, cause):
    message = sample(run, files, status=2).err
    assert "Data/Files" in message and cause in message


def test_columns_are_chosen_by_name_or_number(run, saved):
    grid = "id,y,x,Water level (m),bed\n" + rows(
        [[7, y, x, x + 10 * y, x * y] for x in (0, 1) for y in (0, 0.3, 1)], ",")
    points = sample(run, saved(grid), "f_Water_level(x, y) + 100*f_5(x, y)", dim=2).points
    x, y = points["x"], points["y"]
    assert abs(points["q"] - (x + 10 * y + 100 * x * y)).max() < 1e-11


@pytest.mark.parametrize("boundary", ["outflow", "periodic"])
def test_the_built_in_exact_solver_takes_data(run, saved, boundary):
    result = sample(run, saved("0 0\n0.25 0\n0.5 1\n0.75 0\n1 0\n"), name="advection", cells=100,
                    end=0.1, solver="built-in", boundary=boundary)
    x = result.averages["x"]
    exact = np.maximum(1 - 4 * abs(x - 0.6), 0)
    assert result.error == pytest.approx(abs(result.averages["q"] - exact).mean(), rel=1e-6)


def test_every_expression_knows_the_data(run, saved):
    """The file holds the function 2 s + 1, so a run with that formula must agree."""
    def case(f, **settings):
        return run(dim=2, cells=5, name="scalar", flux=f"{f('q')}; q", end=0.05,
                   constants=f"a = {f('0.25')}", data=f"a*{f('x')}", boundary="prescribed",
                   inflow=f"{f('x + t')} + id/9", ids=f"{f('x')} > 2", exact=f("y"),
                   source=f"{f('x')} - {f('q')}*{f('t')}", integrals=f"i: q*{f('y')}",
                   probes=f"{f('-0.25')}, 0.5", **settings)

    ours = case("f({})".format, files=saved("-1 -1\n0.3 1.6\n20 41\n"))
    theirs = case("(2*({}) + 1)".format)
    assert difference(ours, theirs) < 1e-12
    assert ours.error == pytest.approx(theirs.error, rel=1e-11)
    assert ours.history["i"] == pytest.approx(theirs.history["i"], rel=1e-11)
    assert ours.probes["x"][0] == pytest.approx(0.5)


@pytest.mark.parametrize("settings", [dict(), dict(order=6), dict(fast=False, ranks=2),
                                      dict(levels=1), dict(ranks=3, threads=2)])
def test_data_that_just_cover_the_mesh_and_the_run_suffice(run, saved, settings):
    """Rain falls on a lake until its record ends. Halos and idle lanes lie outside of the data."""
    files = [saved(rows([[x, y, 1] for x in (2, 3) for y in (2, 3)])), saved("0 0\n0.1 2", "rain")]
    result = run(dim=2, lower=2, upper=3, cells=7, name="shallow-water", boundary="wall", end=0.15,
                 files=", ".join(files), data="f(x, y); 0; 0",
                 source="f(x, y)*if(t < 0.1, rain(t), 2); 0; 0", **settings)
    assert abs(result.averages["depth"] - 1.2).max() < 1e-4


@pytest.mark.parametrize("settings, place", [
    (dict(inflow="f(t)", end=3), "Boundary/Function expression: f(3) lies outside"),
    (dict(inflow="f(t)", ranks=2), "the value at (0.5) is missing"),
    (dict(source="max(0, f(t))"), "the value at (0.5) is missing"),
    (dict(source="f(t + x + 1)", ranks=2), "Equation/Source: f(2.0"),
    (dict(source="f(1.2 + x)", ranks=2), "Equation/Source: f(2.1) lies outside"),
    (dict(source="2*f(q)", boundary="periodic"), "Equation/Source: f(2"),
    (dict(source="f(t + 1)", end=1.001), "Equation/Source: f(2.00"),
    (dict(source="1/f(t)"), "the value at (0.5) is missing"),
    (dict(name="scalar", flux="f(q)*q", source=2, boundary="periodic"), "Equation/Flux: f(2"),
    (dict(integrals="i: f(t)", ranks=2), "Output/Integrals: f(0."),
    (dict(exact="f(1.2 + x)"), "Exact solution/Function expression: f(2.1)")])
def test_a_run_stops_where_it_needs_missing_data(run, saved, settings, place):
    result = run(**{"name": "burgers", "cells": 10, "data": 1, "end": 1, "boundary": "prescribed",
                    "inflow": 1, **settings}, files=saved("0 1\n0.25 1\n0.5 NaN\n1 1\n2 1\n"),
                 status=2)
    assert place in result.err
    if "(0.5)" in place:
        assert abs(result.summary["final_time"] - 0.25) < 0.1  # The length of a cell.


@pytest.mark.parametrize("dim, settings", [
    (1, dict(cells=12)), (1, dict(cells=6, levels=2)), (2, dict(cells="6, 5")),
    (2, dict(cells="6, 1")), (3, dict(cells=2))])
def test_a_run_starts_from_the_averages_of_another(run, dim, settings):
    box = dict(dim=dim, lower=-0.3, upper=0.8, **settings)
    velocities = ["velocity_x", "velocity_y", "velocity_z"][:dim]
    first = run(data="2 + (x > 0.55) + x^2" + dim * "; 0.5" + "; 1", end=0.02, **box)
    position = ", ".join("xyz"[:dim])
    second = run(files=f"old: {first.directory}/averages.csv", end=0, **box, data="; ".join(
        f"old_{name}({position})" for name in ["density", *velocities, "pressure"]))
    old = first.averages
    axes = [np.unique(old[name].round(12)) for name in "xyz"[:dim]]
    order = np.lexsort([old[name].round(12) for name in "xyz"[:dim]][::-1])
    values = old["density"][order].reshape([len(axis) for axis in axes])
    expected = [multilinear(axes, values, list(point)[:dim]) for point in second.points]
    assert abs(second.points["density"] - expected).max() < 1e-9
    assert "outside" in run(files=f"old: {first.directory}/averages.csv", end=0, name="burgers",
                            data=f"old_density({position})", status=2,
                            **{**box, "upper": 0.801}).err


def test_a_checkpoint_notices_other_data_but_not_another_spelling(run, saved, tmp_path):
    folder = tmp_path / "case"
    folder.mkdir()
    (folder / "run.prm").write_text("subsection Data\n set Files = f: f.txt, g: g.txt\nend\n")
    (folder / "f.txt").write_text("0 1\n1 2\n")
    (folder / "g.txt").write_text("0 1\n1 2\n")
    case = dict(name="burgers", cells=8, data=1, boundary="prescribed", inflow="f (t)",
                exact="g(x)", checkpoints=0.1)
    whole = run(folder / "run.prm", end=0.2, **case)
    half = run(folder / "run.prm", end=0.1, **case)
    assert difference(run(whole.directory / "parameters.prm"), whole) == 0

    folder = shutil.move(folder, tmp_path / "moved")
    case.update(end=0.2, directory=half.directory)
    (folder / "f.txt").write_text("0 1\n1 2.000001\n")
    message = run(folder / "run.prm", "--resume", status=2, **case).err
    assert "Data/Files: the checkpoint is of another problem" in message
    (folder / "f.txt").write_text("0;1,0\r\n1;2,0\r\n")
    (folder / "g.txt").write_text("0 5\n1 6\n")
    assert difference(run(folder / "run.prm", "--resume", **case), whole) == 0
