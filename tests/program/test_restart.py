"""Checkpoints, and the care for what is in the output directory."""

import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from running import ENVIRONMENT, PROGRAM, command, difference

CASES = {
    "line": ("sod", dict(cells=100)),
    "adaptive line": ("sod", dict(cells=25, levels=3)),
    "box": ("riemann_2d", dict(cells=24)),
    "adaptive box": ("burgers_adaptive", dict(cells=16, levels=2)),
    "adaptive gmsh": ("cylinder", dict(refinements=0, levels=1)),
}


def series(directory):
    entries = ElementTree.parse(directory / "solution.pvd").findall(".//DataSet")
    assert all((directory / entry.attrib["file"]).exists() for entry in entries)
    return [float(entry.attrib["timestep"]) for entry in entries]


def wait_for(condition, process):
    deadline = time.monotonic() + 120
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.001)


def start(file, *options, **settings):
    return subprocess.Popen(command(file, *options, **settings), env=ENVIRONMENT, text=True,
                            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)


@pytest.mark.parametrize("before, after", [(1, 1), (2, 3)])
@pytest.mark.parametrize("case", CASES)
def test_a_resumed_run_has_the_same_bits(run, case, before, after):
    file, settings = CASES[case]
    settings = dict(checkpoints=0.04, interval=0.02, vtu=True, **settings)
    whole = run(file, end=0.08, **settings)
    directory = run(file, end=0.04, ranks=before, **settings).directory
    resumed = run(file, "--resume", end=0.08, ranks=after, directory=directory, **settings)
    assert difference(whole, resumed) == 0 and resumed.defect < 1e-12
    assert resumed.summary["steps"] == whole.summary["steps"]
    assert series(directory) == pytest.approx([0, 0.02, 0.04, 0.06, 0.08])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_a_checkpoint(run, tmp_path, number):
    settings = dict(cells=8000, directory=tmp_path / "out")
    process = start("sod", **settings)
    wait_for((tmp_path / "out/solution.pvd").exists, process)
    process.send_signal(number)
    assert "--resume" in process.communicate()[1] and process.returncode == 1
    assert difference(run("sod", "--resume", **settings), run("sod", cells=8000)) == 0


def test_a_kill_during_writing_leaves_the_previous_checkpoint(run, tmp_path):
    directory = tmp_path / "out"
    settings = dict(cells=100, end=0.05, checkpoints=0.001, vtu=False)
    process = start("riemann_2d", directory=directory, **settings)
    wait_for((directory / "checkpoint.bin").exists, process)
    wait_for(lambda: any(directory.glob(".active-flux-draft-*-*")), process)
    process.kill()
    process.communicate()
    resumed = run("riemann_2d", "--resume", directory=directory, **settings)
    assert difference(resumed, run("riemann_2d", **settings)) == 0


def test_a_full_disk_leaves_the_previous_checkpoint(run):
    directory = run("sod", end=0.1, checkpoints=0.1).directory
    saved = (directory / "checkpoint.bin").read_bytes()
    failed = run("sod", "--resume", directory=directory, checkpoints=0.1, status=1,
                 before=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000)))
    assert "cannot write" in failed.err and "checkpoint.bin" in failed.err
    assert (directory / "checkpoint.bin").read_bytes() == saved


def test_a_disk_that_is_full_for_one_rank_ends_all(run, tmp_path):
    settings = dict(cells=60000, checkpoints=1, tables=False, directory=tmp_path / "out")
    file = run("sod", end=1e-5, **settings).directory / "checkpoint.bin"
    saved = file.read_bytes()
    # Only the records of the last rank reach beyond the limit. Open MPI's own files must not.
    words = command("sod", "--resume", ranks=3, end=2e-5, vtu=False, **settings)
    first = words.index(PROGRAM)
    process = subprocess.run(
        [*words[:first], "--mca", "btl_vader_segment_size", str(2**21), "prlimit",
         f"--fsize={len(saved) * 9 // 10}", *words[first:]],
        env=ENVIRONMENT, capture_output=True, text=True, timeout=120)
    assert process.returncode == 1 and process.stderr.count("checkpoint.bin: File too large") == 1
    assert file.read_bytes() == saved and not list(file.parent.glob(".active-flux-draft*"))


@pytest.mark.parametrize("damage, cause", [
    (lambda b: b[:len(b) // 2], "truncated"), (lambda b: b"", "truncated"),
    (lambda b: b[:5000] + bytes([b[5000] ^ 1]) + b[5001:], "checksum"),
    (lambda b: b[:12] + b"\x63" + b[13:], "newer release"), (lambda b: b[1:], "no checkpoint")])
def test_a_damaged_checkpoint_is_refused(run, damage, cause):
    file = run("sod", checkpoints=1).directory / "checkpoint.bin"
    file.write_bytes(damage(file.read_bytes()))
    assert cause in run("sod", "--resume", directory=file.parent, status=2).err
    assert (file.parent / "averages.csv").exists()


@pytest.mark.parametrize("settings, cause", [
    (dict(cells=200), "Mesh/Cells"), (dict(gamma=1.5), "Equation/Gamma"),
    (dict(end=0.1), "before")])
def test_a_checkpoint_of_another_problem_is_refused(run, settings, cause):
    directory = run("sod", checkpoints=1).directory
    assert cause in run("sod", "--resume", directory=directory, status=2, **settings).err


def test_there_must_be_a_checkpoint(run):
    assert "no checkpoint" in run("sod", "--resume", status=2).err


def test_a_new_run_spares_checkpoints_and_other_files(run):
    directory = run("sod", checkpoints=1).directory
    (directory / "notes.txt").write_text("mine")
    assert "--overwrite" in run("lax", directory=directory, status=2).err
    run("lax", "--overwrite", directory=directory)
    assert not (directory / "checkpoint.bin").exists()
    (directory / "solution.pvd").write_text("mine")
    assert "solution.pvd" in run("lax", directory=directory, status=2).err
    assert (directory / "solution.pvd").read_text() == (directory / "notes.txt").read_text()


def test_two_runs_do_not_share_a_directory(run, tmp_path):
    process = start("sod", cells=100000, vtu=False, directory=tmp_path / "out")
    try:
        wait_for((tmp_path / "out/parameters.prm").exists, process)
        assert "another run" in run("lax", directory=tmp_path / "out", status=2).err
    finally:
        process.kill()
        process.communicate()


@pytest.mark.parametrize("stored", sorted((Path(__file__).parent / "stored").iterdir()),
                         ids=lambda path: path.name)
def test_what_a_release_has_stored_still_opens(run, tmp_path, stored):
    """These files stand for those of users. They are never written again. The shock of
    format-2-levels ends on a face: within a cell, conservation would leave it no error."""
    directory = shutil.copytree(stored, tmp_path / "out", ignore=shutil.ignore_patterns("*.prm"))
    resumed = run(stored / "run.prm", "--resume", directory=directory, end=0.2)
    assert "Resuming at t = 0.1." in resumed.out and resumed.defect < 1e-13
    assert resumed.error == pytest.approx(run(stored / "run.prm", end=0.2).error, rel=0.2)
