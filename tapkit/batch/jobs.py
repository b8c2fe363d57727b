"""What a batch consists of, and how a finished job is recognised."""

import hashlib
import itertools
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from tapkit.components.registry import own_version
from tapkit.errors import InputError, TapkitError
from tapkit.model.problem import Problem
from tapkit.results.records import to_data
from tapkit.runs.summarising import component_summary
from tapkit.solver.method import Method
from tapkit.storage.index import stored_index
from tapkit.storage.result import SUMMARY, read_result
from tapkit.storage.staging import PREVIOUS

TABLE = "batch.csv"
INDEX = "batch.json"
_OF_NO_EFFECT = ("threads", "direction", "line_search", "shortest_path", "stop", "warm_start")


@attrs.frozen
class Job:
    """`name` is also that of the result folder."""

    name: str
    scenario: Path
    options: Mapping[str, Any]


def plan_jobs(scenarios: Sequence[Path], sweeps: Mapping[str, Sequence[float]]) -> list[Job]:
    """Every scenario with every combination of the swept options."""
    axes = [[(key, value) for value in values] for key, values in sweeps.items() if values]
    jobs: dict[str, Job] = {}
    for scenario, swept in itertools.product(scenarios, itertools.product(*axes)):
        stem = scenario.resolve().name if scenario.is_dir() else scenario.stem
        name = "-".join([stem, *(f"{key.replace('_', '-')}-{value:.12g}" for key, value in swept)])
        if name.lower() in (*jobs, TABLE, INDEX, PREVIOUS):
            raise InputError(
                f"The folder name '{name}', for {scenario}, is taken. Give each scenario and "
                "value once, under its own name."
            )
        jobs[name.lower()] = Job(name, scenario, dict(swept))
    return list(jobs.values())


def job_key(job: Job, problem: Problem, method: Method, plugin_sources: Sequence[bytes]) -> str:
    """A digest of all that decides the result."""
    components = method.direction, method.line_search, method.shortest_path, *method.criteria
    start = method.settings["warm_start"]
    deciding = [
        own_version(),
        [file.sha256 for file in problem.files],
        job.options,
        {key: value for key, value in method.settings.items() if key not in _OF_NO_EFFECT},
        [to_data(component_summary(each)) for each in components],
        start and start.summary["fingerprints"],
        [hashlib.sha256(source).hexdigest() for source in plugin_sources],
    ]
    return hashlib.sha256(json.dumps(deciding, sort_keys=True, default=str).encode()).hexdigest()


def finished_summary(folder: Path, key: str) -> Mapping[str, Any] | None:
    """The summary of the result in a folder, if it is whole and is that of this very job."""
    index = stored_index(folder / SUMMARY) or {}
    if index.get("batch_key") != key or not all(
        (folder / name).is_file() for name in index["files"]
    ):
        return None
    try:
        return read_result(folder).summary
    except TapkitError:
        return None
