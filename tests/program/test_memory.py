"""The check of the memory before a run."""

import re
import resource

import pytest


def restrict():
    resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))


@pytest.mark.parametrize("settings", [dict(dim=2, cells=1024), dict(dim=3, cells=96),
                                      dict(dim=2, cells=800, format="hdf5")])
def test_a_snapshot_that_would_not_fit_is_refused(run, settings):
    message = run(vtu=True, before=restrict, status=2, **settings).err
    assert "GB of memory" in message and "without snapshots (Output/VTU = false)" in message


def test_an_adaptive_mesh_leaves_room_for_its_snapshots(run):
    """Without snapshots, these cells would fit."""
    message = run(dim=2, cells=512, levels=1, least="1", data="1; 0; 0; 1", vtu=True,
                  before=restrict, status=2).err
    assert "would grow to 1048576 cells" in message
    fitting = int(re.search(r"only about (\d+) fit", message)[1])
    assert 3500 < (3 << 30) / fitting < 5000
