import pytest
from pytest import approx

import tapkit
from tests.small import CITY


@pytest.mark.parametrize("line_search", ["bisection", "golden"])
def test_exact_searches_take_the_same_steps(line_search, link_based):
    newton, other = (
        tapkit.solve(CITY, direction=link_based, line_search=name, max_iterations=3)
        for name in ("newton", line_search)
    )
    assert other.convergence["step"][1:] == approx(newton.convergence["step"][1:], rel=1e-4)


@pytest.mark.parametrize("direction", ["fw", "cfw", "bfw"])
def test_successive_averages_converge(direction):
    result = tapkit.solve(CITY, direction=direction, line_search="msa", gap=1e-3)
    assert result.converged
    assert result.convergence["step"][1:4] == approx([1 / 2, 1 / 3, 1 / 4])
