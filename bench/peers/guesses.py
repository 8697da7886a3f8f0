"""Guesses as good as a return map's, made by spoiling known cycles."""

from math import atan2, hypot
from typing import Callable

import numpy as np
from scipy.integrate import solve_ivp

from two_mode import Array, rotation, velocity

SEGMENTS_PER_SYMBOL = 10

# A section point is moved by between 1e-5 and 1e-4. Twin cycles such as 001 and
# 011 pass either side of the map's cusp, about 1e-3 apart; an error of that size
# would make one a guess for the other.
ERROR_EXPONENTS = (-5, -4)

# A flight starts on the section, so the search for its end starts a little later.
TAKE_OFF, LONGEST_FLIGHT = 0.1, 50.0


def fly(point: Array) -> tuple[float, Callable[[Array], Array]]:
    """Follow a section point until |z1| next rises through its first value.

    Return the time that this takes, and the path as a function of time.
    """
    radius = hypot(point[0], point[1])

    def section(time: float, x: Array) -> float:
        return hypot(x[0], x[1]) - radius if time > TAKE_OFF else 1.0

    section.terminal, section.direction = True, 1  # type: ignore[attr-defined]
    flight = solve_ivp(
        lambda _, x: velocity(x),
        (0, LONGEST_FLIGHT),
        point,
        method="DOP853",
        rtol=1e-13,
        atol=1e-15,
        events=section,
        dense_output=True,
    )
    if flight.status != 1:
        raise ArithmeticError(f"the orbit of {point} does not return to the section")
    return flight.t[-1], flight.sol


def into_slice(point: Array) -> tuple[Array, float]:
    """Return the point turned so that z1 is real and positive, and the phase it had."""
    phase = atan2(point[1], point[0])
    return rotation(-phase) @ point, phase


def guess(point: Array, length: int, random: np.random.Generator) -> Array:
    """Return a guess for the cycle through a section point, as shooting.newton takes it.

    Each of the cycle's section points is moved along x2, the direction of the
    curve of crossings, and its flight is cut into segments of equal time.
    """
    segments = []
    for _ in range(length):
        error = random.choice([-1, 1]) * 10 ** random.uniform(*ERROR_EXPONENTS)
        time, path = fly(point + [0, 0, error, 0])
        nodes = path(np.linspace(0, time, SEGMENTS_PER_SYMBOL + 1)).T
        # The phase of the slice is ill-conditioned near the cusp, so a flight
        # stays in the full space and is turned back only at its end.
        phases = np.zeros(SEGMENTS_PER_SYMBOL)
        phases[-1] = into_slice(nodes[-1])[1]
        times = np.full(SEGMENTS_PER_SYMBOL, time / SEGMENTS_PER_SYMBOL)
        segments.append(np.column_stack([nodes[:-1], times, phases]))

        time, path = fly(point)
        point = into_slice(path(np.array(time)))[0]
    return np.concatenate(segments)
