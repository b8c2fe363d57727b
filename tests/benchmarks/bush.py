"""The direction `bush` to each power of ten, beside BFW and an AequilibraE iteration."""

import time

import tapkit
from tests.benchmarks.timing import in_new_process, peak_gigabytes, print_header, print_row
from tests.public import public_problem

POWERS = range(2, 13)


def measure(name, direction, limit):
    """Seconds count from the start of reading."""
    start, times = time.perf_counter(), {}

    def note(progress):
        for power in POWERS:
            if progress.relative_gap <= 10.0**-power:
                times.setdefault(power, time.perf_counter() - start)

    settings = {"gap": 1e-12, "max_time": limit, "threads": 2}
    result = tapkit.solve(public_problem(name), direction=direction, callback=note, **settings)
    return [times.get(power) for power in POWERS], result.objective, peak_gigabytes()


def main():
    from tests.benchmarks import incumbent  # kept out of the measured processes

    tapkit.solve(tapkit.example_city(), direction="bush", shortest_path="cch")  # fills the cache
    print_header("Seconds to", *(f"1e-{power}" for power in POWERS))
    remarks = []
    for name in ("chicago-regional", "Austin-sdb"):
        for direction, limit in (("bfw", 25), ("bush", 200)):
            times, objective, memory = in_new_process(measure, name, direction, limit)
            print_row(f"{name}, `{direction}`", *(f"{x:.1f}" if x else "-" for x in times))
        theirs = incumbent.seconds_per_iteration(public_problem(name), 7)
        remarks.append(
            f"{name}: 1e-10 in {times[POWERS.index(10)] / theirs:.1f} AequilibraE iterations of "
            f"{theirs:.2f} s; objective {objective:,.4f}; peak memory {memory:.2f} GB."
        )
    print("", *remarks, sep="\n")


if __name__ == "__main__":
    main()
