"""Reading, beside a past commit; and each kind of file at one size and at ten times that size.

python -m tests.benchmarks.readers [COMMIT]
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import shapely

import tapkit
from tapkit.storage.omx import to_omx
from tests.benchmarks import reading
from tests.benchmarks.past import HERE, compile_sources, installed
from tests.benchmarks.timing import in_turns, print_header, print_row, spread
from tests.public import data_path, public_problem
from tests.readers.layers import save

OLD_READER = "e31fffe"
SUFFIXES = {
    "GeoPackage": ".gpkg",
    "Shapefile": ".shp",
    "GeoJSON": ".geojson",
    "Parquet": ".parquet",
    "Workbook": ".xlsx",
    "SQLite": ".sqlite",
}


def write_links(folder, size):
    rows = [(n + 1, n + 2, 900 + n % 700, 0.1 + n % 997 / 500) for n in range(20_000 * size)]
    files = {
        "TNTP network": (
            "a_net.tntp",
            "<END OF METADATA>",
            "{}\t{}\t{}\t1\t{}\t0.15\t4\t0\t0\t1\t;",
        ),
        "Link CSV": ("links.csv", "from,to,capacity,free_flow_time", "n{},n{},{},{}"),
        "GMNS links": (
            "link.csv",
            "from_node_id,to_node_id,capacity,length_km,free_speed,lanes",
            "{},{},{},{},50,",
        ),
    }
    for kind, (name, header, row) in files.items():
        (folder / name).write_text("\n".join([header, *(row.format(*each) for each in rows)]))
        yield kind, [folder / name]
    lines = shapely.linestrings([[(a / 7, 0), (b / 7, 0)] for a, b, *_ in rows])
    layer = geopandas.GeoDataFrame(
        rows, columns=["from", "to", "cap", "time"], geometry=lines, crs=25832
    )
    for kind, suffix in SUFFIXES.items():
        yield f"{kind} links", [save(layer, folder / f"roads{suffix}")]


def large_layer(folder, count=400_000):
    """Two-way streets of five vertices, with figures by direction and a name."""
    random, side = np.random.default_rng(1), int(count**0.5)
    tails = np.arange(count)
    corners = np.column_stack([tails % side, tails // side]) * 200.0 + (400_000, 5_200_000)
    vertices = (
        corners[:, None] + np.linspace(0, 200, 5)[:, None] + random.normal(size=(count, 5, 2))
    )
    columns = {"id": tails + 1, "a_node": tails + 1, "b_node": tails + 2, "dir": tails % 3 // 2}
    columns |= {"length_km": 0.28, "speed_kmh": random.choice([30, 50, 70], count)}
    columns |= {f"cap_{side}": random.integers(5, 30, count) * 100 for side in ("ab", "ba")}
    columns["name"] = [f"Street {n // 20}" for n in tails]
    layer = geopandas.GeoDataFrame(columns, geometry=shapely.linestrings(vertices), crs=25832)
    return [save(layer, folder / f"streets{suffix}") for suffix in (".gpkg", ".parquet", ".csv")]


def long_csv(demand, separator=","):
    columns = demand.zones[demand.origins], demand.zones[demand.destinations], demand.trips
    rows = (
        separator.join(map(str, row)) for row in zip(*(x.tolist() for x in columns), strict=True)
    )
    return "\n".join([separator.join(("origin", "destination", "trips")), *rows])


def write_ring(folder, zones):
    """The least network that holds a demand's zones."""
    rows = (f"{zone},{zone % zones + 1},1,1" for zone in range(1, zones + 1))
    (path := folder / "ring.csv").write_text("\n".join(["from,to,time,capacity", *rows]))
    return path


def write_demand(folder, size):
    count = round(400 * size**0.5)
    matrix = np.random.default_rng(1).uniform(1, 50, (count, count)).round(2)
    demand, rows = tapkit.Demand.from_matrix(matrix), list(enumerate(matrix.tolist(), 1))
    ring = write_ring(folder, count)
    texts = {
        "TNTP trips": "\n".join(
            f"Origin {o}\n" + " ".join(f"{d} : {x};" for d, x in enumerate(row, 1))
            for o, row in rows
        ),
        "Long CSV": long_csv(demand),
        "Long CSV, decimal commas": long_csv(demand, ";").replace(".", ","),
        "Square CSV": "\n".join(
            ",".join(map(str, [o, *row])) for o, row in [("", range(1, count + 1)), *rows]
        ),
    }
    for kind, text in texts.items():
        (folder / kind).write_text(text)
        yield kind, [ring, folder / kind]
    (folder / "a.omx").write_bytes(to_omx({"trips": matrix}, demand.zones))
    yield "OMX", [ring, folder / "a.omx"]


def measured(installation, files):
    return installation.call(reading.measure, *map(str, files))


def files_of(folder, size):
    folder.mkdir()
    return [*write_links(folder, size), *write_demand(folder, size)]


def show_growth(folder):
    print_header("File", "Time at ten times the size", "Memory")
    sizes = files_of(folder / "1", 1), files_of(folder / "10", 10)
    for (kind, small), (_, large) in zip(*sizes, strict=True):
        least = np.min([[measured(HERE, x) for x in (small, large)] for _ in range(3)], axis=0)
        print_row(kind, *(f"{x:.1f} ×" for x in (least[1] / least[0])[1:]))


def show_beside(past, folder):
    demand, ring = public_problem("chicago-regional").demand, write_ring(folder, 1_790)
    (folder / "long.csv").write_text(long_csv(demand))
    files = {
        "Chicago Regional's trips, long CSV": [ring, folder / "long.csv"],
        "The same, gzipped TNTP": [ring, *data_path("tntp/chicago-regional").glob("*trips*")],
        **{f"400,000 rows, {x.suffix}": [x] for x in large_layer(folder)},
        "Sioux Falls": [
            data_path(f"tntp/SiouxFalls/SiouxFalls_{x}.tntp") for x in ("net", "trips")
        ],
    }
    print_header("File", "Seconds", "Times as fast", "At first use", "Times as fast")
    for kind, each in files.items():
        turns = in_turns(5, now=partial(measured, HERE, each), then=partial(measured, past, each))
        figures = (x[:, at] for at in (1, 0) for x in (turns["now"], turns["then"] / turns["now"]))
        print_row(kind, *map(spread, figures))


def show_commands(past, folder):
    """`solve` up to its first iteration, start-up included."""
    flags, chicago = ("--toll-factor=0.1", "--max-iterations=1"), data_path("tntp/chicago-regional")
    models = {
        "Chicago Regional, long CSV": [chicago, folder / "long.csv", *flags],
        "Chicago Regional, gzipped TNTP": [chicago, *flags],
        "Sioux Falls": [data_path("tntp/SiouxFalls"), *flags],
    }
    print_header("Command", "Seconds", "Times as fast")
    for kind, words in models.items():
        runs = (
            partial(x.seconds_of, "-m", "tapkit", "solve", *words, code=3) for x in (HERE, past)
        )
        turns = in_turns(6, **dict(zip(("now", "then"), runs, strict=True)))
        print_row(kind, spread(turns["now"][1:]), spread((turns["then"] / turns["now"])[1:]))


def main(commit=OLD_READER):
    compile_sources()
    with tempfile.TemporaryDirectory() as name, installed(commit) as past:
        show_beside(past, Path(name))
        show_commands(past, Path(name))
        show_growth(Path(name))


if __name__ == "__main__":
    main(*sys.argv[1:2])
