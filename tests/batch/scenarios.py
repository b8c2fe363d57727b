"""Scenarios on network T, and plugins that go wrong in them."""

import json

from tests.commands import TAPKIT, run_process
from tests.small import write_t

_DIRECTION = """
import os, pathlib, signal, time
import tapkit

class Mine:
    def advance(self, state, search):
        if state.point.flows.sum() == 600:
            {action}
        return search(state.point, state.all_or_nothing)

@tapkit.hookimpl
def tapkit_directions():
    return {{"{name}": Mine}}
"""


def direction_file(path, action="pass", name="mine"):
    """The flags for Frank-Wolfe, which takes this action in a scenario of 600 trips."""
    path.parent.mkdir(exist_ok=True)
    path.write_text(_DIRECTION.format(action=action, name=name))
    return "--plugin", path, "-d", name


def scenarios(folder, **extra_lines):
    write_t(folder / "t")
    for name, line in extra_lines.items():
        (folder / f"{name}.toml").write_text(f'network = "t"\n{line}')
    return [folder / f"{name}.toml" for name in extra_lines]


def batch(*arguments, code=0, **more):
    outcome = run_process(*TAPKIT, "batch", *arguments, "--json", code=code, timeout=120, **more)
    assert "Traceback" not in outcome.stderr
    return {run["scenario"]: run for run in json.loads(outcome.stdout)["runs"]}


def statuses(runs):
    return [run["status"] for run in runs]
