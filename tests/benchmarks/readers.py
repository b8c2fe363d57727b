"""Each reader at one size and at ten times that size; and Chicago Regional's trips."""

import tempfile
import tracemalloc
from pathlib import Path

import numpy as np

import tapkit
from tapkit.readers.demand import read_demand
from tapkit.readers.network import draft_network
from tapkit.readers.options import Options
from tapkit.readers.reading import Reading
from tapkit.storage.omx import to_omx
from tests.benchmarks.timing import print_header, print_row, seconds_of
from tests.public import data_path, public_problem


def write_links(folder, size):
    rows = [(n + 1, n + 2, 900 + n % 700, 0.1 + n % 997 / 500) for n in range(5_000 * size)]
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
        yield kind, folder / name, draft_network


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
        yield kind, folder / kind, read_demand
    (folder / "a.omx").write_bytes(to_omx({"trips": matrix}, demand.zones))
    yield "OMX", folder / "a.omx", read_demand


def seconds_to_read(path, read):
    return min(seconds_of(lambda: read(path, Reading(Options()))) for _ in range(5))


def measure(size):
    with tempfile.TemporaryDirectory() as name:
        for kind, path, read in (*write_links(Path(name), size), *write_demand(Path(name), size)):
            seconds = seconds_to_read(path, read)
            tracemalloc.start()
            read(path, Reading(Options()))
            yield kind, seconds, tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()


def main():
    print_header("Reader", "Time at ten times the size", "Memory")
    for (kind, seconds, peak), (_, more_seconds, higher) in zip(
        list(measure(1)), measure(10), strict=True
    ):
        print_row(kind, f"{more_seconds / seconds:.1f} ×", f"{higher / peak:.1f} ×")
    print_header("Chicago Regional's trips", "Seconds")
    with tempfile.TemporaryDirectory() as name:
        Path(name, "long.csv").write_text(long_csv(public_problem("chicago-regional").demand))
        packed = next(data_path("tntp/chicago-regional").glob("*trips*"))
        for kind, path in (("Gzipped TNTP", packed), ("Long CSV", Path(name, "long.csv"))):
            print_row(kind, f"{seconds_to_read(path, read_demand):.2f}")


if __name__ == "__main__":
    main()
