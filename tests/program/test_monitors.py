"""Probes, integrals and forces."""

import numpy as np
import pytest
from meshes import distorted, distorted_cube

WAVE = dict(dim=2, name="advection", velocity="1, 0.5", boundary="prescribed", end=0.25,
            data="sin(3*x + 2*y)", inflow="sin(3*x + 2*y - 4*t)")
BLAST = dict(dim=2, cells=16, boundary="wall", data="1; 0; 0; if(x + 2*y < 0.7, 10, 1)",
             probes="0.5, 0.5; 0.31, 0.77; 1, 0", forces="0, 3",
             integrals="kinetic: 0.5*density*velocity_x^2; left: density*(x < 0.5)")


def test_the_files_have_a_row_for_each_step(run):
    result = run(**BLAST)
    assert result.history.dtype.names == (
        "time", "total_density", "total_momentum_x", "total_momentum_y", "total_energy", "kinetic",
        "left", "force_x_0", "force_y_0", "force_x_3", "force_y_3")
    assert result.probes.dtype.names == ("time", "probe", *result.points.dtype.names)
    assert len(result.history) == result.summary["steps"] + 1
    assert list(result.probes["probe"]) == [0, 1, 2] * len(result.history)
    assert result.history["left"][0] == pytest.approx(0.5, rel=1e-14)
    assert result.history["total_energy"][-1] == pytest.approx(result.summary["totals"]["energy"])
    corner = result.points[(result.points["x"] == 1) & (result.points["y"] == 0)]
    assert result.probes["pressure"][-1] == pytest.approx(corner["pressure"][0], rel=1e-14)


def test_an_interval_is_hit_exactly(run):
    assert list(run(monitor=0.125, end=0.3).history["time"]) == [0, 0.125, 0.25, 0.3]


@pytest.mark.parametrize("is_box", [True, False])
def test_probes_and_integrals_have_third_order(run, tmp_path, is_box):
    places = np.random.default_rng(1).uniform(0, 1, (40, 2))

    def errors(n):
        result = run(**WAVE, **(dict(cells=n) if is_box else dict(mesh=distorted(tmp_path, n))),
                     probes="; ".join(f"{x}, {y}" for x, y in places), monitor=0.25,
                     integrals="error: (q - sin(3*x + 2*y - 4*t))^2")
        last = result.probes[-len(places):]
        return np.array([abs(last["q"] - np.sin(places @ [3, 2] - 1)).mean(),
                         np.sqrt(result.history["error"][-1])])
    assert min(np.log2(errors(12) / errors(24))) > 2.7


@pytest.mark.parametrize("kind", ["line", "box", "hexahedra"])
def test_polynomials_are_measured_exactly(run, tmp_path, kind):
    mesh = {"line": dict(cells=3), "box": dict(dim=3, cells=3),
            "hexahedra": dict(dim=3, mesh=distorted_cube(tmp_path, 3))}[kind]
    dim = mesh.get("dim", 1)
    result = run(**mesh, data="1 + x^2; " + "0; " * dim + "2 + x", end=0, forces=0,
                 probes=", ".join(["0.4"] * dim), integrals="mass: density; work: pressure")
    assert result.probes["density"][0] == pytest.approx(1.16, rel=1e-4 if "mesh" in mesh else 1e-13)
    row = result.history[0]
    assert (row["mass"], row["work"]) == pytest.approx((4 / 3, 2.5), rel=1e-9)
    assert row["force_x_0"] == pytest.approx(1 if "mesh" in mesh else -2, rel=1e-12)


def test_buoyancy_on_a_curved_wall_and_on_a_body_of_revolution(run):
    settings = dict(dim=2, refinements=3, data="1; 0; 0; 2 - y", end=0, forces=0,
                    arguments="0, 0 : 0.5 : 1 : 8 : true")
    assert run(generator="hyper_shell", **settings).history["force_y_0"][0] == pytest.approx(
        np.pi / 4, rel=1e-6)
    sphere = run(generator="half_hyper_shell", geometry="axisymmetric", **settings)
    assert sphere.history["force_y_0"][0] == pytest.approx(np.pi / 6, rel=1e-6)


def test_the_forces_on_the_walls_change_the_momentum(run):
    history = run(**{**BLAST, "forces": "0, 1", "data": "1; 0; 0; 1 + 0.1*cos(pi*x)"}).history
    force = history["force_x_0"] + history["force_x_1"]
    impulse = np.diff(history["time"]) @ (force[1:] + force[:-1]) / 2
    assert history["total_momentum_x"][-1] == pytest.approx(-impulse, rel=1e-3)


@pytest.mark.parametrize("settings", [{}, {"levels": 2}], ids=str)
def test_ranks_measure_the_same(run, settings):
    serial, parallel = (run(**BLAST, **settings, ranks=n, end=0.05) for n in (1, 3))
    assert serial.probes.tolist() == parallel.probes.tolist()
    assert np.array(parallel.history.tolist()) == pytest.approx(np.array(serial.history.tolist()))


@pytest.mark.parametrize("monitor", [0, 0.02])
def test_resuming_leaves_neither_a_gap_nor_a_repeat(run, tmp_path, monitor):
    """The first part is killed after its checkpoint, in the middle of a row."""
    settings = dict(**BLAST, levels=1, monitor=monitor, checkpoints=0.04)
    folder = tmp_path / "parts"
    run(end=0.04, directory=folder, **settings)
    whole = run(end=0.12, **settings).directory
    for name in ("probes.csv", "history.csv"):
        (folder / name).write_bytes((whole / name).read_bytes()[:-100])
    run(None, "--resume", end=0.12, directory=folder, **settings)
    for name in ("probes.csv", "history.csv"):
        assert (folder / name).read_text() == (whole / name).read_text()


def test_resuming_with_other_columns_loses_nothing(run, tmp_path):
    settings = dict(directory=tmp_path / "parts", checkpoints=0.1)
    before = (run(end=0.1, forces=0, **settings).directory / "history.csv").read_text()
    assert "other columns" in run(None, "--resume", forces=1, status=2, **settings).err
    assert (tmp_path / "parts/history.csv").read_text() == before
    assert run(None, "--resume", forces=0, probes=0.5, **settings).probes["time"][0] == 0.1


def test_a_file_of_the_user_is_kept(run, tmp_path):
    (tmp_path / "history.csv").write_text("mine")
    run(directory=tmp_path)
    assert "would be overwritten" in run(directory=tmp_path, probes=0.5, status=2).err
    assert (tmp_path / "history.csv").read_text() == "mine"


def test_a_probe_may_lie_on_a_curved_wall_but_not_in_the_body(run):
    on_wall = run("ring", refinements=1, end=0, probes="cos(0.1), sin(0.1)")
    assert on_wall.probes["density"][0] == pytest.approx(1, rel=1e-3)
    assert "outside of the mesh" in run("ring", probes="0.99, 0", status=2).err


@pytest.mark.parametrize("cause, settings", [
    ("probe 1, at x = 1.001", dict(probes="1; 1.001")), ("semicolons", dict(probes="0.1, 0.2")),
    ("name: formula", dict(integrals="density")), ("densty", dict(integrals="m: densty")),
    ("two columns", dict(integrals="m: x; m: 1")), ("two columns", dict(forces="0, 0")),
    ("no face", dict(forces=7)), ("unknown boundary", dict(forces="wing")),
    ("periodic", dict(forces=0, boundary="periodic")),
    ("no momentum", dict(forces=0, name="burgers"))])
def test_bad_requests_are_refused_before_any_file_is_written(run, cause, settings):
    result = run(status=2, **settings)
    assert cause in result.err and not result.directory.exists()
