"""Warm starts of a direction that keeps its own flows."""

import time

import attrs
import numpy as np
import pytest
from pytest import approx

import tapkit
from tapkit.model.network import NUMBERS
from tapkit.testing import ContractError, check_direction
from tests.awkward.judge import Judge
from tests.awkward.models import awkward_model
from tests.commands import tapkit_command, tapkit_json
from tests.small import CITY, T_TRIPS, A, B, network, problem_t, trips, write_t

TIGHT = {"direction": "bush", "gap": 1e-10, "max_iterations": 60}


def with_links(problem, rows):
    """The links of these rows. A row that repeats is a new, parallel link."""
    old, rows = problem.network, np.asarray(rows)
    names = "from_node_id", "to_node_id", "allowed_uses", "delay", "geometry", *NUMBERS
    ids = old.link_id[rows]
    again = np.setdiff1d(np.arange(len(rows)), np.unique(rows, return_index=True)[1])
    ids[again] = old.link_id.max() + 1 + np.arange(len(again))
    columns = {name: getattr(old, name)[rows] for name in names}
    return attrs.evolve(problem, network=attrs.evolve(old, link_id=ids, attributes={}, **columns))


def with_trips(problem, factors):
    old = problem.demand
    pairs = old.zones[old.origins], old.zones[old.destinations], old.trips * factors[old.origins]
    return attrs.evolve(problem, demand=tapkit.Demand.from_pairs(*pairs))


@pytest.fixture(scope="module")
def changed_cities():
    roads, random = CITY.network, np.random.default_rng(0)
    through = ~np.isin(roads.from_node_id, CITY.zones) & ~np.isin(roads.to_node_id, CITY.zones)
    busiest, rows = np.argmax(tapkit.solve(CITY).flows * through), np.arange(len(roads))
    capacity = np.where(rows == busiest, roads.capacity / 2, roads.capacity)
    uses = np.where(rows == busiest, "walk", "")
    return {
        "trips": with_trips(CITY, random.uniform(0.95, 1.05, len(CITY.zones))),
        "origins": with_trips(CITY, np.arange(len(CITY.zones)) % 3.0),
        "capacity": attrs.evolve(CITY, network=attrs.evolve(roads, capacity=capacity)),
        "barred": attrs.evolve(CITY, network=attrs.evolve(roads, allowed_uses=uses)),
        "removed": with_links(CITY, np.delete(rows, busiest)),
        "added": with_links(CITY, np.append(busiest, rows)),
        "shuffled": with_links(CITY, random.permutation(rows)),
    }


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize(
    "change", ["trips", "origins", "capacity", "barred", "removed", "added", "shuffled"]
)
def test_a_warm_run_ends_where_a_cold_one_does(changed_cities, change, stored, engine):
    problem, prepared = changed_cities[change], tapkit.Prepared()
    base = tapkit.solve(CITY, prepared=prepared, shortest_path=engine, **TIGHT)
    start = {"warm_start": base} if stored else {"prepared": prepared}
    warm = tapkit.solve(problem, shortest_path=engine, **start, **TIGHT)
    cold = tapkit.solve(problem, **TIGHT)
    assert (warm.converged, warm.summary["warm_start"]) == (True, True)
    assert tapkit.verify(problem, warm).feasible
    assert warm.objective == approx(cold.objective, abs=1e-10 * cold.total_cost)
    if not stored:
        most = {"trips": 0.05, "added": 0.05, "shuffled": 1e-10}.get(change, 1)
        assert warm.convergence["relative_gap"][0] < most


def test_kept_bushes_survive_a_new_order_of_links_and_turns():
    roads, prepared = CITY.network, tapkit.Prepared()
    meeting = np.argwhere(roads.to_node_id[:, None] == roads.from_node_id)[::7]
    turns = tapkit.Turns(*roads.link_id[meeting].T, np.full(len(meeting), 0.3))
    problem = attrs.evolve(CITY, turns=turns)
    assert tapkit.solve(problem, prepared=prepared, **TIGHT).iterations > 1
    shuffled = with_links(problem, np.random.default_rng(0).permutation(len(roads)))
    assert tapkit.solve(shuffled, prepared=prepared, **TIGHT).iterations == 1


