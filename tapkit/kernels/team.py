"""Threads that share out jobs. The kernels release the GIL, so plain threads are enough."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")


class Team:
    """Threads that share out jobs: `Team(runtime.threads).run(work, jobs)`.

    `work` should be a `kernel`, or call one, since only then do the threads run at once.
    """

    def __init__(self, threads: int) -> None:
        self.size = threads
        # The calling thread is one of the team, which saves a hand-over at each end of a stage.
        self._pool = ThreadPoolExecutor(max(threads - 1, 1))

    def run(self, work: Callable[[_Job], _Result], jobs: Sequence[_Job]) -> list[_Result]:
        """The results, in the order of the jobs."""
        waiting, results = list(enumerate(jobs))[::-1], {}

        def take_jobs() -> None:
            while True:
                try:
                    number, job = waiting.pop()
                except IndexError:
                    return
                results[number] = work(job)

        helpers = [self._pool.submit(take_jobs) for _ in range(min(self.size, len(jobs)) - 1)]
        try:
            take_jobs()
        finally:
            waiting.clear()
            wait(helpers)
        for helper in helpers:
            helper.result()
        return [results[number] for number in range(len(jobs))]
