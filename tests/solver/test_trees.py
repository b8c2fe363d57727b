"""What the core offers to path-based directions: trees, paths, and tables of their own."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from pytest import approx

import tapkit
from tapkit.testing import ContractError, check_direction, check_shortest_path
from tapkit_cch.trees import untangle
from tapkit_fw import FrankWolfe
from tapkit_igraph import Igraph
from tests.plugins.test_engines import awkward_problems
from tests.reference import shortest_path_cost
from tests.small import problem_t


class WithoutTrees:
    def prepare(self, graph, runtime):
        router = Igraph().prepare(graph, runtime)
        self.load, self.skim = router.load, router.skim
        return self


def asked(question, problem=None, **settings):
    """What a direction gets for a question to its last state."""
    answers = []

    class Asking:
        def advance(self, state, search):
            return search(state.point, state.all_or_nothing)

        def result_tables(self, state):
            answers.append(question(state))
            return {}

    tapkit.solve(problem or problem_t(), direction=Asking, **settings)
    return answers[0]


@pytest.mark.parametrize("engine", ["igraph", "cch", "tree-update", WithoutTrees])
@given(problem=awkward_problems())
def test_paths_are_whole_and_as_short_as_dijkstras(engine, problem):
    def total_cost(state):
        graph, demand, total = state.graph, state.commodities[0].demand, 0.0
        for origin in np.unique(demand.origins)[:8]:
            own = demand.take(demand.origins == origin)
            paths = state.shortest_paths(state.costs[0], origin, own.destinations)
            for path, destination, trips in zip(paths, own.destinations, own.trips, strict=True):
                ends = [*graph.tails[path], graph.destinations[destination]]
                assert ends == [graph.origins[origin], *graph.heads[path]]
                total += trips * state.costs[0, path].sum()
        return total

    demand = problem.demand
    problem = tapkit.Problem(problem.network, demand.take(demand.origins < 8))
    expected = shortest_path_cost(problem, problem.network.free_flow_time.tolist())
    found = asked(total_cost, problem, shortest_path=engine, unreachable="skip")
    assert found == approx(expected, rel=1e-12)


def test_cch_opens_a_cycle_of_free_links():
    nodes = np.arange(4)
    graph = tapkit.Graph(4, np.array([0, 1, 2, 2]), np.array([1, 2, 1, 3]), nodes, nodes)
    trees = np.array([[-1, 2, 1, 3]])
    untangle(graph, np.array([5.0, 0, 0, 1]), nodes[:1], trees)
    assert trees.tolist() == [[-1, 0, 1, 3]]


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (lambda state: state.trees([1.0], [0]), "one cost for each"),
        (lambda state: state.trees([1, np.nan], [0]), "0 or more"),
        (lambda state: state.trees([1, 1], [2]), "from 0 to 1"),
        (lambda state: state.shortest_paths([np.inf] * 2, 0, [1]), "no path"),
    ],
)
def test_faulty_questions(question, message):
    with pytest.raises(tapkit.PluginError, match=f"'Asking'.*{message}"):
        asked(question)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda router, costs, zones: router.shortest_trees(0 * costs.clip(0, 1), zones), "short"),
        (lambda router, costs, zones: router.shortest_trees(costs, zones)[:, ::-1], "not enter"),
        (lambda router, costs, zones: router.shortest_trees(costs, zones) + 0.0, "other things"),
    ],
)
def test_the_contract_notices_wrong_trees(spoil, message):
    class Wrong(WithoutTrees):
        def prepare(self, graph, runtime):
            router = Igraph().prepare(graph, runtime)
            self.shortest_trees = lambda costs, zones: spoil(router, costs, zones)
            return super().prepare(graph, runtime)

    with pytest.raises(ContractError, match=message):
        check_shortest_path(Wrong)


def with_tables(tables, **settings):
    class Telling:
        def advance(self, state, search):
            return search(state.point, state.all_or_nothing)

        def result_tables(self, state):
            return tables

    return tapkit.solve(problem_t(), direction=Telling, **settings)


def test_a_directions_tables_are_stored_as_they_are(tmp_path):
    mixed = {"whole": [1, True], "real": [0.1, 2], "=text": ["=1+1", 7], "origin": ["007", "8"]}
    tables = {"mixed": mixed, "flows": pd.DataFrame({"note": ["a", None]}), "none": {"x": []}}
    result = with_tables(tables)
    tapkit.write_result(result, tmp_path)
    for each in (result, tapkit.read_result(tmp_path)):
        assert {
            x: {k: y.tolist() for k, y in table.items()} for x, table in each.tables.items()
        } == {
            "mixed": {**mixed, "=text": ["=1+1", "7"]},
            "flows": {"note": ["a", ""]},
            "none": {"x": []},
        }
    assert "'=1+1" in (tmp_path / "direction_mixed.csv").read_text()


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([], "not a dict"),
        ({"../up": {"x": [1]}}, "named a table"),
        ({"t": {"x": [1], "y": [1, 2]}}, "of one length"),
        ({"t": {"x": np.ones((2, 2))}}, "flat columns"),
    ],
)
def test_faulty_tables(tables, message):
    with pytest.raises(tapkit.PluginError, match=message):
        with_tables(tables)


def test_blanks_among_numbers_and_a_frames_index_are_kept(tmp_path):
    gaps = {
        "listed": [1.5, None],
        "nullable": pd.array([1, None], "Int64"),
        "masked": np.ma.array([1, 2], mask=[False, True]),
    }
    frame = pd.DataFrame({"zone": ["a", "b"], "x": [1, 2]}).set_index("zone")
    tapkit.write_result(with_tables({"gaps": gaps, "indexed": frame}), tmp_path)
    tables = tapkit.read_result(tmp_path).tables
    np.testing.assert_equal(list(tables["gaps"].values()), [[1.5, np.nan], *[[1, np.nan]] * 2])
    assert tables["indexed"]["zone"].tolist() == ["a", "b"]


def test_the_contract_tries_the_tables():
    class Careless(FrankWolfe):
        def result_tables(self, state):
            return {"Bad name": {"x": [1]}}

    with pytest.raises(ContractError, match="named a table"):
        check_direction(Careless)


def test_tables_keep_long_ids_and_every_label_of_a_row():
    frame = pd.DataFrame({"a": [1, 2], "b": ["x", "y"]})
    levels = frame.set_index("a", drop=False).set_index("b", append=True)
    given = {"ids": {"id": [2**60 + 1, None]}, "described": frame.describe(), "levels": levels}
    tables = with_tables(given).tables
    assert tables["ids"]["id"].tolist() == [str(2**60 + 1), ""]
    assert tables["described"]["index"][0] == "count"
    assert list(tables["levels"]) == ["b", "a"]


def test_a_series_is_a_table_with_its_labels():
    sums = pd.DataFrame({"a": ["x", "x"], "b": [1, 2]}).groupby("a")["b"].sum()
    table = with_tables({"sums": sums}).tables["sums"]
    assert (table["a"].tolist(), table["b"].tolist()) == (["x"], [3])


SPLIT = pd.DataFrame({"a": ["x", "x", "y"], "b": [1, 2, 4]})


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (SPLIT.groupby("a")["a"].count(), {"a_index": ["x", "y"], "a": [2, 1]}),
        (SPLIT.groupby(SPLIT["b"].to_numpy() > 1)["b"].sum(), {"index": [0, 1], "b": [1, 6]}),
        (SPLIT["b"], {"b": [1, 2, 4]}),
        (pd.Series({7: 1.5, 9: 2.5}), {"index": [7, 9], "0": [1.5, 2.5]}),
        (SPLIT.groupby("a").agg({"b": ["sum"]}), {"a": ["x", "y"], "b_sum": [3, 4]}),
        ({"n": SPLIT.groupby("a")["b"].sum()}, {"a": ["x", "y"], "n": [3, 4]}),
        (
            {"m": pd.Series([5]), "n": pd.Series([6]).rename_axis("zone")},
            {"zone": [0], "m": [5], "n": [6]},
        ),
    ],
)
def test_pandas_labels_become_columns(given, expected):
    table = with_tables({"t": given}).tables["t"]
    assert {title: cells.tolist() for title, cells in table.items()} == expected


def test_series_with_other_labels_are_not_paired_by_position():
    table = {"m": pd.Series({"x": 1, "y": 2}), "n": pd.Series({"y": 2, "x": 1})}
    with pytest.raises(tapkit.PluginError, match="indexes differ"):
        with_tables({"t": table})
