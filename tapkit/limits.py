"""What is too large. Inputs are held to these limits before anything large is allocated."""

import math
from types import SimpleNamespace

from tapkit.errors import InputError
from tapkit.free_memory import free_memory

MAX_ZONES = 50_000
MAX_LINKS = 20_000_000
MAX_ID_LENGTH = 1_024
MAX_TEXT_BYTES = 4 * 2**30
MAX_LINE_BYTES = 16 * 2**20
# Real models pack 4 to 20 times. Past the allowance, far more than that is no model.
MAX_PACKING = 150
PACKING_ALLOWANCE = 32 * 2**20

_cap = SimpleNamespace(size=math.inf, name="")


def require_within(count: int, limit: int, noun: str, place: str) -> None:
    if count > limit:
        raise InputError(
            f"{place}: {count:,} {noun} are more than tapkit's limit of {limit:,}. "
            "Check the file, or split the model."
        )


def require_memory(needed: float, purpose: str, remedy: str) -> None:
    """Raise an `InputError` unless `needed` bytes are free. Call it before a large allocation.

        tapkit.require_memory(8 * zones * links, "The direction 'mine'", "Use bfw.")

    The message starts with `purpose`, gives both figures, and ends with `remedy`.
    """
    if needed > (free := available_memory()):
        cap = f" ({_cap.name} is {_cap.size / 1e9:,.2f} GB)" if _cap.size < math.inf else ""
        raise InputError(
            f"{purpose} needs about {needed / 1e9:,.2f} GB of memory, "
            f"and {free / 1e9:,.2f} GB are available{cap}. {remedy}"
        )


def available_memory() -> float:
    return free_memory(_cap.size)


def cap_memory(size: float, name: str) -> None:
    """For a limit on this process that the system does not know of."""
    _cap.size, _cap.name = size, name
