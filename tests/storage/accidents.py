"""Write a folder again and again, each time with an accident one step later.

    python -m tests.storage.accidents ACCIDENT START TRIALS

Each trial is a copy of the folder START, in TRIALS. A step is any change to a file or a folder.
"""

import errno
import itertools
import os
import shutil
import signal
import sys
import tempfile
from pathlib import Path
from unittest import mock

import tapkit
from tests.small import problem_t

NEW_TRIPS = 600
_CHANGES = {"os.rename", "os.remove", "os.rmdir", "os.mkdir"}
_UNHURT = 77


def kill(event, is_first):
    os.kill(os.getpid(), signal.SIGKILL)


def interrupt(event, is_first):
    if is_first:
        raise KeyboardInterrupt


def fill_disk(event, is_first):
    """From now on nothing can be created."""
    if event == "open" or (is_first and event in ("os.mkdir", "os.rename")):
        raise OSError(errno.ENOSPC, "No space left on device")


def write_with_accident(write, accident, step):
    steps = itertools.count()

    def watch(event, arguments):
        is_change = event in _CHANGES or (event == "open" and arguments[2] & os.O_CREAT)
        if is_change and (now := next(steps)) >= step:
            accident(event, now == step)

    sys.addaudithook(watch)
    try:
        write()
    except (KeyboardInterrupt, tapkit.InputError):
        return 0
    return _UNHURT if next(steps) <= step else 0


def main(accident, start, trials):
    problem = problem_t(demand_scale=NEW_TRIPS / 300)
    if (start / "comparison.json").exists():
        write, new = tapkit.write_comparison, tapkit.compare(problem, ["fw"])
    else:
        write, new = tapkit.write_result, tapkit.solve(problem)
    tempfile.tempdir = tempfile.mkdtemp(dir=trials.parent)
    write(new, tempfile.mkdtemp())  # so that no import happens among the steps
    for step in itertools.count():
        folder = shutil.copytree(start, trials / str(step))
        if not (child := os.fork()):
            os._exit(write_with_accident(lambda: write(new, folder), accident, step))  # noqa: B023
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert code in (0, _UNHURT, -signal.SIGKILL), f"step {step}"
        if code == _UNHURT:
            return


if __name__ == "__main__":
    with mock.patch.dict(sys.modules, matplotlib=None):  # plots would only make each trial slow
        main(globals()[sys.argv[1]], *map(Path, sys.argv[2:]))
