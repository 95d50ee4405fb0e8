"""How far along its bar a touchdown moves, when the bars at both ends of its leg have moved.

A point (y, z) of the section is the number y + iz.
"""

import numpy as np

from simulator.frame.legs import Legs
from simulator.tow.arrays import Floats, Points

_MOST_MM = 100.0  # beyond this the tow lands somewhere else altogether
_UNKNOWN_MM_PER_DEG = 1.0  # a landing's drift with its timing, where the motion is not known


def landing_mm(legs: Legs, moved: Floats) -> Floats:
    """For each leg laid, from the (dx, dy, dz) of its start and of its end, (legs, 6).

    The span meets a displaced bar a little early or late, and at another share of its length.
    """
    passes, here = legs.passes, legs.arrives
    start, end = legs.points[here - 1], legs.points[here]
    eye = passes.eye_radius_mm[here] * np.exp(-1j * np.radians(passes.mandrel_deg[here]))
    to_eye, radius = eye - _section(start), passes.radius[here - 1]
    span = np.sqrt(np.maximum(np.abs(to_eye) ** 2 - radius**2, 1.0))
    # Times this, a vector's real part is along the span and its imaginary part to its left.
    into_span = np.exp(-1j * (np.angle(to_eye) - np.arctan2(radius, span)))
    share = np.clip((_section(end - start) * into_span).real / span, 0.01, 1.0)
    lead = (passes.carriage_mm[here] - start[:, 0]) / span

    gap = (_section(moved[:, 3:]) - (1 - share) * _section(moved[:, :3])) * into_span
    slope = (legs.slopes[here] @ [1, 1j]) * into_span
    sweep = share * -1j * eye * into_span  # of the span at the bar, for each radian
    closing = np.minimum(sweep.imag, -1.0)
    shift = lead * gap.real + (1 - share) * moved[:, 0] - moved[:, 3]
    rate = passes.carriage_mm_per_deg
    if rate is None:
        late_deg = np.degrees(gap.imag / closing)
        shift += np.copysign(_UNKNOWN_MM_PER_DEG * late_deg, shift)
        drift = np.zeros(len(here))
    else:
        drift = (share * np.degrees(rate[here]) - lead * sweep.real) / closing
    gain = np.maximum(1 - lead * slope.real - drift * slope.imag, 0.2)
    return np.asarray(np.clip((shift + drift * gap.imag) / gain, -_MOST_MM, _MOST_MM))


def _section(points: Floats) -> Points:
    return points[:, 1] + 1j * points[:, 2]
