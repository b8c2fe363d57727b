"""One model in many spellings and formats gives the same arrays, or a question."""

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import tapkit
from tests.readers.layers import save

ROADS = {
    "link_id": [7, 8, 9],
    "from_node_id": [1, 2, 3],
    "to_node_id": [2, 3, 1],
    "direction": [0, 1, -1],
    "length": [1.5, 2.25, 12],  # km
    "speed": [30, 45, 90],
    "capacity_ab": [900, 1250.5, 0],
    "capacity_ba": [700, 0, 2100],
    "capacity_other": [1, 2, 3],
    "toll": [0, 0.5, 0],
}
LINKS = {
    "from_node_id": [1, 2, 2, 1],
    "to_node_id": [2, 1, 3, 3],
    "free_flow_time": [3, 3, 3, 8],
    "capacity": [900, 700, 1250.5, 2100],
    "toll": [0, 0, 0.5, 0],
}
TRIPS = [[0, 120.5, 1200], [80, 0, 0], [0, 0, 0]]

# Each title as its words, in any order. Some are not known, and must not be passed over.
WORDS = {
    "link_id": ["link id", "id", "link no"],
    "from_node_id": ["from node id", "a node", "from", "from node no"],
    "to_node_id": ["to node id", "b node", "to", "to node no"],
    "direction": ["direction", "dir", "dir code"],
    "length": ["length km", "distance kilometres", "length m", "length", "len km"],
    "speed": ["speed kmh", "ffs kph pm", "speed", "speed mph", "avg speed kmh"],
    "capacity_ab": ["capacity ab pm", "cap ab pm peak", "cap ab pm vph", "cap ab pm 2030"],
    "capacity_other": ["capacity", "cap am", "ab cap am"],
    "toll": ["toll", "tolls pm", "toll usd", "toll rate"],
    "origin": ["origin", "o zone id", "from"],
    "destination": ["destination", "d zone id", "to"],
    "trips": ["trips", "trips pm", "pm", "volume veh"],
}
FACTORS = {"length m": 1000, "speed mph": 1 / 1.609344}
STYLES = [
    "_".join,
    lambda words: "_".join(words).upper(),
    lambda words: "".join(map(str.title, words)),
    lambda words: " ".join(words).capitalize(),
    lambda words: f"{words[0]} ({' '.join(words[1:])})" if words[1:] else words[0],
]
FORMATS = [".parquet", ".xlsx", ".sqlite", ".gpkg", "frame", *",;\t|"]


def spelled(data, columns):
    table = {}
    for role, cells in ((x, y) for x, y in columns.items() if x in WORDS):
        name, style = data.draw(st.sampled_from(WORDS[role])), data.draw(st.sampled_from(STYLES))
        words = data.draw(st.permutations(name.split()))
        table[style(words)] = [x * FACTORS.get(name, 1) for x in cells]
        if role == "capacity_ab":
            table[style(["ba" if x == "ab" else x for x in words])] = columns["capacity_ba"]
    return pd.DataFrame(table)[data.draw(st.permutations(list(table)))]


def saved(data, frame, stem):
    kind = data.draw(st.sampled_from(FORMATS))
    if kind == "frame" or kind.startswith("."):
        return frame if kind == "frame" else save(frame, stem.with_suffix(kind), stem.name)
    decimal = data.draw(st.sampled_from(".," if kind != "," else "."))
    above, below = data.draw(st.sampled_from([("", ""), ("Évora, PM\n\n", "\nSource: made up\n")]))
    text = above + frame.to_csv(sep=kind, decimal=decimal, index=False) + below
    stem.with_suffix(".csv").write_text(
        text, data.draw(st.sampled_from(["utf-8", "cp1252", "utf-16"]))
    )
    return stem.with_suffix(".csv")


def outcomes(links, demand, options):
    """The problems that its answers lead to."""
    try:
        yield tapkit.read_problem(links, demand, **options)
    except tapkit.UnansweredError as error:
        for answer in error.questions[0].answers:
            keywords = dict(answer.keywords)
            keywords["columns"] = options.get("columns", {}) | keywords.get("columns", {})
            if options | keywords != options:
                yield from outcomes(links, demand, options | keywords)
    except tapkit.InputError:
        if len(options) == 3:  # only a wrong answer may end in a refusal
            raise


def is_right(problem):
    network = problem.network
    is_same = (getattr(network, name).tolist() == approx(x) for name, x in LINKS.items())
    return all(is_same) and problem.demand.to_matrix().tolist() == TRIPS


@given(st.data())
def test_the_same_arrays_or_a_question_that_leads_to_them(tmp_path_factory, data):
    folder = tmp_path_factory.mktemp("model")
    pairs = {"origin": [1, 1, 2], "destination": [2, 3, 1], "trips": [120.5, 1200, 80]}
    matrix = pd.DataFrame([[x, *row] for x, row in enumerate(TRIPS, 1)], columns=["zone", *"123"])
    trips = spelled(data, pairs) if data.draw(st.booleans()) else matrix
    tables = (
        saved(data, spelled(data, ROADS), folder / "links"),
        saved(data, trips, folder / "demand"),
    )
    assert any(
        map(is_right, outcomes(*tables, {"period": "PM", "toll_factor": 1, "centroids": "open"}))
    )
