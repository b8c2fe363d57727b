"""Skims, select link and warm starts."""

import attrs
import numpy as np
import openmatrix
import pytest
from pytest import approx

import tapkit
from tapkit import Problem, Turns, VehicleClass
from tests.public import public_problem
from tests.reference import worst_imbalance
from tests.small import CITY, A, B, network, problem_t, trips


def two_classes(problem):
    demand = problem.demand
    trucks = VehicleClass("truck", demand.scaled(0.1), pce=2.5, distance_factor=0.5)
    return Problem(problem.network, classes=[VehicleClass("car", demand.scaled(0.8)), trucks])


def test_a_skim_covers_pairs_without_trips(method):
    links = network(A, B, (2, 1, 5, 9), (3, 1, 1, 9), length=[7, 7, 2, 1])
    demand = tapkit.Demand.from_matrix([[0, 300, 0], [0, 0, 0], [0, 0, 0]])
    result = tapkit.solve(Problem(links, demand), skims=True, **method)
    assert result.skims["time"] == approx(np.array([[0, 30, np.inf], [5, 0, np.inf], [1, 31, 0]]))
    assert result.skims["distance"][2, 1] == 8
    assert result.summary["pairs_without_path"] == {"cost": 2}


@pytest.mark.parametrize("objective", ["user", "system"])
def test_demand_times_the_cost_skim_is_the_shortest_path_cost(engine, objective):
    problem = two_classes(CITY)
    result = tapkit.solve(problem, shortest_path=engine, objective=objective, skims=True, gap=1e-2)
    costs = (x.pce * x.demand.to_matrix() * result.skims[f"{x.name}_cost"] for x in problem.classes)
    assert sum(costs).sum() == approx(result.shortest_path_cost, rel=1e-12)


@pytest.mark.parametrize(("start", "end"), [(9_000_000_001, 7), ("Süd", "Nord")])
def test_skims_open_in_openmatrix(tmp_path, start, end):
    result = tapkit.solve(
        Problem(network((start, end, 4, 9), alpha=0), trips((start, end, 1))), skims=True
    )
    tapkit.write_result(result, tmp_path)
    with openmatrix.open_file(tmp_path / "skims.omx") as file:
        assert file.list_matrices() == ["time", "distance", "cost"]
        place = {
            k.decode() if isinstance(k, bytes) else k: x for k, x in file.mapping("zone").items()
        }
        assert file["time"][place[start], place[end]] == 4
        assert file["time"][place[end], place[start]] == np.inf
    stored = tapkit.read_result(tmp_path)
    np.testing.assert_equal((stored.skims, stored.skim_zones), (result.skims, result.skim_zones))


def test_the_selected_matrix_sums_to_the_links_flow(direction, engine):
    problem = two_classes(public_problem("SiouxFalls"))
    result = tapkit.solve(
        problem, direction=direction, shortest_path=engine, select_link=[28, 10], max_iterations=25
    )
    selected = result.selected_trips
    for link in (28, 10):
        rows = selected["link_id"] == link
        for name in ("car", "truck"):
            own = rows & (selected["class"] == name)
            assert selected["trips"][own].sum() == approx(result.links[f"flow_{name}"][link - 1])
        flows = result.links[f"select_{link}"]
        assert flows[link - 1] == approx(result.flows[link - 1])
        assert (flows <= result.flows + 1e-6).all()
        pairs = (selected[name][rows] for name in ("origin", "destination", "flow"))
        assert (
            worst_imbalance(Problem(problem.network, tapkit.Demand.from_pairs(*pairs)), flows)
            < 1e-6
        )


def test_selecting_on_many_batches_changes_no_flow():
    city = tapkit.example_city(45)
    plain = tapkit.solve(city, max_iterations=6)
    busiest = plain.flows.argmax()
    result = tapkit.solve(city, max_iterations=6, select_link=busiest + 1)
    assert np.array_equal(result.flows, plain.flows)
    assert result.selected_trips["trips"].sum() == approx(plain.flows[busiest])


def test_an_unknown_link_cannot_be_selected():
    with pytest.raises(tapkit.InputError, match="Cannot select link 9"):
        tapkit.solve(problem_t(), select_link=9)


def test_a_warm_start_resumes_from_a_folder(tmp_path, link_based):
    links = CITY.network
    leaving = np.flatnonzero(links.from_node_id == links.to_node_id[0])
    problem = attrs.evolve(two_classes(CITY), turns=Turns([1], [leaving[-1] + 1], [2]))
    first = tapkit.solve(problem, max_iterations=5)
    tapkit.write_result(first, tmp_path)
    resumed = tapkit.solve(problem, direction=link_based, warm_start=tmp_path, gap=1e-3)
    assert resumed.convergence["relative_gap"][0] == approx(first.relative_gap, rel=1e-9)
    assert resumed.converged


def test_a_warm_start_takes_new_capacities(link_based, engine):
    narrower = Problem(network(A, B, capacity=[50, 200]), trips((1, 2, 300)))
    result = tapkit.solve(
        narrower, warm_start=tapkit.solve(problem_t()), direction=link_based, shortest_path=engine
    )
    assert result.flows == approx([400 / 3, 500 / 3])


@pytest.mark.parametrize(
    ("problem", "settings", "reason"),
    [
        (problem_t(demand_scale=2), {}, "its demand"),
        (Problem(network(A, B, B), trips((1, 2, 300))), {}, "its links"),
        (Problem(network(A, B, allowed_uses=["bus", ""]), trips((1, 2, 300))), {}, "no longer use"),
        (problem_t(), {"select_link": 1}, "cannot select links"),
    ],
)
def test_a_warm_start_that_does_not_fit_is_refused(problem, settings, reason):
    with pytest.raises(tapkit.InputError, match=f"{reason}.*'bush'"):
        tapkit.solve(problem, warm_start=tapkit.solve(problem_t()), **settings)


def test_edited_flows_are_refused_even_where_they_balance():
    stored = tapkit.solve(problem_t())
    edited = attrs.evolve(stored, links=stored.links | {"flow": np.array([150.0, 150.0])})
    with pytest.raises(tapkit.InputError, match="have been changed"):
        tapkit.solve(problem_t(), warm_start=edited)


def test_a_prepared_network_rereads_its_warm_start(tmp_path):
    prepared = tapkit.Prepared()
    for iterations in (1, 9):
        stored = tapkit.solve(CITY, max_iterations=iterations)
        tapkit.write_result(stored, tmp_path)
        resumed = tapkit.solve(CITY, warm_start=tmp_path, prepared=prepared, max_iterations=1)
        assert resumed.relative_gap == stored.relative_gap


def test_an_interruption_while_skimming_keeps_the_flows(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("tapkit_igraph.router.IgraphRouter.skim", interrupt)
    with pytest.raises(tapkit.Interrupted) as caught:
        tapkit.solve(problem_t(), skims=True)
    assert caught.value.result.flows == approx([200, 100])
