"""Running a batch: this process reads and writes the files, and the workers solve."""

import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import attrs

from tapkit.batch.cluster import Cluster, connect
from tapkit.batch.jobs import Job, finished_summary, job_key
from tapkit.batch.worker import Failure, Order, solve_order
from tapkit.components.registry import Registry
from tapkit.readers.problem import read_problem
from tapkit.results.result import Result
from tapkit.solver.method import choose_method
from tapkit.solver.settings import merged
from tapkit.storage.result import RESULT_FILES, read_result, write_result
from tapkit.storage.staging import require_writable

_POLL_SECONDS = 0.05


@attrs.frozen
class Outcome:
    job: Job
    status: str
    summary: Mapping[str, Any] = attrs.field(factory=dict)
    error: str = ""
    skipped: bool = False


@attrs.define
class Batch:
    """`outcomes` fills as the jobs end, so it is of use after an interruption too."""

    jobs: Sequence[Job]
    out: Path
    settings: Mapping[str, Any]
    registry: Registry
    plugin_files: Sequence[Path]
    disable: Sequence[str]
    report: Callable[[Outcome], None]
    outcomes: dict[str, Outcome] = attrs.field(init=False, factory=dict)
    _running: dict[Any, tuple[Job, str]] = attrs.field(init=False, factory=dict)

    def run(self, scheduler: str | None) -> None:
        with ExitStack() as stack:

            def start() -> Cluster:
                return stack.enter_context(
                    connect(scheduler, len(self.jobs), self.settings.get("threads"))
                )

            # A wrong address should show at once; local processes start only if there is work.
            cluster = start() if scheduler else None
            for job in self.jobs:
                if prepared := self._prepare(job):
                    cluster = cluster or start()
                    self._running[self._submit(cluster, prepared[1])] = job, prepared[0]
                    # Reading far ahead of the workers would only fill the memory.
                    self._collect(cluster, until=cluster.slots)
            if cluster:
                self._collect(cluster, until=0)

    def _prepare(self, job: Job) -> tuple[str, Order] | None:
        """The job's key and its order, unless it is refused or needs no solving."""
        try:
            problem = read_problem(job.scenario, **job.options)
            settings = merged(problem.settings, self.settings)
            if settings["warm_start"]:
                settings["warm_start"] = read_result(settings["warm_start"])
            sources = {path.name: path.read_bytes() for path in self.plugin_files}
            key = job_key(job, problem, choose_method(settings, self.registry), [*sources.values()])
            if summary := finished_summary(self.out / job.name, key):
                self._end(Outcome(job, summary["status"], summary, skipped=True))
                return None
            require_writable(self.out / job.name, RESULT_FILES)
        except Exception as error:
            self._fail(job, Failure.of(error))
            return None
        return key, Order(problem, settings, sources, self.disable)

    def _submit(self, cluster: Cluster, order: Order) -> Any:
        # The scheduler keeps the order itself, and so can hand it out again if a worker dies.
        order = attrs.evolve(order, settings={**order.settings, "threads": cluster.threads_per_job})
        with warnings.catch_warnings(action="ignore"):  # that the order is large
            return cluster.client.submit(solve_order, order, pure=False)

    def _collect(self, cluster: Cluster, until: int) -> None:
        while len(self._running) > until:
            cluster.require_workers()
            done = [future for future in self._running if future.done()]
            time.sleep(0 if done else _POLL_SECONDS)
            for future in done:
                job, key = self._running.pop(future)
                try:
                    self._store(job, key, future.result())
                except Exception as error:  # such as a job that took down every worker it met
                    self._fail(job, Failure.of(error))

    def _store(self, job: Job, key: str, result: Result | Failure) -> None:
        if isinstance(result, Failure):
            return self._fail(job, result)
        result = attrs.evolve(result, summary={**result.summary, "batch_key": key})
        write_result(result, self.out / job.name)
        return self._end(Outcome(job, result.status, result.summary))

    def _fail(self, job: Job, failure: Failure) -> None:
        self._end(Outcome(job, failure.status, error=failure.error))

    def _end(self, outcome: Outcome) -> None:
        self.outcomes[outcome.job.name] = outcome
        self.report(outcome)
