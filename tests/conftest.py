from functools import partial

import pytest
from hypothesis import HealthCheck, settings

from tests.support.command import run_command

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def command(capsys):
    """Run `xl-lotsize` with the given arguments."""
    return partial(run_command, capsys)
