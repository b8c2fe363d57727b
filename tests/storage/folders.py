"""Results to store, and ways to look at a folder."""

import functools

import tapkit
from tests.small import problem_t


@functools.cache
def result_of(trips, **settings):
    return tapkit.solve(problem_t(demand_scale=trips / 300), **settings)


def trips_in(folder):
    """Of the result there, whose summary and flows must agree."""
    result = tapkit.read_result(folder)
    assert round(result.flows.sum()) == round(result.summary["demand"]["total"])
    return round(result.flows.sum())


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def hidden(folder):
    return [path.name for path in folder.rglob(".*")]


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")
