"""Every table of docs/performance.md: `python -m tests.benchmarks.page`."""

import subprocess
import sys

import tapkit
from tests.benchmarks.past import compile_sources

# Each runs in a process of its own, since some patch tapkit and some measure memory.
PARTS = """iteration whole_run bush scenarios difference threads phases start_up scale features
routes paths readers"""


def main():
    compile_sources()
    tapkit.solve(tapkit.example_city(), direction="bush", shortest_path="cch")  # fills the cache
    for part in PARTS.split():
        print(f"\n## {part}", flush=True)
        subprocess.run([sys.executable, "-m", f"tests.benchmarks.{part}"], check=True)


if __name__ == "__main__":
    main()
