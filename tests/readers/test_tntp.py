import gzip

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx

import tapkit
from tests.public import data_path, public_problem
from tests.readers.asking import answered
from tests.small import T_NETWORK, T_TRIPS, write_t


def content(problem):
    links = problem.network
    names = "from_node_id", "to_node_id", "capacity", "length", "free_flow_time", "alpha", "toll"
    return [getattr(links, name).tolist() for name in names], problem.demand.to_matrix().tolist()


T = [[1, 1], [2, 2], [100, 200], [3, 4], [10, 20], [1, 1], [0, 0]], [[0, 300], [0, 0]]

SPELLINGS = {
    "plain": lambda text: text.encode(),
    "spaces": lambda text: text.replace("\t", "  ").encode(),
    "no semicolons": lambda text: text.replace(";", "").encode(),
    "joined semicolons": lambda text: text.replace("\t;", ";").encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "exponents": lambda text: text.replace("200", "2.0e+002").replace("300.0", "3E2").encode(),
    "text after the header": lambda text: text.replace("METADATA>", "METADATA> made 1999").encode(),
    "no end of metadata": lambda text: text.replace("<END OF METADATA>", "").encode(),
    "empty origin": lambda text: text.replace("Origin 1", "Origin 2\n\nORIGIN\t1").encode(),
    "decimal commas": lambda text: (
        text.replace("300.0", "300,0").replace("\t20\t", "\t20,0\t").encode()
    ),
    "saved as CSV": lambda text: text.replace("\t", ",").replace("\n", ",,\n").encode(),
    "a title": lambda text: f"Base year 2020\n\n{text}".encode(),
    "lower case": lambda text: text.lower().encode(),
    "mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "code page": lambda text: (text + "~ Straße: origin 9\n").encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_read_alike(tmp_path, spelling):
    (tmp_path / "T_Net.tntp").write_bytes(SPELLINGS[spelling](T_NETWORK))
    (tmp_path / "T_trips.txt.gz").write_bytes(SPELLINGS[spelling](T_TRIPS))
    assert content(tapkit.read_problem(tmp_path)) == T


def test_columns_follow_their_titles(tmp_path):
    text = T_NETWORK.replace("capacity\tlength", "length\tcapacity").replace("toll", "lanes")
    text = (
        text.replace("100\t3", "3\t100").replace("200\t4", "4\t200").replace("0\t1\t;", "9\t1\t;")
    )
    assert content(tapkit.read_problem(write_t(tmp_path, text))) == T


def test_a_column_that_is_blank_throughout_shifts_nothing(tmp_path):
    text = T_NETWORK.replace("\t1\t0\t0\t1\t;", "\t1\t\t0\t1\t;")
    assert content(tapkit.read_problem(write_t(tmp_path, text))) == T


def test_an_unknown_title_does_not_undo_the_others(tmp_path):
    text = T_NETWORK.replace("init_node\tterm_node", "A\tB").replace("\tpower", "\tn")
    assert content(tapkit.read_problem(write_t(tmp_path, text))) == T
    with pytest.raises(tapkit.InputError, match="none names free_flow_time"):
        tapkit.read_problem(
            write_t(tmp_path, text.replace("length\tfree_flow_time", "mins\tlength"))
        )


def test_a_misspelt_tag_is_refused(tmp_path):
    with pytest.raises(tapkit.InputError, match=r"line 3: .*<FIRST TRHU NODE>"):
        tapkit.read_problem(write_t(tmp_path, T_NETWORK.replace("THRU", "TRHU")))


def test_factors_come_from_the_header_unless_given(tmp_path):
    write_t(tmp_path, "<TOLL FACTOR> 0.5\n<DISTANCE FACTOR> 2\n" + T_NETWORK)
    problem = tapkit.read_problem(tmp_path, distance_factor=0)
    assert (problem.toll_factor, problem.distance_factor) == (0.5, 0)


def test_tolls_need_a_factor_and_repeated_pairs_add_up(tmp_path):
    write_t(tmp_path, T_NETWORK.replace("0\t1\t;", "9\t1\t;"), T_TRIPS + "2 : 50;")
    assert answered(tapkit.read_problem, tmp_path, answers={"toll_factor": 0}).demand.total == 350


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("LINKS> 2", "LINKS> 3", "line 4: <NUMBER OF LINKS> is 3, but the file has 2"),
        ("LINKS> 2", "LINKS> two", "line 4: <NUMBER OF LINKS> is 'two'"),
        ("200", "nan", "line 9: capacity .*nan"),
        ("200", "", "line 9: .*blank or NaN for capacity"),
        ("200", "-200", "line 9: .*capacity -200"),
        ("200", "2x5", r"line 9: capacity \(column 3\) is '2x5'"),
        ("LINKS> 2", "LINKS> 2000000000", "line 4: .*limit of 20,000,000"),
        ("\t1\t2\t200", "\t1.5\t2\t200", "line 9: init_node"),
        ("\t20\t1\t1\t0\t0\t1\t;", "", "line 9: .* has 4 fields"),
        (T_NETWORK, "", "holds no links"),
        (T_NETWORK, T_TRIPS, "a trips file, not a network"),
    ],
)
def test_a_bad_network_is_refused_by_line(tmp_path, old, new, message):
    with pytest.raises(tapkit.InputError, match=rf"t_net\.tntp.*{message}"):
        tapkit.read_problem(write_t(tmp_path, T_NETWORK.replace(old, new)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("300.0", "NaN", "line 5: .*NaN"),
        ("300.0", "-3", "line 5: .*trips -3"),
        ("300.0", "inf", "line 5: .*inf"),
        ("300.0;", "300;\n\n1 :", "line 7: .*truncated"),
        ("300.0", "1,200", "line 5: .*1,200"),
        ("2 :", "3 :", "line 5: .*zone 3, which the network lacks"),
        ("Origin 1", "Origin x", "line 4: .*x"),
        ("Origin 1", "", "line 5: .*before any 'Origin'"),
        ("<END", "<TOTAL OD FLOW> 400\n<END", "line 2: .*may be truncated"),
        (T_TRIPS, T_NETWORK, "a network file, not trips"),
        (T_TRIPS, "", "no trips"),
    ],
)
def test_bad_trips_are_refused_by_line(tmp_path, old, new, message):
    with pytest.raises(tapkit.InputError, match=rf"t_trips\.tntp.*{message}"):
        tapkit.read_problem(write_t(tmp_path, trips_text=T_TRIPS.replace(old, new)))


