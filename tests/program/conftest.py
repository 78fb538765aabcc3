import sys
from functools import partial

import pytest
from running import BUILD, ROOT, Runner

# Some tests look into the figures of scripts/plot, and some count messages as count-ranks does.
sys.path += [str(ROOT / "source/plot"), str(ROOT / "tests/scaling")]


def pytest_configure(config):
    config.addinivalue_line("markers", "long: a study for scripts/test -C Validation")


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)


@pytest.fixture
def run_own(run):
    """Runs an equation of tests/plugin."""
    return partial(run, libraries=BUILD / "tests/libtest-plugin.so")
