"""A cracked section under its service load (ACI 440.1R-06, as in Kobraei 2012, section 3.3)."""

import numpy as np

from winder.arrays import Floats
from winder.structure.equations.values import Values

BOND_COEFFICIENT = 1.4  # kb, where it has not been measured


def bar_stress(moment_nmm: Values, area_mm2: Values, depth_mm: Values, axis_mm: Values) -> Floats:
    """ff in MPa, while the concrete is elastic; the axis depth is k·d."""
    return np.asarray(moment_nmm / (area_mm2 * (depth_mm - axis_mm / 3)))


def strain_gradient(height_mm: Values, depth_mm: Values, axis_mm: Values) -> Floats:
    """β: the strain at the tension face over that at the bars."""
    return np.asarray((height_mm - axis_mm) / (depth_mm - axis_mm))


def crack_width(strain: Values, gradient: Values, cover_mm: Values, spacing_mm: Values) -> Floats:
    """mm at the tension face, from the bars' strain ff/E, their centres' cover dc and spacing."""
    return np.asarray(2 * strain * gradient * BOND_COEFFICIENT * np.hypot(cover_mm, spacing_mm / 2))
