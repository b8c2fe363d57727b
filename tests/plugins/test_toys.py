"""A plugin's toys must call its kernels with the types of a real run, or it compiles twice."""

import sys

import pytest

from tests.commands import run_process

SCRIPT = """
import sys, numba, tapkit, tapkit_cch.customizer

def signatures():
    modules = [x for name, x in list(sys.modules.items()) if name.startswith("tapkit")]
    kernels = (x for each in modules for x in vars(each).values() if numba.extending.is_jitted(x))
    return {x.__name__: len(x.signatures) for x in kernels if x.signatures}

tapkit_cch.customizer._LARGE = 0
direction, engine = sys.argv[1:]
city, settings = tapkit.example_city(20), {"direction": direction, "shortest_path": engine}
tapkit.solve(city, gap=1e-6, max_iterations=60, **settings)
print(*(name for name, count in signatures().items() if count > 1), len(signatures()))
"""


@pytest.mark.parametrize(
    ("direction", "engine"), [("bfw", "cch"), ("bush", "cch"), ("paths", "tree-update")]
)
def test_no_kernel_is_needed_for_two_sets_of_types(direction, engine):
    *twice, count = run_process(sys.executable, "-c", SCRIPT, direction, engine).stdout.split()
    assert twice == []
    assert int(count) > 0
