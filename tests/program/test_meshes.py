"""The general path, and meshes from Gmsh and from GridGenerator."""

import numpy as np
import pytest
from meshes import GROUPS, PERIODIC, QUADS, distorted, gmsh, square_geometry, write_msh
from running import difference

BLAST = "1; 0.3; -0.2; if((x - 0.3)^2 + (y - 0.2)^2 < 0.03, 10, 0.1)"
BLOB = "if((x - 0.3)^2 + (y - 0.2)^2 < 0.06, 1, -0.4 + 0.2*sin(5*x + y))"
WAVE = "sin(2*pi*(x - t))*cos(2*pi*(y - 0.5*t))"


def order(results):
    cells = [result.summary["cells"] for result in results]
    return 2 * np.log(results[0].error / results[1].error) / np.log(cells[1] / cells[0])


@pytest.mark.parametrize("boundary", ["periodic", "wall", "outflow"])
@pytest.mark.parametrize("name, data, evolution", [
    ("euler", BLAST, "auto"), ("burgers", BLOB, "fixpoint"), ("burgers", BLOB, "flux-splitting")])
def test_both_paths_agree_on_a_box(run, name, data, evolution, boundary):
    fast, general = (run(dim=2, name=name, data=data, cells="27, 18", boundary=boundary, end=0.1,
                         evolution=evolution, order=3, fast=fast) for fast in (True, False))
    assert difference(fast, general) < 1e-12


@pytest.mark.parametrize("boundary", ["periodic", "wall"])
@pytest.mark.parametrize("nx, ny", [(3, 400), (1100, 2), (70, 40),
                                    pytest.param(3, 2500, marks=pytest.mark.long),
                                    pytest.param(270, 70, marks=pytest.mark.long)])
@pytest.mark.parametrize("name, data", [("euler", "1; 0.3; -0.2; 2 + {}"), ("burgers", "{}")])
def test_the_seams_of_strips_and_blocks_do_not_show(run, name, data, nx, ny, boundary):
    stripes = "sin(x + 0.7*y) + 0.5*(floor(x/7) - 2*floor(x/14))"
    settings = dict(dim=2, name=name, data=data.format(stripes), cells=f"{nx}, {ny}",
                    upper=f"{nx}, {ny}", boundary=boundary, end=0.6)
    assert difference(run(order=3, **settings), run(fast=False, **settings)) < 1e-12
    fast = run(**settings)
    assert difference(fast, run(threads=4, **settings)) == 0
    assert difference(fast, run(ranks=3, **settings)) == 0


@pytest.mark.parametrize("name, state", [("euler", "1.3; 0.7; -0.4; 2"), ("burgers", "0.6")])
def test_constant_states_are_kept(run, tmp_path, name, state):
    result = run(dim=2, mesh=gmsh(tmp_path, square_geometry(0.2)), name=name, data=state,
                 boundary="prescribed", inflow=state, exact=state)
    assert max(result.summary["point_errors"].values()) < 1e-13
    assert max(result.summary["average_errors"].values()) < 1e-13


@pytest.mark.parametrize("levels", [0, 2])
def test_walls_and_refinement_keep_the_totals(run, levels):
    settings = dict(dim=2, generator="hyper_shell", arguments="0, 0 : 0.1 : 1 : 0 : true",
                    refinements=2, data=BLAST, boundary="wall", levels=levels)
    before, after = (run(end=end, **settings).averages for end in (0, 0.3))
    for name in ("density", "energy"):
        assert after["volume"] @ after[name] == pytest.approx(before["volume"] @ before[name],
                                                              rel=1e-13)


def pair_of_meshes(kind, folder, n, lower=0, upper=1):
    if kind == "distorted":
        return [distorted(folder, m, lower, upper) for m in (n, 2 * n)]
    sizes = [(upper - lower) / m * (1 if kind == "quads" else 2.5) for m in (n, 2 * n)]
    return [gmsh(folder, square_geometry(size, lower, upper) + GROUPS + PERIODIC
                 + QUADS * (kind == "quads"), name=f"mesh{i}") for i, size in enumerate(sizes)]


@pytest.mark.parametrize("kind", ["distorted", pytest.param("quads", marks=pytest.mark.long),
                                  "triangles"])
class TestOrder:
    @pytest.mark.parametrize("evolution", ["fixpoint", "flux-splitting"])
    @pytest.mark.parametrize("boundary, conditions", [
        ("periodic", ""), ("outflow", "1: prescribed, 3: prescribed")])
    def test_advection(self, run, tmp_path, kind, evolution, boundary, conditions):
        assert order([run("advection_2d", mesh=mesh, evolution=evolution, boundary=boundary,
                          conditions=conditions, inflow=WAVE, end=0.3, tables=False)
                      for mesh in pair_of_meshes(kind, tmp_path, 32)]) >= 2.7

    def test_vortex(self, run, tmp_path, kind):
        assert order([run("vortex", mesh=mesh, end=0.5, tables=False)
                      for mesh in pair_of_meshes(kind, tmp_path, 64, -7, 7)]) >= 2.7


