"""However a table is saved, it reads the same, or gets a message that settles the doubt."""

import csv
import gzip
import io

import h5py
import numpy as np
import openmatrix
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import tapkit
from tests.public import data_path, public_problem
from tests.readers.asking import answered, asked

ZONES = [30, 4, 9_000_000_001]
MATRIX = np.array([[1.5, 2.25, 0], [0, 0, 1200.5], [7, 0.125, 0]])
LINKS = [
    ["link_id", "from_node_id", "to_node_id", "free_flow_time", "capacity"],
    ["Straße, 1", 30, 4, 1.5, 900],
    ["<b>", 4, 9_000_000_001, 2.75, 1800.5],
    ["c;d", 9_000_000_001, 30, 0.5, 40],
]
LONG = [["o_zone_id", "D", "volume"]] + [
    [o, d, q]
    for o, row in zip(ZONES, MATRIX.tolist(), strict=True)
    for d, q in zip(ZONES, row, strict=True)
]
SQUARE = [
    ["", *ZONES],
    *([o, *row] for o, row in zip(ZONES[::-1], MATRIX[::-1].tolist(), strict=True)),
]

STYLES = st.fixed_dictionaries(
    {
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
        "separator": st.sampled_from(",;\t|"),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        **dict.fromkeys(
            ["commas", "shouting", "title", "empty_rows", "float_ids", "packed"], st.booleans()
        ),
    }
)
CLEAN = {"encoding": "utf-8", "separator": ",", "line_end": "\n", "quoting": csv.QUOTE_MINIMAL}


def saved(rows, style):
    def cell(value):
        if isinstance(value, str):
            return value
        text = str(float(value) if style.get("float_ids") else value)
        return text.replace(".", ",") if style.get("commas") else text

    header, *body = ([cell(value) for value in row] for row in rows)
    if style.get("shouting"):
        header = [f" {title.upper().replace('_', ' ')} " for title in header]
    blank = [[], [""] * len(header)] if style.get("empty_rows") else []
    title = [["Base year", "2020"], []] if style.get("title") else []
    text = io.StringIO()
    options = {"lineterminator": style["line_end"], "quoting": style["quoting"]}
    writer = csv.writer(text, delimiter=style["separator"], **options)
    writer.writerows([*title, header, body[0], *blank, *body[1:], *blank])
    data = text.getvalue().encode(style["encoding"])
    return gzip.compress(data) if style.get("packed") else data


def read(folder, demand, links=None, **options):
    (folder / "links.csv").write_bytes(links or saved(LINKS, CLEAN))
    (folder / "demand.csv").write_bytes(demand)
    return tapkit.read_problem(folder, **options)


def assert_untransposed(demand, zones=ZONES):
    order = np.argsort(zones)
    assert demand.zones.tolist() == sorted(zones)
    assert demand.to_matrix().tolist() == MATRIX[np.ix_(order, order)].tolist()


@given(STYLES, STYLES, st.sampled_from([LONG, SQUARE]))
def test_every_style_reads_back_the_same(tmp_path, link_style, demand_style, demand):
    problem = read(tmp_path, saved(demand, demand_style), saved(LINKS, link_style))
    assert_untransposed(problem.demand)
    for title, *column in zip(*LINKS, strict=True):
        assert getattr(problem.network, title).tolist() == column


@given(
    st.sampled_from([(1, LINKS), (0, LONG), (0, SQUARE)]),
    st.integers(0, 200),
    st.integers(0, 12),
    st.text('019.,;-e"\n\t x\0', max_size=5),
)
@example((1, LINKS), 0, 0, "")
@example((0, SQUARE), 0, 0, "")
def test_damage_gives_a_result_or_names_the_file(tmp_path, target, start, length, junk):
    files = [saved(LONG, CLEAN), saved(LINKS, CLEAN)]
    data = saved(target[1], CLEAN)
    start %= len(data)
    files[target[0]] = data[:start] + junk.encode() + data[start + length :]
    try:
        problem = read(tmp_path, *files)
        trips = tapkit.solve(problem, max_iterations=2, unreachable="skip").summary["demand"]
    except tapkit.InputError as error:
        refusal = str(error)
    else:
        assert trips.pop("total") == problem.demand.total == pytest.approx(sum(trips.values()))
        return
    assert files[target[0]] != data
    assert str(tmp_path) in refusal


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [('o,d,trips\n30,4,"1,200"', 1200, 1.2), ("o;d;trips\n30;4;1.200", 1.2, 1200)],
)
def test_an_ambiguous_number_names_the_option_that_settles_it(tmp_path, text, point, comma):
    for mark, total in (("point", point), ("comma", comma)):
        assert (
            answered(read, tmp_path, text.encode(), answers={"decimal": mark}).demand.total == total
        )


