"""A warm start that is given as a folder."""

import attrs

from tapkit.results.result import Result
from tapkit.solver.settings import Method


def with_start_read(method: Method) -> Method:
    """The folder is read for every run, since it may have changed."""
    start = method.settings["warm_start"]
    if not start or isinstance(start, Result):
        return method
    from tapkit.storage.result import read_result  # no other run needs the storage code

    return attrs.evolve(method, settings={**method.settings, "warm_start": read_result(start)})
