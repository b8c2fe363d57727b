"""Classes, preload, turns and the system optimum against closed forms, with every method."""

import attrs
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tapkit
from tapkit import Problem, Turns, VehicleClass
from tests.public import public_problem
from tests.small import CITY, A, B, network, problem_t, trips

FREE = 0, 1  # no time, and a capacity that does not matter


def cars(count, name="car", start=1, **more):
    return VehicleClass(name, trips((start, 2, count)), **more)


def test_preload(method):
    result = tapkit.solve(Problem(network(A, B, preload=[50, 0]), trips((1, 2, 300))), **method)
    assert result.flows == approx([175, 125])
    assert result.costs == approx([32.5, 32.5])
    assert result.objective == approx(175 * (15 + 32.5) / 2 + 125 * (20 + 32.5) / 2)


def test_system_optimum(method):
    result = tapkit.solve(problem_t(), objective="system", **method)
    assert result.flows == approx([175, 125])
    assert result.times == approx([27.5, 32.5])
    assert result.links["marginal_toll"] == approx([17.5, 12.5])
    assert result.objective == approx(175 * 27.5 + 125 * 32.5)


def test_the_system_optimum_ignores_the_delay_to_the_preload(method):
    problem = Problem(network(A, B, preload=[50, 0]), trips((1, 2, 300)))
    assert tapkit.solve(problem, objective="system", **method).flows == approx([162.5, 137.5])


def test_trucks_banned_from_a_link(method):
    classes = [cars(200), cars(75, "truck", pce=2)]
    result = tapkit.solve(
        Problem(network(A, B, allowed_uses=["car", ""]), classes=classes), **method
    )
    assert result.flows == approx([200, 150])
    assert result.times == approx([30, 35])
    assert result.links["flow_truck"] == approx([0, 75])
    assert result.summary["demand"]["total"] == 275


def test_like_classes_keep_their_totals(method):
    result = tapkit.solve(Problem(network(A, B), classes=[cars(200), cars(100, "van")]), **method)
    assert result.flows == approx([200, 100])
    assert [result.links[f"flow_{name}"].sum() for name in ("car", "van")] == approx([200, 100])


def test_values_of_time_sort_classes_between_a_toll_road_and_a_free_one(method):
    classes = [cars(150, "hurried", value_of_time=60), cars(150, "thrifty", value_of_time=3)]
    result = tapkit.solve(Problem(network(A, B, toll=[1, 0]), classes=classes), **method)
    assert result.links["flow_hurried"] == approx([150, 0], abs=1e-5)
    assert result.links["cost_thrifty"] == approx([45, 35])


def test_a_footpath_needs_no_capacity(method):
    links = network(A, B, (1, 2, 1, np.nan), allowed_uses=["", "auto", "walk"])
    assert tapkit.solve(Problem(links, trips((1, 2, 300))), **method).flows == approx([200, 100, 0])
    with pytest.raises(tapkit.InputError, match=r"link 3 .* capacity"):
        Problem(links, trips((1, 2, 300)), use="walk")


def test_a_class_with_no_path_is_named():
    problem = Problem(network(A, allowed_uses="car"), classes=[cars(1), cars(5, "truck")])
    with pytest.raises(tapkit.InputError, match="5 trips of the class 'truck'"):
        tapkit.solve(problem)


def test_like_classes_share_their_searches():
    calls = []

    class Counting:
        def prepare(self, graph, runtime):
            self.router = runtime.delegate("igraph", graph)
            return self

        def load(self, costs, demands):
            calls.append(len(demands))
            return self.router.load(costs, demands)

    classes = [cars(1), cars(1, "van", pce=3), cars(1, "truck", toll_factor=1)]
    tapkit.solve(Problem(network(A, B, toll=1), classes=classes), shortest_path=Counting())
    assert calls[:2] == [2, 1]


def test_a_turn_penalty(method):
    problem = Problem(network(A, B, (3, 1, *FREE)), trips((3, 2, 300)), turns=Turns([3], [1], [10]))
    result = tapkit.solve(problem, skims=True, **method)
    assert result.flows == approx([150, 150, 300])
    assert result.turns["flow"] == approx([150])
    assert result.skims["time"][1, 0] == approx(35)


def test_a_turn_ban_binds_only_those_who_turn_even_at_a_zone(method):
    demand = trips((3, 2, 150), (1, 2, 150), (3, 1, 9))
    problem = Problem(network(A, B, (3, 1, *FREE)), demand, turns=Turns([3], [1], ["banned"]))
    result = tapkit.solve(problem, **method)
    assert result.flows == approx([150, 150, 159])
    assert result.turns["flow"].tolist() == [0]


def test_a_ban_may_send_trips_round_the_block(method):
    links = network((1, 2, 1, 1), (2, 3, 1, 1), (2, 4, 1, 1), (4, 2, 1, 1), alpha=0)
    problem = Problem(links, trips((1, 3, 5)), turns=Turns([1], [2], ["banned"]))
    assert tapkit.solve(problem, **method).flows.tolist() == [5, 5, 5, 5]


