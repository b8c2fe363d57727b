"""Where orders are solved: on this machine, or by the workers of a Dask scheduler."""

import logging
import math
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import metadata
from typing import Any, Protocol

from tapkit.batch.orders import require_same_version
from tapkit.batch.processes import Processes
from tapkit.components.registry import OWN_DISTRIBUTION, own_version
from tapkit.errors import InputError, TapkitError
from tapkit.solver.method import available_cores

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 60


class Pending(Protocol):
    def done(self) -> bool: ...

    def result(self) -> bytes: ...


class Pool(Protocol):
    threads_per_job: int

    def slots(self) -> int:
        """How many jobs can run at once, right now. It raises an error if none can."""

    def submit(self, order: bytes) -> Pending: ...


@contextmanager
def open_pool(scheduler: str | None, jobs: int, threads: int | None) -> Iterator[Pool]:
    pool = _Cluster(scheduler, threads or 1) if scheduler else _Local(jobs, threads)
    try:
        yield pool
    finally:
        pool.close()


class _Local:
    """A job takes one thread, unless cores would idle."""

    def __init__(self, jobs: int, threads: int | None) -> None:
        cores = available_cores()
        self._slots = max(min(jobs, cores // (threads or 1)), 1)
        self.threads_per_job = threads or cores // self._slots
        self._waiters, self._processes = ThreadPoolExecutor(self._slots), Processes()

    def slots(self) -> int:
        return self._slots

    def submit(self, order: bytes) -> Pending:
        return self._waiters.submit(self._processes.solve, order)

    def close(self) -> None:
        self._processes.stop()
        self._waiters.shutdown(cancel_futures=True)


class _Cluster:
    def __init__(self, address: str, threads: int) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask. Install distributed, or the extra 'batch'."
            ) from None
        logging.disable(logging.ERROR)  # Dask logs a lost line as tracebacks, under many names
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {address}. Check the address, such as "
                "tcp://HOST:8786, and that 'dask scheduler' runs there."
            ) from error
        self.threads_per_job = threads
        self._address = address
        self._checked: set[str] = set()

    def slots(self) -> int:
        with self._connected():
            try:
                self._client.wait_for_workers(1, timeout=_WORKER_SECONDS)
            except TimeoutError:
                raise InputError(
                    f"The scheduler has had no worker for {_WORKER_SECONDS} s. Start one with: "
                    f"dask worker {self._address}"
                ) from None
            threads: dict[str, int] = self._client.nthreads()
            self._check_versions(threads.keys() - self._checked)
        return max(sum(threads.values()), 1)

    def submit(self, order: bytes) -> Pending:
        # The scheduler keeps the order itself, and so can hand it out again if a worker dies.
        with self._connected(), warnings.catch_warnings(action="ignore"):  # that it is large
            pending: Pending = self._client.submit(_solve_on_worker, order, pure=False)
        return pending

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)

    def _check_versions(self, workers: set[str]) -> None:
        """With a function of Python's own, which a worker with any tapkit or none can run."""
        if not workers:
            return
        answers = self._client.run(
            metadata.version, OWN_DISTRIBUTION, workers=list(workers), on_error="return"
        )
        for worker, version in answers.items():
            if not isinstance(version, OSError):  # which only says that the worker has just gone
                theirs = version if isinstance(version, str) else "none"
                require_same_version("tapkit", theirs, own_version())
                self._checked.add(worker)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            if self._client.status != "running":
                raise ConnectionError(self._client.status)
            yield
        except TapkitError:
            raise
        except Exception as error:  # Dask has many ways to say this
            raise TapkitError(
                f"Lost the Dask scheduler at {self._address}. Once it runs again, repeat the "
                "command to go on."
            ) from error


def _solve_on_worker(order: bytes) -> Any:
    from distributed import get_worker

    return Processes().solve(order, get_worker().memory_manager.memory_limit or math.inf)