@pytest.mark.parametrize("size", [0.11, 0.13, 0.15])
def test_periodic_faces_may_run_against_each_other(run, tmp_path, size):
    """On unstructured quadrilaterals, deal.II cannot give all pairs of faces the same direction.
    A pair that was joined the wrong way round would scatter the wave."""
    mesh = gmsh(tmp_path, square_geometry(size) + PERIODIC + QUADS)
    one, two = (run("advection_2d", mesh=mesh, refinements=1, levels=1, least="x < 0.3", end=0.5,
                    ranks=ranks) for ranks in (1, 2))
    assert one.error < 2e-3 and one.defect < 1e-13 and difference(one, two) == 0


@pytest.mark.parametrize("size", [0.13, 0.22])
def test_levels_move_across_periodic_faces_that_run_against_each_other(run, tmp_path, size):
    settings = dict(dim=2, mesh=gmsh(tmp_path, square_geometry(size) + PERIODIC + QUADS), levels=3,
                    name="advection", velocity="-0.6, 1", boundary="periodic", end=0.4,
                    data="(x - 0.75)^2 + (y - 0.75)^2 < 0.005")
    assert difference(run(**settings), run(**settings, ranks=4)) == 0


def test_a_turned_mesh_gives_the_turned_solution(run, tmp_path):
    results = [run(dim=2, mesh=distorted(tmp_path, 12, angle=angle), boundary="wall", end=0.2,
                   data="1; 0; 0; 1 + 0.1*exp(-9*(x^2 + y^2))").averages for angle in (0, 0.6)]
    assert np.sort(results[0]["energy"]) == pytest.approx(np.sort(results[1]["energy"]), rel=1e-9)


@pytest.mark.parametrize("shape", ["", QUADS])
def test_all_formats_give_the_same_result(run, tmp_path, shape):
    formats = [["-format", f, *b] for f in ("msh22", "msh41") for b in ([], ["-bin"])]
    formats += [["-order", "2"], ["-save_parametric"]]
    results = [run(dim=2, mesh=gmsh(tmp_path, square_geometry(0.15) + GROUPS + shape, *options),
                   name="advection", velocity="1, 0.5", data=WAVE, inflow=WAVE, exact=WAVE,
                   conditions="1: prescribed, 3: prescribed") for options in formats]
    assert [r.error for r in results] == pytest.approx([results[0].error] * 6, rel=1e-6)
    assert results[0].error < 0.02


@pytest.mark.parametrize("version", ["msh22", "msh41"])
@pytest.mark.parametrize("extra", [
    "", GROUPS + "Physical Surface(10) = {1};", GROUPS + "ReverseMesh Surface{1};",
    GROUPS + """Point(5) = {0.3, 0.5, 0}; Point(6) = {0.7, 0.5, 0}; Line(5) = {5, 6};
                Curve{5} In Surface{1}; Physical Curve(7) = {5}; Physical Point(8) = {5};""",
    QUADS + "Mesh.RecombinationAlgorithm = 0;"])
def test_files_as_gmsh_writes_them(run, tmp_path, extra, version):
    mesh = gmsh(tmp_path, square_geometry(0.2) + extra, "-format", version)
    result = run(dim=2, mesh=mesh, data=BLAST, boundary="wall", end=0.05)
    assert result.averages["volume"].sum() == pytest.approx(1)
    assert result.summary["totals"]["density"] == pytest.approx(1)


SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


@pytest.mark.parametrize("nodes, cells, cause", [
    (SQUARE, [(0, 1, 2, 7)], "does not exist"), (SQUARE, [], "no triangles"),
    (SQUARE, [(0, 1, 3, 2)], "not convex"), (SQUARE, [(0, 1, 1)], "degenerate"),
    (SQUARE, [(0, 1, 2), (0, 1, 3)], "overlap"),
    (SQUARE + [(1, 0), (2, 0), (2, 1), (1, 1)], [(0, 1, 2, 3), (4, 5, 6, 7)], "share their nodes"),
    ([(0, 0), (1, 0), (np.nan, 1)], [(0, 1, 2)], "not finite")])
def test_a_broken_mesh_names_the_cause(run, tmp_path, nodes, cells, cause):
    message = run(dim=2, mesh=write_msh(tmp_path / "broken.msh", nodes, cells), status=2).err
    assert cause in message and "broken.msh" in message


@pytest.mark.parametrize("options", [["-format", "msh22"], ["-bin"]])
def test_a_truncated_file_is_noticed(run, tmp_path, options):
    mesh = gmsh(tmp_path, square_geometry(0.2), *options)
    mesh.write_bytes(mesh.read_bytes()[:-200])
    assert "truncated" in run(dim=2, mesh=mesh, status=2).err


def test_other_mistakes(run, tmp_path):
    mesh = gmsh(tmp_path, square_geometry(0.2) + GROUPS + "Transfinite Curve{1} = 9;")
    assert "no Gmsh mesh" in run(dim=2, mesh=mesh.with_suffix(".geo"), status=2).err
    assert "cannot read" in run(dim=2, mesh=tmp_path / "absent.msh", status=2).err
    assert "the mesh has 1, 2, 3, 4" in run(dim=2, mesh=mesh, conditions="0: wall", status=2).err
    assert "do not match" in run(dim=2, mesh=mesh, boundary="periodic", status=2).err
    assert "one-sided" in run(dim=2, mesh=mesh, conditions="3: periodic", status=2).err
    assert "cannot generate" in run(dim=2, generator="hyper_egg", status=2).err