def combined():
    links = network(A, B, (3, 1, *FREE), preload=[20, 0, 0], allowed_uses=["car", "", ""])
    classes = [cars(200, start=3), cars(50, "truck", start=3, pce=2)]
    return Problem(links, classes=classes, turns=Turns([3], [1], [4]))


def test_classes_with_preload_and_turns(method):
    """Cars are indifferent at 4 + 10 + (20 + a)/10 = 20 + (300 - a)/10."""
    result = tapkit.solve(combined(), **method)
    assert result.links["flow_car"] == approx([170, 30, 200])
    assert result.turns["flow_car"] == approx([170])


def test_the_system_optimum_with_classes(method):
    """Marginal costs are equal at 16 + 2a/10 = 20 + 2(300 - a)/10."""
    result = tapkit.solve(combined(), objective="system", **method)
    assert result.links["flow_car"] == approx([160, 40, 200])


@pytest.mark.parametrize("objective", ["user", "system"])
def test_verify_takes_the_same_models(tmp_path, objective):
    result = tapkit.solve(combined(), objective=objective, max_iterations=1)
    tapkit.write_result(result, tmp_path)
    flows = tapkit.read_flows(tmp_path / "flows.csv", combined())
    verdict = tapkit.verify(combined(), flows, objective=objective)
    assert verdict.feasible
    assert (verdict.relative_gap, verdict.objective) == approx(
        (result.relative_gap, result.objective)
    )
    assert "may not" in tapkit.verify(combined(), [[200, 0, 200], [50, 0, 50]]).faults[0]
    banned = attrs.evolve(combined(), turns=Turns([3], [1], ["banned"]))
    assert not tapkit.verify(banned, flows).feasible


def test_verify_finds_the_cheapest_turning_flows():
    links = network((1, 5, 1, 1), (2, 5, 1, 1), (5, 3, 1, 1), (5, 4, 1, 1), alpha=0)
    turns = Turns([1, 1, 2, 2], [3, 4, 3, 4], [1, 2, 2, 9])
    problem = Problem(links, trips((1, 4, 10), (2, 3, 10)), turns=turns)
    assert tapkit.verify(problem, [10, 10, 10, 10]).total_cost == 80


def test_marginal_tolls_bring_about_the_system_optimum():
    problem = public_problem("SiouxFalls")
    settings = {"direction": "bush", "gap": 1e-12}
    user, system = (tapkit.solve(problem, objective=x, **settings) for x in ("user", "system"))
    assert system.summary["total_time"] < user.summary["total_time"]
    tolled = attrs.evolve(problem.network, toll=system.links["marginal_toll"])
    priced = tapkit.solve(attrs.evolve(problem, network=tolled, toll_factor=1), **settings)
    assert priced.flows == approx(system.flows, rel=1e-8)


def test_a_zone_of_several_nodes_is_no_shortcut(method):
    links = network(
        (1, 2, 1, 1), (3, 4, 1, 1), (1, 4, 9, 1), alpha=0, zone_nodes={1: [1], 2: [2, 3], 3: [4]}
    )
    problem = Problem(links, trips((1, 3, 5), (1, 2, 2), (2, 3, 1)))
    result = tapkit.solve(problem, **method)
    assert result.flows.tolist() == [2, 1, 5]
    assert tapkit.verify(problem, result.flows).feasible


def test_data_frames():
    links = pd.DataFrame(
        {"from_node_id": ["a", "a"], "to_node_id": ["b", "b"], "free_flow_time": [10, 20]}
    ).assign(capacity=[100, 200], alpha=1, beta=1, allowed_uses=[None, "car"])
    pairs = pd.DataFrame({"origin": ["a"], "destination": ["b"], "trips": [300]})
    problem = Problem(tapkit.Network(**links), tapkit.Demand.from_pairs(**pairs))
    assert pd.DataFrame(tapkit.solve(problem).links)["flow"].tolist() == approx([200, 100])


def test_mixed_delay_functions_reach_equal_times(method):
    names = ["bpr", "bpr2", "conical", "inrets", "akcelik"]
    links = network(*[A] * 5, delay=names, alpha=[1, 1, 4, 0.9, 15], beta=[4, 4, 0, 0, 0.1])
    result = tapkit.solve(Problem(links, trips((1, 2, 600))), **method | {"gap": 1e-7})
    assert result.times == approx([result.times[0]] * 5, rel=1e-5)


@pytest.mark.parametrize("name", ["fukushima", "lee-nie", "weintraub", "rsd"])
def test_other_directions_gain_it_all(name):
    result = tapkit.solve(combined(), direction=name, gap=1e-10, select_link=1)
    assert result.links["flow_car"] == approx([170, 30, 200])
    assert result.selected_trips["trips"] == approx([170])


def test_compare_takes_the_same_models():
    results = tapkit.compare(CITY, objective="system", select_link=5, gap=1e-3).results.values()
    assert [x.objective for x in results] == approx([next(iter(results)).objective] * 4, rel=5e-3)
