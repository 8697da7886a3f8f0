"""The two-mode flow and its symmetry. The model's e1, b1 and b2 are zero."""

from math import cos, sin

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MU1, MU2, E2, A1, A2, C1, C2 = -2.8, 1.0, 1.0, -1.0, -2.66, -7.75, 1.0

GENERATOR: Array = np.array([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, -2], [0, 0, 2, 0]], dtype=float)


def rotation(phase: float) -> Array:
    """Return exp(phase * GENERATOR)."""
    c, s, cc, ss = cos(phase), sin(phase), cos(2 * phase), sin(2 * phase)
    return np.array([[c, -s, 0, 0], [s, c, 0, 0], [0, 0, cc, -ss], [0, 0, ss, cc]])


def velocity(point: Array) -> list[float]:
    # Python's floats are several times as fast as NumPy's scalars.
    x1, y1, x2, y2 = point.tolist()
    r1 = x1 * x1 + y1 * y1
    g1, g2 = MU1 + A1 * r1, MU2 + A2 * r1
    return [
        (g1 + C1 * x2) * x1 + C1 * y1 * y2,
        (g1 - C1 * x2) * y1 + C1 * x1 * y2,
        g2 * x2 + C2 * (x1 * x1 - y1 * y1) + E2 * y2,
        g2 * y2 + 2 * C2 * x1 * y1 - E2 * x2,
    ]


def jacobian(point: Array) -> Array:
    x1, y1, x2, y2 = point.tolist()
    r1 = x1 * x1 + y1 * y1
    g1, g2 = MU1 + A1 * r1, MU2 + A2 * r1
    cross = 2 * A1 * x1 * y1 + C1 * y2
    return np.array(
        [
            [g1 + C1 * x2 + 2 * A1 * x1 * x1, cross, C1 * x1, C1 * y1],
            [cross, g1 - C1 * x2 + 2 * A1 * y1 * y1, -C1 * y1, C1 * x1],
            [2 * x1 * (A2 * x2 + C2), 2 * y1 * (A2 * x2 - C2), g2, E2],
            [2 * (A2 * x1 * y2 + C2 * y1), 2 * (A2 * y1 * y2 + C2 * x1), -E2, g2],
        ]
    )


def tangent_velocity(state: Array, _time: float) -> Array:
    """Return the derivative of a point followed by the rows of its tangent map."""
    point, rate = state[:4], np.empty(20)
    rate[:4] = velocity(point)
    rate[4:] = jacobian(point).dot(state[4:].reshape(4, 4)).ravel()
    return rate