def test_a_truncated_gzip_file(tmp_path):
    (write_t(tmp_path) / "t_trips.tntp").write_bytes(gzip.compress(T_TRIPS.encode())[:-12])
    with pytest.raises(tapkit.InputError, match="truncated"):
        tapkit.read_problem(tmp_path)


def test_files_are_paired_by_name_and_never_guessed(tmp_path):
    write_t(tmp_path)
    (tmp_path / "u_net.tntp").write_text(T_NETWORK)
    assert content(tapkit.read_problem(tmp_path / "t_net.tntp")) == T
    picked = answered(tapkit.read_problem, tmp_path, answers={"table": {"links": "t_net.tntp"}})
    assert content(picked) == T
    with pytest.raises(tapkit.InputError, match="no demand file"):
        tapkit.read_problem(tmp_path / "u_net.tntp")


@given(
    st.lists(st.floats(0, 1e9), min_size=4, max_size=4).filter(any),
    st.sampled_from([" ", "\t", "\n"]),
)
def test_trips_read_back_exactly(tmp_path, cells, gap):
    matrix = np.reshape(cells, (2, 2)).tolist()
    text = "".join(
        f"Origin {o}\n" + "".join(f"{d}{gap}:{gap}{q!r};{gap}" for d, q in enumerate(row, 1)) + "\n"
        for o, row in enumerate(matrix, 1)
    )
    assert content(tapkit.read_problem(write_t(tmp_path, trips_text=text)))[1] == matrix


@given(
    st.booleans(),
    st.integers(0, 230),
    st.integers(0, 9),
    st.text("0189-.e:;~<>\t\n nO", max_size=6),
)
@example(False, 0, 0, "")
def test_damage_gives_a_result_or_names_the_file(tmp_path, in_trips, start, length, junk):
    texts = [T_NETWORK, T_TRIPS]
    start %= len(texts[in_trips])
    texts[in_trips] = texts[in_trips][:start] + junk + texts[in_trips][start + length :]
    try:
        result = tapkit.solve(tapkit.read_problem(write_t(tmp_path, *texts)), max_iterations=3)
    except tapkit.InputError as error:
        refusal = str(error)
    else:
        assert result.flows.sum() == approx(result.summary["demand"]["assigned"])
        return
    assert texts != [T_NETWORK, T_TRIPS]
    assert ".tntp" in refusal


@pytest.mark.parametrize(
    ("name", "links", "zones", "trips"),
    [
        ("Braess-Example", 5, 2, 6),
        ("Winnipeg", 2_836, 147, 64_784),
        ("Austin-sdb", 18_710, 1_117, 695_013),
        ("chicago-regional", 39_018, 1_790, 1_315_397.35),
    ],
)
def test_public_sizes(name, links, zones, trips):
    problem = public_problem(name)
    assert (len(problem.network), len(problem.zones)) == (links, zones)
    assert problem.demand.total == approx(trips, rel=1e-12)


@pytest.mark.parametrize("name", ["Sydney/Sydney_net", "GoldCoast/Goldcoast_network_2016_01"])
def test_critical_speeds_are_not_tolls(name):
    no_trips = tapkit.Demand.from_pairs([], [], [])
    links = tapkit.read_problem(data_path(f"tntp/{name}.tntp"), no_trips).network
    assert not links.toll.any()


def test_munich_is_refused_with_each_kind_of_fault():
    with pytest.raises(tapkit.InputError) as caught:
        public_problem("Munich")
    for fault in ("line 1418", "blank or NaN for free_flow_time", "free_flow_time inf"):
        assert fault in str(caught.value)


def test_an_origin_without_cells_is_no_zone_of_the_demand(tmp_path):
    problem = tapkit.read_problem(write_t(tmp_path, trips_text=T_TRIPS + "Origin 9\n"))
    assert problem.demand.zones.tolist() == [1, 2]
