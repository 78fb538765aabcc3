"""Every way in which a mesh can be saved gives the same mesh, and a bad file names its fault."""

import gzip
import re
import struct
import subprocess

import meshio
import numpy as np
import pytest
from meshes import GROUPS, QUADS, gmsh, square_geometry
from running import BUILD, ENVIRONMENT, mpirun

SQUARE = square_geometry(0.3) + GROUPS


def solve(run, mesh, floor="floor"):
    """The cells after a few steps, which depend on which faces have the ids 1 and 3."""
    cells = run(dim=2, mesh=mesh, name="advection", velocity="1, 0.5", data="0", inflow="id",
                conditions=f"1: prescribed, {floor}: prescribed", end=0.05).averages
    return np.array(sorted(np.round(cells.tolist(), 8).tolist()))


def agree(a, b):
    return a.shape == b.shape and abs(a - b).max() < 2e-8


PARTS = "-part 3 -part_ghosts"
TEXT_AND_BINARY = [
    "-format msh22", "-format msh22 -save_parametric", "-format msh22 -save_topology",
    f"-format msh22 {PARTS}", "-part 4", f"{PARTS} -save_parametric", "-part 3 -part_no_topo",
    "-part 3 -save_all", f"-format msh22 {PARTS} -setnumber Mesh.PartitionOldStyleMsh2 0"]


def test_all_formats(run, tmp_path):
    expected = solve(run, gmsh(tmp_path, SQUARE))
    assert expected[:, -1].max() > 1
    variants = [options + binary for options in TEXT_AND_BINARY for binary in ("", " -bin")]
    for options in [*variants, "-format msh40", f"-format msh40 {PARTS} -save_parametric"]:
        assert agree(solve(run, gmsh(tmp_path, SQUARE, *options.split())), expected), options
    assert agree(solve(run, gmsh(tmp_path, SQUARE, "-format", "msh1"), floor=3), expected)


def test_the_binary_format_4_0(run, tmp_path):
    """Gmsh no longer writes it."""
    original = gmsh(tmp_path, square_geometry(0.3))
    mesh = meshio.read(original)
    meshio.gmsh.write(tmp_path / "old.msh", meshio.Mesh(mesh.points, mesh.cells), "4.0", True)
    old, new = (run(dim=2, mesh=path, end=0).averages for path in (tmp_path / "old.msh", original))
    assert np.array_equal(old, new)


@pytest.mark.parametrize("order, size", [(">", "Q"), ("<", "I"), (">", "I")])
def test_binary_files_of_other_machines(run, tmp_path, order, size):
    def pack(layout, *numbers):
        return struct.pack(order + layout.replace("s", size), *numbers)

    (tmp_path / "other.msh").write_bytes(
        b"$MeshFormat\n4.1 1 %d\n" % len(pack("s", 0)) + pack("i", 1)
        + b"\n$EndMeshFormat\n$Nodes\n"
        + pack("4s3i4s9d", 1, 3, 1, 3, 2, 1, 0, 3, 1, 2, 3, 0, 0, 0, 2, 0, 0, 0, 3, 0)
        + b"\n$EndNodes\n$Elements\n" + pack("4s3i5s", 1, 1, 1, 1, 2, 1, 2, 1, 1, 1, 2, 3)
        + b"\n$EndElements\n")
    volumes = run(dim=2, mesh=tmp_path / "other.msh", end=0).averages["volume"]
    assert volumes == pytest.approx([1, 1, 1])


@pytest.mark.parametrize("incomplete", [0, 1])
def test_elements_of_every_order(run, tmp_path, incomplete):
    """One run of Gmsh saves a mesh of triangles and quadrilaterals in all orders."""
    gmsh(tmp_path, SQUARE + QUADS + f"""
        Mesh.RecombinationAlgorithm = 0; Mesh.SecondOrderIncomplete = {incomplete}; Mesh 2;
        For p In {{1:10}}
          SetOrder p; Mesh.Binary = p % 2; Save Sprintf("order%g.msh", p);
        EndFor""")
    assert {"triangle", "quad"} <= set(meshio.read(tmp_path / "order1.msh").cells_dict)
    expected, *others = (solve(run, tmp_path / f"order{p}.msh") for p in range(1, 11))
    assert all(agree(other, expected) for other in others)


