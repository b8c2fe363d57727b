"""The working tree beside a past commit: `python -m tests.benchmarks.against COMMIT`."""

import sys
import tempfile
from pathlib import Path

import numpy as np

import tapkit
from tests.benchmarks.past import HERE, installed
from tests.benchmarks.timing import print_header, print_row, seconds_of, seconds_per_iteration
from tests.public import data_path, public_problem


def bfw_iteration(network):
    return seconds_per_iteration(public_problem(network), 150)


def reading(*files):
    return min(seconds_of(lambda: tapkit.read_problem(*files)) for _ in range(3))


def reading_measures(folder):
    from tests.benchmarks.readers import (  # which no past commit can import
        chicago_links,
        long_csv,
        save,
    )

    tntp, few = data_path("tntp/chicago-regional"), folder / "few.csv"
    few.write_text("origin,destination,trips\n1,2,1\n")
    (folder / "long.csv").write_text(long_csv(public_problem("chicago-regional").demand))
    bare, drawn = (save(chicago_links(with_geometry=x), folder / f"{x}.csv") for x in (False, True))
    models = {
        "TNTP links and trips": [tntp],
        "CSV links and trips": [bare, folder / "long.csv"],
        "TNTP links": [tntp, few],
        "CSV links": [bare, few],
        "CSV links with geometry": [drawn, few],
    }
    return {
        f"Reading Chicago Regional, {what}": (
            3,
            lambda x, files=files: x.call(reading, *map(str, files)),
        )
        for what, files in models.items()
    }


# Each with its number of turns.
MEASURES = {
    "A BFW iteration, Chicago Regional": (7, lambda x: x.call(bfw_iteration, "chicago-regional")),
    "A BFW iteration, Chicago Sketch": (9, lambda x: x.call(bfw_iteration, "Chicago-Sketch")),
    "`tapkit --help`": (25, lambda x: x.seconds_of("-m", "tapkit", "--help")),
    "`tapkit solve --help`": (25, lambda x: x.seconds_of("-m", "tapkit", "solve", "--help")),
}


def main(commit, only=""):
    """`only` picks the rows that hold this text."""
    print_header("What", commit, "Working tree", "Ratio", "Least and greatest ratio of a turn")
    with installed(commit) as past, tempfile.TemporaryDirectory() as folder:
        for what, (turns, measure) in (MEASURES | reading_measures(Path(folder))).items():
            if only not in what:
                continue
            # The first turn fills the caches, and does not count.
            taken = np.array([[measure(past), measure(HERE)] for _ in range(turns + 1)])[1:]
            ratios = taken[:, 1] / taken[:, 0]
            times = (f"{seconds * 1e3:,.2f} ms" for seconds in np.median(taken, axis=0))
            spread = f"{ratios.min():.2f} to {ratios.max():.2f}"
            print_row(what, *times, f"{np.median(ratios):.3f}", spread)


if __name__ == "__main__":
    main(*sys.argv[1:])
