"""The profiles that sizing chooses among: parabolic soffits that ease off in the overhangs."""

from dataclasses import dataclass, replace

import numpy as np

from winder.design.profile import Curve
from winder.design.schema import Design
from winder.geometry.concrete import section_area_mm2
from winder.structure.requirements.bars import least_gap_mm
from winder.structure.span import structural_tables
from winder.structure.web import STEEPEST_TESTED_SLOPE

_HELIX_MM = 60.0  # the tested anchorage's, which must fit in the beam's ends
_CURVATURE_SHARE = 0.6  # a cubic through a parabola's points bends more in places
# A bar that is bent back up pulls out of its notch. Straps hold about twice this.
_MOST_EASING_MOMENT_NMM = 60e3
_POINTS_PER_ARM = 5
_SPINE_PER_LENGTH = 1 / 55  # between the rows of bars, for a spine that keeps the mandrel straight


@dataclass(frozen=True)
class Shape:
    """Overall depths at the two supports and at the deepest station."""

    left_mm: float
    deepest_mm: float
    right_mm: float
    deepest_x_mm: float


@dataclass(frozen=True)
class Room:
    """What bounds the shape of a design's soffit."""

    supports: tuple[float, float]
    length_mm: float
    least_depth_mm: float
    most_curvature: float  # 1/mm, within the bars' elastic limit
    most_easing: float  # 1/mm the other way, which the spacers can hold

    @classmethod
    def of(cls, design: Design) -> "Room":
        beam, bars = design.beam, design.bars
        assert bars
        concrete, loading = structural_tables(design)
        both = bars.diameter + bars.top_row.diameter
        gap = least_gap_mm(max(bars.diameter, bars.top_row.diameter), concrete.aggregate) + 1
        between = max(gap, _SPINE_PER_LENGTH * beam.length)
        core = max(_HELIX_MM, 2 * both, both + between, *(helix.diameter for helix in design.helix))
        least = max(2 * beam.cover + core, beam.flange.depth if beam.flange else 0)
        strain = design.winding.strain_limit * bars.material.rupture_strain
        curvature = _CURVATURE_SHARE * strain / (bars.diameter / 2)
        stiffness = bars.material.modulus * np.pi * bars.diameter**4 / 64
        easing = min(curvature, _MOST_EASING_MOMENT_NMM / stiffness)
        return cls(loading.supports, beam.length, np.ceil(least), curvature, easing)

    def profile(self, shape: Shape) -> Curve | None:
        """None if the bars cannot follow the shape, or it leaves an end too shallow."""
        if shape.left_mm == shape.deepest_mm == shape.right_mm:
            return Curve(linear=((0.0, float(shape.deepest_mm)),))
        left = self._arm(shape, shape.left_mm, self.supports[0], 0.0)
        right = self._arm(shape, shape.right_mm, self.supports[1], self.length_mm)
        if left is None or right is None:
            return None
        return Curve(smooth=tuple(sorted((left | right).items())))

    def deepest_mm(self, shape: Shape, most: int) -> int:
        """The greatest whole depth, up to `most`, that the bars can follow between these ends."""
        follows, fails = int(shape.left_mm), most + 1
        while fails - follows > 1:
            depth = (follows + fails) // 2
            trial = replace(shape, deepest_mm=depth)
            left = self._arm(trial, shape.left_mm, self.supports[0], 0.0)
            if left and self._arm(trial, shape.right_mm, self.supports[1], self.length_mm):
                follows = depth
            else:
                fails = depth
        return follows

    def _arm(
        self, shape: Shape, depth: float, support: float, end: float
    ) -> dict[float, float] | None:
        """Depths by station, from the deepest outwards over one support."""
        reach, rise = abs(support - shape.deepest_x_mm), shape.deepest_mm - depth
        slope, spare = 2 * rise / reach, depth - self.least_depth_mm
        if not 0 <= slope <= min(0.95 * STEEPEST_TESTED_SLOPE, self.most_curvature * reach):
            return None
        along = np.linspace(0, reach, _POINTS_PER_ARM + 1)
        depths = shape.deepest_mm - rise * (along / reach) ** 2
        overhang = abs(end - support)
        if slope and overhang >= 1:
            # Levelling off gently, as a kink here would take the bars out through their cover.
            easing = max(2 * spare / slope, slope / self.most_easing)
            beyond = np.linspace(0, min(easing, overhang), 4 if overhang > 100 else 2)[1:]
            along = np.r_[along, reach + beyond]
            depths = np.r_[depths, depth - slope * beyond * (1 - beyond / (2 * easing))]
        if depths.min() < self.least_depth_mm - 0.05:
            return None
        x = shape.deepest_x_mm + np.sign(support - shape.deepest_x_mm) * along.round()
        x = np.clip(x, 0, self.length_mm).round(1)
        return dict(zip(x.tolist(), depths.round(1).tolist(), strict=True))


def with_depth(design: Design, depth: Curve) -> Design:
    return design.model_copy(update={"beam": design.beam.model_copy(update={"depth": depth})})


def concrete_m3(design: Design) -> float:
    x = np.linspace(0, design.beam.length, 801)
    return float(np.trapezoid(section_area_mm2(design.beam, x), x)) / 1e9
