"""A straight bar that is sprung through seats takes the natural cubic spline through them."""

from typing import NamedTuple

import numpy as np

from winder.arrays import Floats


class Sprung(NamedTuple):
    """k counts the coordinates that are sprung at once."""

    centres: Floats  # (x, k)
    seat_forces: Floats  # (stations, k), for each N·mm² of the bar's stiffness


def sprung_through(stations: Floats, seats: Floats, x: Floats) -> Sprung:
    """`seats` are (stations, k). `x` lies between the first station and the last."""
    bays = np.diff(stations)
    kinks = np.diff(np.diff(seats, axis=0) / bays[:, None], axis=0)
    curvature = np.zeros_like(seats)
    if len(kinks):
        # Clapeyron's three-moment equation.
        matrix = np.diag(2 * (bays[:-1] + bays[1:]))
        matrix += np.diag(bays[1:-1], 1) + np.diag(bays[1:-1], -1)
        curvature[1:-1] = np.linalg.solve(matrix, 6 * kinks)
    bay = (stations.searchsorted(x, side="right") - 1).clip(0, len(bays) - 1)
    after = ((x - stations[bay]) / bays[bay])[:, None]
    before = 1 - after
    bow = (before**3 - before) * curvature[bay] + (after**3 - after) * curvature[bay + 1]
    centres = before * seats[bay] + after * seats[bay + 1] + bow * bays[bay, None] ** 2 / 6
    shear = np.diff(curvature, axis=0) / bays[:, None]
    return Sprung(centres, np.diff(shear, axis=0, prepend=0, append=0))
