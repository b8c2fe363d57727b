"""A plugin's toys must call its kernels with the types of a real run, or they compile again."""

import sys

import pytest

from tests.commands import run_process

SCRIPT = """
import sys, numba, tapkit, tapkit_cch.customizer
from tapkit.solver.engine import Engine

def signatures(package="tapkit"):
    modules = [x for name, x in list(sys.modules.items()) if name.startswith(package)]
    kernels = (x for each in modules for x in vars(each).values() if numba.extending.is_jitted(x))
    return {x.__name__: len(x.signatures) for x in kernels if x.signatures}

seen, load = [], Engine.load
Engine.load = lambda *given: seen.append(signatures()) or load(*given)
tapkit_cch.customizer._LARGE = 0
direction, engine = sys.argv[1:]
city, settings = tapkit.example_city(20), {"direction": direction, "shortest_path": engine}
tapkit.solve(city, gap=1e-6, max_iterations=60, **settings)
late = signatures("tapkit_" + engine.replace("-", "_")).keys() - seen[0].keys()
print(*late, *(x for x, count in signatures().items() if count > 1), len(seen[0]))
"""


@pytest.mark.parametrize(
    ("direction", "engine"), [("bfw", "cch"), ("bush", "cch"), ("bfw", "tree-update")]
)
def test_no_kernel_is_compiled_twice_or_on_the_clock(direction, engine):
    *late, count = run_process(sys.executable, "-c", SCRIPT, direction, engine).stdout.split()
    assert late == []
    assert int(count) > 0
