"""Small models that are easy to misread. Each is a folder in `cases`, solved here by hand."""

from pathlib import Path

import pytest
from pytest import approx

import tapkit
from tests.readers.asking import answered, asked

CASES = Path(__file__).parent / "cases"
TNTP_AND_CSV = "a_net.tntp", "demand.csv"
MILES = {"length_unit": "mile", "speed_unit": "mph"}


@pytest.fixture
def read(monkeypatch):
    def read_case(case, *files, **options):
        monkeypatch.chdir(CASES / case)
        return tapkit.read_problem(*files or ["."], **options)

    return read_case


def flows_of(problem, **settings):
    return tapkit.solve(problem, gap=1e-9, **settings).flows


@pytest.mark.parametrize(
    ("case", "files", "options", "flows"),
    [
        ("aeq-links-table", (), {}, [0, 200, 100]),
        ("demand-header-unknown-zero", (), {}, [300, 20]),
        ("gmns-b-power", (), {}, [200, 100]),
        ("gmns-idle-centroid", (), {}, [300, 300, 300, 0, 0]),
        ("gmns-reverse-lost-to-bike-lane", (), {}, [0, 10, 0, 0, 0]),
        ("gmns-scenario-class-tolls", ["s.toml"], {}, [0, 100]),
        ("gmns-scenario-class-tolls", ["m"], {}, [0, 100]),
        ("gmns-scenario-class-tolls", ["g"], {"use": "car", "toll_factor": 20}, [0, 100]),
        ("gmns-travel-time-column", (), {"column": "free_flow_time=travel_time"}, [100, 200]),
        ("negative-toll", (), {}, [220, 80]),
        ("omx-attributes", ["links.csv", "na-99999.omx"], {}, [300, 0]),
        ("omx-attributes", ["links.csv", "na-minus-one.omx"], {}, [300, 0]),
        ("origin-dest-links", (), {}, [200, 100]),
        ("p4g-second-period", [".", "demand_pm.csv"], {}, [400 / 3, 500 / 3]),
        ("p4g-second-period", (), {"period": "pm"}, [400 / 3, 500 / 3]),
        ("p4g-second-period", (), {"period": 1}, [200, 100]),
        ("square-destination-rows", (), {}, [300, 0]),
        ("tab-thousands", (), {"decimal": "comma"}, [2500, 800]),
        ("tntp-comment-drops-tolls", TNTP_AND_CSV, {}, [125, 175]),
        ("tntp-comment-refused", TNTP_AND_CSV, {}, [125, 175]),
        ("tntp-demand-multiplier", (), {}, [350, 250]),
        ("tntp-two-word-title", TNTP_AND_CSV, {}, [125, 175]),
        ("unlinked-centroid", (), {}, [300]),
    ],
)
def test_flows(read, case, files, options, flows):
    assert flows_of(read(case, *files, **options)) == approx(flows, abs=0.01)


@pytest.mark.parametrize(
    ("case", "options", "flow"),
    [
        ("taplite-all-nodes-open", {}, 903.6),
        ("taplite-background", {"column": "preload="}, 903.6),
        # 10 + 15 c = 11 (1 + 0.15 u⁴) + 10 c, with c = 60 × 0.1729 / 21.5 minutes a mile.
        ("taplite-operating-cost", {}, 38.1),
        ("taplite-two-tolls", {"column": "toll=toll"}, 0),
    ],
)
def test_taplite(read, case, options, flow):
    assert flows_of(read(case, **options))[0] == approx(flow, abs=0.2)


@pytest.mark.parametrize(
    ("case", "files", "options", "minutes"),
    [
        ("gmns-long-km", (), {"length_unit": "km"}, 90),
        ("gmns-partial-config", (), {"length_unit": "ft"}, 500 / 44 / 60),
        ("gmns-unit-in-header", (), {}, 1),
        ("osmnx-edges", ["edges.csv", "demand.csv"], {}, 1),
    ],
)
def test_times(read, case, files, options, minutes):
    assert read(case, *files, **options).network.free_flow_time[0] == approx(minutes)


