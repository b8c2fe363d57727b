"""Counts, against figures worked out by hand."""

import math

import attrs
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import tapkit
from tests.commands import read_rows, tapkit_command, tapkit_json
from tests.public import data_path
from tests.readers.asking import answered, asked
from tests.small import network, trips

LINKS = """\
link_id,from_node_id,to_node_id,free_flow_time,capacity,direction,kind
a,1,2,1,1000,0,main
b,2,3,1,1000,1,main
c,3,4,1,1000,1,side
d,4,1,9,1000,1,side
"""
# The flows are 600 and 200 on a, 300 on b, 100 on c, and 0 on d.
TRIPS = "origin,destination,trips\n1,2,300\n1,3,200\n1,4,100\n2,1,200\n"
COUNTS = "link_id,count,screenline\na,1000,x\nb,250,x\nc,,\nd,0,\nc,150,\n"


@pytest.fixture
def fit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "links.csv").write_text(LINKS)
    (tmp_path / "demand.csv").write_text(TRIPS)
    tapkit.write_result(tapkit.solve(tapkit.read_problem("links.csv")), "result")

    def with_counts(text=COUNTS, **options):
        (tmp_path / "counts.csv").write_text(text)
        return tapkit.counts("result", "counts.csv", **options)

    return with_counts


def test_each_statistic(fit):
    found = fit(by="kind")
    assert found.table["modelled"].tolist() == [800, 300, 0, 100]
    assert found.table["geh"] == approx([20 / 3, math.sqrt(100 / 11), 0, math.sqrt(20)])
    assert (found.counts, found.geh_under_5, found.total_ratio) == approx((4, 0.75, 6 / 7))
    assert found.rmse_percent == approx(100 * math.sqrt(45_000 / 4) / 350)
    assert found.r_squared == approx(470_000**2 / (595_000 * 380_000))
    groups = {name: x["rmse_percent"] for name, x in found.summary["by_volume"].items()}
    assert groups == approx(
        {
            "0 to under 250": 100 * math.sqrt(1250) / 75,
            "250 to under 500": 20,
            "1,000 to under 2,500": 20,
        }
    )
    line = found.summary["screenlines"]["x"]
    assert (line["counts"], line["counted"], line["modelled"]) == (2, 1250, 1100)
    assert found.summary["by"]["kind"]["side"]["total_ratio"] == approx(2 / 3)


def test_geh_is_of_hourly_flows(fit):
    assert fit(count_hours=4).table["geh"][0] == approx(10 / 3)
    for flags in (("--period-hours", 4), ("--count-hours", 4)):
        assert (
            tapkit_json("solve", "links.csv", "--counts", "counts.csv", *flags)["counts"][
                "geh_under_5"
            ]
            == 1
        )


def test_counts_cover_some_time(fit):
    with pytest.raises(tapkit.InputError, match="count hours"):
        fit(period_hours=0)


def test_the_two_names_for_the_counts_hours_must_agree(fit):
    with pytest.raises(tapkit.InputError, match="Give only --count-hours"):
        fit(period_hours=3, count_hours=1)


def test_nodes_pick_one_direction(fit):
    found = fit("link_id,from_node_id,to_node_id,count\n,2,1,5\na,1,2,5\nb,,,5\n")
    assert found.table["modelled"].tolist() == [200, 600, 300]
    assert found.r_squared is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("link_id,count\na,1\nq,\nz,0\n", "line 4: the count on link z matches no link"),
        ("from_node_id,to_node_id,count\n3,2,1\n", "line 2: the count from 3 to 2 matches no"),
        ("link_id,from_node_id,to_node_id,count\nb,1,2,1\n", "line 2: .* matches no link"),
        ("link_id,count\n,1\n", "line 2: the count matches no link"),
        ("link_id,count\na,-1\n", "line 2: .* has count -1"),
        ("link_id,count\na,many\n", "line 2: count .* is .?many"),
        ("link_id,count,class\na,1,bus\n", "line 2: .* 'bus', which the model lacks"),
        ("link_id,count\na,\n", "no row has a count"),
        ("link_id,AADT\na,1\n", "no column for count"),
        ("link_id,bound,count\na,NB,1\na,SB,2\n", "line 2: .* direction NB"),
        ("link_id,direction,count\na,N,1\n", "line 2: .* direction N"),
    ],
)
def test_faulty_counts_are_refused(fit, text, message):
    with pytest.raises(tapkit.InputError, match=message):
        fit(text)


