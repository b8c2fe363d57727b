"""For plugins with numba kernels. Importing this imports numba, so do it inside `prepare`."""

from tapkit.arrays import AnyArray as Array
from tapkit.kernels.compiling import (
    announcing_compilation,
    inlined,
    kernel,
    lean_kernel,
    subroutine,
)
from tapkit.kernels.loading import load_together
from tapkit.kernels.team import Team

__all__ = [
    "Array",
    "Team",
    "announcing_compilation",
    "inlined",
    "kernel",
    "lean_kernel",
    "load_together",
    "subroutine",
]
