"""The process that solves one order: it reads that from standard input, and writes the answer."""

import os
import pickle
import sys
import tempfile
import threading
from pathlib import Path
from typing import BinaryIO

from tapkit.batch.key import code_versions, tapkit_version
from tapkit.batch.orders import Failure, Order, require_same_version
from tapkit.components.registry import Registry
from tapkit.imports import import_igraph_lightly
from tapkit.limits import cap_memory
from tapkit.results.result import Result
from tapkit.runs.run import run
from tapkit.solver.method import choose_method
from tapkit.solver.settings import merged


def main(memory_limit: float) -> None:
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # a plugin's stray print must not end up in the answer
        answer: Result | Failure
        try:
            order = _receive(sys.stdin.buffer)
            threading.Thread(target=_end_with_the_sender, daemon=True).start()
            cap_memory(memory_limit, "the Dask worker's --memory-limit")
            answer = _solve(order)
        except Exception as error:
            answer = Failure.of(error)
        pickle.dump(answer, answers)


def _receive(stream: BinaryIO) -> Order:
    # The version comes first, since another tapkit may not even understand the order.
    require_same_version("tapkit", tapkit_version(), pickle.load(stream))
    order: Order = pickle.load(stream)
    return order


def _end_with_the_sender() -> None:
    os.read(0, 1)
    os._exit(1)


def _solve(order: Order) -> Result:
    import_igraph_lightly()
    with tempfile.TemporaryDirectory() as scratch:
        registry = Registry.installed(order.disable)
        for number, (name, source) in enumerate(order.plugin_sources):
            file = Path(scratch, str(number), name)
            file.parent.mkdir()
            file.write_bytes(source)
            registry.add_file(file)
        method = choose_method(merged(order.problem.settings, order.settings), registry)
        for what, version in code_versions(order.problem, method).items():
            require_same_version(what, version, order.code_versions.get(what, version))
        return run(order.problem, method)


if __name__ == "__main__":
    main(float(sys.argv[1]))