def test_another_number_in_the_file_can_settle_it(tmp_path):
    assert read(tmp_path, b"o;d;trips\n30;4;1.200\n4;30;0,5").demand.total == 1200.5


def test_another_code_page_can_be_named(tmp_path):
    links = saved(LINKS, CLEAN).decode().replace("Straße", "Łódź").encode("cp1250")
    assert (
        read(tmp_path, saved(LONG, CLEAN), links, encoding="cp1250").network.link_id[0] == "Łódź, 1"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("o,d,trips\n\n30,4,1\n\n4,30,-1", "line 5: the pair from 4 to 30 has trips -1"),
        ("o,d,trips\n30,4,NaN", "line 2: .*NaN"),
        ("o,d,trips\n30,,5", r"line 2: d \(column 2\) is blank"),
        ("o,d,trips\n30,9E+09,5", "rounded this id"),
        ("o,d,trips,trips\n30,4,1,2", "two columns"),
        ('o,d,trips\n30,4,"1\n4,30,2', "line 2: a quotation mark"),
        ("30,4,5\n4,30,1\n", "needs a header row"),
        ('o,d,trips,note\n30,4,1,"5 inch\n4,30,1,x\n4,4,1,y"', "line 2: a quotation mark"),
        (",30,4\n30,1\n4,1,0\n", "line 2: .* has 2 cells"),
        (",30,4\nx,0,1\n4,1,0\n", "line 2: .* zone x, which the network lacks"),
        (",From the survey,\n,30,4\n30,0,1\n4,1,0\n", "in the corner"),
        (",30,4\n30,0,1\n", "2 zones across and 1 down"),
    ],
)
def test_bad_demand(tmp_path, text, message):
    with pytest.raises(tapkit.InputError, match=message):
        read(tmp_path, text.encode())


def test_columns_that_are_not_read_are_noted(tmp_path):
    links = b"A,B,from_node_id,to_node_id,Free Flow Time (min),Capacity [veh/h]\n101,102,30,4,1,9"
    problem = read(tmp_path, b"o,d,trips,remark\n30,4,1,2", links)
    assert problem.network.alpha.tolist() == [0.15]
    assert [note.rpartition(": ")[2] for note in problem.notes] == ["A, B.", "remark."]


def test_blank_trips_count_as_none(tmp_path):
    problem = read(tmp_path, b"o,d,trips\n30,4,\n4,30,2")
    assert problem.demand.total == 2


def test_omx(tmp_path):
    read(tmp_path, saved(LONG, CLEAN))
    path = tmp_path / "trips.omx"
    with openmatrix.open_file(path, "w") as file:
        file["am"], file["pm"] = MATRIX, MATRIX.T.copy()
    with h5py.File(path, "a") as file:
        file["lookup/taz"] = ZONES
    assert_untransposed(tapkit.read_problem(tmp_path, f"{path}:am").demand)
    picked = answered(tapkit.read_problem, tmp_path, path, answers={"table": {"demand": "am"}})
    assert_untransposed(picked.demand)
    with pytest.raises(tapkit.InputError, match="no matrix 'an'"):
        tapkit.read_problem(tmp_path, f"{path}:an")

    with h5py.File(path, "a") as file:
        file["lookup/name"] = [b"4", b"30", b"9000000001"]
    assert [x.code for x in asked(tapkit.read_problem, tmp_path, f"{path}:am")] == ["source"]
    assert_untransposed(tapkit.read_problem(tmp_path, f"{path}:am:name").demand, [4, 30, ZONES[2]])

    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(tapkit.InputError, match="not a sound OMX file"):
        tapkit.read_problem(tmp_path, f"{path}:am")


