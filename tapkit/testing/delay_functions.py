"""The contract of a delay function."""

import itertools

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.components.registry import Registry
from tapkit.components.roles import DELAY_FUNCTION
from tapkit.formulation.congestion import DelayLinks
from tapkit.solver.delays import Delay
from tapkit.testing.contract import require, trying

# Volume over capacity. The steps miss 1 itself, where several functions have a kink.
_RATIOS = np.arange(0.013, 3, 0.05)
_STEP = 1e-5
_ALPHAS = (0, 0.15, 0.9, 1, 1.5, 4, 15)
_BETAS = (0, 0.5, 1, 4, 6.5)


def check_delay_function(function: object) -> None:
    """Test a delay function, given as a name, a class or an instance.

    Its time must never fall, and its derivative and integral must agree with finite differences.
    Otherwise this raises `ContractError`. It is tried on a grid of alphas and betas, less those
    that its `requirements` rule out.
    """
    delay = Delay(Registry.installed().choose(DELAY_FUNCTION, function), lambda _: "a link")
    tried = 0
    for alpha, beta in itertools.product(_ALPHAS, _BETAS):
        links = DelayLinks(*(np.full(len(_RATIOS), x, float) for x in (2.5, 800, alpha, beta)))
        with trying(f"alpha {alpha} and beta {beta}"):
            if all(met.all() for met in delay.requirements(links).values()):
                _check_curve(delay, links)
                tried += 1
    require(tried, "The function's requirements rule out every alpha and beta that was tried.")


def _check_curve(delay: Delay, links: DelayLinks) -> None:
    flows, step = _RATIOS * links.capacity, _STEP * _RATIOS * links.capacity
    for method in (delay.time, delay.derivative, delay.integral):
        for special in (0 * flows, links.capacity):
            finite = np.isfinite(method(special, links)).all()
            require(finite, f"the {method.__name__} is not finite at a flow of {special[0]:g}.")
    times, idle = delay.time(flows, links), delay.time(0 * flows, links)[0]
    require(idle >= 0, "the time is negative.")
    require((np.diff(times, prepend=idle) >= -1e-12).all(), "the time falls as the flow rises.")
    require(np.allclose(delay.integral(0 * flows, links), 0), "the integral does not start at 0.")

    def slope(curve: FloatArray, earlier: FloatArray) -> FloatArray:
        return (curve - earlier) / (2 * step)

    rise = slope(delay.time(flows + step, links), delay.time(flows - step, links))
    require(
        np.allclose(delay.derivative(flows, links), rise, rtol=1e-4, atol=1e-9),
        "the derivative does not match finite differences of the time.",
    )
    growth = slope(delay.integral(flows + step, links), delay.integral(flows - step, links))
    # The times bound the integral between any two flows, which finds a jump between the samples.
    mean = np.diff(delay.integral(flows, links)) / np.diff(flows)
    bounded = (times[:-1] * (1 - 1e-9) <= mean) & (mean <= times[1:] * (1 + 1e-9))
    require(
        np.allclose(growth, times, rtol=1e-5) and bounded.all(),
        "the integral's finite differences do not match the time.",
    )