@pytest.mark.parametrize(
    ("text", "answers", "counts"),
    [
        ("id,count\na,1\n", {"columns": {"counts.link_id": "id"}}, [1]),
        ("link_id,count\na,1\na,2\n", {"rows": {"counts": "all"}}, [1, 2]),
        ("link_id,year,count\na,2019,1\na,2024,2\n", {"rows": {"counts.year": "2024"}}, [2]),
        ("link_id,count\na,0\nb,0\nc,1\n", {"zero_counts": "not-counted"}, [1]),
        ("link_id,count\na,0\nb,0\nc,1\n", {"zero_counts": "counted"}, [0, 0, 1]),
    ],
)
def test_what_is_open_is_asked(fit, text, answers, counts):
    assert answered(fit, text, answers=answers).table["count"].tolist() == counts


@pytest.mark.parametrize(
    ("text", "modelled"),
    [
        ("link_id,AB_COUNT,BA_COUNT\na,1,2\nb,3,\n", [600, 200, 300]),
        ("link_id,direction,count\na,BA,1\na,AB,1\nb,both,1\n", [200, 600, 300]),
        ("link_id,count\na:BA,1\n", [200]),
        ("link_id,count\nb+c,1\n", [400]),
    ],
)
def test_counts_by_direction_and_of_a_divided_road(fit, text, modelled):
    assert fit(text).table["modelled"].tolist() == modelled


def test_half_of_a_pair_of_columns_is_not_offered(fit):
    (question,) = asked(fit, "link_id,AB_VOL,BA_VOL\na,1,2\n")
    assert [x.keywords for x in question.answers] == [
        {"columns": {"count_ab": "AB_VOL", "count_ba": "BA_VOL"}}
    ]


def test_a_screenline_compares_only_its_counted_links(fit):
    summary = fit("link_id,count,screenline\na,800,River\nb,,River\n").summary
    assert summary["screenlines"]["River"]["total_ratio"] == 1
    assert "River" in summary["notes"][0]


def test_counts_are_of_vehicles_and_may_be_of_one_class():
    classes = [
        tapkit.VehicleClass("car", trips((1, 2, 200))),
        tapkit.VehicleClass("Lorry", trips((1, 2, 50)), pce=2),
    ]
    result = tapkit.solve(tapkit.Problem(network((1, 2, 1, 100)), classes=classes))
    table = pd.DataFrame(
        {"link_id": 1, "count": [250, 40, 200], "screenline": "x", "class": [None, "lorry", "car"]}
    )
    found = tapkit.counts(result, table)
    assert found.table["modelled"].tolist() == [250, 50, 200]
    assert found.summary["by_class"]["lorry"]["total_ratio"] == 1.25
    assert {k: x["modelled"] for k, x in found.summary["screenlines"].items()} == {
        "x": 250,
        "x, car": 200,
        "x, lorry": 50,
    }


def test_the_command_and_the_flag_agree_and_are_stored(fit, tmp_path):
    expected = fit().summary
    assert tapkit_json("counts", "result", "counts.csv", "--out", "checked") == expected
    solved = tapkit_json("solve", "links.csv", "--counts", "counts.csv", "--out", "both")
    assert solved["counts"] | {"notes": []} == expected | {"notes": []}
    for folder in ("checked", "both"):
        assert read_rows(tmp_path / folder / "count_fit.csv")[0]["modelled"] == "800.0"
        assert "Screenlines" in tapkit_command("report", folder).stdout
    assert (
        "an input"
        in tapkit_command("counts", "result", "counts.csv", "--out", "result", code=2).stderr
    )


def test_a_faulty_count_is_found_before_solving(fit, tmp_path):
    (tmp_path / "counts.csv").write_text("link_id,count\nz,1\n")
    assert "line 2" in tapkit_command("check", "links.csv", "--counts", "counts.csv", code=2).stdout
    assert (
        "iteration"
        not in tapkit_command("solve", "links.csv", "--counts", "counts.csv", code=2).stderr
    )


def test_the_title_of_the_links_ids_is_not_taken_for_the_counts(fit, tmp_path):
    (tmp_path / "links.csv").write_text(LINKS.replace("link_id", "code"))
    (tmp_path / "counts.csv").write_text("code,link_id,count\na,b,1\n")
    problem = tapkit.read_problem("links.csv", counts="counts.csv", columns={"link_id": "code"})
    assert tapkit.solve(problem).counts["modelled"].tolist() == [300]


ROW = tapkit.solve(tapkit.Problem(network(*((x, x + 1, 1, 9) for x in range(6))), trips((0, 6, 1))))


