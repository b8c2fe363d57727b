"""Each reader at one size and at ten times that size; and Chicago Regional in several formats."""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import geopandas
import numpy as np
import shapely

import tapkit
from tapkit.readers.demand import read_demand
from tapkit.readers.options import Options
from tapkit.readers.reading import Reading
from tapkit.storage.omx import to_omx
from tests.benchmarks.timing import in_turns, print_header, print_row, seconds_of, spread
from tests.public import data_path, public_problem
from tests.readers.layers import save

SUFFIXES = {
    "GeoPackage": ".gpkg",
    "Shapefile": ".shp",
    "GeoJSON": ".geojson",
    "Parquet": ".parquet",
    "Workbook": ".xlsx",
    "SQLite": ".sqlite",
}
NO_TRIPS = tapkit.Demand.from_pairs([], [], [])
REGISTRY = tapkit.Registry.installed()


def read_links(path):
    return tapkit.read_problem(path, NO_TRIPS, registry=REGISTRY)


def read_trips(path):
    return read_demand(path, Reading(Options(), REGISTRY))


def write_links(folder, size):
    rows = [(n + 1, n + 2, 900 + n % 700, 0.1 + n % 997 / 500) for n in range(4_000 * size)]
    files = {
        "TNTP network": (
            "a_net.tntp",
            "<END OF METADATA>",
            "{}\t{}\t{}\t1\t{}\t0.15\t4\t0\t0\t1\t;",
        ),
        "Link CSV": ("links.csv", "from,to,capacity,free_flow_time", "n{},n{},{},{}"),
        "GMNS links": (
            "link.csv",
            "from_node_id,to_node_id,capacity,length,free_speed,lanes",
            "{},{},{},{},50,",
        ),
    }
    for kind, (name, header, row) in files.items():
        (folder / name).write_text("\n".join([header, *(row.format(*each) for each in rows)]))
        yield kind, folder / name, read_links
    lines = shapely.linestrings([[(a / 7, 0), (b / 7, 0)] for a, b, *_ in rows])
    layer = geopandas.GeoDataFrame(
        rows, columns=["from", "to", "cap", "time"], geometry=lines, crs=25832
    )
    for kind, suffix in SUFFIXES.items():
        yield f"{kind} links", save(layer, folder / f"roads{suffix}"), read_links


def chicago_links(*, with_geometry):
    network = public_problem("chicago-regional").network
    names = [
        "link_id",
        "from_node_id",
        "to_node_id",
        "free_flow_time",
        "capacity",
        "length",
        "alpha",
        "beta",
        "toll",
    ]
    ends = zip(network.from_node_id, network.to_node_id, strict=True)
    lines = shapely.linestrings([[network.coordinates[node] for node in each] for each in ends])
    layer = geopandas.GeoDataFrame(
        {x: getattr(network, x) for x in names}, geometry=lines, crs=26771
    )
    return layer if with_geometry else layer.drop(columns="geometry")


def long_csv(demand, separator=","):
    columns = demand.zones[demand.origins], demand.zones[demand.destinations], demand.trips
    rows = (
        separator.join(map(str, row)) for row in zip(*(x.tolist() for x in columns), strict=True)
    )
    return "\n".join([separator.join(("origin", "destination", "trips")), *rows])


def write_demand(folder, size):
    count = round(200 * size**0.5)
    matrix = np.random.default_rng(1).uniform(1, 50, (count, count)).round(2)
    demand, rows = tapkit.Demand.from_matrix(matrix), list(enumerate(matrix.tolist(), 1))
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
        yield kind, folder / kind, read_trips
    (folder / "a.omx").write_bytes(to_omx({"trips": matrix}, demand.zones))
    yield "OMX", folder / "a.omx", read_trips


def seconds_to_read(path, read):
    return seconds_of(lambda: read(path))


def peak_bytes(path, read):
    """Of Python and numpy. What GDAL, Arrow and calamine allocate themselves is not seen."""
    tracemalloc.start()
    read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def files_of(folder, size):
    folder.mkdir()
    return [*write_links(folder, size), *write_demand(folder, size)]


def show_growth(folder):
    print_header("Reader", "Time at ten times the size", "Memory")
    for (kind, *small), (_, *large) in zip(
        files_of(folder / "1", 1), files_of(folder / "10", 10), strict=True
    ):
        seconds = np.min([[seconds_to_read(*x) for x in (small, large)] for _ in range(4)], axis=0)
        memory = peak_bytes(*large) / peak_bytes(*small)
        print_row(kind, f"{seconds[1] / seconds[0]:.1f} ×", f"{memory:.1f} ×")


def show_chicago(folder):
    (folder / "long.csv").write_text(long_csv(public_problem("chicago-regional").demand))
    files = {
        "Trips, gzipped TNTP": (
            next(data_path("tntp/chicago-regional").glob("*trips*")),
            read_trips,
        ),
        "Trips, long CSV": (folder / "long.csv", read_trips),
    }
    for shapes, how in ((True, "with geometry"), (False, "without geometry")):
        for kind, suffix in (("CSV", ".csv"), ("GeoPackage", ".gpkg")):
            path = save(chicago_links(with_geometry=shapes), folder / f"{how}{suffix}")
            files[f"Links, {kind} {how}"] = path, read_links
    print_header("Chicago Regional", "Seconds")
    for kind, seconds in in_turns(
        5, **{k: partial(seconds_to_read, *x) for k, x in files.items()}
    ).items():
        print_row(kind, spread(seconds))


def main():
    with tempfile.TemporaryDirectory() as name:
        show_chicago(Path(name))
        show_growth(Path(name))


if __name__ == "__main__":
    main()
