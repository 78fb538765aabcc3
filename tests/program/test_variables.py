"""Output/Variables, the times of maxima, and Output/Arrival."""

import shutil

import meshio
import numpy as np
import pytest
from active_flux_plot.snapshot import read_cells
from checkpoints import STORED
from running import difference

WAVE = dict(dim=2, name="shallow-water", cells=6, data="1 + 0.2*x; 0.3*y; -0.4", end=0.05)


@pytest.mark.parametrize("settings", [{}, dict(format="hdf5", ranks=2)])
def test_snapshots_tables_and_probes_show_them(run, settings):
    result = run(**WAVE, variables="speed, froude; head: depth + speed^2/19.62; p: x + 2*y + t;",
                 probes="0.3, 0.4", vtu=True, **settings)
    cells = read_cells(result.directory, 2)
    for table, time, rounding in ((result.averages, 0.05, 1e-14), (result.points, 0.05, 1e-14),
                                  (result.probes, result.probes["time"], 1e-14),
                                  ({**cells.values, "x": cells.nodes[..., 0],
                                    "y": cells.nodes[..., 1]}, 0.05, 1e-6)):
        speed = np.hypot(table["velocity_x"], table["velocity_y"])
        expected = dict(speed=speed, froude=speed / np.sqrt(9.81 * table["depth"]),
                        head=table["depth"] + speed**2 / 19.62,
                        p=table["x"] + 2 * table["y"] + time)
        for name, values in expected.items():
            assert table[name] == pytest.approx(values, rel=rounding)
    assert sorted(cells.averages["head"]) == pytest.approx(sorted(result.averages["head"]))


def test_a_built_in_one_needs_no_listing_and_adds_no_column(run):
    result = run(dim=2, cells=4, data="2; 3; -4; 1", end=0.01, maxima="speed",
                 integrals="a: speed", arrival="speed > 4.9")
    assert result.averages.dtype.names[-4:] == ("pressure", "speed_max", "speed_max_time",
                                                "arrival_time")
    assert result.averages["speed_max"] == pytest.approx(5)
    assert result.history["a"] == pytest.approx(5)
    assert (result.averages["arrival_time"] == 0).all()


def test_names_of_the_user_win_over_built_in_ones(run):
    case = dict(cells=4, end=0, integrals="a: speed")
    assert run(**case, data="1; 3; 1", constants="speed = 7").history["a"] == pytest.approx(7)
    assert run(**case, data="1; 3; 1; 5", tracers="speed").history["a"] == pytest.approx(5)
    assert run(**case, data="1; 3; 1", variables="speed: 2*speed").history["a"] == pytest.approx(6)


@pytest.mark.parametrize("dim, levels", [(1, 0), (1, 3), (2, 2)])
def test_a_pulse_arrives_and_peaks_on_time(run, dim, levels):
    """Cells that are coarse again have the times of their children."""
    cells = 256 >> levels
    table = run(dim=dim, name="advection", velocity="1, 0"[:3 * dim - 2], levels=levels, end=0.7,
                upper="1, 0.03125"[:9 * dim - 8], cells=f"{cells}, 2" if dim > 1 else cells,
                data="exp(-((x - 0.15)/0.03)^2)", variables="rising: q*(1 + x)",
                maxima="rising", arrival="q > exp(-1)", solver="none").averages
    passed = table[(0.25 < table["x"]) & (table["x"] < 0.7)]
    width = passed["volume"] ** (1 / dim)
    first = passed["x"] - width / 2 + 0.5 / 256
    assert passed["arrival_time"] == pytest.approx(first - 0.18, abs=0.005)
    assert (abs(passed["rising_max_time"] - (passed["x"] - 0.15)) < width / 2 + 0.003).all()
    assert (table["arrival_time"][(table["x"] > 0.92) | (table["x"] < 0.08)] == -1).all()


def test_the_time_is_that_of_the_step_with_the_maximum(run):
    result = run(**{**WAVE, "end": 0.2}, boundary="wall", maxima="speed, depth", variables="speed",
                 interval=0.005, vtu=True)
    assert result.summary["steps"] == 40
    states = [meshio.read(file).point_data for file in sorted(result.directory.glob("*.vtu"))]
    for name in ("speed", "depth"):
        history = np.array([state[name + "_average"].ravel() for state in states])
        assert states[-1][name + "_max_time"].ravel() == pytest.approx(0.005 * history.argmax(0))


def test_a_state_at_rest_still_sees_the_time(run):
    table = run(cells=4, data="1; 0; 1", end=1, variables="a: t*x; b: 2*a", maxima="b",
                arrival="a > 0.5", interval=0.01).averages
    assert table["b_max"] == pytest.approx(2 * table["x"])
    assert table["arrival_time"] == pytest.approx([-1, -1, 0.805, 0.58], abs=0.006)


FLOOD = dict(dim=2, name="shallow-water", bed="0.5*x", cells=6, levels=2, boundary="wall",
             data="0.3*(x + y < 0.5); 0; 0", variables="hazard: depth*(speed + 0.5)",
             maxima="speed, hazard", arrival="hazard > 0.01", checkpoints=0.1)


def test_ranks_and_resuming_do_not_change_a_bit(run):
    whole, half = run(**FLOOD, end=0.2), run(**FLOOD, end=0.1, ranks=3)
    for change, blamed in ((dict(arrival="hazard > 0.02"), "Arrival"),
                           (dict(variables="hazard: depth"), "Maxima")):
        assert f"Output/{blamed}: the checkpoint has no" in run(
            None, "--resume", **{**FLOOD, **change}, directory=half.directory, status=2).err
    resumed = run(None, "--resume", **FLOOD, end=0.2, directory=half.directory, ranks=2)
    assert difference(resumed, whole) == 0
    assert {-1, 0} < set(whole.averages["arrival_time"])


def test_an_old_checkpoint_has_maxima_without_times(run, tmp_path):
    stored = STORED / "format-2-maxima"
    directory = shutil.copytree(stored, tmp_path / "copy")
    table = run(stored / "run.prm", "--resume", directory=directory, end=0.2).averages
    assert (table["q_max_time"][table["x"] < 0.3] == -1).any()
    assert (table["q_max_time"][(0.47 < table["x"]) & (table["x"] < 0.5)] > 0.1).all()


def test_a_gap_in_the_data_of_a_formula_stops_all_ranks(run, tmp_path):
    (tmp_path / "f.txt").write_text("0,1\n0.9,1\n")
    message = run(**WAVE, files=f"f: {tmp_path}/f.txt", arrival="depth > f(y)", ranks=2,
                  status=2).err
    assert "Output/Arrival" in message and "outside of the data" in message


@pytest.mark.parametrize("settings, cause", [
    (dict(variables="sped"), "did you mean 'speed'"), (dict(variables="depth: 1"), "in use"),
    (dict(variables="a: 1; a: 2"), "in use"), (dict(variables="a: b; b: 1"), "'b' is unknown"),
    (dict(variables="2*depth"), "name: formula"), (dict(variables="speed, a: 1"), "semicolons"),
    (dict(variables="x > 0 ? 1 : 0"), "name: formula"), (dict(arrival="dept > 0"), "'dept'"),
    (dict(variables="arrival_time: 1", arrival="1"), "two columns")])
def test_bad_input_is_refused(run, settings, cause):
    assert cause in run(**WAVE, **settings, status=2).err
