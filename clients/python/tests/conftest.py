"""The tests need the command on the PATH, and a cluster in ACTORGEO_TEST_CLUSTER with its ACTORGEO_TOKEN."""

import functools
import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import actorgeo

CYPRUS = Path(__file__).parents[3] / "examples" / "cyprus"

# With its model given, a job has nothing to fit.
MODEL = {
    "responses": ["log(io) ~ altitude"],
    "model": [{"family": "nugget", "sill": 0.01}, {"family": "exponential", "sill": 0.1 / 3, "range": 20000}],
    "validate": "none",
}


def exact(path):
    return pd.read_csv(path, float_precision="round_trip")


def command(job, out):
    """Runs a job file that names its files in full, with the command alone."""
    path = out / "job.json"
    path.write_text(job)
    subprocess.run(["actorgeo", "run", path, "--out", out], check=True, capture_output=True)
    return out


@pytest.fixture(scope="session")
def url():
    return os.environ["ACTORGEO_TEST_CLUSTER"]


@pytest.fixture(scope="session")
def run(url):
    return functools.partial(actorgeo.run, cluster=url, progress=False)


@pytest.fixture
def stations():
    return exact(CYPRUS / "stations.csv")


@pytest.fixture
def grid():
    return exact(CYPRUS / "grid775.csv").head(40)
