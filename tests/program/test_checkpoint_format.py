"""The layout of checkpoints, and those that have a right checksum but an impossible content."""

import math
import random
import shutil
import struct

import numpy as np
import pytest
from checkpoints import STORED, decode, encode, numbers, sealed, string, strings
from running import difference


def cells_of(sections):
    [size] = struct.unpack_from("<Q", sections["cells"])
    return np.frombuffer(sections["cells"][8:], [
        ("coarse", "<u4"), ("level", "<u4"), ("path", "<u8"), ("volume", "<f8"),
        ("values", "<f8", size // 8 - 3)]).copy()


def with_cells(sections, cells):
    return {**sections, "cells": sections["cells"][:8] + cells.tobytes()}


def stored(name):
    return (STORED / name / "checkpoint.bin").read_bytes()


@pytest.fixture
def resume(run, tmp_path):
    """Continues a stored run from other bytes."""
    def resume(name, data, end=0.12, **settings):
        directory = shutil.copytree(STORED / name, tmp_path / f"copy{run.count}")
        (directory / "checkpoint.bin").write_bytes(data)
        return run(directory / "run.prm", "--resume", directory=directory, end=end, **settings)
    return resume


def test_a_run_that_has_begun_on_straight_cells_keeps_them(resume):
    ring = "../straight-ring"
    cells = cells_of(decode(stored(ring)))
    first = resume(ring, stored(ring))
    second = resume(ring, (first.directory / "checkpoint.bin").read_bytes(), end=0.2)
    assert second.averages["volume"].sum() == pytest.approx(0.75 * 3, rel=1e-13)  # Of a dodecagon.
    assert second.summary["totals"]["depth"] == pytest.approx(
        cells["volume"] @ cells["values"][:, -3], rel=1e-13)


def test_the_layout_is_the_documented_one(run):
    result = run("sod", cells=10, checkpoints=1, vtu=True)
    data = (result.directory / "checkpoint.bin").read_bytes()
    sections = decode(data)
    assert encode(sections) == data
    assert list(strings(sections["problem"]))[:2] == [b"Equation/Name", b"euler"]
    assert sections["time"] == numbers(0.2)
    assert sections["history/steps"] == numbers(result.summary["steps"])
    assert sections["series"].endswith(numbers(0.2) + string(b"solution-00001.vtu"))
    cells = cells_of(sections)
    assert list(cells["coarse"]) == list(range(10)) and cells["volume"] == pytest.approx(0.1)
    assert list(cells["values"][:, 0]) == list(result.points["density"][:-1])
    assert list(cells["values"][:, -1]) == list(result.averages["energy"])


@pytest.mark.parametrize("name", ["format-1-line", "format-1-plane"])
@pytest.mark.parametrize("version", [b"19", b"20"])
def test_format_1_opens_whichever_boost_wrote_it(resume, name, version):
    newer = sealed(stored(name)[:-4].replace(b"::archive 18", b"::archive " + version))
    assert newer != stored(name)
    assert difference(resume(name, newer), resume(name, stored(name))) == 0


def test_order_and_unknown_sections_do_not_matter_and_history_has_defaults(resume):
    name = "format-2-plane"
    sections = decode(stored(name))
    changed = with_cells(dict(reversed(sections.items())), cells_of(sections)[::-1])
    changed |= {"history/later": numbers(1), "later": b"anything"}
    del changed["history/cell updates"]
    plain, other = resume(name, stored(name)), resume(name, encode(changed))
    assert difference(plain, other) == 0
    assert (numbers(plain.summary["cell_updates"] - other.summary["cell_updates"])
            == sections["history/cell updates"])


@pytest.mark.parametrize("name, content", [
    ("time", None), ("time", numbers(math.nan)), ("time", numbers(-1)), ("time", b"abc"),
    ("history/steps", numbers(1e30)), ("history/steps", numbers(-1)),
    ("history/outflow", numbers(*range(17))), ("initial totals", numbers(1)),
    ("problem", struct.pack("<Q", 2**62)), ("series", numbers(0) + string(b'solution-"/><.vtu')),
    ("cells", None), ("cells", b""), ("cells", bytes(8)), ("cells", struct.pack("<Q", 2**62))],
    ids=lambda value: value if isinstance(value, str) else "")
def test_an_impossible_section_is_refused(resume, name, content):
    sections = {**decode(stored("format-2-line")), name: content}
    data = encode({key: value for key, value in sections.items() if value is not None})
    assert "damaged" in resume("format-2-line", data, status=2).err


@pytest.mark.parametrize("name", ["format-2-line", "format-2-plane", "format-2-space",
                                  "format-2-levels"])
@pytest.mark.parametrize("field, value, cause", [
    ("level", 2**32 - 1, "another mesh"), ("coarse", 2**31, "another mesh"),
    ("path", 2**64 - 1, "another mesh"), ("volume", math.nan, "damaged"),
    ("values", math.nan, "damaged")])
def test_an_impossible_cell_is_refused(resume, name, field, value, cause):
    sections = decode(stored(name))
    cells = cells_of(sections)
    cells[field][-1] = value
    assert cause in resume(name, encode(with_cells(sections, cells)), status=2).err


@pytest.mark.parametrize("name", ["format-2-plane", "format-2-levels"])
@pytest.mark.parametrize("ranks", [1, 3])
def test_a_cell_that_is_there_twice_is_refused(resume, name, ranks):
    sections = decode(stored(name))
    cells = cells_of(sections)
    cells[-1] = cells[0]
    data = encode(with_cells(sections, cells))
    assert "another mesh" in resume(name, data, ranks=ranks, status=2).err


@pytest.mark.parametrize("name, has_blocks", [("format-2-plane", 0), ("format-2-levels", 1)])
def test_an_adaptive_box_stays_on_the_path_that_it_has_begun_on(resume, name, has_blocks):
    written = decode((resume(name, stored(name)).directory / "checkpoint.bin").read_bytes())
    assert written["has blocks"] == numbers(has_blocks)


def test_all_ranks_refuse_damage_that_one_has_read(resume):
    data = bytearray(stored("format-2-plane"))
    data[len(data) // 2] ^= 1
    assert resume("format-2-plane", data, ranks=3, status=2).err.count("checksum is wrong") == 1


def test_a_series_with_snapshots_in_pieces_continues(resume):
    sections = {**decode(stored("format-2-plane")),
                "series": numbers(0) + string(b"solution-00000.pvtu")}
    series = (resume("format-2-plane", encode(sections), vtu=True).directory
              / "solution.pvd").read_text()
    assert '"solution-00000.pvtu"' in series and '"solution-00001.vtu"' in series


@pytest.mark.parametrize("vertex", range(8))
def test_a_nan_on_a_periodic_side_is_refused(resume, vertex):
    sections = decode(stored("format-2-space"))
    cells = cells_of(sections)
    cells["values"][-1, vertex] = math.nan
    data = encode(with_cells(sections, cells))
    assert "damaged" in resume("format-2-space", data, end=0.1, status=2).err


@pytest.mark.parametrize("name", ["format-1-line", "format-2-line"])
def test_a_false_count_is_refused(resume, name):
    data, generator = stored(name)[:-4], random.Random(1)
    for start in (16, 24, 32) if name == "format-1-line" else (16, 24, 39, 47):
        for count in (0, 2**64 - 1, 2**61 + 12, generator.randrange(2**30, 2**40)):
            changed = data[:start] + struct.pack("<Q", count) + data[start + 8:]
            assert "checkpoint" in resume(name, sealed(changed), status=2).err
