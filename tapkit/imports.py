"""Imports that need care."""

import importlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any


class OnDemand:
    """A library that is imported when it is first used, so that help and small runs start fast."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, member: str) -> Any:
        return getattr(importlib.import_module(self._name), member)


def import_igraph_lightly() -> None:
    """igraph imports matplotlib if it can, for drawing. That takes longer than a small run."""
    with _hidden("matplotlib"):
        importlib.import_module("igraph")


def import_arrow_lightly() -> None:
    """Arrow imports pandas if it can, the first time that it converts a Python value."""
    # Its own allocator would keep the memory of a table from the solver.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    with _hidden("pandas"):
        importlib.import_module("pyarrow").array([""])


@contextmanager
def _hidden(library: str) -> Iterator[None]:
    """As if it were not installed, unless it is imported already."""

    def find_spec(name: str, *_: object) -> None:
        if name == library:
            raise ModuleNotFoundError(name=name)

    sys.meta_path.insert(0, finder := SimpleNamespace(find_spec=find_spec))
    try:
        yield
    finally:
        sys.meta_path.remove(finder)


class Displayed:
    """A notebook shows these. The reports stand above them, so they are imported only then."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        return str(importlib.import_module("tapkit.reports.notebook.views").view(self))
