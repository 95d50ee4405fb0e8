"""What the bars' bond can hold, bar by bar. Arrays are [bar, station]."""

from dataclasses import dataclass

import numpy as np

from winder.arrays import Bools, Floats
from winder.geometry.concrete import cover_mm
from winder.structure.ageing import environmental_factor
from winder.structure.equations import anchorage
from winder.structure.span import Span
from winder.structure.tension import Face

TESTED_STRENGTH_FACTOR = 0.75  # φ on a tested anchorage, which fails as suddenly as shear
_FRESH_CONCRETE_MM = 300.0  # under a top bar


@dataclass(frozen=True)
class Bond:
    counted: Bools
    length_mm: Floats
    cover_mm: Floats  # C
    top_factor: Floats
    stress_mpa: Floats  # by ACI's development equation, up to the bar's aged strength
    tested: Bools  # the design's tested value stands in for that
    nominal_n: Floats
    design_n: Floats


def bond(span: Span, face: Face, towards: int = 0) -> Bond:
    """Between each station and the bar's left end (-1), its right end (1) or the nearer (0)."""
    bars, x, counted = span.bars, span.x_mm, face.bars.counted
    start, end = np.array([(bar.start_mm, bar.end_mm) for bar in bars.lines]).T[..., None]
    leftward = np.where(towards == 0, x - start < end - x, towards < 0)
    length = np.where(leftward, x - start, end - x)
    nearest = np.array([bars.apart_mm(bar).min(axis=0) for bar in range(len(start))])
    cover = np.minimum(cover_mm(span.beam, x, bars.y_mm, bars.depth_mm), nearest / 2)
    cover = np.clip(cover, 0, anchorage.MOST_COVER_DIAMETERS * bars.diameter_mm)
    top = np.where(span.height_mm - bars.depth_mm > _FRESH_CONCRETE_MM, anchorage.TOP_BAR_FACTOR, 1)
    exposed, materials = span.concrete.exposed, [bar.material for bar in bars.lines]
    aged = np.array([[m.strength * environmental_factor(m, exposed=exposed)] for m in materials])
    stress = anchorage.developed_stress(
        span.concrete.strength, bars.diameter_mm, length, cover, top
    )
    stress = np.minimum(stress, aged)
    nominal = design = stress * bars.area_mm2
    tested = np.zeros_like(counted)
    if span.loading.tested_anchorage and face.sign > 0:
        slipped = np.minimum(1000 * span.loading.tested_anchorage, aged * bars.area_mm2)
        tested = np.where(leftward, start <= 0, end >= span.beam.length)
        if not towards:  # further in, a bar holds no less than it does at the support
            tested = tested & (TESTED_STRENGTH_FACTOR * slipped > design)
        nominal = np.where(tested, slipped, nominal)
        design = np.where(tested, TESTED_STRENGTH_FACTOR * slipped, design)
    return Bond(counted, length, cover, top, stress, tested, nominal * counted, design * counted)
