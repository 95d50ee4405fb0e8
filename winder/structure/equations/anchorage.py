"""The force in the bars at a support, and what their bond can hold."""

from dataclasses import dataclass

import numpy as np

from winder.arrays import Floats
from winder.structure.equations import mcft
from winder.structure.equations.values import Values

LEAST_FITTED_DIAMETERS = 20.0  # of embedded length
MOST_COVER_DIAMETERS = 3.5
TOP_BAR_FACTOR = 1.5  # over more than 300 mm of fresh concrete
_PEAK_STRAIN = 0.002  # ε0 in Yang's chapter 7
_FLATTEST_STRUT_RAD = np.radians(1)


def developed_stress(
    fc_mpa: float, diameter_mm: Values, length_mm: Values, cover_mm: Values, top: Values = 1.0
) -> Floats:
    """MPa that a straight length of bar holds, by ACI 440.1R (Nanni et al., eq. 4.59).

    `cover_mm` is C, the lesser of the cover to the centre and half the spacing. The fit would let
    no length at all hold 340 × 0.083·√fc, so below 20 diameters it is scaled down to nothing.
    """
    diameters = np.maximum(length_mm, 0) / diameter_mm
    fitted = np.maximum(diameters, LEAST_FITTED_DIAMETERS)
    cover = np.minimum(cover_mm / diameter_mm, MOST_COVER_DIAMETERS)
    stress = 0.083 * np.sqrt(fc_mpa) / top * ((13.6 + cover) * fitted + 340)
    return np.asarray(stress * diameters / fitted)


def first_crack_force(
    tip_moment_nmm: Values, lever_mm: Values, slope: Values, run_mm: Values
) -> Floats:
    """T in N, from moments about the tip of a crack that runs this far from the support.

    The lever arm and tan β are those at the support. The links get no credit: the tested bars
    slipped after the links had broken.
    """
    return np.asarray(tip_moment_nmm * np.hypot(1, slope) / (lever_mm + slope * run_mm))


@dataclass(frozen=True)
class BeamEnd:
    """Yang's end region (7.2.5): from a support to a point load about 500 mm away."""

    height_mm: float  # Ds, at the support
    reach_mm: float  # a, to the load
    slope: float  # tan β0, of the bars
    rotation_rad: float  # r, of the beam on its support

    @property
    def bar_rad(self) -> float:
        """β."""
        return float(np.arctan(self.slope)) + self.rotation_rad

    @property
    def strut_rad(self) -> float:
        """θ0."""
        unloaded = np.arctan(self.height_mm / self.reach_mm)
        return float(max(unloaded - self.rotation_rad, _FLATTEST_STRUT_RAD))


def yang_bar_force(
    end: BeamEnd,
    shear_n: float,
    links_up_n: Values = 0.0,
    links_along_n: Values = 0.0,
    crack_rad: Values = np.pi / 4,
) -> Floats:
    """T in N along the bars (Yang eq. 7.3, as in his program), from the links' Fv and Fh.

    With no links' force it is his second step, slip. Fitted to Ø10 carbon bars at Ds = 100 to
    180; it is an index of slip more than a true force.
    """
    reach, run = end.reach_mm, end.height_mm / np.tan(crack_rad)
    pull = shear_n - links_up_n * (reach - 100 - run / 2) / reach
    pull = pull - links_along_n * run * np.tan(crack_rad - end.rotation_rad) / (2 * reach)
    cotangent = 1 / np.tan(end.strut_rad)
    lift = 1 + np.tan(end.bar_rad) * cotangent * (reach - 50) / reach
    return np.asarray(pull * cotangent / (lift * np.cos(end.bar_rad)))


def link_lean(link_degrees: tuple[float, ...]) -> float:
    """Fh/Fv of equal families of links at these angles (Yang eq. 7.4)."""
    sine, cosine = np.sin(np.radians(link_degrees)), np.cos(np.radians(link_degrees))
    return float((sine + cosine) @ cosine / ((sine + cosine) @ sine))


def mid_depth_strain(
    moment_nmm: float, depth_mm: float, axis_mm: float, bar_stiffness_n: float
) -> float:
    """εx at half the effective depth of a cracked section (Yang, Appendix B)."""
    bars = moment_nmm / ((depth_mm - axis_mm / 2) * bar_stiffness_n)
    return bars * (depth_mm / 2 - axis_mm) / (depth_mm - axis_mm)


@dataclass(frozen=True)
class EndWeb:
    """The linked web beside a support."""

    fc_mpa: float
    area_mm2: float  # in shear
    axial_strain: float
    link_stiffness_mpa: float  # ρv·Ev
    lean: float  # Fh/Fv


def yang_linked_bar_force(end: BeamEnd, shear_n: float, web: EndWeb) -> float | None:
    """T in N while the links are whole: Fv = V - T·sin β, with the MCFT's crack angle.

    None if the web is uncracked or crushed. Gauges showed 0.95 to 2 times this: it is no bound.
    """
    tensile = max(web.axial_strain, 0) + np.geomspace(2e-4, 0.05, 120)
    stress, clamping = mcft.web_state(
        web.fc_mpa, web.link_stiffness_mpa, web.axial_strain, tensile, _PEAK_STRAIN
    )
    links, crack = stress * web.area_mm2, np.arctan2(clamping, stress)
    force = yang_bar_force(end, shear_n, links, web.lean * links, crack)
    spare = links + force * np.sin(end.bar_rad) - shear_n
    rises = np.flatnonzero((spare[:-1] < 0) & (spare[1:] >= 0) & (stress[1:] > 0))
    if not len(rises):
        return None
    around = slice(rises[0], rises[0] + 2)
    return float(np.interp(0, spare[around], force[around]))
