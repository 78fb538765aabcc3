"""Output/Maxima: the largest value over time in each cell."""

import shutil

import meshio
import numpy as np
import pytest
from checkpoints import STORED, decode, encode, numbers, string, strings
from active_flux_plot.snapshot import read_cells
from running import difference


def dam_break(dim, **settings):
    radius = " + ".join(f"({axis} - 0.4)^2" for axis in "xy"[:dim])
    return dict(dim=dim, name="shallow-water", data=f"1 + ({radius} < 0.04)" + dim * "; 0",
                boundary="wall", maxima="velocity_x, depth", **settings)


@pytest.mark.parametrize("dim, settings", [(1, {}), (2, dict(order=6)), (2, dict(fast=False)),
                                           (3, dict(maxima="density"))])
def test_they_are_the_largest_averages_of_all_steps(run, dim, settings):
    """The steps are those between the snapshots, so the snapshots hold every state."""
    case = dict(dim=dim, cells=[30, 8, "10, 2, 2"][dim - 1], boundary="periodic", end=0.1,
                data="2 + sin(2*pi*x)" + dim * "; -1 + 0.3*cos(2*pi*x)" + "; 1 + (x < 0.5)",
                interval=0.005, vtu=True)
    result = run(**case, **{"maxima": "velocity_x, density, pressure", **settings})
    assert result.summary["steps"] == 20
    states = [meshio.read(file).point_data for file in sorted(result.directory.glob("*.vtu"))]
    for name in [name for name in result.averages.dtype.names if name.endswith("_max")]:
        history = np.array([state[name.split("_")[0] + "_average"] for state in states])
        history = history.reshape(*history.shape[:2], -1)[..., 0]
        assert (history.max(axis=0) > np.maximum(history[0], history[-1])).any()
        assert np.array_equal(states[-1][name].ravel(), history.max(axis=0))
        assert set(result.averages[name].astype("f4")) == set(history.max(axis=0))


@pytest.mark.parametrize("dim, levels", [(1, 0), (1, 3), (2, 2)])
def test_a_passing_pulse_leaves_its_height(run, dim, levels):
    """No snapshot sees it. Cells that are coarse again hold the peak of the fine ones."""
    cells = 256 >> levels
    result = run(dim=dim, name="advection", velocity="1, 0"[:3 * dim - 2], levels=levels,
                 upper="1, 0.03125"[:9 * dim - 8], cells=f"{cells}, 2" if dim > 1 else cells,
                 data="exp(-((x - 0.15)/0.03)^2)", end=0.7, maxima="q", solver="none")
    x, volume, peak = (result.averages[name] for name in ("x", "volume", "q_max"))
    passed = (0.15 < x) & (x < 0.85)
    assert abs(peak[passed] - 1).max() < 0.02
    assert peak[x > 0.97].max() < 1e-5
    assert volume[passed].max() == pytest.approx(volume.min() * 2 ** (dim * levels))
    # A coarse cell on the rising flank has the value of its last child, and not their mean.
    flank = np.argmin(abs(x - 0.1))
    last_child = x[flank] + 0.5 / cells - 0.5 / 256
    assert peak[flank] == pytest.approx(np.exp(-((last_child - 0.15) / 0.03) ** 2), rel=0.03)


def test_children_inherit(run):
    """A source drains the line, and a pulse that it then makes refines the mesh."""
    result = run(name="advection", velocity=1e-9, cells=16, levels=2, data="5 + x", end=1,
                 source="-4 + (t > 0.5)*exp(-((x - 0.5)/0.05)^2)", maxima="q", interval=0.01,
                 most="2*(t > 0.5)")
    x = result.averages["x"]
    assert len(x) > 16
    assert result.averages["q_max"] == pytest.approx(5 + (np.floor(16 * x) + 0.5) / 16, abs=1e-12)


@pytest.mark.parametrize("dim, settings", [
    (1, dict(cells=24, levels=3, end=0.2)), (2, dict(cells=6, levels=2, end=0.06, tolerance=0.05)),
    (2, dict(cells=9, end=0.06))])
def test_ranks_and_resuming_do_not_change_a_bit(run, dim, settings):
    case = dam_break(dim, checkpoints=settings["end"] / 2, **settings)
    whole = run(**case)
    half = run(**{**case, "end": settings["end"] / 2}, ranks=3)
    assert difference(run(None, "--resume", **case, directory=half.directory, ranks=2), whole) == 0
    assert (whole.averages["depth_max"] >= whole.averages["depth"]).all()
    assert (whole.averages["depth_max"] > whole.averages["depth"] + 0.3).any()
    assert difference_of_states(whole, run(**{**case, "maxima": None})) == 0


def difference_of_states(a, b):
    return max(abs(a.averages[name] - b.averages[name]).max() for name in b.averages.dtype.names)


def test_a_resumed_run_may_drop_a_maximum_but_not_add_one(run):
    case = dam_break(1, cells=20, checkpoints=0.02)
    whole, half = run(**case, end=0.04), run(**case, end=0.02)
    case.update(end=0.04, directory=half.directory)
    message = run(None, "--resume", **{**case, "maxima": "discharge_x"}, status=2).err
    assert "Output/Maxima: the checkpoint has no discharge_x_max" in message
    assert difference_of_states(whole, run(None, "--resume", **{**case, "maxima": "depth"})) == 0


def test_the_section_is_the_documented_one_and_damage_is_refused(run, tmp_path):
    stored = STORED / "format-2-maxima"
    sections = decode((stored / "checkpoint.bin").read_bytes())
    start = string(string(b"q_max"))
    assert list(strings(next(strings(sections["maxima"])))) == [b"q_max"]
    records = sections["maxima"][len(start):]
    values = np.frombuffer(records, "<f8").reshape(-1, 4)[:, 3]

    def resume(content, **settings):
        directory = shutil.copytree(stored, tmp_path / f"copy{run.count}")
        (directory / "checkpoint.bin").write_bytes(encode({**sections, "maxima": content}))
        return run(stored / "run.prm", "--resume", directory=directory, **settings)

    assert sorted(resume(start + records).averages["q_max"]) == sorted(values)
    for content in (b"", b"anything", start, start + records[:-8] + numbers(np.nan),
                    start + records[32:] + records[-32:]):
        assert "damaged" in resume(content, status=2).err


@pytest.mark.parametrize("names, cause", [
    ("dept", "did you mean 'depth'"), ("velocity", "velocity_x"), ("depth, depth", "two columns")])
def test_a_bad_list_is_refused(run, names, cause):
    assert cause in run(**{**dam_break(1), "maxima": names}, status=2).err


def test_a_snapshot_keeps_a_maximum_that_dwarfs_the_state(run):
    result = run(dim=2, name="advection", cells=4, data="1e40", source="-100*q", end=0.5,
                 maxima="q", vtu=True)
    assert result.averages["q"].max() < 1e35
    assert read_cells(result.directory, 2).averages["q_max"] == pytest.approx(1e40, rel=1e-6)
