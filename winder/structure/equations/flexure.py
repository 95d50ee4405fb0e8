"""Sagging strength of a section with FRP bars (Yang eqs. 2.10 to 2.15).

Bars in compression count for nothing. A T section is its web plus `outstand_mm`, the width of
flange beyond the web; for a rectangle that is 0.
"""

from dataclasses import dataclass

import numpy as np

from winder.arrays import Floats
from winder.structure.equations.values import Values


@dataclass(frozen=True)
class StressBlock:
    stress_mpa: float  # α1·fc
    depth_ratio: float  # β1
    crushing_strain: float


@dataclass(frozen=True)
class Section:
    """One cross-section or an array of them, with the tension bars lumped at one depth."""

    web_mm: Values
    depth_mm: Values  # effective
    bar_area_mm2: Values
    bar_modulus_mpa: Values
    bar_strength_mpa: Values
    outstand_mm: Values = 0.0
    flange_mm: float = 0.0  # thickness

    @property
    def bar_stiffness_n(self) -> Floats:
        return np.asarray(self.bar_area_mm2 * self.bar_modulus_mpa)


def aci_block(fc_mpa: float) -> StressBlock:
    """ACI 440.1R-15's rectangular stress block, for normal-weight concrete."""
    return StressBlock(0.85 * fc_mpa, min(max(0.85 - 0.05 * (fc_mpa - 28) / 7, 0.65), 0.85), 0.003)


def csa_block(fc_mpa: float) -> StressBlock:
    """CSA S806-12's rectangular stress block, for normal-weight concrete."""
    intensity = max(0.85 - 0.0015 * fc_mpa, 0.67)
    return StressBlock(intensity * fc_mpa, max(0.97 - 0.0025 * fc_mpa, 0.67), 0.0035)


def block_area(section: Section, block_mm: Values) -> Floats:
    """mm² of concrete within `block_mm` of the top."""
    outstands = section.outstand_mm * np.minimum(block_mm, section.flange_mm)
    return np.asarray(section.web_mm * block_mm + outstands)


def balanced_axis(section: Section, block: StressBlock) -> Floats:
    """Neutral axis depth in mm at which the concrete crushes just as the bars break."""
    rupture_strain = section.bar_strength_mpa / section.bar_modulus_mpa
    strain = block.crushing_strain
    return np.asarray(section.depth_mm * strain / (strain + rupture_strain))


def ratio_to_balanced(section: Section, block: StressBlock) -> Floats:
    """ρ/ρb. Above 1 the concrete crushes; otherwise the bars break."""
    area = block_area(section, block.depth_ratio * balanced_axis(section, block))
    return np.asarray(section.bar_area_mm2 * section.bar_strength_mpa / (block.stress_mpa * area))


def crushing_axis(section: Section, block: StressBlock) -> Floats:
    """Neutral axis depth in mm when the concrete crushes; for ρ > ρb."""
    pull = section.bar_stiffness_n * block.crushing_strain

    def balance(width_mm: Values, fixed_n: Values) -> Floats:
        push, linear = block.stress_mpa * block.depth_ratio * width_mm, pull + fixed_n
        root = np.sqrt(linear**2 + 4 * push * pull * section.depth_mm)
        return np.asarray(2 * pull * section.depth_mm / (linear + root))

    in_flange = balance(section.web_mm + section.outstand_mm, 0.0)
    in_web = balance(section.web_mm, block.stress_mpa * section.outstand_mm * section.flange_mm)
    return np.maximum(in_flange, in_web)


def crushing_moment(section: Section, block: StressBlock) -> Floats:
    """Mn in N·mm when the concrete crushes; for ρ > ρb."""
    in_web = block.depth_ratio * crushing_axis(section, block)
    in_flange = np.minimum(in_web, section.flange_mm)
    web = section.web_mm * in_web * (section.depth_mm - in_web / 2)
    outstands = section.outstand_mm * in_flange * (section.depth_mm - in_flange / 2)
    return np.asarray(block.stress_mpa * (web + outstands))


def rupture_moment(section: Section, block: StressBlock) -> Floats:
    """Mn in N·mm when the bars break, with the balanced lever arm; for ρ ≤ ρb."""
    lever = section.depth_mm - block.depth_ratio * balanced_axis(section, block) / 2
    return np.asarray(section.bar_area_mm2 * section.bar_strength_mpa * lever)


def nominal_moment(section: Section, block: StressBlock) -> Floats:
    """Mn in N·mm, by whichever of the two failures comes first."""
    crushes = ratio_to_balanced(section, block) > 1
    return np.where(crushes, crushing_moment(section, block), rupture_moment(section, block))


def aci_strength_factor(to_balanced: Values) -> Floats:
    """φ for flexure in ACI 440.1R-15: 0.55 where the bars break, rising to 0.65 at 1.4 ρb."""
    return np.asarray(np.clip(0.3 + 0.25 * to_balanced, 0.55, 0.65))


def minimum_bar_area(
    fc_mpa: float, aged_strength_mpa: Values, web_mm: Values, depth_mm: Values
) -> Floats:
    """mm² that keep a beam from breaking as it cracks (ACI 440.1R; Kobraei 2012, eq. 5.7)."""
    return np.asarray(0.4 * np.sqrt(fc_mpa) / aged_strength_mpa * web_mm * depth_mm)


def plain_design_moment(fc_mpa: float, section_modulus_mm3: Values) -> Floats:
    """φ·Mn in N·mm of concrete with no bars: ACI 318's 0.6 × 0.42·√fc·S."""
    return np.asarray(0.6 * 0.42 * np.sqrt(fc_mpa) * section_modulus_mm3)
