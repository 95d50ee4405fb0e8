"""Shear strength, V = Vc + Vf + Vt (Yang eq. 3.1), for slender beams: a/d above about 2.5.

Vt, the inclined bars' share, is Yang's revision and is in neither code.
"""

import numpy as np

from winder.arrays import Floats
from winder.structure.equations.values import Values

ACI_STRENGTH_FACTOR = 0.75
STRUT_COTANGENT = 1.3  # of the struts that add to the bar force


def aci_concrete_shear(fc_mpa: float, web_mm: Values, cracked_axis_mm: Values) -> Floats:
    """Vc in N by ACI 440.1R-15 (Yang eq. 2.17); the axis depth is k·d."""
    return np.asarray(0.4 * np.sqrt(fc_mpa) * web_mm * cracked_axis_mm)


def aci_link_stress(modulus_mpa: Values, bend_strength_mpa: Values) -> Floats:
    """fv in MPa by ACI 440.1R-15: a strain of 0.4%, or the corner's strength (Yang 3.2.3.3)."""
    return np.asarray(np.minimum(0.004 * modulus_mpa, bend_strength_mpa))


def aci_link_shear_limit(fc_mpa: float, web_mm: Values, depth_mm: Values) -> Floats:
    """The most Vf in N that may be counted before the web crushes: ACI's 0.66·√fc·bw·d."""
    return np.asarray(0.66 * np.sqrt(fc_mpa) * web_mm * depth_mm)


def aci_minimum_link_shear(web_mm: Values, depth_mm: Values) -> Floats:
    """Vf in N of ACI's minimum links, whose legs have 0.35·bw·s/fv (Kobraei 2012, 3.3)."""
    return np.asarray(0.35 * web_mm * depth_mm)


def aci_maximum_spacing(depth_mm: Values) -> Floats:
    """mm between links of one family (Kobraei 2012, 3.3)."""
    return np.asarray(np.minimum(depth_mm / 2, 600.0))


def truss_shear(
    legs_n_per_mm: Values, lever_mm: Values, strut_degrees: Values, link_degrees: Values
) -> Floats:
    """Vf in N of one even family of links (Spadea eq. 9), from 2·Av·fv/s.

    ACI takes struts at 45 and the lever d; CSA takes its own angle and dv.
    """
    strut, link = np.radians(strut_degrees), np.radians(link_degrees)
    return np.asarray(legs_n_per_mm * lever_mm * (np.sin(link) / np.tan(strut) + np.cos(link)))


def link_ratio(
    leg_mm2: float, web_mm: float, spacing_mm: float, link_degrees: tuple[float, ...]
) -> float:
    """ρv of two-legged families at one spacing (Yang eq. 3.7, extended to any angles)."""
    angles = np.radians(link_degrees)
    return float(2 * leg_mm2 * np.sum(np.sin(angles) + np.cos(angles)) / (web_mm * spacing_mm))


def smeared_link_shear(
    ratio: Values, stress_mpa: Values, web_mm: Values, lever_mm: Values, strut_degrees: Values
) -> Floats:
    """Vf in N from ρv (Yang eqs. 3.5 and 3.6). It equals the truss only with struts at 45."""
    return np.asarray(ratio * stress_mpa * web_mm * lever_mm / np.tan(np.radians(strut_degrees)))


def csa_shear_depth(depth_mm: Values, height_mm: Values) -> Floats:
    """dv in mm by CSA S806-12 (Krall, with eq. 2.11)."""
    return np.asarray(np.maximum(0.9 * depth_mm, 0.72 * height_mm))


def csa_moment_factor(shear_n: Values, moment_nmm: Values, depth_mm: Values) -> Floats:
    """km = √(V·d/M), at most 1 (Krall eqs. 2.11 to 2.19)."""
    shear_moment = np.abs(shear_n) * depth_mm
    return np.asarray(
        np.sqrt(shear_moment / np.maximum(np.maximum(moment_nmm, shear_moment), 1e-9))
    )


def csa_rigidity_factor(bar_stiffness_n: Values, web_mm: Values, depth_mm: Values) -> Floats:
    """kr, from the bars' E·A (Krall eqs. 2.11 to 2.19)."""
    return np.asarray(1 + np.cbrt(bar_stiffness_n / (web_mm * depth_mm)))


def csa_size_factor(depth_mm: Values) -> Floats:
    """ks, for sections with less than the minimum links; 1 up to d = 300 (Krall, as above)."""
    return np.asarray(np.minimum(750 / (450 + depth_mm), 1.0))


