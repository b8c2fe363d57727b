import gc

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# A worker holds every large library, and the default would search them all again and again.
gc.set_threshold(100_000)


def pytest_collection_modifyitems(items):
    """These compile next to nothing, so two workers do not begin by compiling the same kernels."""
    items.sort(key=lambda item: item.path.parent.name not in ("readers", "storage"))


LINK_BASED = ["fw", "partan", "cfw", "bfw"]


@pytest.fixture(params=LINK_BASED)
def link_based(request):
    return request.param


DIRECTIONS = [*LINK_BASED, "bush", "paths"]
# Link-based directions all use an engine in the same way.
METHODS = [
    *((direction, "igraph") for direction in DIRECTIONS),
    *((x, engine) for x in ("bfw", "bush", "paths") for engine in ("cch", "tree-update")),
]


@pytest.fixture(params=DIRECTIONS)
def direction(request):
    return request.param


@pytest.fixture(params=["igraph", "cch", "tree-update"])
def engine(request):
    return request.param


@pytest.fixture(params=METHODS, ids="-".join)
def method(request):
    """Every direction, and every family with every engine, to a tight gap."""
    direction, engine = request.param
    return {"direction": direction, "shortest_path": engine, "gap": 1e-10}
