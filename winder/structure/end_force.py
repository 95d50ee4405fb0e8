"""The bar force at each support, and the load at which the bars slip there."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from winder.arrays import Floats
from winder.structure import bending, web
from winder.structure.ageing import is_carbon
from winder.structure.bond import Bond, bond
from winder.structure.equations import anchorage, shear, stiffness
from winder.structure.loads import Combination
from winder.structure.solve import largest
from winder.structure.span import Span

YANG, FIRST_CRACK, CODE = "Yang's model", "first crack", "code"

# Around the beams that Yang tested and simulated.
_TESTED_SPAN_MM = (2500, 3500)
_TESTED_REACH_MM = (400, 600)
_TESTED_HEIGHT_MM = (80, 250)
_TESTED_DIAMETER_MM = (9, 11)
_LEAST_POINT_SHARE = 0.5  # of the whole load
_WEB_SHARE = 121 / 500  # of the reach: where Yang takes the state of the web


@dataclass(frozen=True)
class Crack:
    """The first crack from a support."""

    run_mm: float
    moment_nmm: float  # at its tip
    lever_mm: float  # at its foot
    force_n: float


@dataclass(frozen=True)
class EndForce:
    shear_n: float
    links_n: float  # Vf, as the code's estimate counts it
    code_n: float
    crack: Crack
    yang: anchorage.BeamEnd | None  # None outside his range
    yang_n: float

    @property
    def force_n(self) -> float:
        return max(self.yang_n, self.crack.force_n, self.code_n)

    @property
    def method(self) -> str:
        forces = {YANG: self.yang_n, FIRST_CRACK: self.crack.force_n, CODE: self.code_n}
        return max(forces, key=forces.__getitem__)


@dataclass(frozen=True)
class End:
    """One support."""

    span: Span
    side: int  # 0 for the left
    links_n: float  # Vf across the crack there

    @property
    def name(self) -> str:
        return ("left", "right")[self.side]

    @property
    def inward(self) -> int:
        return 1 - 2 * self.side

    @property
    def station(self) -> int:
        return self.span.supports[self.side]

    @property
    def x_mm(self) -> float:
        return self.span.loading.supports[self.side]

    @property
    def overhang_mm(self) -> float:
        return abs(self.x_mm - self.side * self.span.beam.length)

    @property
    def slope(self) -> float:
        """tan β, positive where the bars deepen into the span."""
        slope = self.inward * float(self.span.bottom.bars.slope[self.station])
        return min(slope, web.STEEPEST_TESTED_SLOPE)

    @cached_property
    def bond(self) -> Bond:
        return bond(self.span, self.span.bottom, -self.inward)

    @property
    def nominal_n(self) -> float:
        return float(self.bond.nominal_n[:, self.station].sum())

    @property
    def design_n(self) -> float:
        return float(self.bond.design_n[:, self.station].sum())

    @cached_property
    def loads_mm(self) -> Floats:
        """How far each point load in the span is from this support."""
        reach = self.inward * (self.span.points_mm - self.x_mm)
        return np.asarray(np.sort(reach[(reach > 0) & (reach < self.span.length_mm)]))

    @cached_property
    def yang_reach_mm(self) -> float | None:
        """His a, where this end is like those that he tested."""
        span, loading = self.span, self.span.loading
        counted = span.bottom.bars.counted[:, self.station]
        bars = [bar for bar, counts in zip(span.bars.lines, counted, strict=True) if counts]
        reaches = [reach for reach in self.loads_mm.tolist() if _within(reach, _TESTED_REACH_MM)]
        point_share = 1.0
        if span.loads.service:
            points = sum((load.dead or 0) + (load.live or 0) for load in loading.point_loads)
            point_share = 1000 * points / span.loads.service.total_n
        tested = (
            _within(span.length_mm, _TESTED_SPAN_MM)
            and _within(float(span.height_mm[self.station]), _TESTED_HEIGHT_MM)
            and all(_within(bar.diameter_mm, _TESTED_DIAMETER_MM) for bar in bars)
            and all(is_carbon(bar.material) for bar in bars)
            and point_share >= _LEAST_POINT_SHARE
            and self.slope >= -1e-3
            and not span.hogs[self.station]
        )
        return max(reaches) if reaches and tested else None

    def force(self, case: Combination) -> EndForce:
        support_shear = max(float(case.most(self.inward, 0)[self.station]), 0.0)
        links = min(self.links_n, support_shear)
        by_code = float(shear.shear_tension(support_shear, links))
        region = self._yang_region(case)
        by_yang = float(anchorage.yang_bar_force(region, support_shear)) if region else 0.0
        return EndForce(support_shear, links, by_code, self._first_crack(case), region, by_yang)

    def allowed(self, cases: tuple[Combination, ...], strength_n: float) -> float:
        """What all of these loads can be multiplied by before the force reaches this strength."""

        def force_n(scale: float) -> float:
            return max(self.force(case.times(scale)).force_n for case in cases)

        cracks = max(self._first_crack(case).force_n for case in cases)
        shears = max(self.force(case).shear_n for case in cases)
        most = strength_n / max(cracks, shear.STRUT_COTANGENT / 2 * shears, bending.NO_DEMAND)
        if force_n(most) <= strength_n * (1 + 1e-9):
            return most
        return float(
            largest(lambda s: np.array(force_n(float(s)) < strength_n), np.array(most), 14)
        )

    def linked_force_n(self, case: Combination, links: web.LinkForces) -> float | None:
        """By Yang's model while the links are whole; None where it does not apply."""
        span, force = self.span, self.force(case)
        if not force.yang:
            return None
        at = int(
            np.abs(span.x_mm - self.x_mm - self.inward * _WEB_SHARE * force.yang.reach_mm).argmin()
        )
        if not links.aci[self.side, at]:
            return None
        section = span.bottom.section
        axis = float(stiffness.cracked_axis(section, span.modulus_mpa)[at])
        width, depth = float(span.web_mm[at]), float(span.depth_mm[at])
        flange = float(np.add(section.web_mm, section.outstand_mm)[at])
        moment, bars = float(case.most(0, 1)[at]), float(section.bar_stiffness_n[at])
        linked = anchorage.EndWeb(
            span.concrete.strength,
            area_mm2=flange * axis / 3 + width * (depth - axis),
            axial_strain=anchorage.mid_depth_strain(moment, depth, axis, bars),
            link_stiffness_mpa=float(links.stiffness[self.side, at]) / (width * depth),
            lean=float(links.aci_along[self.side, at] / links.aci[self.side, at]),
        )
        return anchorage.yang_linked_bar_force(force.yang, force.shear_n, linked)

    @cached_property
    def _crack_runs_mm(self) -> Floats:
        """To where the codes' strut would reach the top, and to any load short of that."""
        run = shear.STRUT_COTANGENT * float(self.span.bottom.bars.depth_mm[self.station])
        run = min(run, self.span.length_mm / 2)
        return np.append(run, self.loads_mm[self.loads_mm < run])

    @cached_property
    def _lever_mm(self) -> float:
        return float(bending.least_lever_mm(self.span, self.span.bottom.section)[self.station])

    def _first_crack(self, case: Combination) -> Crack:
        runs = self._crack_runs_mm
        tips = self.x_mm + self.inward * runs
        moments = np.maximum(np.interp(tips, self.span.x_mm, case.most(0, 1)), 0)
        slope = max(self.slope, -0.5)  # so that a lever arm is left
        forces = anchorage.first_crack_force(moments, self._lever_mm, slope, runs)
        worst = forces.argmax()
        return Crack(
            float(runs[worst]), float(moments[worst]), self._lever_mm, float(forces[worst])
        )

    def _yang_region(self, case: Combination) -> anchorage.BeamEnd | None:
        if (reach := self.yang_reach_mm) is None:
            return None
        sags = bending.Stiffness.after(self.span, case).worst_sag_mm(case)
        sag = np.interp(self.x_mm + self.inward * reach, self.span.x_mm, sags)
        height = float(self.span.height_mm[self.station])
        return anchorage.BeamEnd(height, reach, self.slope, float(np.arctan(sag / reach)))


def ends(span: Span, links_n: Floats) -> tuple[End, End]:
    """`links_n` is Vf, [sense, section]."""
    left, right = (End(span, side, float(links_n[side, span.supports[side]])) for side in (0, 1))
    return left, right


def slip_load_n(end: End) -> float:
    """The nominal total load at which the bars slip there."""
    return end.allowed((end.span.loads.unit,), end.nominal_n)


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] - 0.5 <= value <= bounds[1] + 0.5
