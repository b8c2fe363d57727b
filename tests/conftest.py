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


LINK_BASED = ["fw", "partan", "cfw", "bfw"]


@pytest.fixture(params=LINK_BASED)
def link_based(request):
    return request.param


@pytest.fixture(params=[*LINK_BASED, "bush"])
def direction(request):
    return request.param


@pytest.fixture(params=["igraph", "cch"])
def engine(request):
    return request.param


@pytest.fixture
def method(direction, engine):
    """Every direction with every engine, to a tight gap."""
    return {"direction": direction, "shortest_path": engine, "gap": 1e-10}