@pytest.mark.parametrize("seed", range(25))
def test_one_prepared_through_a_series_of_awkward_changes(seed):
    problem, settings = awkward_model(seed)
    prepared, random = tapkit.Prepared(), np.random.default_rng(seed)
    rows = np.arange(len(problem.network))
    settings["select_link"] = 1
    for kept in (rows >= 0, (rows == 0) | (random.random(len(rows)) < 0.8), rows >= 0):
        changed = problem
        if not kept.all():
            changed = with_links(attrs.evolve(problem, turns=tapkit.Turns([], [], [])), rows[kept])
            if not changed.classes:
                changed = with_trips(changed, random.choice([0, 0.5, 2], len(changed.zones)))
        result = tapkit.solve(changed, prepared=prepared, **TIGHT, **settings)
        assert result.converged
        assert Judge(changed, result, settings["objective"]).check_all() <= 1e-9


def test_a_prepared_that_keeps_no_flows_gives_the_cold_bits():
    prepared = tapkit.Prepared(keep_flows=False)
    first, second = (tapkit.solve(CITY, prepared=prepared, **TIGHT) for _ in range(2))
    assert np.array_equal(first.convergence["objective"], second.convergence["objective"])


def test_compare_starts_each_run_cold():
    runs = tapkit.compare(CITY, ["bush", "bush"], gap=1e-6).results.values()
    assert len({each.iterations for each in runs}) == 1


def test_another_network_is_solved_cold_or_refused_as_a_stored_start():
    other, prepared = tapkit.Problem(network((7, 8, 1, 1)), trips((7, 8, 3))), tapkit.Prepared()
    base = tapkit.solve(problem_t(), prepared=prepared, **TIGHT)
    assert not tapkit.solve(other, prepared=prepared, **TIGHT).summary["warm_start"]
    with pytest.raises(tapkit.InputError, match="only 0 of this network's 1 links"):
        tapkit.solve(other, warm_start=base, **TIGHT)


def test_the_command_starts_from_a_folder_with_other_trips_and_selects_a_link(tmp_path):
    tapkit_command("solve", write_t(tmp_path / "old"), "--out", tmp_path / "base")
    new = write_t(tmp_path / "new", trips_text=T_TRIPS.replace("300", "500"))
    flags = "--warm-start", tmp_path / "base", "--direction", "bush", "--select-link", 2
    tapkit_json("solve", new, *flags, "--gap", 1e-12, "--out", tmp_path / "next")
    links = tapkit.read_result(tmp_path / "next").links
    assert (links["flow"], links["select_2"]) == (approx([300, 200]), approx([0, 200]))


class Own:
    keeps_own_flows = True

    def advance(self, state, search):
        return search(state.point, state.all_or_nothing)


class Resuming(Own):
    def resume(self, state, earlier):
        Resuming.seen = earlier
        return state.point


def test_any_direction_may_resume():
    prepared = tapkit.Prepared()
    base = tapkit.solve(problem_t(), direction=Resuming(), prepared=prepared)
    wider = tapkit.Problem(network((2, 1, 1, 1), A, B), trips((1, 2, 600)))
    tapkit.solve(wider, direction=Resuming(), prepared=prepared)
    assert Resuming.seen.flows == approx([0, 400, 200])
    assert (list(Resuming.seen.links), list(Resuming.seen.zones)) == ([1, 2], [0, 1])
    assert isinstance(Resuming.seen.direction, Resuming)

    tapkit.solve(wider, direction=Resuming(), warm_start=base)
    assert (Resuming.seen.flows, Resuming.seen.direction) == (approx([0, 400, 200]), None)


@pytest.mark.parametrize("stored", [False, True])
def test_the_guide_has_the_flows_through_junctions(stored):
    roads = network((1, 2, 1, 9), (2, 3, 1, 9))
    problem = tapkit.Problem(roads, trips((1, 3, 5)), turns=tapkit.Turns([1], [2], [0.5]))
    base = tapkit.solve(problem, direction=Resuming(), prepared=(prepared := tapkit.Prepared()))
    tapkit.solve(problem, direction=Resuming(), prepared=prepared, warm_start=stored and base)
    assert sorted(Resuming.seen.flows) == [0, 5, 5, 5]


def test_resuming_is_on_the_clock():
    class Slow(Own):
        def resume(self, state, earlier):
            time.sleep(0.1)
            return state.point

    result = tapkit.solve(problem_t(), direction=Slow(), warm_start=tapkit.solve(problem_t()))
    assert result.convergence["seconds"][0] >= 0.1


def test_the_contract_tries_a_warm_start():
    class Stale(Own):
        def resume(self, state, earlier):
            return state.point_from(state.point.by_commodity / 1.2)

    with pytest.raises(ContractError, match="warm start"):
        check_direction(Stale())


def test_one_that_cannot_is_refused():
    with pytest.raises(tapkit.UnsuitableError, match=r"link flows alone.*'bush'"):
        tapkit.solve(problem_t(), direction=Own(), warm_start=tapkit.solve(problem_t()))
