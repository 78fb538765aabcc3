"""Builds and runs projects outside the checkout, as users do."""

import shutil
import subprocess

from running import ENVIRONMENT, ROOT


def call(*words, cwd=None):
    process = subprocess.run(list(map(str, words)), cwd=cwd, env=ENVIRONMENT, capture_output=True,
                             text=True)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def copy_example(name, folder):
    return shutil.copytree(ROOT / "examples" / name, folder / name)


def build(source, *options):
    call("cmake", "-S", source, "-B", source / "build", "-G", "Ninja", *options)
    call("cmake", "--build", source / "build", "--parallel", 2)
    return source / "build"


def report(*words, cwd):
    """What an example prints, as numbers by their names."""
    lines = (line.split(": ") for line in call(*words, cwd=cwd).splitlines())
    return {name: float(value) for name, value in lines}
