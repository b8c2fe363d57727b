"""Every built-in keeps its contract, and wrong plugins are told why they do not."""

import attrs
import numpy as np
import pytest

import tapkit
from tapkit import testing
from tapkit_delay.bpr import Bpr
from tapkit_igraph import Igraph
from tapkit_tables.parquet import Parquet
from tests.public import ROOT, public_problem
from tests.readers.layers import save, zone_points
from tests.small import problem_t

READ_ONLY = {"shapefile": ".shp", "geojson": ".geojson", "sqlite": ".sqlite"}


@pytest.mark.parametrize(
    "component",
    [x for x in tapkit.Registry.installed().components if x.name not in READ_ONLY],
    ids=lambda each: each.name,
)
def test_built_ins(component):
    check = getattr(testing, "check_" + component.role.name.replace("-", "_"))
    assert check(component.name) is None


def test_partan_is_feasible_by_origin_on_sioux_falls():
    assert testing.check_direction("partan", public_problem("SiouxFalls"), gap=3e-5) is None


@attrs.define
class PartanBoundedByLinks:
    """Its total flows never go negative, which hides that some origins' flows do."""

    previous: object = attrs.field(init=False, default=None)

    def advance(self, state, search):
        point = search(state.point, state.all_or_nothing)
        previous, self.previous = self.previous, state.point
        if previous is None:
            return point
        change = (point - previous).flows
        limit = np.min(previous.flows[change < 0] / -change[change < 0])
        return search(previous, point, limit)


class Idle:
    def advance(self, state, search):
        return state.point


class Timid:
    def advance(self, state, search):
        return state.point.toward(search(state.point, state.all_or_nothing), 1e-4)


class Forgetful:
    runs = 0

    def advance(self, state, search):
        Forgetful.runs += state.iteration == 1
        best = search(state.point, state.all_or_nothing)
        return state.point.toward(best, 1 - 1e-3 / Forgetful.runs)


def line_search(step, **flags):
    return type("Wrong", (), {"step": lambda self, segment: step, **flags})


def engine(distort):
    class Wrong:
        def prepare(self, graph, runtime):
            self.router = Igraph().prepare(graph, runtime)
            return self

        def load(self, costs, demands):
            return distort(self.router, costs, demands)

        def __getattr__(self, name):
            return getattr(self.__dict__.get("router"), name)

    return Wrong


def criterion(check, **flags):
    return type("Wrong", (), {"check": lambda self, progress: check(progress), **flags})


def every_seventh_call(progress, calls=iter(range(1, 10**6))):  # noqa: B008
    return tapkit.Stop("tired", True) if next(calls) in (7, 20) else None


def delay(**methods):
    return type("Wrong", (Bpr,), {k: staticmethod(x) for k, x in methods.items()})


@pytest.mark.parametrize(
    ("check", "wrong", "reason"),
    [
        (testing.check_direction, PartanBoundedByLinks, "not feasible by origin"),
        (testing.check_direction, Idle, "did not descend"),
        (testing.check_direction, Timid, "does not converge"),
        (testing.check_direction, Forgetful, "keeps state between runs"),
        (testing.check_line_search, line_search(1.2), "not from 0 to 1"),
        (testing.check_line_search, line_search(0.5), "not near the minimum"),
        (testing.check_line_search, line_search(0, fixed_steps=True), "would stall"),
        (testing.check_shortest_path, engine(lambda r, c, d: 0.99 * r.load(c, d)), "do not carry"),
        (testing.check_shortest_path, engine(lambda r, c, d: r.load(c + 1, d)), "not the shortest"),
        (testing.check_delay_function, delay(time=lambda x, links: 1e4 - x), "falls"),
        (testing.check_delay_function, delay(derivative=lambda x, links: 0 * x), "derivative does"),
        (testing.check_delay_function, delay(integral=lambda x, links: x), "integral's"),
        (testing.check_stopping_criterion, criterion(lambda p: None), "never fires"),
        (testing.check_stopping_criterion, criterion(lambda p: True), "not a Stop"),
        (testing.check_stopping_criterion, criterion(lambda p: tapkit.Stop("x", True)), "at once"),
        (
            testing.check_stopping_criterion,
            criterion(lambda p: tapkit.Stop("x", False)),
            "is_limit",
        ),
        (testing.check_stopping_criterion, criterion(every_seventh_call), "keeps state"),
    ],
)
def test_wrong_plugins(check, wrong, reason):
    with pytest.raises(testing.ContractError, match=reason):
        check(wrong)


@pytest.mark.parametrize("name", READ_ONLY)
def test_formats_that_only_read(tmp_path, name):
    sample = save(zone_points(), tmp_path / f"zones{READ_ONLY[name]}")
    assert testing.check_table_format(name, sample) is None


@pytest.mark.parametrize(
    ("methods", "reason"),
    [
        ({"suffixes": ()}, "Give it suffixes"),
        ({"read": lambda self, path, layer: {}}, "not a Layer"),
        (
            {"read": lambda self, path, layer: tapkit.Layer(["link_id"], [[1, 2, 3]])},
            "comes back as",
        ),
        (
            {
                "write": lambda self, path, layer: Parquet().write(
                    path, attrs.evolve(layer, geometry=())
                )
            },
            "geometry is lost",
        ),
    ],
)
def test_wrong_table_formats(methods, reason):
    with pytest.raises(testing.ContractError, match=reason):
        testing.check_table_format(type("Wrong", (Parquet,), methods))


def test_a_table_format_is_tried_with_its_own_options():
    class Scaling(Parquet):
        def __init__(self, factor=1):
            self.factor = factor

        def read(self, path, layer):
            found = super().read(path, layer)
            link_ids, *others = found.columns
            return attrs.evolve(found, columns=[np.asarray(link_ids) * self.factor, *others])

    testing.check_table_format(Scaling())
    with pytest.raises(testing.ContractError, match="link_id comes back as"):
        testing.check_table_format(Scaling(2))


def test_a_direction_with_its_own_flows_must_keep_classes_off_their_banned_links():
    tutorial = (ROOT / "docs/own-flows.md").read_text().split("```python")[1]
    blind = tutorial.split("check_direction(Halving)")[0].replace("commodity.sees(", "(")
    exec(blind, names := {})
    with pytest.raises(testing.ContractError, match="a link that lorries may not use"):
        testing.check_direction(names["Halving"], problem_t())
