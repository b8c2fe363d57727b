"""A Dask client: for local processes, or for a scheduler that is running."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import attrs

from tapkit.errors import InputError
from tapkit.solver.method import available_cores

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 60


@attrs.frozen
class Cluster:
    client: Any
    threads_per_job: int

    @property
    def slots(self) -> int:
        """How many jobs can run at once, right now."""
        return int(sum(self.client.nthreads().values()))

    def require_workers(self) -> None:
        try:
            self.client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The scheduler has had no worker for {_WORKER_SECONDS} s. Start one with: dask "
                "worker ADDRESS"
            ) from None


def distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("Batches need Dask. Install distributed, or the extra 'batch'.") from None
    return distributed


@contextmanager
def connect(address: str | None, jobs: int, threads: int | None) -> Iterator[Cluster]:
    """Dask gives a worker one slot a core, so a job takes one thread unless cores would idle."""
    dask = distributed()
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with ExitStack() as stack:
        if address is None:
            cores = available_cores()
            workers = max(min(jobs, cores // (threads or 1)), 1)
            threads = threads or cores // workers
            local = dask.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
                memory_limit=0,  # tapkit refuses by itself what cannot fit
                silence_logs=logging.CRITICAL,
            )
            target = stack.enter_context(local)
        try:
            client = dask.Client(address or target, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot reach a Dask scheduler at {address}. Check the address, such as "
                "tcp://HOST:8786, and that 'dask scheduler' runs there."
            ) from error
        yield Cluster(stack.enter_context(client), threads or 1)