def csa_concrete_shear(
    fc_mpa: float, web_mm: Values, shear_depth_mm: Values, km: Values, kr: Values
) -> Floats:
    """Vc in N by CSA S806-12 within its bounds, before ks (Krall eq. 2.11); fc up to 60.

    The arch factor ka is 1: it made the code unsafe for Krall's beams without links.
    """
    stress = np.clip(0.05 * km * kr * np.cbrt(fc_mpa), *np.sqrt(fc_mpa) * np.array([0.11, 0.22]))
    return np.asarray(stress * web_mm * shear_depth_mm)


def csa_axial_strain(
    moment_nmm: Values, web_shear_n: Values, shear_depth_mm: Values, bar_stiffness_n: Values
) -> Floats:
    """εl at mid-depth by CSA S806-12; the web's shear is V less the inclined chord's share."""
    force = moment_nmm / shear_depth_mm + web_shear_n
    return np.asarray(np.maximum(force / (2 * bar_stiffness_n), 0.0))


def csa_strut_angle(axial_strain: Values) -> Floats:
    """θ in degrees by CSA S806-12, from 30 to 60."""
    return np.asarray(np.clip(30 + 7000 * axial_strain, 30.0, 60.0))


def csa_revised_link_stress(modulus_mpa: Values, straight_mpa: Values, bend_mpa: Values) -> Floats:
    """fv in MPa as Yang and Spadea revise CSA S806-12 (Yang 3.2.3.3).

    The code itself takes 0.4 of the stress at 0.5% strain, so this is 2.5 times as high.
    """
    return np.asarray(np.minimum(np.minimum(0.005 * modulus_mpa, 0.4 * straight_mpa), bend_mpa))


def csa_minimum_link_shear(fc_mpa: float, web_mm: Values, depth_mm: Values) -> Floats:
    """N across a length d in CSA's minimum links, at 0.4 of their stress (Krall eq. 2.25)."""
    return np.asarray(0.07 * np.sqrt(fc_mpa) * web_mm * depth_mm)


def csa_crushing_shear(fc_mpa: float, web_mm: Values, shear_depth_mm: Values) -> Floats:
    """The most shear in N that the web can carry (Krall eq. 2.10)."""
    return np.asarray(0.22 * fc_mpa * web_mm * shear_depth_mm)


def bending_tension(
    moment_nmm: Values, lever_mm: Values, block_stress_mpa: float, width_mm: Values
) -> Floats:
    """H in N, from M = H·(z - H/(2·α1·fc·b)) (Yang eq. 3.2); M up to what the block can hold."""
    squash = block_stress_mpa * width_mm * lever_mm
    return np.asarray(squash * (1 - np.sqrt(1 - 2 * moment_nmm / (squash * lever_mm))))


def shear_tension(web_shear_n: Values, link_shear_n: Values) -> Floats:
    """ΔT in N that the struts add to the bars (Yang 3.2.3); the web's shear is V - H·tan β."""
    return np.asarray(STRUT_COTANGENT * (web_shear_n - 0.5 * link_shear_n))


def inclined_bar_shear(slope: Values, bending_n: Values, added_n: Values) -> Floats:
    """Vt in N of anchored bars at tan β = `slope`, from H and ΔT (Yang eq. 3.2)."""
    return np.asarray(slope * (bending_n + added_n / np.hypot(1, slope)))


def web_shear_capacity(concrete_n: Values, links_n: Values, slope: Values) -> Floats:
    """The V - H·tan β in N at which Vc + Vf + Vt = V; tested up to a slope of 1/3."""
    lift = inclined_bar_shear(slope, 0.0, STRUT_COTANGENT)
    return np.asarray((concrete_n + links_n * (1 - lift / 2)) / (1 - lift))


def link_shear_needed(web_shear_n: Values, concrete_n: Values, slope: Values) -> Floats:
    """The Vf in N at which `web_shear_capacity` reaches `web_shear_n`; negative if none is."""
    lift = inclined_bar_shear(slope, 0.0, STRUT_COTANGENT)
    return np.asarray((web_shear_n * (1 - lift) - concrete_n) / (1 - lift / 2))


def effective_web_area(
    top_mm: Values, soffit_mm: Values, height_mm: Values, flange_mm: float
) -> Floats:
    """Aeff in mm² of a V-shaped web, with the flange over its top width (Visser 2020, 4.1).

    From beams with steel bars and no links, whose strength grew less than this area did.
    """
    flange = np.minimum(flange_mm, height_mm)
    return np.asarray((top_mm + soffit_mm) / 2 * (height_mm - flange) + top_mm * flange)
