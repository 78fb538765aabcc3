"""Feeds the program's readers with damaged input. Each input must give a result or status 2.

The same seed gives the same inputs. One that shows a fault is kept, with its command line."""

import argparse
import itertools
import os
import re
import resource
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

from readers import READERS, overrides
from running import BUILD, ENVIRONMENT

SERVER_ENVIRONMENT = {
    **ENVIRONMENT, "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self", "UBSAN_OPTIONS": "print_stacktrace=1",
    "ASAN_OPTIONS": "detect_leaks=0:malloc_context_size=0:"
                    "max_allocation_size_mb=256:hard_rss_limit_mb=2048"}

# No input may choose where the program writes, or what code it loads.
OPTIONS = ["--threads=1", *overrides(directory="output", libraries="", tables=True)]


class Server:
    """Runs the program in `folder`, and starts it anew after a crash."""

    def __init__(self, folder, log):
        self.folder, self.log, self.process = folder, log, None

    def __call__(self, words):
        """The exit status, which is None after a crash, and the error message."""
        self.log.seek(0)
        self.log.truncate()
        self.process = self.process or subprocess.Popen(
            [BUILD / "tests/fuzz-server"], cwd=self.folder, env=SERVER_ENVIRONMENT,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self.log)
        self.process.stdin.write(b"".join(os.fsencode(word) + b"\0" for word in [*words, ""]))
        self.process.stdin.flush()
        answer = self.process.stdout.readline()
        ending = "" if answer else f"The process ended with {self.stop()}."
        self.log.seek(0)
        return int(answer) if answer else None, self.log.read().decode(errors="replace") + ending

    def stop(self):
        process, self.process = self.process, None
        if process:
            process.communicate()
            return process.returncode


def tables(directory):
    return (directory / "averages.csv").read_bytes() + (directory / "points.csv").read_bytes()


def verdict(status, message, folder):
    if status == 2 and "active-flux: error: " in message:
        return "refused"
    # The input was read, and posed a problem that cannot be solved or takes many steps.
    if status == 1 and ("The last good state" in message or "stopped by a signal" in message):
        return "stopped"
    if status == 0 and not re.search(rb"(?m)(^|,)-?(nan|inf)(,|$)", tables(folder / "output")):
        return "solved"
    return "faults"


def empty(folder):
    for entry in folder.iterdir():
        shutil.rmtree(entry) if entry.is_dir() else entry.unlink()


def fuzz(name, options, folder, server):
    """Returns how many inputs got each verdict."""
    reader, counts = READERS[name](folder), Counter()
    deadline = time.monotonic() + options.seconds
    for number in itertools.islice(itertools.count(), options.inputs):
        if time.monotonic() > deadline:
            break
        label = f"{name}-{options.seed}-{number}"
        empty(folder)
        words = reader.write(Random(label), folder) + OPTIONS
        status, message = server(words)
        kind = verdict(status, message, folder)
        counts[kind] += 1
        if kind == "faults":
            kept = shutil.copytree(folder, BUILD / "tests/findings" / label, dirs_exist_ok=True)
            (kept / "command").write_bytes(os.fsencode(shlex.join(["active-flux", *words])))
            print(f"{kept}: status {status}\n{message[:3000]}\n", flush=True)
    return counts


def processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reader", choices=READERS)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--inputs", type=int, help="stop after this many")
    parser.add_argument("--seconds", type=float, default=600, help="stop after this time")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile(buffering=0) as log:
        server = Server(folder, log)
        counts = fuzz(options.reader, options, Path(folder), server)
        server.stop()
    print(f"{options.reader}: {sum(counts.values())} inputs in {processor_seconds():.0f} s of "
          f"processor time: {dict(counts)}")
    # If nearly all inputs fare alike, the seeds no longer fit the reader.
    is_varied = min(counts["solved"], counts["refused"]) >= 0.03 * sum(counts.values())
    return 0 if is_varied and not counts["faults"] else 1


if __name__ == "__main__":
    sys.exit(main())
