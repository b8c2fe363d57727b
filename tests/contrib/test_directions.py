import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tapkit
from tapkit_contrib.simplex import minimise_on_simplex
from tests.public import OPTIMA, public_problem


@pytest.mark.parametrize("name", ["fukushima", "lee-nie", "weintraub", "rsd", "rsd:points=3"])
def test_each_beats_frank_wolfe_on_sioux_falls(name):
    problem = public_problem("SiouxFalls")
    result = tapkit.solve(problem, direction=name)
    assert result.converged
    assert not tapkit.solve(problem, direction="fw", max_iterations=result.iterations).converged
    assert 0 <= result.objective - OPTIMA["SiouxFalls"] <= result.relative_gap * result.total_cost


@given(st.integers(0, 10**6), st.integers(2, 12), st.integers(0, 15))
def test_the_simplex_minimum_meets_the_optimality_conditions(seed, size, rank):
    random = np.random.default_rng(seed)
    root, slopes = random.normal(size=(size, rank)), random.normal(size=size)
    start = random.dirichlet(np.ones(size))
    weights = minimise_on_simplex(slopes, root @ root.T, start)
    gradient = slopes + root @ root.T @ (weights - start)
    assert weights.min() >= 0
    assert weights @ gradient - gradient.min() < 1e-8