@pytest.mark.parametrize("version", ["msh22", "msh41"])
def test_text_as_editors_save_it(run, tmp_path, version):
    mesh = gmsh(tmp_path, SQUARE, "-format", version)
    expected, text = solve(run, mesh), mesh.read_text().replace("floor", "Böden")
    for encoding, line_end in [("utf-16", "\r\n"), ("utf-16-be", "\n"), ("utf-32", "\n"),
                               ("utf-8-sig", "\r\n"), ("latin-1", "\n"), ("utf-8", "\r")]:
        mesh.write_bytes(text.replace("\n", line_end).encode(encoding))
        assert agree(solve(run, mesh, "Böden"), expected), encoding
    mesh.write_bytes(text.replace("Böden", "floor").replace("\n", " \r").encode())
    assert agree(solve(run, mesh), expected)


TRIANGLE = """$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
3
1 0 0 0
2 1.5 0 0
3 0 1 0
$EndNodes
$Elements
1
1 2 0 1 2 3
$EndElements
"""


def test_numbers_as_fortran_writes_them(run, tmp_path):
    (tmp_path / "a.msh").write_text(TRIANGLE.replace("1.5", "+0.15D+01"))
    volumes = run(dim=2, mesh=tmp_path / "a.msh", end=0).averages["volume"]
    assert volumes.sum() == pytest.approx(0.75)


@pytest.mark.parametrize("content, cause", [
    ("", "empty"), (gzip.compress(TRIANGLE.encode()), "compressed"), ('(0 "Grid")', "Fluent"),
    ("version https://git-lfs", "Git LFS"), (TRIANGLE.replace("2.2", "3"), "format 3"),
    (TRIANGLE.replace("0 8", "1 8"), "binary, but it is not"),
    (TRIANGLE.replace("1.5", "1,5"), "line 7: expected a number in $Nodes"),
    (TRIANGLE.replace("1.5", "1,5").replace("\n", "\r"), "line 7: expected a number in $Nodes"),
    (TRIANGLE.replace("1.5", "1e999"), "out of range"),
    (TRIANGLE.replace("\n3\n", f"\n{2**63}\n"), "$Nodes ends before"),
    (TRIANGLE.replace("\n3\n", "\n2\n"), "more than it announces"),
    (TRIANGLE.replace("1 2 0 1 2 3", "1 4 0 1 2 3 3"), "three-dimensional"),
    (TRIANGLE.replace("1 2 0 1 2 3", "1 999 0 1 2 3"), "type 999"),
    (TRIANGLE.replace("3 0 1 0", "3 0 0 1"), "constant z"), (TRIANGLE[:-5], "truncated")],
    ids=lambda value: value if len(value) < 40 and isinstance(value, str) else "file")
def test_a_bad_file_names_the_cause(run, tmp_path, content, cause):
    (tmp_path / "bad.msh").write_bytes(content if isinstance(content, bytes) else content.encode())
    message = run(dim=2, mesh=tmp_path / "bad.msh", status=2).err
    assert cause in message and "bad.msh" in message


@pytest.mark.parametrize("options", ["", "-part_ghosts -bin", "-part_no_topo"])
def test_one_partition_is_not_taken_for_the_mesh(run, tmp_path, options):
    gmsh(tmp_path, SQUARE, "-part", "3", "-part_split", *options.split())
    assert "only the partition 2 of 3" in run(dim=2, mesh=tmp_path / "mesh_2.msh", status=2).err


def test_one_partition_that_lists_the_entities_of_all(run, tmp_path):
    """Gmsh 4.13 writes such files."""
    section = re.compile(r"\$PartitionedEntities.*\$EndPartitionedEntities", re.DOTALL)
    [of_all] = section.findall(gmsh(tmp_path, SQUARE, "-part", "3").read_text())
    gmsh(tmp_path, SQUARE, "-part", "3", "-part_split")
    part = tmp_path / "mesh_2.msh"
    part.write_text(section.sub(of_all, part.read_text()))
    assert "only the partition 2 of 3" in run(dim=2, mesh=part, status=2).err


def test_a_binary_file_that_was_copied_as_text(run, tmp_path):
    mesh = gmsh(tmp_path, SQUARE, "-bin")
    mesh.write_bytes(mesh.read_bytes().replace(b"\n", b"\r\n"))
    assert "line ends were converted" in run(dim=2, mesh=mesh, status=2).err


@pytest.mark.parametrize("ranks", [pytest.param(2, marks=pytest.mark.long), 3])
def test_curved_and_solid_meshes_are_distributed(ranks):
    tests = ["*Periodic*", "*Hexahedra*", "*Twisted*", "*Transfinite*", "*Follow*Curves*",
             "Adaptive*"]
    subprocess.run([*mpirun(ranks), BUILD / "tests/library-tests",
                    "--gtest_filter=" + ":".join(f"MeshInput.{test}" for test in tests)],
                   env=ENVIRONMENT, check=True, timeout=900)
