"""The examples of the first release, which stay in tests/released as they were."""

import shutil

import meshio
from outside import report
from running import BUILD, MPIRUN, ROOT

FOLDER = BUILD / "tests"


def test_a_time_loop(tmp_path):
    assert abs(report(FOLDER / "released-time_loop", cwd=tmp_path)["change of mass"]) < 1e-12
    assert meshio.read(tmp_path / "solution-5.vtu").point_data["density"].max() > 1.5


def test_new_equations(tmp_path):
    numbers = report(FOLDER / "released-new_equation", cwd=tmp_path)
    assert numbers["order of traffic"] >= 2.9 and numbers["order of gas"] >= 2.9
    assert 0 < numbers["lowest density"] < 0.01


def test_a_plugin(tmp_path, run):
    shutil.copy(FOLDER / "libreleased-plugin.so", tmp_path / "libmy_equations.so")
    shutil.copy(ROOT / "tests/released/2-new-equation/traffic.prm", tmp_path)
    coarse, fine = (run(tmp_path / "traffic.prm", cells=cells).error for cells in (200, 800))
    assert fine < 0.4 * coarse


def test_adaptivity(tmp_path):
    one, two = (report(*MPIRUN, "-n", n, FOLDER / "released-adaptive_mpi", cwd=tmp_path)
                for n in (1, 2))
    assert (one["cells"], one["steps"]) == (two["cells"], two["steps"])
    assert 16**2 < one["cells"] < 128**2 and abs(two["change of volume"]) < 1e-12
