"""Running a batch: this process reads and writes the files, and others solve."""

import pickle
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from tapkit.batch.jobs import INDEX, TABLE, Job
from tapkit.batch.key import code_versions, finished_summary, job_key, tapkit_version
from tapkit.batch.orders import Failure, Order
from tapkit.batch.pools import Pending, Pool, open_pool
from tapkit.components.registry import Registry
from tapkit.model.faults import InputFile
from tapkit.readers.problem import read_problem
from tapkit.readers.scenario import files_named_by
from tapkit.results.summary import Summary
from tapkit.solver.method import choose_method
from tapkit.solver.settings import merged
from tapkit.storage.refusals import refuse_inputs
from tapkit.storage.result import require_result_folder, result_names, store_result
from tapkit.studies.stored_start import with_start_read

_POLL_SECONDS = 0.05


@attrs.frozen
class Outcome:
    job: Job
    status: str
    summary: Summary | None = None
    error: str = ""
    skipped: bool = False
    kept: Sequence[Path] = ()  # folders with earlier files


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
    inputs: list[InputFile] = attrs.field(init=False, factory=list)
    _running: dict[Pending, tuple[Job, str]] = attrs.field(init=False, factory=dict)

    @property
    def has_begun(self) -> bool:
        return bool(self.outcomes or self._running)

    def run(self, scheduler: str | None) -> None:
        sources = [(path.name, path.read_bytes()) for path in self.plugin_files]
        # Before anything is written, since one scenario's input may lie in another's folder.
        for scenario in {job.scenario for job in self.jobs}:
            self.inputs += [InputFile(str(path), sha256="") for path in files_named_by(scenario)]
        with open_pool(scheduler, len(self.jobs), self.settings.get("threads")) as pool:
            for job in self.jobs:
                if prepared := self._prepare(job, sources, pool.threads_per_job):
                    key, order = prepared
                    # Reading far ahead of the solving would only fill the memory.
                    self._collect(pool, until=pool.slots() - 1)
                    self._running[pool.submit(order)] = job, key
            self._collect(pool, until=0)

    def _prepare(
        self, job: Job, sources: list[tuple[str, bytes]], threads: int
    ) -> tuple[str, bytes] | None:
        """The job's key and its order, unless it is refused or needs no solving."""
        try:
            problem = read_problem(job.scenario, registry=self.registry, **job.options)
            self.inputs += problem.files
            refuse_inputs(self.out, (TABLE, INDEX), problem.files)
            settings = merged(problem.settings, self.settings)
            method = with_start_read(choose_method(settings, self.registry))
            key = job_key(job, problem, method, [source for _, source in sources])
            if summary := finished_summary(self.out / job.name, key):
                self._end(Outcome(job, summary.status, summary, skipped=True))
                return None
            names = result_names(problem, method.settings)
            require_result_folder(self.out / job.name, names, self.inputs)
            start = method.settings["warm_start"]
            given = {**self.settings, "threads": threads, "warm_start": start}
            order = Order(problem, given, sources, self.disable, code_versions(problem, method))
            return key, pickle.dumps(tapkit_version()) + pickle.dumps(order)
        except Exception as error:
            self._fail(job, Failure.of(error))
            return None

    def _collect(self, pool: Pool, until: int) -> None:
        """Store all that are done, and wait until no more than so many are running."""
        while True:
            for pending in [each for each in self._running if each.done()]:
                self._store(pool, pending, *self._running[pending])
                del self._running[pending]
            if len(self._running) <= until:
                return
            pool.slots()  # which raises an error if no worker is left to wait for
            time.sleep(_POLL_SECONDS)

    def _store(self, pool: Pool, pending: Pending, job: Job, key: str) -> None:
        try:
            answer = pickle.loads(pending.result())
        except Exception as error:
            pool.slots()  # a lost scheduler is no fault of this job
            answer = Failure.of(error)
        if isinstance(answer, Failure):
            return self._fail(job, answer)
        try:
            result = attrs.evolve(answer, summary={**answer.summary, "batch_key": key})
            kept = store_result(result, self.out / job.name).kept
        except Exception as error:
            return self._fail(job, Failure.of(error))
        return self._end(Outcome(job, result.status, result.record, kept=kept))

    def _fail(self, job: Job, failure: Failure) -> None:
        self._end(Outcome(job, failure.status, error=failure.error))

    def _end(self, outcome: Outcome) -> None:
        self.outcomes[outcome.job.name] = outcome
        self.report(outcome)
