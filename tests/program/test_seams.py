"""Surfaces that overlap, or touch without sharing nodes, and the plates that only seem to."""

import re

import numpy as np
import pytest
from meshes import gmsh, write_msh

# A scale, an angle and an offset.
FRAMES = [(1, 0, (0, 0)), (1e-12, 0.7, (0, 0)), (1e9, 2, (0, 0)), (0.1, 0.3, (5e5, 6e6))]


class Patches:
    """Rectangles with nodes of their own, and physical curves on any of their sides."""

    def __init__(self):
        self.nodes, self.cells, self.lines = [], [], []

    def add(self, x, y, left=0, right=0, bottom=0, top=0):
        """`x` and `y` are (from, to, cells)."""
        number = len(self.nodes) + np.arange((x[2] + 1) * (y[2] + 1)).reshape(x[2] + 1, -1)
        self.nodes += [(a, b) for a in np.linspace(*x[:2], x[2] + 1)
                       for b in np.linspace(*y[:2], y[2] + 1)]
        self.cells += np.stack([number[:-1, :-1], number[1:, :-1], number[1:, 1:],
                                number[:-1, 1:]], axis=-1).reshape(-1, 4).tolist()
        for tag, side in zip([left, right, bottom, top],
                             [number[0], number[-1], number[:, 0], number[:, -1]]):
            self.lines += [(tag, a, b) for a, b in zip(side, side[1:]) if tag]
        return self

    def write(self, folder, frame=FRAMES[0]):
        scale, angle, offset = frame
        z = np.array(self.nodes) @ [1, 1j] * scale * np.exp(1j * angle) + complex(*offset)
        return write_msh(folder / "patches.msh", list(zip(z.real, z.imag)), self.cells, self.lines)


def place_in(message, frame=FRAMES[0]):
    scale, angle, offset = frame
    z = complex(*map(float, re.search(r"near \((\S+), (\S+)\)", message).groups()))
    z = (z - complex(*offset)) / scale / np.exp(1j * angle)
    return np.array([z.real, z.imag])


def area(run, mesh, **settings):
    return run(dim=2, mesh=mesh, end=0, data="1; 0; 0; 1", **settings).averages["volume"].sum()


@pytest.mark.parametrize("frame", FRAMES)
def test_random_rectangles(run, tmp_path, frame):
    """Their corners are whole numbers, which tell exactly what they have in common."""
    random, met = np.random.default_rng(FRAMES.index(frame)), set()
    for _ in range(25):
        lower, size = random.integers(0, 4, (2, 2)), random.integers(1, 4, (2, 2))
        patches, tag = Patches(), random.integers(2)
        for start, end in zip(lower, lower + size):
            patches.add(*zip(start, end, random.integers(1, 6, 2)), *[tag] * 4)
        mesh = patches.write(tmp_path, frame)
        first, last = lower.max(axis=0), (lower + size).min(axis=0)
        if min(last - first) < 0 or max(last - first) == 0:
            met.add("apart")
            assert area(run, mesh) == pytest.approx(size.prod(axis=1).sum() * frame[0]**2, abs=0,
                                                    rel=1e-6)
        else:
            met.add("overlap near" if min(last - first) > 0 else "share their nodes")
            message = run(dim=2, mesh=mesh, status=2).err
            assert ("share their nodes" in message) == (min(last - first) == 0)
            x = place_in(message, frame)
            assert all(first - 0.02 < x) and all(x < last + 0.02)
    assert len(met) == 3


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize("gap", [-1e-2, -1e-5, -3e-7, -1e-10, 1e-10, 1e-4])
def test_narrow_gaps_and_overlaps(run, tmp_path, frame, gap):
    patches = Patches().add((0, 1, 3), (0, 1, 3)).add((1 + gap, 2, 4), (0.2, 0.7, 2))
    mesh = patches.write(tmp_path, frame)
    if gap > 1e-6:
        assert area(run, mesh) == pytest.approx((1.5 - gap / 2) * frame[0]**2, rel=1e-6, abs=0)
    else:
        assert place_in(run(dim=2, mesh=mesh, status=2).err, frame)[0] == pytest.approx(1, abs=0.02)


RECTANGLE = 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.2; Rectangle(1) = {0, 0, 0, 2, 1};'
DISK = "Disk(2) = {0.7, 0.5, 0, 0.2};"
PLUGGED = RECTANGLE + DISK + """BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
    Disk(4) = {0.7, 0.5, 0, 0.2}; hole() = Curve In BoundingBox{0.4, 0.2, -1, 1, 0.8, 1};
    Transfinite Curve{hole(0)} = %d; Transfinite Curve{hole(1)} = %d;"""


