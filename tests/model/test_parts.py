"""Each part of a problem copies what it is given, and understands it or refuses it."""

import attrs
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tapkit
from tapkit import Problem, VehicleClass
from tests.small import A, B, network, trips


def test_a_class_copies_its_tolls():
    prepared, toll = tapkit.Prepared(), np.array([10.0, 0.0])
    cars = VehicleClass("car", trips((1, 2, 300)), toll=toll, toll_factor=1)
    problem = Problem(network(A, B), classes=[cars])
    toll[0] = 0
    assert tapkit.solve(problem, prepared=prepared).flows == approx([150, 150])
    with pytest.raises(ValueError, match="read-only"):
        cars.toll[0] = 0


def test_a_demand_copies_its_trips():
    counts = np.array([300.0])
    demand = attrs.evolve(tapkit.Demand.from_pairs([1], [2], counts), trips=counts)
    counts[0] = 1
    assert demand.to_matrix().sum() == 300


def test_a_network_copies_its_zones_and_places():
    zones, places = {"a": [1], "b": [2]}, {1: [0, 0]}
    links = network(A, B, zone_nodes=zones, coordinates=places)
    zones["a"].append(2)
    places[1][0] = 9
    assert (links.zone_nodes["a"], links.coordinates) == ([1], {1: (0, 0)})


@pytest.mark.parametrize(
    "uses",
    [
        [["walk"], ["car"]],
        [{"walk", "bike"}, {"car"}],
        [("walk",), None],
        [b"walk", b"car"],
        np.array([b"walk", b""]),
        [np.array(["walk", "bike"]), "car; bus"],
    ],
)
def test_allowed_uses_in_any_container(uses):
    result = tapkit.solve(Problem(network(A, B, allowed_uses=uses), trips((1, 2, 300))))
    assert result.flows.tolist() == [0, 300]


@pytest.mark.parametrize(
    "column",
    [
        {"allowed_uses": [1, 2]},
        {"allowed_uses": [True, False]},
        {"allowed_uses": [[], ["car"]]},
        {"allowed_uses": [{"car": False}, "car"]},
        {"delay": [1, 0]},
        {"link_id": ["a", None]},
        {"link_id": {"a", "b"}},
        {"from_node_id": {1: 5, 3: 6}},
        {"free_flow_time": pd.to_timedelta([10, 20], unit="m")},
        {"capacity": np.ma.array([100, 200], mask=[0, 1])},
    ],
    ids=lambda column: next(iter(column)),
)
def test_a_cell_that_means_nothing_is_refused(column):
    with pytest.raises(tapkit.InputError):
        network(A, B, **column)


def test_tolls_without_a_factor_get_a_note():
    problem = Problem(network(A, B, toll=[5, 0]), trips((1, 2, 300)))
    assert "tolls on 1 link are ignored" in tapkit.solve(problem).notes[0]
    for factor in (0, 1):
        assert not tapkit.solve(attrs.evolve(problem, toll_factor=factor)).notes


def test_the_note_says_when_only_some_classes_ignore_tolls():
    classes = [VehicleClass(x, trips((1, 2, 1)), toll_factor=f) for x, f in (("a", 1), ("b", None))]
    (note,) = Problem(network(A, B, toll=1), classes=classes).notes
    assert "ignored by the classes with no toll factor" in note


def test_a_geometry_that_is_not_text_is_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="geometry is left out"):
        links = network(A, B, geometry=[b"\x01\x02\x00", None], coordinates=None, zone_nodes=None)
    assert not any(links.geometry)


@pytest.mark.parametrize("container", [list, np.array])
def test_an_id_has_a_limit(container):
    with pytest.raises(tapkit.InputError, match="1,025 characters, and tapkit's limit is 1,024"):
        network(A, B, link_id=container(["a", "x" * 1025]))


def test_the_limit_on_zones_counts_all_classes():
    nodes = np.arange(60_000)
    links = tapkit.Network(from_node_id=nodes, to_node_id=nodes ^ 1, free_flow_time=1, capacity=1)
    classes = [
        VehicleClass(name, tapkit.Demand.from_pairs(half, half ^ 1, np.ones(len(half))))
        for name, half in zip("ab", np.split(nodes, 2), strict=True)
    ]
    with pytest.raises(tapkit.InputError, match="60,000 zones are more than"):
        Problem(links, classes=classes)


@pytest.mark.parametrize(
    ("rows", "columns", "pairs"),
    [
        ([1, 2], [2, 3], [(1, 2), (2, 3)]),
        ([2, 1], [2, 1], [(2, 2), (1, 1)]),
        ([1, 2], ["2", "1"], [(1, 2), (2, 1)]),
        (["north", "south"], ["north", "south"], [(1, 1), (2, 2)]),
        (None, None, [(1, 1), (2, 2)]),
    ],
)
def test_a_frames_labels_win_where_they_contradict_its_positions(rows, columns, pairs):
    demand = tapkit.Demand.from_matrix(pd.DataFrame([[300, 0], [0, 50]], rows, columns))
    ends = (demand.zones[each].astype(int) for each in (demand.origins, demand.destinations))
    assert dict(zip(zip(*ends, strict=True), demand.trips, strict=True)) == dict(
        zip(pairs, (300, 50), strict=True)
    )


def test_slips_in_a_problems_parts():
    links, demand = network(A, B), trips((1, 2, 300))
    assert tapkit.solve(Problem(links, demand, turns=None)).converged
    with pytest.raises(tapkit.InputError, match="has trips -5"):
        Problem(links, attrs.evolve(demand, trips=np.array([-5.0])))
    with pytest.raises(tapkit.InputError, match="as a list of"):
        Problem(links, classes={"car": VehicleClass("car", demand)})
