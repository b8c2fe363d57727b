import pytest
from pytest import approx

import tapkit
from tests.public import OPTIMA, public_problem
from tests.reference import gap_and_objective, worst_imbalance


@pytest.mark.parametrize("name", OPTIMA)
def test_the_objective_is_within_the_gap_of_the_published_optimum(name, direction):
    problem = public_problem(name)
    result = tapkit.solve(problem, direction=direction)
    assert result.converged
    excess = result.objective - OPTIMA[name]
    assert -1e-5 <= excess <= result.total_cost - result.shortest_path_cost
    assert worst_imbalance(problem, result.flows) < 1e-11 * problem.demand.total

    gap, objective = gap_and_objective(problem, result.flows)
    assert result.relative_gap == approx(gap, rel=1e-9)
    assert result.objective == approx(objective, rel=1e-12)


def test_sioux_falls_follows_the_paper():
    problem = public_problem("SiouxFalls")
    fw, partan, cfw, bfw = (
        tapkit.solve(problem, direction=direction, gap=1e-5).iterations
        for direction in ("fw", "partan", "cfw", "bfw")
    )
    assert 8_000 <= fw <= 12_500
    assert 0.2 <= partan / fw <= 0.45
    assert 0.1 <= cfw / fw <= 0.26
    assert bfw / fw < 0.035
