"""Multiple shooting for relative periodic orbits, with odeint and a dense solve.

The method is that of Budanur, Borrero-Echeverry and Cvitanović, Chaos 25, 073112
(2015), Appendix A.
"""

import numpy as np
from scipy.integrate import odeint

from two_mode import GENERATOR, Array, rotation, tangent_velocity, velocity

# An orbit is an array with a row for each segment: its first point, its time, its phase.
POINT, TIME, PHASE, WIDTH = slice(0, 4), 4, 5, 6

STEP_TOLERANCE = 1e-12
MISMATCH_TOLERANCE = 1e-10
MAX_ITERATIONS = 20

IDENTITY = np.eye(4)


def linearise(orbit: Array) -> tuple[Array, Array]:
    """Return Newton's matrix and the mismatches at the ends of the segments."""
    n = len(orbit)
    matrix, mismatch = np.zeros((n, WIDTH, n, WIDTH)), np.zeros((n, WIDTH))
    for i, segment in enumerate(orbit):
        point, following = segment[POINT], (i + 1) % n
        start = np.concatenate([point, IDENTITY.ravel()])
        state = odeint(tangent_velocity, start, [0, segment[TIME]], rtol=STEP_TOLERANCE, atol=STEP_TOLERANCE)[-1]
        back = rotation(-segment[PHASE])
        end = back @ state[:4]
        mismatch[i, POINT] = orbit[following, POINT] - end

        block = matrix[i, :, i, :]
        block[POINT, POINT] = back @ state[4:].reshape(4, 4)
        block[POINT, TIME] = velocity(end)
        block[POINT, PHASE] = -GENERATOR @ end
        # A point moves neither along the flow nor along its group orbit.
        block[TIME, POINT] = velocity(point)
        block[PHASE, POINT] = GENERATOR @ point
        matrix[i, POINT, following, POINT] -= IDENTITY
    return matrix.reshape(n * WIDTH, n * WIDTH), mismatch.ravel()


def newton(guess: Array) -> tuple[Array, int]:
    """Return the orbit near a guess, and the number of steps that it took."""
    orbit = guess.copy()
    for steps in range(MAX_ITERATIONS):
        matrix, mismatch = linearise(orbit)
        if np.abs(mismatch).max() < MISMATCH_TOLERANCE:
            return orbit, steps
        orbit += np.linalg.solve(matrix, mismatch).reshape(orbit.shape)
    raise ArithmeticError(f"Newton's method has not converged after {MAX_ITERATIONS} steps")
