"""Elastic sections, and deflection (after Bischoff and Gross; Yang eqs. 2.36 to 2.39)."""

import numpy as np

from winder.arrays import Floats
from winder.structure.equations.flexure import Section
from winder.structure.equations.values import Values

RESTRAINT = 0.8  # k: shrinkage cracks a beam early. Chosen with Yang's T beams in view.
CREEP = 1.2  # of the sustained load's first sag, after five years


def concrete_modulus(fc_mpa: float) -> float:
    """Ec in MPa of normal-weight concrete, as ACI and Spadea take it."""
    return float(4700 * np.sqrt(fc_mpa))


def cracked_axis(section: Section, ec_mpa: float) -> Floats:
    """k·d in mm: the neutral axis depth of the cracked elastic section (Yang eq. 2.19)."""
    bars = section.bar_stiffness_n / ec_mpa

    def balance(width_mm: Values, outstands_mm2: Values) -> Floats:
        area = bars + outstands_mm2
        moment = bars * section.depth_mm + outstands_mm2 * section.flange_mm / 2
        return np.asarray(2 * moment / (area + np.sqrt(area**2 + 2 * width_mm * moment)))

    in_flange = balance(section.web_mm + section.outstand_mm, 0.0)
    in_web = balance(section.web_mm, section.outstand_mm * section.flange_mm)
    return np.where(in_flange <= section.flange_mm, in_flange, in_web)


def cracked_inertia(section: Section, ec_mpa: float) -> Floats:
    """Icr in mm⁴ of the cracked section, transformed to concrete."""
    axis = cracked_axis(section, ec_mpa)
    below_flange = np.maximum(axis - section.flange_mm, 0)
    concrete = section.web_mm * axis**3 + section.outstand_mm * (axis**3 - below_flange**3)
    bars = section.bar_stiffness_n / ec_mpa * (section.depth_mm - axis) ** 2
    return np.asarray(concrete / 3 + bars)


def gross_section(
    section: Section, height_mm: Values, ec_mpa: float, narrowing_mm: Values = 0.0
) -> tuple[Floats, Floats]:
    """Ig in mm⁴ and the centroid's depth in mm, of the uncracked transformed section.

    A V-shaped web loses `narrowing_mm` of its width between the flange and the soffit.
    """
    flange = np.minimum(section.flange_mm, height_mm)
    bars = np.maximum(section.bar_stiffness_n / ec_mpa - section.bar_area_mm2, 0)
    taper = narrowing_mm / np.maximum(height_mm - flange, 1.0)

    def about_top(power: int) -> Floats:
        def of_web(n: int) -> Floats:
            return np.asarray((height_mm**n - flange**n) / n)

        concrete = section.web_mm * height_mm**power + section.outstand_mm * flange**power
        lost = taper * (of_web(power + 1) - flange * of_web(power))
        return np.asarray(concrete / power - lost + bars * section.depth_mm ** (power - 1))

    area = about_top(1)
    centroid = about_top(2) / area
    return about_top(3) - area * centroid**2, centroid


def cracking_moment(fc_mpa: float, gross_mm4: Values, centroid_to_face_mm: Values) -> Floats:
    """Mcr in N·mm, at a modulus of rupture of 0.62·√fc."""
    return np.asarray(0.62 * np.sqrt(fc_mpa) * gross_mm4 / centroid_to_face_mm)


def uncracked_share(moment_nmm: Values, cracking_nmm: Values, k: float = RESTRAINT) -> Floats:
    """m², with m = k·Mcr/M at most 1: how much of a section's curvature is the uncracked one's."""
    return np.asarray((k * cracking_nmm / np.maximum(moment_nmm, k * cracking_nmm)) ** 2)


def effective_inertia(uncracked: Values, gross_mm4: Values, cracked_mm4: Values) -> Floats:
    """Ie in mm⁴ of one section, from 1/Ie = m²/Ig + (1 - m²)/Icr; at most Ig.

    Integrated along a beam with k = 1, it matches ACI 440.1R-15's whole-member formula.
    """
    softening = uncracked + (1 - uncracked) * gross_mm4 / cracked_mm4
    return np.asarray(gross_mm4 / np.maximum(softening, 1))


def sag(x_mm: Floats, curvature: Floats, supports: tuple[int, int] = (0, -1)) -> Floats:
    """Deflection in mm, downwards, from sagging curvature in 1/mm; `supports` index `x_mm`."""
    rise = running_integral(x_mm, running_integral(x_mm, curvature))
    left, right = supports
    tilt = (rise[right] - rise[left]) / (x_mm[right] - x_mm[left])
    return np.asarray(rise[left] + tilt * (x_mm - x_mm[left]) - rise)


def running_integral(x: Floats, y: Floats) -> Floats:
    """The area under y from x[0] to each x, by trapezoids."""
    return np.concatenate([[0.0], np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2)])


def long_term_deflection(live_mm: Values, sustained_mm: Values) -> Floats:
    """mm added after the finishes go on: live load plus creep (Kobraei 2012, section 3.3)."""
    return np.asarray(live_mm + CREEP * sustained_mm)
