"""What the tests of the Python package and of the web page share."""

import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def program():
    """Gives the standard output of the program."""

    def run(*arguments):
        command = [os.environ["MULTISTAGE_PROGRAM"], *map(str, arguments)]
        return subprocess.check_output(command, stdin=subprocess.DEVNULL, text=True)

    return run
