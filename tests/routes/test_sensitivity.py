"""Sensitivities, against closed forms, published values and central differences."""

import attrs
import numpy as np
import pytest
from pytest import approx

import tapkit
from tests.commands import read_rows, tapkit_command, tapkit_json
from tests.public import public_problem
from tests.routes.towns import DELAYS, town
from tests.small import CITY, problem_t, trips, write_t


def test_two_parallel_links(method):
    """The first carries a = (50 − t + 0) / (0.1 + t / c), with t = 10 and c = 100."""
    found = tapkit.sensitivity(problem_t(), **method)
    gradient = found.gradient([1, 0])
    assert gradient.cost == approx([-5, 5])
    assert gradient.capacity == approx([1, -0.25])
    assert gradient.free_flow_time == approx([-15, 7.5])
    assert gradient.trips[0] == approx([0, 0.5])
    assert np.isnan(gradient.trips[1, 0])
    assert found.of_total_time.capacity == approx([-30, -7.5])
    assert found.flow_change(cost=[1, 0], trips=[[0, -4], [0, 0]]) == approx([-7, 3])


@pytest.mark.parametrize(
    ("name", "expected", "per_scale"),
    [
        ("SiouxFalls", {16: (-148.821368, 1867.982), 48: (-91.826548, -4208.591)}, 20_778_277.75),
        ("Chicago-Sketch", {517: (2.124746, -1816.246), 2950: (-46.132369, 0)}, 24_254_024.77),
    ],
)
def test_published_values(name, expected, per_scale):
    problem = public_problem(name)
    found = tapkit.sensitivity(problem)
    slopes = found.of_total_time
    for link, values in expected.items():
        assert (slopes.capacity[link - 1], slopes.cost[link - 1]) == approx(
            values, rel=1e-6, abs=1e-6
        )
    demand = problem.demand
    ends = (demand.zones[each] - 1 for each in (demand.origins, demand.destinations))
    assert slopes.trips[*ends] @ demand.trips == approx(per_scale, rel=1e-7)
    harmful = [each["link_id"] for each in found.result.summary["sensitivity"]["harmful"]]
    assert ("517" in harmful) == (517 in expected)


def moved(problem, name, change):
    """A cost is the toll of a class whose factor is 1, so each class gets its own."""
    network = problem.network
    if name == "cost":
        classes = [
            attrs.evolve(x, toll=network.toll + change / x.toll_factor) for x in problem.classes
        ]
    elif name == "trips":
        demands = (
            tapkit.Demand.from_matrix(x.demand.to_matrix() + y)
            for x, y in zip(problem.classes, change, strict=True)
        )
        classes = [attrs.evolve(x, demand=y) for x, y in zip(problem.classes, demands, strict=True)]
    else:
        return attrs.evolve(
            problem, network=attrs.evolve(network, **{name: getattr(network, name) + change})
        )
    return attrs.evolve(problem, classes=classes)


def assert_agrees_with_central_differences(problem, **settings):
    found, random = tapkit.sensitivity(problem, **settings), np.random.default_rng(0)
    network, weights = problem.network, random.normal(size=len(problem.network))
    sizes = {
        "cost": network.free_flow_time,
        "capacity": network.capacity,
        "free_flow_time": network.free_flow_time,
        "trips": np.array([each.demand.to_matrix() for each in problem.classes]),
    }
    for name, size in sizes.items():
        change = 2e-6 * size * random.uniform(-1, 1, size.shape)
        above, below = (
            tapkit.solve(
                moved(problem, name, x), direction="bush", gap=1e-15, max_iterations=40, **settings
            )
            for x in (change, -change)
        )
        flows, time = (
            (above.flows - below.flows) / 2,
            (above.record.total_time - below.record.total_time) / 2,
        )
        assert np.sum(getattr(found.of_total_time, name) * change) == approx(time, rel=1e-4)
        assert np.sum(getattr(found.gradient(weights), name) * change) == approx(
            weights @ flows, rel=1e-4
        )
        assert found.flow_change(**{name: change}) == approx(flows, abs=1e-4 * np.abs(flows).max())


@pytest.mark.parametrize(("seed", "delay"), list(enumerate(DELAYS, start=1)))
def test_central_differences_with_classes_and_turns(seed, delay):
    assert_agrees_with_central_differences(town(seed, delay))


def test_central_differences_at_a_system_optimum():
    assert_agrees_with_central_differences(town(7), objective="system")


class Exponential:
    def time(self, flows, links):
        return links.free_flow_time * np.exp(flows / links.capacity)

    def derivative(self, flows, links):
        return self.time(flows, links) / links.capacity

    def integral(self, flows, links):
        return links.capacity * (self.time(flows, links) - links.free_flow_time)

    @tapkit.hookimpl
    def tapkit_delay_functions(self):
        return {"exponential": Exponential}


def test_a_third_partys_delay_function():
    (registry := tapkit.Registry.installed()).add(Exponential())
    problem = town(8)
    problem = attrs.evolve(problem, network=attrs.evolve(problem.network, delay="exponential"))
    assert_agrees_with_central_differences(problem, registry=registry)


def test_a_flow_that_is_not_unique_has_no_gradient():
    links = tapkit.Network(
        from_node_id=[1, 1], to_node_id=[2, 2], free_flow_time=1, capacity=1, alpha=0
    )
    found = tapkit.sensitivity(tapkit.Problem(links, trips((1, 2, 10))))
    with pytest.raises(tapkit.InputError, match="no slope here"):
        found.gradient([1, 0])
    with pytest.raises(tapkit.InputError, match=r"in the shape \(2,\)"):
        found.gradient([1, 0, 0])


def test_a_loose_gap_gets_a_note():
    assert "may be far off" in tapkit.sensitivity(CITY, direction="bfw", gap=1e-3).result.notes[0]


def test_the_command(tmp_path):
    out = tmp_path / "out"
    summary = tapkit_json("sensitivity", write_t(tmp_path / "t"), "--out", out)
    assert [each["link_id"] for each in summary["sensitivity"]["worth_most"]] == ["1", "2"]
    row = read_rows(out / "sensitivity.csv")[0]
    assert list(row) == [
        "link_id",
        "from_node_id",
        "to_node_id",
        "per_capacity",
        "per_cost",
        "per_free_flow_time",
    ]
    assert list(map(float, row.values())) == approx([1, 1, 2, -30, -50, 450])
    assert "Where capacity is worth most" in tapkit_command("report", out).stdout


@pytest.mark.parametrize("pce", [1, 2])
def test_the_report_says_when_it_counts_car_equivalents(tmp_path, pce):
    lorries = tapkit.VehicleClass("lorry", trips((1, 2, 150)), pce=pce)
    found = tapkit.sensitivity(attrs.evolve(problem_t(), demand=None, classes=[lorries]))
    tapkit.write_result(found.result, tmp_path)
    shown = " ".join(tapkit_command("report", tmp_path).stdout.split())
    assert ("Flows and time count car equivalents." in shown) == (pce == 2)
