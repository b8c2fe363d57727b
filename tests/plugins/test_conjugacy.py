"""With linear costs the Hessian H is constant, and moves a and b are conjugate if aᵀHb = 0."""

from types import SimpleNamespace

import attrs
import numpy as np
import pytest
from pytest import approx

import tapkit
from tapkit_bfw import BiconjugateFrankWolfe
from tapkit_cfw import ConjugateFrankWolfe, conjugate_weight
from tests.small import CITY

LINEAR = attrs.evolve(CITY, network=attrs.evolve(CITY.network, alpha=4, beta=1))
# Flows are scaled by the root of H, so that conjugate moves stand at right angles.
ROOT_OF_H = np.sqrt(LINEAR.network.free_flow_time / LINEAR.network.capacity)


def searches_of(direction):
    """For each iteration: the point, the all-or-nothing load, and the target."""
    seen = []

    class Watched(direction):
        def advance(self, state, search):
            def noting(start, target):
                seen.append([ROOT_OF_H * x.flows for x in (start, state.all_or_nothing, target)])
                return search(start, target)

            return super().advance(state, noting)

    result = tapkit.solve(LINEAR, direction=Watched(), gap=1e-7, max_iterations=150)
    assert not result.summary["fallbacks"]
    return np.array(seen).transpose(1, 0, 2)


def cosine(a, b):
    return a @ b / np.linalg.norm(a) / np.linalg.norm(b)


def conjugate_weights(x, y, targets, moves):
    """The weights of the targets, beside 1 for y, that make a move conjugate to these."""
    return np.linalg.solve(moves @ (targets - x).T, moves @ (x - y))


def test_cfw_is_conjugate_to_its_last_move_wherever_that_is_feasible():
    x, y, s = searches_of(ConjugateFrankWolfe)
    moves, conjugate = s - x, 0
    for n in range(1, len(x)):
        (weight,) = conjugate_weights(x[n], y[n], s[n - 1 : n], moves[n - 1 : n])
        if 0 < weight < 99:
            assert cosine(moves[n], moves[n - 1]) == approx(0, abs=1e-8)
            conjugate += 1
        elif -1 < weight <= 0:
            assert s[n] == approx(y[n])
    assert conjugate > 50


def test_cfw_keeps_the_share_delta_for_the_new_load():
    class Cautious(ConjugateFrankWolfe):
        def __init__(self):
            super().__init__(delta=0.8)

    _, y, s = searches_of(Cautious)
    shares = np.linalg.norm(s[1:] - s[:-1], axis=1) / np.linalg.norm(y[1:] - s[:-1], axis=1)
    assert shares.min() == approx(0.8)


def test_bfw_is_conjugate_to_its_last_two_moves_wherever_that_is_feasible():
    """Its formulas take those two to be conjugate to each other."""
    x, y, s = searches_of(BiconjugateFrankWolfe)
    moves, conjugate = s - x, 0
    for n in range(2, len(x)):
        weights = conjugate_weights(x[n], y[n], s[n - 2 : n], moves[n - 2 : n])
        if abs(cosine(*moves[n - 2 : n])) < 1e-9 and weights.min() > 0:
            assert [cosine(moves[n], x) for x in moves[n - 2 : n]] == approx([0, 0], abs=1e-7)
            conjugate += 1
    assert conjugate > 20


@pytest.mark.parametrize(
    ("direction", "afresh"), [(ConjugateFrankWolfe, 1), (BiconjugateFrankWolfe, 2)]
)
def test_a_full_step_leaves_nothing_to_be_conjugate_to(direction, afresh):
    is_plain = []

    class Driver:
        def advance(self, state, search):
            def full_at_tenth(start, target):
                is_plain.append(np.allclose(target.flows, here.all_or_nothing.flows))
                return start.toward(target, 1) if len(is_plain) == 10 else search(start, target)

            here, inner = state, direction()
            for _ in range(10 + afresh):
                here = here.at(inner.advance(here, full_at_tenth))
            return search(state.point, state.all_or_nothing)

    tapkit.solve(LINEAR, direction=Driver(), max_iterations=2)
    assert not is_plain[9]
    assert is_plain[10:] == [True] * afresh


def test_cfw_takes_the_new_load_where_the_last_move_had_no_curvature():
    flat = SimpleNamespace(point=0, all_or_nothing=1, curvature=lambda a, b: 0.0)
    assert conjugate_weight(flat, 2) == 0
