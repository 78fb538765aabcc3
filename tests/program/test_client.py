"""A program on the public interface does all that a parameter file can; see tests/client."""

import subprocess

import numpy as np
import pytest
from launching import ENVIRONMENT, mpirun
from meshes import QUADS, gmsh, square_geometry
from running import BUILD, Result, difference
from test_output import snapshots


@pytest.fixture
def client(tmp_path):
    mesh = gmsh(tmp_path, square_geometry(1) + QUADS + """
        Transfinite Curve{1:4} = 7; Transfinite Surface{1};
        Physical Curve("right") = {2}; Physical Curve("rest") = {1, 3, 4};
        Physical Surface(9) = {1};""")
    data = tmp_path / "data.csv"
    data.write_text("s,other,pressure\n0,0,3\n0.5,0,3\n0.51,0,1\n1.5,0,1\n")

    def start(name, end, ranks):
        launcher = mpirun(ranks) if ranks > 1 else []
        process = subprocess.run([*launcher, BUILD / "tests/client", mesh, data, tmp_path / name,
                                  str(end)], env=ENVIRONMENT, capture_output=True, text=True)
        assert process.returncode == 0, process.stderr
        result = Result(process, tmp_path / name)
        result.printed = {line.split(":")[0]: float(line.split(":")[1])
                          for line in result.out.splitlines()}
        return result
    return start


def test_a_program_adapts_records_and_resumes_on_other_ranks(client):
    whole = client("whole", 0.2, ranks=1)
    assert whole.printed["order"] == 4
    assert len(set(whole.averages["volume"].round(12))) > 1
    assert list(snapshots(whole.directory)) == [0.1, 0.2]
    assert len(whole.probes) == len(whole.history) == whole.printed["steps"]
    assert whole.printed["peak"] == pytest.approx(whole.averages["pressure_max"].max(), rel=1e-12)

    # The pressure is 3 where x + y / 2 < 0.505. Two kicks and two heatings add to that energy.
    energy = (1 + 2 * 0.255) / 0.4 + 2 * 0.05 + 0.1 * (1 + 2)
    assert whole.printed["energy"] == pytest.approx(energy, rel=1e-4)

    client("parts", 0.1, ranks=3)
    parts = client("parts", 0.2, ranks=2)

    # Gmsh misplaces vertices by 1e-12. deal.II's integral shows that, since FEValues keeps the
    # Jacobian of the cell before, and that cell depends on the ranks.
    for run in (whole, parts):
        total = run.history["total_energy"][-1]
        assert run.printed.pop("energy") == pytest.approx(total, rel=1e-11)
    assert parts.printed == {**whole.printed, "restarts": 1}
    assert difference(whole, parts) == 0
    assert np.allclose(parts.history.tolist(), whole.history.tolist(), rtol=1e-12, atol=1e-14)
    assert list(snapshots(parts.directory)) == [0.1, 0.2]
