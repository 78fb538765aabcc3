import pytest
from running import Runner


def pytest_configure(config):
    config.addinivalue_line("markers", "long: a study for scripts/test -C Validation")


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)
