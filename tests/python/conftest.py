import pytest

import multistage as ms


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
