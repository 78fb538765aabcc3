"""What a run asks of MPI and of the memory, as scripts/count-ranks counts it."""

from pathlib import Path

import pytest
from count_ranks import Counter
from running import PROGRAM

WRITING = ("snapshots", "checkpoints", "tables")


@pytest.fixture(scope="module")
def counter(tmp_path_factory):
    return Counter(Path(PROGRAM), tmp_path_factory.mktemp("counts"))


def test_collective_calls_do_not_grow_with_the_ranks(counter):
    few, many = (counter.run(ranks, "explosion_2d", "Mesh/Cells=16", "Refinement/Levels=2",
                             "Time/End time=0.2") for ranks in (3, 8))
    assert few.digest == many.digest and few.times("adaptation") > 0
    for task in ("steps", "adaptation", *WRITING):
        assert 0 < many.each(task, "collectives") <= few.each(task, "collectives")


def test_each_rank_writes_its_share_without_holding_it(counter):
    """A VTU snapshot of so few cells would be gathered on the first rank."""
    counts = counter.run(4, "explosion_2d", "Mesh/Cells=400", "Time/End time=0.001",
                         "Output/VTU=false")
    share = (counter.output / "checkpoint.bin").stat().st_size / 4
    assert counts.of("checkpoints", "file_bytes") == pytest.approx(share, rel=0.01)
    assert sum(counts.of(task, "memory") for task in WRITING).max() < share
    assert counts.memory().max() < 1.2 * counts.memory().min()