@pytest.mark.parametrize(
    ("case", "answers", "flows"),
    [
        ("aeq-capacity-per-link", MILES, [2520, 180]),
        ("aeq-mode-letters", MILES, [200, 100]),
        ("duplicate-link-row", {"rows": {"links": "distinct"}}, [200, 100]),
        ("gmns-NA", MILES, [0, 0, 100, 100, 0]),
        ("gmns-no-lanes", {"zero_lanes": "closed"}, [0, 1000, 1000]),
        ("junction-zones-closed", {"centroids": "open"}, [301, 300, 0, 0]),
        ("link-csv-direction-column", {"opposite_rows": "other-road"}, [0, 200, 100]),
        ("osm-toll-yes", MILES | {"columns": {"toll": ""}}, [200, 100]),
        ("p4g-second-period", {"period": "PM"}, [400 / 3, 500 / 3]),
        ("p4g-special-event", MILES, [0, 300]),
        ("tab-thousands", {"decimal": "comma"}, [2500, 800]),
    ],
)
def test_an_answer_gives_the_flows(read, case, answers, flows):
    assert flows_of(answered(read, case, answers=answers)) == approx(flows, abs=0.01)


def test_a_dir_flag_of_0_may_be_two_way(read):
    options = MILES | {"opposite_rows": "other-road"}
    answers = {"columns": {"direction": "dir_flag"}}
    problem = answered(read, "dtalite-dir-flag", answers=answers, **options)
    assert flows_of(problem) == approx([0, 200, 100], abs=0.01)


def test_a_speed_may_name_its_own_unit(read):
    problem = answered(read, "osm-speed-with-unit", answers={"length_unit": "m"})
    assert problem.network.free_flow_time[0] == approx(2)


@pytest.mark.parametrize(
    ("case", "code"),
    [
        ("gmns-long-km", "unit"),
        ("gmns-travel-time-column", "source"),
        ("taplite-background", "unused-column"),
        ("taplite-conical-beta", "setting"),
        ("taplite-linear-term", "setting"),
        ("taplite-two-tolls", "source"),
    ],
)
def test_questions(read, case, code):
    assert asked(read, case)[0].code == code


@pytest.mark.parametrize(
    ("case", "files", "words"),
    [
        ("gmns-yaml-typo-drops-classes", (), "agent type 'tr'"),
        ("na-cells-silently-zero", ["links.csv", "long.csv"], "long.csv, line 2: .*#N/A"),
        ("na-cells-silently-zero", (), "links.csv, line 2: toll .*#N/A"),
        ("square-messages", ["links.csv", "noheader.csv"], "without zone ids"),
        ("square-messages", ["links.csv", "noindex.csv"], "without zone ids"),
    ],
)
def test_refusals(read, case, files, words):
    with pytest.raises(tapkit.InputError, match=words):
        read(case, *files)


def test_the_decimal_flag_is_not_overruled_by_an_id(read):
    assert read("decimal-flag-overruled", decimal="comma").network.capacity.tolist() == [1200, 2400]


@pytest.mark.parametrize("links", ["links.csv", "semi.csv"])
def test_ids_that_are_equal_as_numbers_stay_apart(read, links):
    assert tapkit.solve(read("ids-merged-by-quick-path", links)).total_cost == approx(510)


def test_r_marks_blanks_with_na(read):
    assert read("gmns-NA", **MILES).usable.all()


def test_a_lookup_may_be_for_one_axis(read):
    assert read("omx-attributes", "links.csv", "two-lookups.omx").demand.to_matrix().tolist() == [
        [300, 0],
        [0, 0],
    ]


def test_a_config_may_give_only_some_fields(read):
    problem = read("gmns-partial-config", length_unit="ft")
    assert ("speeds in mph" in problem.reading["Units"], problem.network.crs) == (True, "EPSG:2249")


@pytest.mark.parametrize("file", ["rect.csv", "pdindex.csv", "tot_All.csv"])
def test_square_tables_as_pandas_writes_them(read, file):
    trips = read("square-messages", "links.csv", file, toll_factor=0).demand.to_matrix().tolist()
    assert trips == [[0, 0, 300.25, 2500.5], [0, 0, 150, 1200], [0, 0, 0, 0], [800.75, 0, 0, 0]]


def test_one_stray_trip_does_not_turn_zones_into_nodes(read):
    problem = answered(read, "zone-missing-flips-rule", answers={"zones": "zone-id"})
    with pytest.raises(tapkit.InputError, match="No node lies in zone 3"):
        tapkit.solve(problem)
    assert flows_of(problem, unreachable="skip").tolist() == [300, 0, 0, 0]


def test_a_negative_cost_is_refused(read):
    with pytest.raises(tapkit.InputError, match=r"line 8: link 1 .* costs -2 at free flow"):
        read("negative-toll", toll_factor=3)
