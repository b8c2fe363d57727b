import numpy as np
import pytest

import tapkit
from tests.small import A, B, network, problem_t, trips

BAD = [np.nan, np.inf, -1]


@pytest.mark.parametrize("value", BAD)
@pytest.mark.parametrize(
    "column", ["capacity", "free_flow_time", "alpha", "beta", "toll", "length"]
)
def test_a_bad_link_value_is_refused(column, value):
    value = -np.inf if (column, value) == ("toll", -1) else value  # a toll may be negative
    with pytest.raises(tapkit.InputError, match=rf"link 2 \(1 to 2\) has .*{column}"):
        network(A, B, **{column: [1, value]})


@pytest.mark.parametrize("value", BAD)
def test_bad_trips_are_refused(value):
    with pytest.raises(tapkit.InputError, match="from 9 to 4 has"):
        tapkit.Demand.from_matrix([[0, value], [0, 0]], zones=[9, 4])


@pytest.mark.parametrize("value", BAD)
@pytest.mark.parametrize("name", ["toll_factor", "distance_factor", "demand_scale"])
def test_a_bad_factor_is_refused(name, value):
    with pytest.raises(tapkit.InputError, match=name.replace("_", " ")):
        problem_t(**{name: value})


def test_zero_capacity_is_refused_only_where_it_matters():
    assert len(network((1, 2, 5, 0), alpha=0)) == 1
    with pytest.raises(tapkit.InputError, match="capacity 0"):
        network((1, 2, 5, 0))


def test_columns_of_unequal_length_are_refused():
    with pytest.raises(tapkit.InputError, match="each of the 2 links"):
        network(A, B, toll=[1, 2, 3])


def test_a_zone_that_the_network_lacks():
    with pytest.raises(tapkit.InputError, match="zone 5, which the network lacks"):
        tapkit.Problem(network(A, B), trips((1, 5, 1)))


def test_repeated_pairs_add_up_and_nothing_is_transposed():
    demand = trips((8, 3, 1), (3, 8, 5), (8, 3, 2))
    assert demand.zones.tolist() == [3, 8]
    assert demand.to_matrix().tolist() == [[0, 5], [3, 0]]


def test_a_problem_does_not_share_the_callers_arrays():
    capacity = np.array([100.0, 200.0])
    links = network(A, B, capacity=capacity)
    capacity[0] = 1
    assert links.capacity.tolist() == [100, 200]


def test_the_example_city_is_seeded():
    same, again, other = (tapkit.example_city(9, seed).demand.total for seed in (1, 1, 2))
    assert same == again != other


@pytest.mark.parametrize("size", range(6, 26))
def test_a_city_of_any_size_is_connected(size):
    result = tapkit.solve(
        tapkit.example_city(size, seed=size), max_iterations=1, unreachable="skip"
    )
    assert result.summary["demand"]["unreachable"] == 0


def test_the_example_city_tells_the_directions_apart():
    city = tapkit.example_city()
    fw, bfw = (tapkit.solve(city, direction=name).iterations for name in ("fw", "bfw"))
    assert fw > 3 * bfw
