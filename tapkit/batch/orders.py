"""What is sent to be solved, and what comes back. Both travel in memory, so no disk is shared."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from tapkit.errors import InputError, TapkitError
from tapkit.model.problem import Problem


@attrs.frozen(eq=False)
class Order:
    problem: Problem
    settings: Mapping[str, Any]
    plugin_sources: Sequence[tuple[str, bytes]]  # each with the name of its file
    disable: Sequence[str]
    code_versions: Mapping[str, str]


@attrs.frozen
class Failure:
    status: str  # refused, for bad input, or failed
    error: str

    @classmethod
    def of(cls, error: BaseException) -> "Failure":
        text = str(error) if isinstance(error, TapkitError) else f"{type(error).__name__}: {error}"
        return cls("refused" if isinstance(error, InputError) else "failed", text)


def require_same_version(what: str, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise InputError(
            f"A worker has version {theirs} of {what}, and this machine has {ours}. "
            "Install the same on every machine, and start the workers again."
        )