@given(
    st.lists(
        st.tuples(st.integers(0, 9000), st.none() | st.integers(0, 9000)), min_size=6, max_size=6
    ),
    st.randoms(),
)
def test_any_counts_in_any_order_meet_their_links(rows, random):
    rows[0] = rows[0][0], 1
    result = attrs.evolve(ROW, links=ROW.links | {"flow": np.array([x for x, _ in rows], float)})
    table = [(link, count) for link, (_, count) in enumerate(rows, start=1)]
    random.shuffle(table)
    found = tapkit.counts(result, pd.DataFrame(table, columns=["link_id", "count"]))
    pairs = [(m, c) for m, c in rows if c is not None]
    assert sorted(zip(found.table["modelled"], found.table["count"], strict=True)) == sorted(pairs)
    assert found.geh_under_5 == approx(
        np.mean([2 * (m - c) ** 2 < 25 * (m + c) or m == c for m, c in pairs])
    )


def test_roanokes_counts_beside_its_agencys_flows():
    table = pd.read_csv(data_path("gmns/roanoke/links_vol.csv")).query("AAWDT > 0")
    table = table.drop_duplicates("link_id")
    ends = np.arange(len(table))
    links = tapkit.Network(
        link_id=table["link_id"],
        from_node_id=ends,
        to_node_id=-1 - ends,
        free_flow_time=1,
        capacity=1,
        alpha=0,
    )
    demand = tapkit.Demand.from_pairs(ends, -1 - ends, table["mpo_vol_total"])
    result = tapkit.solve(tapkit.Problem(links, demand), shortest_path="igraph")
    found = tapkit.counts(result, table, columns={"count": "AAWDT"}, count_hours=24)
    assert found.r_squared == approx(table["AAWDT"].corr(table["mpo_vol_total"]) ** 2)
    assert found.total_ratio == approx(table["mpo_vol_total"].sum() / table["AAWDT"].sum())


def test_counts_for_other_hours_are_scaled_on_request():
    problem = tapkit.Problem(network((1, 2, 1, 900), period_hours=2), trips((1, 2, 100)))
    tables = tapkit.solve(problem), {"link_id": [1], "count": [50]}
    fit = answered(tapkit.counts, *tables, count_hours=1, answers={"count_scale": 2})
    assert fit.total_ratio == 1


def test_the_geh_of_scaled_counts_is_of_the_models_hour(fit):
    found = fit("link_id,count\nb,5000\n", count_hours=24, count_scale=0.1)
    assert found.table["geh"] == approx([10])


def for_the_evening():
    links = {"from": [1], "to": [2], "time": [1], "capacity_pm": [900]}
    return tapkit.read_problem(links, trips((1, 2, 100)), period="PM")


BY_COLUMN = {"link_id": [1], "count": [700], "count_am": [300], "count_pm": [90]}
BY_ROW = {"link_id": [1, 1], "period": ["AM", "pm"], "count": [300, 90]}


@pytest.mark.parametrize("table", [BY_COLUMN, BY_ROW])
def test_a_stored_result_passes_its_period_on(tmp_path, table):
    tapkit.write_result(tapkit.solve(for_the_evening()), tmp_path)
    assert tapkit.counts(tmp_path, table).table["count"].tolist() == [90]


@pytest.mark.parametrize("table", [BY_COLUMN, BY_ROW])
def test_the_demand_is_fitted_to_the_counts_of_its_period(table):
    adjustment = tapkit.adjust(for_the_evening(), table, hold_out=0)
    assert adjustment.problem.demand.total == approx(90)


def test_the_counts_of_another_period_must_be_asked_for():
    result, morning = tapkit.solve(for_the_evening()), {"link_id": [1], "count (AM)": [300]}
    with pytest.raises(tapkit.InputError, match="no column for count"):
        tapkit.counts(result, morning)
    assert tapkit.counts(result, morning, period="AM").table["count"].tolist() == [300]


def test_rows_are_picked_by_their_period(fit):
    text = "link_id,period,count\na,AM,\na,PM,7\nb,pm,5\n"
    assert fit(text, period="PM").table["count"].tolist() == [7, 5]
    with pytest.raises(tapkit.InputError, match="line 5: period"):
        fit(text + "c,,9\n", period="PM")
    answers = {"rows": {"counts.period": "evening"}}
    assert (
        answered(fit, "link_id,period,count\na,evening,7\n", period="PM", answers=answers).counts
        == 1
    )
