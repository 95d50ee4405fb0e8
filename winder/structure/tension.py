"""The bars that one face of the beam has in tension: the soffit in sagging, the top in hogging."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from winder.arrays import Bools, Floats
from winder.design.materials import BarMaterial
from winder.design.schema import Beam
from winder.structure.ageing import environmental_factor, sustained_stress_share
from winder.structure.equations.flexure import Section

_RUN_ON_DIAMETERS = 12.0
_NO_BARS = 1e-9  # the share of the bars that stands in where there are none, to keep sums finite


@dataclass(frozen=True)
class BarLine:
    """A bar that stays in the beam."""

    x_mm: Floats
    y_mm: Floats
    depth_mm: Floats
    diameter_mm: float
    material: BarMaterial
    start_mm: float
    end_mm: float

    @property
    def overstated(self) -> bool:
        """The material's area does not fit in the diameter, as when only one was edited."""
        return self.material.area_mm2(self.diameter_mm) > 1.05 * np.pi / 4 * self.diameter_mm**2

    @property
    def area_mm2(self) -> float:
        if self.overstated:
            return np.pi / 4 * self.diameter_mm**2
        return self.material.area_mm2(self.diameter_mm)

    def working_mm(self, beam: Beam, supports: tuple[float, float]) -> tuple[float, float]:
        """Where it counts. ACI runs a cut bar on for d or 12 diameters past where it is needed."""

        def run_on(x: float, in_span: bool) -> float:
            if not 0 < x < beam.length:
                return 0.0
            down, height = float(np.interp(x, self.x_mm, self.depth_mm)), float(beam.depth.at(x))
            if down > height / 2 and not in_span:
                return 0.0
            return max(down, height - down, _RUN_ON_DIAMETERS * self.diameter_mm)

        start, end = self.start_mm, self.end_mm
        return start + run_on(start, start > supports[0]), end - run_on(end, end < supports[1])


@dataclass(frozen=True)
class Bars:
    """Every bar at every station: arrays are [bar, station], or [bar, 1] where they are even."""

    lines: tuple[BarLine, ...]
    y_mm: Floats
    depth_mm: Floats
    slope: Floats  # positive where it deepens to the right
    present: Bools
    working: Bools
    diameter_mm: Floats
    area_mm2: Floats

    @classmethod
    def at(
        cls, lines: Sequence[BarLine], x: Floats, working_mm: Sequence[tuple[float, float]]
    ) -> "Bars":
        def within(extents: Sequence[tuple[float, float]]) -> Bools:
            start, end = np.array(extents).T[..., None]
            return np.asarray((x >= start) & (x <= end))

        def slope(bar: BarLine) -> Floats:
            return np.gradient(bar.depth_mm, bar.x_mm[1] - bar.x_mm[0])

        return cls(
            tuple(lines),
            y_mm=np.array([np.interp(x, bar.x_mm, bar.y_mm) for bar in lines]),
            depth_mm=np.array([np.interp(x, bar.x_mm, bar.depth_mm) for bar in lines]),
            slope=np.array([np.interp(x, bar.x_mm, slope(bar)) for bar in lines]),
            present=within([(bar.start_mm, bar.end_mm) for bar in lines]),
            working=within(working_mm),
            diameter_mm=np.array([[bar.diameter_mm] for bar in lines]),
            area_mm2=np.array([[bar.area_mm2] for bar in lines]),
        )

    def apart_mm(self, bar: int) -> Floats:
        """From this bar's centre to each other's; infinite to itself and to one that is absent."""
        apart = np.hypot(self.y_mm - self.y_mm[bar], self.depth_mm - self.depth_mm[bar])
        apart[bar] = np.inf
        return np.where(self.present & self.present[bar], apart, np.inf)


@dataclass(frozen=True)
class Lump:
    """The bars in tension, as one at their centre of stiffness. Arrays are by station."""

    counted: Bools  # [bar, station]
    area_mm2: Floats
    modulus_mpa: Floats
    depth_mm: Floats  # from the face in compression
    outermost_mm: Floats  # the depth of the bar nearest the face in tension
    slope: Floats
    strength_mpa: Floats
    aged_mpa: Floats  # with ACI's environmental factor
    sustained_mpa: Floats  # what it can hold for good


@dataclass(frozen=True)
class Face:
    """The section as sagging or hogging finds it, at each station."""

    sign: int  # of the moment that stretches it: 1 for the soffit
    bars: Lump
    section: Section
    gross_mm4: Floats
    cracking_nmm: Floats

    @property
    def has_bars(self) -> Bools:
        return np.asarray(self.bars.counted.any(axis=0))


def lump(bars: Bars, depths: Floats, slopes: Floats, counted: Bools, *, exposed: bool) -> Lump:
    """`depths` are from the face in compression; where none is `counted`, the deepest serves."""
    materials = [bar.material for bar in bars.lines]
    deepest = depths == depths.max(axis=0)
    share = np.where(counted.any(axis=0), counted, _NO_BARS * deepest)
    stiffnesses = share * bars.area_mm2 * [[material.modulus] for material in materials]
    area, stiffness = (share * bars.area_mm2).sum(axis=0), stiffnesses.sum(axis=0)
    modulus, depth = stiffness / area, (stiffnesses * depths).sum(axis=0) / stiffness
    rupture = np.array([[material.rupture_strain] for material in materials])

    def strength(strains: Floats) -> Floats:
        """The lump's stress when its first bar breaks: FRP does not yield to share the load."""
        axes = (share > 0) * depths * 0.0035 / (0.0035 + rupture)
        axis = np.minimum(axes.max(axis=0), 0.9 * depth)
        to_break = strains * (depth - axis) / np.maximum(depths - axis, 1e-9)
        return np.asarray(modulus * np.where(share > 0, to_break, np.inf).min(axis=0))

    aged = rupture * [[environmental_factor(each, exposed=exposed)] for each in materials]
    return Lump(
        counted,
        area,
        modulus,
        depth,
        outermost_mm=np.where(share > 0, depths, 0).max(axis=0),
        slope=(stiffnesses * slopes).sum(axis=0) / stiffness,
        strength_mpa=strength(rupture),
        aged_mpa=strength(aged),
        sustained_mpa=strength(aged * [[sustained_stress_share(each)] for each in materials]),
    )
