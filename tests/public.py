"""The public networks, found through TAPKIT_DATA, and their published optima."""

import functools
import os
from pathlib import Path

import pytest

import tapkit

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("TAPKIT_DATA", ROOT.parent / "shared" / "data")).absolute()

OPTIMA = {
    "SiouxFalls": 4_231_335.28710744,
    "Anaheim": 1_286_032.171096,
    "Winnipeg": 827_911.494629963,
    "Chicago-Sketch": 17_313_018.7387477,
}
FACTORS = {
    "Chicago-Sketch": {"toll_factor": 0.02, "distance_factor": 0.04},
    "chicago-regional": {"toll_factor": 0.1, "distance_factor": 0.25},
}


def data_path(relative):
    path = DATA / relative
    if not path.exists():
        outcome = pytest.fail if os.environ.get("CI") else pytest.skip
        outcome(f"{relative} is missing: set TAPKIT_DATA to a folder that holds it")
    return path


@functools.cache
def public_problem(name):
    return tapkit.read_problem(data_path(f"tntp/{name}"), **FACTORS.get(name, {}))
