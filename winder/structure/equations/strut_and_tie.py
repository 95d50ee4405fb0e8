"""Krall's (2014, chapter 5) strut-and-tie model of one shear span, for a/d up to 2.5.

A direct strut and a truss with a post at each stirrup share the bottom tie. It was tested with
upright stirrups, a level soffit and one central load, and is a best estimate: measured over
predicted ran from 0.78 to 1.12.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from winder.arrays import Floats
from winder.structure.equations.flexure import Section, crushing_axis, csa_block

CHORD_SOFTENING = 0.85  # ζ
DIAGONAL_SOFTENING = 0.638
UNREINFORCED_SOFTENING = 0.51
_CRUSHED = 0.01  # of the first modulus
_LEAST_STEP = 2e-4  # of the load
_NODE_WITH_NO_TIE, _NODE_WITH_ONE_TIE = 0.85, 0.75  # of fc


@dataclass(frozen=True)
class ShearSpan:
    fc_mpa: float
    width_mm: float
    height_mm: float
    depth_mm: float  # effective
    bar_stiffness_n: float  # E·A
    reach_mm: float  # from the support's centre to the load's
    support_plate_mm: float
    load_plate_mm: float
    posts_mm: tuple[float, ...] = ()  # from the support
    post_stiffness_n: float = 0.0  # E·A of each

    @property
    def node_mm(self) -> float:
        """From the support to the load's node, a quarter of its plate short of its centre."""
        return self.reach_mm - self.load_plate_mm / 4


@dataclass(frozen=True)
class Crushing:
    shear_n: float
    truss_share: float  # of that shear, which each post carries


def concrete_modulus(fc_mpa: float) -> float:
    """Ec in MPa, for Krall's concrete of 2416.5 kg/m³ (eq. 5.10)."""
    return float(1.1 * (3300 * np.sqrt(fc_mpa) + 6900) * (2416.5 / 2300) ** 1.5)


def block_depth(span: ShearSpan) -> float:
    """c in mm: the depth of CSA's stress block when the concrete crushes."""
    block = csa_block(span.fc_mpa)
    section = Section(span.width_mm, span.depth_mm, span.bar_stiffness_n, 1.0, np.inf)
    return float(block.depth_ratio * crushing_axis(section, block))


def strut_width(along_mm: float, across_mm: float, angle_rad: float) -> float:
    """mm, at a node of this length and height (eq. 5.7)."""
    return float(along_mm * np.sin(angle_rad) + across_mm * np.cos(angle_rad))


def bearing_shear(span: ShearSpan) -> float:
    """V in N at which the node over the support, or that under half the load's plate, crushes."""
    lengths = _NODE_WITH_ONE_TIE * span.support_plate_mm, _NODE_WITH_NO_TIE * span.load_plate_mm / 2
    return span.fc_mpa * span.width_mm * min(lengths)


def tie_shear(span: ShearSpan, tie_n: float) -> float:
    """V in N at which the bottom tie carries this force."""
    return tie_n * (span.depth_mm - block_depth(span) / 2) / span.node_mm


def with_one_post(span: ShearSpan, stiffness_n: float) -> ShearSpan:
    return replace(span, posts_mm=(span.node_mm / 2,), post_stiffness_n=stiffness_n)


def first_crushing(span: ShearSpan, softening: float | None = None) -> Crushing:
    """The shear at which the first strut crushes (5.7); `softening` is the diagonals' ζ.

    Each step solves for the whole load with the struts' tangent moduli (eq. 5.1), as Krall does.
    These act as secants, so a strut crushes at ζ·fc/2.
    """
    softening = softening or (DIAGONAL_SOFTENING if span.posts_mm else UNREINFORCED_SOFTENING)
    struts, ties = _members(span, softening)
    direct, change, length, area, zeta = struts.T
    alone = float(zeta[0] * span.fc_mpa / 2 * area[0] / direct[0])
    if not span.posts_mm:
        return Crushing(alone, 0.0)
    first = concrete_modulus(span.fc_mpa)
    crushing_strain = zeta * 2 * span.fc_mpa / first
    tie_work = (ties[:, 1] * ties[:, 2] / ties[:, 3]) @ ties[:, :2]
    modulus, shear, settled = np.full_like(area, first), alone / 10, 0.0
    while (left := float(modulus.min()) / first) > _CRUSHED:
        # A strut is at its strength at half its first modulus, so the steps shrink towards that.
        shear *= 1 + max(max(left - 0.5, 0) ** 2 / 2, _LEAST_STEP)
        flexibility = change * length / (modulus * area)
        work = tie_work[0] + flexibility @ direct, tie_work[1] + flexibility @ change
        share = min(max(-work[0] / work[1], 0.0), 1.0)  # by least work
        settled = share if left >= 0.5 else settled
        strain = shear * (direct + share * change) / (modulus * area)
        modulus = first * (1 - strain / crushing_strain)
    return Crushing(shear, float(settled))


def _members(span: ShearSpan, softening: float) -> tuple[Floats, Floats]:
    """[strut, (force, change, length, area, ζ)] and [tie, (force, change, length, E·A)].

    Forces are for a unit shear on the direct strut; changes, for moving it all to the truss.
    """
    top, tie = block_depth(span), 2 * (span.height_mm - span.depth_mm)
    lever, reach = span.depth_mm - top / 2, span.node_mm

    def diagonal(start: float, end: float, force: float, change: float) -> list[float]:
        angle = float(np.arctan2(lever, end - start))
        inner = 1 / np.tan(angle)  # an inner node's length over its height (eq. 5.8)
        foot = strut_width(span.support_plate_mm if start == 0 else tie * inner, tie, angle)
        head = strut_width(span.load_plate_mm / 2 if end == reach else top * inner, top, angle)
        sine, area = np.sin(angle), span.width_mm * min(foot, head)
        return [force / sine, change / sine, lever / sine, area, softening]

    struts, ties = [diagonal(0, reach, 1, -1)], []
    nodes = (0.0, *span.posts_mm, reach)
    for start, end in pairwise(nodes):
        struts.append(diagonal(start, end, 0, 1))
        ties.append([reach / lever, (end - reach) / lever, end - start, span.bar_stiffness_n])
        if start:
            struts.append([0, start / lever, end - start, span.width_mm * top, CHORD_SOFTENING])
            ties.append([0, 1, lever, span.post_stiffness_n])
    return np.array(struts), np.array(ties)
