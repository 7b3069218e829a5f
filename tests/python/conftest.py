import os
import subprocess
from pathlib import Path

import pytest

import multistage as ms


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def program():
    """Gives the standard output of the program."""

    def run(*arguments):
        command = [os.environ["MULTISTAGE_PROGRAM"], *map(str, arguments)]
        return subprocess.check_output(command, stdin=subprocess.DEVNULL, text=True)

    return run


@pytest.fixture
def trial():
    return {
        "model": "bernoulli",
        "hypotheses": [
            {"name": "inactive", "p": 0.2, "error": 0.05},
            {"name": "promising", "p": 0.4, "error": 0.2},
        ],
        "policies": [{"name": "optimal", "max_stages": 2}, "simon"],
    }


@pytest.fixture
def simon(trial):
    return ms.design(trial, "simon")
