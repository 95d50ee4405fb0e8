"""Cholesky solvers for a banded stiffness matrix, given as its lower band (LAPACK's layout).

Each raises LinAlgError if the matrix is not positive definite: the structure would give way.
"""

from collections.abc import Callable

import numpy as np

from simulator.tow.arrays import Floats

Solve = Callable[[Floats], Floats]  # loads to states, both (freedoms, cases)
Solver = Callable[[Floats], Solve]


def by_scipy(band: Floats) -> Solve:
    from scipy.linalg import cho_solve_banded, cholesky_banded

    factor = cholesky_banded(band, lower=True, check_finite=False)
    return lambda loads: cho_solve_banded((factor, True), loads, check_finite=False)


def by_blocks(band: Floats) -> Solve:
    """With numpy alone, block by block: importing scipy takes longer than planning a small cage."""
    width, size = band.shape
    count = -(-size // width)
    padded = np.zeros((2 * width, count * width))
    padded[:width, :size], padded[0, size:] = band, 1.0
    row, column = np.indices((2 * width, width))
    # Above the diagonal the index is negative, and wraps into the rows of zeros.
    strips = padded.reshape(2 * width, count, width).transpose(1, 0, 2)[:, row - column, column]
    inverses, below = [], [np.zeros((width, width))]
    for strip in strips:
        inverses.append(np.linalg.inv(np.linalg.cholesky(strip[:width] - below[-1] @ below[-1].T)))
        below.append(strip[width:] @ inverses[-1].T)

    def solve(loads: Floats) -> Floats:
        states = np.zeros(((count + 1) * width, loads.shape[1]))
        states[:size] = loads
        blocks = states.reshape(count + 1, width, -1)  # the last stays zero
        for at in range(count):
            blocks[at] = inverses[at] @ (blocks[at] - below[at] @ blocks[at - 1])
        for at in reversed(range(count)):
            blocks[at] = inverses[at].T @ (blocks[at] - below[at + 1].T @ blocks[at + 1])
        return states[:size]

    return solve
