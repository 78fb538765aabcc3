"""The examples of each release, which stay in tests/released as they were."""

import shutil

import meshio
import pytest
from outside import report
from running import BUILD, ROOT, mpirun

FOLDER = BUILD / "tests"
pytestmark = pytest.mark.parametrize("release", ["6090d76", "d454f1a"])


def test_a_time_loop(tmp_path, release):
    numbers = report(FOLDER / f"{release}-time_loop", cwd=tmp_path)
    assert abs(numbers["change of mass"]) < 1e-12
    assert meshio.read(tmp_path / "solution-5.vtu").point_data["density"].max() > 1.5


def test_new_equations(tmp_path, release):
    numbers = report(FOLDER / f"{release}-new_equation", cwd=tmp_path)
    assert numbers["order of traffic"] >= 2.9 and numbers["order of gas"] >= 2.9
    assert 0 < numbers["lowest density"] < 0.01


def test_a_plugin(tmp_path, run, release):
    shutil.copy(FOLDER / f"lib{release}-plugin.so", tmp_path / "libmy_equations.so")
    shutil.copy(ROOT / f"tests/released/{release}/2-new-equation/traffic.prm", tmp_path)
    coarse, fine = (run(tmp_path / "traffic.prm", cells=cells).error for cells in (200, 800))
    assert fine < 0.4 * coarse


def test_adaptivity(tmp_path, release):
    one, two = (report(*mpirun(n), FOLDER / f"{release}-adaptive_mpi", cwd=tmp_path)
                for n in (1, 2))
    assert (one["cells"], one["steps"]) == (two["cells"], two["steps"])
    assert 16**2 < one["cells"] < 128**2 and abs(two["change of volume"]) < 1e-12
