"""A warm start that is given as a folder."""

from tapkit.results.result import Result
from tapkit.solver.method import Method


def with_start_read(method: Method) -> Method:
    """The folder is read for every run, since it may have changed."""
    start = method.settings["warm_start"]
    if not start or isinstance(start, Result):
        return method
    from tapkit.storage.result import read_result  # no other run needs the storage code

    return method.overridden(warm_start=read_result(start))