@pytest.mark.parametrize(
    "demand", ["omx/sioux-falls/SiouxFalls.omx", "tntp/SiouxFalls/CSV-data/SiouxFalls_od.csv"]
)
def test_sioux_falls_in_other_formats(demand):
    problem = tapkit.read_problem(data_path("tntp/SiouxFalls"), data_path(demand))
    assert np.array_equal(
        problem.demand.to_matrix(), public_problem("SiouxFalls").demand.to_matrix()
    )


@pytest.mark.parametrize(
    "text",
    [
        "Trips by origin and destination\nzone,30,4\n30,0,5\n4,2,0\n",
        "Trips from origin to destination\no;d;trips\n30;4;5\n4;30;2\nTotal;;7\nSource: survey\n",
        "from/to 30 4 Total\n30 - 5 5\n4 2 - 2\nTotal 2 5 7\n",
        ",I-95 corridor trips,\nzone,30,4\n30,0,5\n4,2,0\n",
        "From the survey,From the survey,From the survey\n,30,4\n30,0,5\n4,2,0\n",
        "name,zone,30,4\nD Street,30,0,5\nTo Town,4,2,0\n",
        ",Origin zones,\n,30,4\n30,0,2\n4,5,0\n",
        "to / from,30,4\n30,0,2\n4,5,0\n",
        "destination,30,4\n30,0,2\n4,5,0\n",
        ",To,\nFrom,30,4\n30,0,5\n4,2,0\n",
        "o,d,trips\n-,-,-\n30,4,5\n4,30,2\n",
        "o,d,trips_veh\n-,-,veh\n30,4,5\n4,30,2\n",
        "o,d,trips\n,,veh\n30,4,5\n4,30,2\n",
    ],
)
def test_what_people_put_round_a_table(tmp_path, text):
    assert read(tmp_path, text.encode()).demand.to_matrix().tolist() == [[0, 2], [5, 0]]


@pytest.mark.parametrize("corner", ["zone", "origin"])
def test_zones_may_be_letters_that_are_also_titles(tmp_path, corner):
    links = b"from,to,time,capacity\nD,J,1,9\nJ,D,1,9\n"
    demand = read(tmp_path, f"{corner},D,J\nD,0,5\nJ,2,0\n".encode(), links).demand
    assert demand.to_matrix().tolist() == [[0, 5], [2, 0]]


@pytest.mark.parametrize(
    "titles", ["origin,destination,cars,hgv", "I,J,cars,HGV", "PROD,ATTR,cars,x"]
)
def test_a_list_of_whole_numbers_is_no_matrix(tmp_path, titles):
    text = f"{titles}\n30,4,30,4\n4,30,4,4\n30,30,1,1\n".encode()
    assert {x.code for x in asked(read, tmp_path, text)} == {"column"}
    columns = dict(zip(("origin", "destination", "trips"), titles.split(","), strict=False))
    assert read(tmp_path, text, columns=columns).demand.total == 35


def test_a_demand_is_not_picked_by_a_word_in_its_name(tmp_path):
    (tmp_path / "links.csv").write_bytes(saved(LINKS, CLEAN))
    (tmp_path / "truck_trips.csv").write_text("o,d,trips\n30,4,7")
    assert tapkit.read_problem(tmp_path).demand.total == 7
    (tmp_path / "cars.csv").write_text("o,d,trips\n30,4,100")
    problem = answered(tapkit.read_problem, tmp_path, answers={"table": {"demand": "cars.csv"}})
    assert problem.demand.total == 100


def test_a_matrix_takes_no_options_for_columns(tmp_path):
    read(tmp_path, saved(SQUARE, CLEAN))
    text = 'network = "links.csv"\ndemand = { file = "demand.csv", where = { mode = "car" } }'
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(tapkit.InputError, match="is a matrix"):
        tapkit.read_problem(tmp_path / "s.toml")
