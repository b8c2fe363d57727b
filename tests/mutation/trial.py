"""Which faults do the tests miss? `python -m tests.mutation.trial [FAULTS_PER_AREA [SEED]]`.

Each fault is put into a copy of the project, and only the tests of its area are run. Give a file
of earlier output in place of the count, and only its survivors are tried again.
"""

import os
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import Queue

from tests.installs import copy_of_project
from tests.mutation.faults import faults_in, replacing
from tests.public import DATA, ROOT

# The source of each area, and its tests, the quickest first.
AREAS = {
    "loop": (
        "tapkit/solver/loop.py tapkit/solver/stepper.py tapkit/solver/search.py "
        "tapkit/solver/audit.py tapkit/solver/criteria.py",
        "solver/test_loop.py solver/test_services.py solver/test_blame.py solver/test_settings.py "
        "solver/test_hard_costs.py plugins/test_stopping.py solver/test_cases.py",
    ),
    "directions": (
        "plugins/tapkit_bfw/*.py plugins/tapkit_cfw/*.py plugins/tapkit_partan/*.py "
        "tapkit_contrib/fukushima.py tapkit_contrib/lee_nie.py tapkit_contrib/weintraub.py",
        "plugins/test_conjugacy.py contrib solver/test_loop.py testing/test_contracts.py",
    ),
    "result tables": (
        "tapkit/runs/tabulating.py tapkit/runs/summarising.py tapkit/routing/*.py",
        "solver/test_totals.py solver/test_services.py solver/test_analyses.py "
        "solver/test_models.py awkward solver/test_blame.py storage/test_exports.py",
    ),
    "storage": (
        "tapkit/storage/[cdilrsw]*.py tapkit/storage/earlier.py",
        "test_stored.py storage/test_result.py storage/test_keeping.py storage/test_swapping.py",
    ),
    "batch key": ("tapkit/batch/key.py", "batch/test_skipping.py"),
}
CHOSEN = [
    ("tapkit/solver/audit.py", "state.relative_gap < -_ROUNDING", "False", "loop"),
    ("tapkit/solver/audit.py", "flows[~commodity.allowed].any()", "False", "loop"),
    (
        "tapkit/solver/stepper.py",
        "self.direction = self._new_direction()\n        self.fallbacks",
        "self.fallbacks",
        "loop",
    ),
    ("tapkit/runs/prepared.py", '"objective", ', "", "result tables"),
    ("tapkit/batch/key.py", "for each in method.choices]", "for each in ()]", "batch key"),
    ("tapkit/runs/tabulating.py", "volume / capacity", "2 * volume / capacity", "result tables"),
    ("tapkit/runs/summarising.py", "total_time=", "total_time=60 * ", "result tables"),
    ("tapkit/readers/links/lengths.py", "agreeing[0] if len", "'m' if len", "readers"),
    (
        "tapkit/readers/zones.py",
        'closed if options.centroids == "closed"',
        "closed if 0",
        "readers",
    ),
    ("tapkit/storage/swap.py", "if all(file_matches(", "if True or all(file_matches(", "storage"),
    ("plugins/tapkit_bfw/__init__.py", " + mu * alpha1 / (1 - alpha1)", "", "directions"),
]
_TESTS = {name: tests for name, (_, tests) in AREAS.items()} | {"readers": "readers"}
_PATIENCE_SECONDS = 400
_SURVIVED = "SURVIVED "


def every_fault(area):
    paths = (path for pattern in AREAS[area][0].split() for path in sorted(ROOT.glob(pattern)))
    return [fault for path in paths for fault in faults_in(path.relative_to(ROOT).as_posix())]


def planned(wanted, seed):
    trials = [(replacing(*fault), area) for *fault, area in CHOSEN]
    if not wanted.isdigit():
        trials += [(fault, area) for area in AREAS for fault in every_fault(area)]
        lines = Path(wanted).read_text().splitlines()
        return [(fault, area) for fault, area in trials if f"{_SURVIVED}{fault}" in lines]
    for area in AREAS:
        faults = every_fault(area)
        random.Random(seed).shuffle(faults)
        trials += [(fault, area) for fault in faults[: int(wanted)]]
    return trials


def area_passes(checkout, area):
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, (checkout, checkout / "plugins"))),
        "TAPKIT_DATA": str(DATA),
    }
    command = [sys.executable, "-m", "pytest", "-x", *(f"tests/{x}" for x in _TESTS[area].split())]
    try:
        more = {"capture_output": True, "timeout": _PATIENCE_SECONDS}
        return not subprocess.run(command, cwd=checkout, env=environment, **more).returncode
    except subprocess.TimeoutExpired:
        return False


def survives(checkout, fault, area):
    path = checkout / fault.path
    source = path.read_bytes()
    try:
        _write(path, fault.applied(source))
        return area_passes(checkout, area)
    finally:
        _write(path, source)


def _write(path, source):
    path.write_bytes(source)
    # Python would trust its cache if the size and the second of the last change were the same.
    for cached in path.parent.glob(f"__pycache__/{path.stem}.*.pyc"):
        cached.unlink()


def main(wanted="25", seed="0"):
    trials = [(fault, area, str(fault)) for fault, area in planned(wanted, seed)]
    checkouts = Queue()

    def with_checkout(work, *arguments):
        checkout = checkouts.get()
        try:
            return work(checkout, *arguments)
        finally:
            checkouts.put(checkout)

    def attempt(fault, area, description):
        survived = with_checkout(survives, fault, area)
        print(f"{_SURVIVED if survived else 'caught '}{description}", flush=True)
        return survived

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        for number in range(os.cpu_count()):
            checkouts.put(copy_of_project(Path(scratch, str(number))))
        areas = {area for _, area, _ in trials}
        sound = pool.map(lambda area: with_checkout(area_passes, area), areas)
        assert all(sound), "The tests fail even without a fault."
        survivors = sum(pool.map(lambda trial: attempt(*trial), trials))
    print(f"{len(trials) - survivors} of {len(trials)} faults were caught.")


if __name__ == "__main__":
    main(*sys.argv[1:])
