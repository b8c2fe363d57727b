"""Small models that are easy to misread. Each is a folder in `cases`, solved here by hand."""

from pathlib import Path

import pytest
from pytest import approx

import tapkit

CASES = Path(__file__).parent / "cases"
TNTP_AND_CSV = "a_net.tntp", "demand.csv"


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
        ("aeq-capacity-per-link", (), {}, [2520, 180]),
        ("aeq-links-table", (), {}, [0, 200, 100]),
        ("aeq-mode-letters", (), {}, [200, 100]),
        ("demand-header-unknown-zero", (), {}, [300, 20]),
        ("dtalite-dir-flag", (), {"column": "direction=dir_flag"}, [0, 200, 100]),
        ("gmns-NA", (), {}, [0, 0, 100, 100, 0]),
        ("gmns-b-power", (), {}, [200, 100]),
        ("gmns-idle-centroid", (), {}, [300, 300, 300, 0, 0]),
        ("gmns-reverse-lost-to-bike-lane", (), {}, [0, 10, 0, 0, 0]),
        ("gmns-scenario-class-tolls", ["s.toml"], {}, [0, 100]),
        ("gmns-scenario-class-tolls", ["m"], {}, [0, 100]),
        ("gmns-scenario-class-tolls", ["g"], {"use": "car", "toll_factor": 20}, [0, 100]),
        ("gmns-travel-time-column", (), {"column": "free_flow_time=travel_time"}, [100, 200]),
        ("junction-zones-closed", (), {}, [301, 300, 0, 0]),
        ("link-csv-direction-column", (), {}, [0, 200, 100]),
        ("negative-toll", (), {}, [220, 80]),
        ("omx-attributes", ["links.csv", "na-99999.omx"], {}, [300, 0]),
        ("omx-attributes", ["links.csv", "na-minus-one.omx"], {}, [300, 0]),
        ("origin-dest-links", (), {}, [200, 100]),
        ("osm-toll-yes", (), {}, [200, 100]),
        ("p4g-second-period", [".", "demand_pm.csv"], {}, [400 / 3, 500 / 3]),
        ("p4g-second-period", (), {"period": "pm"}, [400 / 3, 500 / 3]),
        ("p4g-second-period", (), {"period": 1}, [200, 100]),
        ("p4g-special-event", (), {}, [0, 300]),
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
        ("osm-speed-with-unit", (), {}, 2),
        ("osmnx-edges", ["edges.csv", "demand.csv"], {}, 1),
    ],
)
def test_times(read, case, files, options, minutes):
    assert read(case, *files, **options).network.free_flow_time[0] == approx(minutes)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("dtalite-dir-flag", "--column direction=dir_flag"),
        ("duplicate-link-row", "line 4: the link repeats that of line 2"),
        ("gmns-long-km", "unit of the lengths is in doubt"),
        ("gmns-no-lanes", "lanes is 0 on 1 link"),
        ("gmns-travel-time-column", "--column free_flow_time=travel_time"),
        ("na-cells-silently-zero", "#N/A, which is read as 0."),
        ("osm-toll-yes", "toll gives no amount"),
        ("square-destination-rows", "each row is read as a destination"),
        ("tab-thousands", "--decimal comma"),
        ("taplite-background", "background_volume is read as a preload"),
        ("taplite-conical-beta", "vdf_beta is not used on 2 conical links"),
        ("taplite-linear-term", "vdf_A is not used"),
        ("taplite-two-tolls", "--column toll=toll"),
        ("unlinked-centroid", "no link reaches the centroid"),
    ],
)
def test_the_first_note(read, case, words):
    assert words in read(case).notes[0]


@pytest.mark.parametrize(
    ("case", "files", "words"),
    [
        ("gmns-yaml-typo-drops-classes", (), "agent type 'tr'"),
        ("na-cells-silently-zero", ["links.csv", "long.csv"], "line 2: .* NaN for trips"),
        ("p4g-second-period", (), "several periods.*--period"),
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
    assert read("gmns-NA").usable.all()


def test_every_na_among_the_links_is_noted(read):
    notes = " ".join(read("na-cells-silently-zero").notes)
    assert "alpha is #N/A, which is read as 0.15" in notes
    assert "toll is #N/A, which is read as 0." in notes


def test_a_lookup_may_be_for_one_axis(read):
    assert read("omx-attributes", "links.csv", "two-lookups.omx").demand.to_matrix().tolist() == [
        [300, 0],
        [0, 0],
    ]


def test_a_config_may_give_only_some_fields(read):
    problem = read("gmns-partial-config")
    assert ("speeds in mph" in problem.reading["Units"], problem.network.crs) == (True, "EPSG:2249")


@pytest.mark.parametrize("file", ["rect.csv", "pdindex.csv", "tot_All.csv"])
def test_square_tables_as_pandas_writes_them(read, file):
    trips = read("square-messages", "links.csv", file).demand.to_matrix().tolist()
    assert trips == [[0, 0, 300.25, 2500.5], [0, 0, 150, 1200], [0, 0, 0, 0], [800.75, 0, 0, 0]]


def test_one_stray_trip_does_not_turn_zones_into_nodes(read):
    problem = read("zone-missing-flips-rule")
    with pytest.raises(tapkit.InputError, match="No node lies in zone 3"):
        tapkit.solve(problem)
    assert flows_of(problem, unreachable="skip").tolist() == [300, 0, 0, 0]


def test_a_negative_cost_is_refused(read):
    with pytest.raises(tapkit.InputError, match=r"line 8: link 1 .* costs -2 at free flow"):
        read("negative-toll", toll_factor=3)
