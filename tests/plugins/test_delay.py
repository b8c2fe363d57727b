import pytest
from pytest import approx

import tapkit
from tests.small import network, trips


@pytest.mark.parametrize(
    ("delay", "alpha", "beta", "expected"),
    [
        ("bpr", 0.15, 4, {1: 1.15, 2: 3.4}),
        ("bpr2", 0.15, 4, {0.5: 1.009375, 2: 39.4}),
        ("conical", 4, 0, {0: 1, 0.5: 1.148741, 1: 2, 2: 9}),
        ("inrets", 0.9, 0, {0.5: 1.083333, 1: 2, 2: 8}),
        ("akcelik", 15, 0.04, {0: 1, 1: 4}),
    ],
)
def test_published_values(delay, alpha, beta, expected):
    link = network((1, 2, 1, 100), delay=delay, alpha=alpha, beta=beta)
    for ratio, time in expected.items():
        result = tapkit.solve(tapkit.Problem(link, trips((1, 2, 100 * ratio))))
        assert result.times == approx([time])
