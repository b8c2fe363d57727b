"""A small quadratic program over weights that are not negative and sum to 1."""

import numpy as np

from tapkit import FloatArray

# The corners are seldom independent, so the Hessian alone is singular.
_RIDGE = 1e-12


def minimise_on_simplex(slopes: FloatArray, hessian: FloatArray, start: FloatArray) -> FloatArray:
    """Minimise `slopes·d + d·hessian·d / 2`, with `d = weights − start`, by active sets."""
    scale = max(hessian.max(), np.abs(slopes).max()) or 1.0
    slopes, hessian = slopes / scale, hessian / scale + _RIDGE * np.eye(len(start))
    weights, free = start.copy(), np.ones(len(start), dtype=bool)
    for _ in range(4 * len(start)):
        gradient = slopes + hessian @ (weights - start)
        change = np.zeros(len(start))
        change[free] = _newton_change(gradient[free], hessian[np.ix_(free, free)])
        room = np.full(len(start), np.inf)
        np.divide(weights, -change, out=room, where=change < 0)
        weights = np.maximum(weights + min(room.min(), 1.0) * change, 0.0)
        if room.min() < 1:
            weights[room.argmin()], free[room.argmin()] = 0.0, False
            continue
        gradient = slopes + hessian @ (weights - start)
        if free.all() or gradient[~free].min() >= gradient[free].min():
            break
        free[np.where(free, np.inf, gradient).argmin()] = True
    return weights / float(weights.sum())


def _newton_change(gradient: FloatArray, hessian: FloatArray) -> FloatArray:
    """The best change that keeps the sum of the weights."""
    ones = np.ones((len(gradient), 1))
    system = np.block([[hessian, ones], [ones.T, np.zeros((1, 1))]])
    return np.linalg.solve(system, np.append(-gradient, 0.0))[:-1].astype(float)
