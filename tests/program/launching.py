"""Starts programs on several ranks."""

import ctypes
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# Containers run as root, and have fewer cores than the tests have ranks.
ENVIRONMENT = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none", "--mca", "pml", "ob1",
          "--mca", "btl", "^tcp,openib,ofi,uct", "--mca", "mpi_yield_when_idle", "1"]


def mpirun(ranks: int, threads: int = 1) -> list[str]:
    """Ranks without threads all stay on the core of this test. A rank that shared a core with
    another test would make the rest wait for a whole time slice at each message."""
    core = str(ctypes.CDLL(None).sched_getcpu())
    return [*(["taskset", "-c", core] if threads == 1 else []), *MPIRUN, "-n", str(ranks)]
