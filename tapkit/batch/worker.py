"""What runs on a worker. Problem and result travel in memory, so no disk is shared."""

import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from tapkit.components.registry import Registry
from tapkit.errors import InputError, TapkitError
from tapkit.model.problem import Problem
from tapkit.results.result import Result
from tapkit.studies.solve import solve


@attrs.frozen
class Failure:
    status: str  # refused, for bad input, or failed
    error: str

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        text = str(error) if isinstance(error, TapkitError) else f"{type(error).__name__}: {error}"
        return cls("refused" if isinstance(error, InputError) else "failed", text)


@attrs.frozen(eq=False)
class Order:
    problem: Problem
    settings: Mapping[str, Any]
    plugin_sources: Mapping[str, bytes]  # by file name
    disable: Sequence[str]


def solve_order(order: Order) -> Result | Failure:
    try:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            registry = Registry.installed(order.disable)
            for name, source in order.plugin_sources.items():
                Path(folder, name).write_bytes(source)
                registry.add_file(Path(folder, name))
            return solve(order.problem, registry=registry, **order.settings)
    except Exception as error:
        return Failure.of(error)