@pytest.mark.parametrize("geometry", [
    RECTANGLE + DISK, RECTANGLE + "Disk(2) = {0.7, 0.5, 0, 0.001};", PLUGGED % (13, 13),
    PLUGGED % (13, 18), PLUGGED % (25, 13), PLUGGED % (13, 25),
    PLUGGED % (13, 18) + "Physical Curve(1) = {Curve{:}}; Physical Surface(2) = {3, 4};"],
    ids=range(7))
def test_a_disk_that_is_not_merged(run, tmp_path, geometry):
    message = run(dim=2, mesh=gmsh(tmp_path, geometry), status=2).err
    assert np.hypot(*(place_in(message) - (0.7, 0.5))) < 0.201 and "Boolean" in message


def test_a_disk_that_is_merged(run, tmp_path):
    mesh = gmsh(tmp_path, RECTANGLE + DISK + "BooleanFragments{Surface{1, 2}; Delete;}{}")
    assert area(run, mesh) == pytest.approx(2)


def test_a_surface_that_winds_over_itself(run, tmp_path):
    nodes = [(r * np.cos(0.4 * i), r * np.sin(0.4 * i)) for i in range(18) for r in (1, 2)]
    cells = [(2 * i, 2 * i + 1, 2 * i + 3, 2 * i + 2) for i in range(17)]
    assert "overlap" in run(dim=2, mesh=write_msh(tmp_path / "a.msh", nodes, cells), status=2).err
    assert area(run, write_msh(tmp_path / "a.msh", nodes, cells[:15])) == pytest.approx(
        15 * 1.5 * np.sin(0.4))


def test_a_plate_between_two_chambers_holds_the_pressure(run, tmp_path):
    mesh = Patches().add((0, 1, 3), (0, 1, 3), right=5).add((1, 2, 4), (0, 1, 5), left=5)
    cells = run(dim=2, mesh=mesh.write(tmp_path), conditions="5: wall", data="1; 0; 0; 1",
                end=0.1).averages
    assert cells["energy"] == pytest.approx(2.5)


@pytest.mark.parametrize("curve", ["Line(%d) = {5, 6};", "Circle(%d) = {5, 7, 6};"])
@pytest.mark.parametrize("nodes", [6, 9])
def test_a_slit_must_be_tagged(run, tmp_path, curve, nodes):
    """Each half of a square has its own side of the slit."""
    geometry = curve % 11 + curve % 12 + f"""
        Line(1) = {{1, 2}}; Line(2) = {{2, 9}}; Line(3) = {{9, 3}}; Line(4) = {{3, 4}};
        Line(5) = {{4, 8}}; Line(6) = {{8, 1}}; Line(7) = {{8, 5}}; Line(8) = {{6, 9}};
        Curve Loop(1) = {{1, 2, -8, -11, -7, 6}}; Curve Loop(2) = {{7, 12, 8, 3, 4, 5}};
        Plane Surface(1) = {{1}}; Plane Surface(2) = {{2}}; Physical Surface(1) = {{1, 2}};
        Transfinite Curve{{11}} = 6; Transfinite Curve{{12}} = {nodes};"""
    points = [(0, 0), (4, 0), (4, 4), (0, 4), (1, 2), (3, 2), (2, 0.5), (0, 2), (4, 2)]
    geometry = "".join(f"Point({i + 1}) = {{{x}, {y}, 0, 0.5}};"
                       for i, (x, y) in enumerate(points)) + geometry
    assert "share their nodes" in run(dim=2, mesh=gmsh(tmp_path, geometry), status=2).err
    mesh = gmsh(tmp_path, geometry + 'Physical Curve("walls") = {1:6, 11, 12};')
    assert area(run, mesh, conditions="walls: wall") == pytest.approx(16, abs=0.02)


def test_long_thin_cells_that_lie_askew(run, tmp_path):
    """Each one's bounding box holds most of the others."""
    patches = Patches().add((0, 1, 1), (0, 1, 30000)).add((1, 2, 1), (0.99, 1, 1))
    message = run(dim=2, mesh=patches.write(tmp_path, (1, np.pi / 4, (0, 0))), status=2).err
    assert place_in(message, (1, np.pi / 4, (0, 0))) == pytest.approx((1, 0.995), abs=0.0051)
