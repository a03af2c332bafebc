from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

import antimode as am

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture
def shared():
    """The path of a public file that is kept outside the project."""

    def path(name):
        if not (SHARED / name).exists():
            pytest.skip(f"../shared/{name} is not here")
        return SHARED / name

    return path


@pytest.fixture
def public(shared):
    return lambda name, column: pd.read_csv(shared(f"data/{name}.csv"))[column].to_numpy()


@pytest.fixture(scope="session")
def om():
    return am.load_example("meuse")["om"].to_numpy()


@pytest.fixture(scope="session")
def faithful():
    return am.load_example("faithful")
