import pytest
from running import Runner


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)
