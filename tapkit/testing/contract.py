"""What the contracts share."""

from collections.abc import Iterator
from contextlib import contextmanager

from tapkit.errors import PluginError


class ContractError(AssertionError):
    """Raised by a `check_` function. It says which rule the component broke, and on what."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise ContractError(complaint)


@contextmanager
def trying(situation: str) -> Iterator[None]:
    """Say in which situation a contract was broken."""
    try:
        yield
    except (ContractError, PluginError) as error:
        raise ContractError(f"On {situation}: {error}") from error
