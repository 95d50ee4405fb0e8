"""The beam as a row of closely spaced cross-sections, from support to support and along any
overhang that is a cantilever: one that carries a load, or more weight than plain concrete holds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from winder.arrays import Bools, Floats, Ints
from winder.design.loading import Concrete, Loading
from winder.design.schema import Beam, Design
from winder.errors import InputError
from winder.geometry.concrete import section_area_mm2
from winder.structure.equations import flexure, stiffness
from winder.structure.equations.flexure import Section
from winder.structure.loads import LoadCases, LoadSet, load_cases
from winder.structure.tension import BarLine, Bars, Face, Lump, lump

HAIR_MM = 1e-3  # just to one side of a load or a link
EVEN_STEPS = 240
GRAVITY = 9.81
_FLANGE_SPREAD = 1.2  # mm of flange brought into play per mm from a support, after Yang
_NARROWEST_MM = 1.0  # a web that comes to an edge


@dataclass(frozen=True)
class Span:
    """Every array has one value for each station in `x_mm`."""

    beam: Beam
    loading: Loading
    concrete: Concrete
    x_mm: Floats
    height_mm: Floats
    top_width_mm: Floats  # of the web
    soffit_width_mm: Floats
    bars: Bars
    bottom: Face  # near a support, only part of a flange works in bending
    top: Face | None  # None where no overhang is a cantilever
    whole_section: Section  # in sagging, with all the effective flange, which gives the least Vc
    loads: LoadCases
    stub_nmm: float  # the factored hogging of an overhang that is no cantilever

    @property
    def faces(self) -> tuple[Face, ...]:
        return (self.bottom, self.top) if self.top else (self.bottom,)

    @property
    def length_mm(self) -> float:
        """Between the supports."""
        return self.loading.supports[1] - self.loading.supports[0]

    @property
    def web_mm(self) -> Floats:
        """The least width, which carries the shear."""
        return np.maximum(np.minimum(self.top_width_mm, self.soffit_width_mm), _NARROWEST_MM)

    @property
    def depth_mm(self) -> Floats:
        """The effective depth in shear."""
        return np.asarray(self.shear_section.depth_mm)

    @cached_property
    def supports(self) -> tuple[int, int]:
        """Their places in `x_mm`."""
        left, right = np.searchsorted(self.x_mm, self.loading.supports)
        return int(left), int(right)

    @cached_property
    def points_mm(self) -> Floats:
        return np.array([load.at for load in self.loading.point_loads])

    @cached_property
    def overhang_side(self) -> Ints:
        """-1 on the left overhang, 0 between the supports and 1 on the right."""
        left, right = self.loading.supports
        return (self.x_mm > right).astype(np.int64) - (self.x_mm < left)

    @cached_property
    def hogs(self) -> Bools:
        """Where a cantilever can put the top in tension."""
        if not self.top:
            return np.zeros(len(self.x_mm), dtype=bool)
        most = np.max([case.most(0, -1) for case in self.loads.factored], axis=0)
        return np.asarray((most > self.stub_nmm + 1) | (self.overhang_side != 0))

    @cached_property
    def shear_section(self) -> Section:
        """Where the moment can go either way, the one that leaves less concrete uncracked."""
        if not self.top:
            return self.whole_section
        modulus, sections = self.modulus_mpa, (self.top.section, self.whole_section)
        hogging, sagging = (stiffness.cracked_axis(section, modulus) for section in sections)
        on_top = (self.hogs & (hogging < sagging)) | (self.overhang_side != 0)
        names = [name for name in vars(self.whole_section) if name != "flange_mm"]
        mixed = {name: np.where(on_top, *(vars(s)[name] for s in sections)) for name in names}
        return replace(self.whole_section, **mixed)

    @cached_property
    def slope(self) -> Floats:
        """tan β of the inclined chord, positive where the beam deepens to the right.

        It is given no credit on a cantilever, where the sign of its help depends on the load.
        """
        if not self.top:
            return self.bottom.bars.slope
        side = self.overhang_side
        harmful = side * np.maximum(side * self.top.bars.slope, 0)
        return np.where(side == 0, self.bottom.bars.slope, harmful)

    @property
    def modulus_mpa(self) -> float:
        return stiffness.concrete_modulus(self.concrete.strength)


def round_member() -> InputError:
    problem = "a round member cannot be checked or sized: the models are for beams with a web"
    remedy = "Have an engineer check it by other means; `winder plan` can still wind its cage."
    return InputError(problem, remedy, key="beam.diameter")


def structural_tables(design: Design) -> tuple[Concrete, Loading]:
    """[concrete] and [loading], which must be there and fit the beam."""
    if design.beam.diameter:
        raise round_member()
    if design.concrete is None:
        remedy = "Add a [concrete] table with its cylinder strength in MPa."
        raise InputError("structural work needs the concrete", remedy, key="concrete")
    if (loading := design.loading) is None:
        remedy = "Add a [loading] table with supports, and points or dead and live."
        raise InputError("structural work needs the loads", remedy, key="loading")
    places = [("the support", x, "supports") for x in loading.supports]
    places += [("a load", p.at, f"point[{n}].at") for n, p in enumerate(loading.point, start=1)]
    for number, load in enumerate(loading.spread, start=1):
        places += [("a load", load.start, f"spread[{number}].from")]
        places += [("a load", load.to, f"spread[{number}].to")]
    for what, x, key in places:
        if not 0 <= x <= design.beam.length:
            remedy = f"Put it between 0 and {design.beam.length:g}."
            raise InputError(f"{what} at {x:g} is off the beam", remedy, key=f"loading.{key}")
    return design.concrete, loading


def build_span(
    design: Design,
    lines: Sequence[BarLine],
    more_stations: ArrayLike = (),
    even_steps: int = EVEN_STEPS,
) -> Span:
    concrete, loading = structural_tables(design)
    if not lines:
        remedy = "Leave at least the bottom bars in the beam."
        raise InputError("every bar is removed after the cure", remedy, key="bar")
    beam, weight = design.beam, _own_weight(design.beam, concrete, loading)
    ends, stub_nmm = _checked_ends(beam, concrete, loading, weight)
    working = [line.working_mm(beam, loading.supports) for line in lines]
    steps = np.ravel([*working, *((line.start_mm, line.end_mm) for line in lines)])
    x = _stations(beam, loading, ends, steps, more_stations, even_steps)
    height, top_width = beam.depth.at(x), beam.width.at(x)
    soffit_width = beam.bottom_width.at(x) if beam.bottom_width else top_width
    outline = _Outline(beam, concrete, loading, x, height, top_width, soffit_width)
    bars = Bars.at(lines, x, working)
    bottom, whole = outline.sagging(bars)
    top = outline.hogging(bars) if ends != loading.supports else None
    loads = load_cases(loading, x, weight)
    sizes = x, height, top_width, soffit_width
    return Span(beam, loading, concrete, *sizes, bars, bottom, top, whole, loads, stub_nmm)


def _own_weight(beam: Beam, concrete: Concrete, loading: Loading) -> Floats | None:
    """[(station, N/mm), sample]."""
    if not (loading.has_magnitudes and loading.add_self_weight):
        return None
    x = np.linspace(0, beam.length, 241)
    return np.array([x, section_area_mm2(beam, x) * concrete.density * GRAVITY * 1e-9])


def _checked_ends(
    beam: Beam, concrete: Concrete, loading: Loading, weight: Floats | None
) -> tuple[tuple[float, float], float]:
    """The first and last stations, and the most factored hogging of what lies beyond them."""
    loaded = [load.at for load in loading.point if load.dead or load.live]
    loaded += [
        x for load in loading.spread if load.dead or load.live for x in (load.start, load.to)
    ]
    factor, ends, stubs = max(loading.dead_factor, loading.dead_alone_factor), [], [0.0]
    for support, tip, outward in zip(loading.supports, (0.0, beam.length), (-1, 1), strict=True):
        cantilever = any(outward * (x - support) > 0 for x in loaded)
        if weight is not None and not cantilever:
            x = np.linspace(tip, support, 13)
            force, moment = LoadSet(np.zeros((0, 2)), np.zeros((0, 3)), weight).left_of(x)
            hogging = factor * np.abs((force - force[0]) * x - (moment - moment[0]))
            web = np.minimum(beam.width.at(x), (beam.bottom_width or beam.width).at(x))
            plain = flexure.plain_design_moment(concrete.strength, web * beam.depth.at(x) ** 2 / 6)
            cantilever = bool((hogging > plain + 1).any())
            stubs += [] if cantilever else [float(hogging[-1])]
        ends.append(tip if cantilever else support)
    return (ends[0], ends[1]), max(stubs)


def _stations(
    beam: Beam,
    loading: Loading,
    ends: tuple[float, float],
    bar_steps: Floats,
    more: ArrayLike,
    even_steps: int,
) -> Floats:
    """Even steps, both sides of each step in the loads or the bars, and the outline's corners."""
    (left, right), (first, last) = loading.supports, ends
    even = [np.linspace(left, right, even_steps + 1)]
    even += [np.linspace(*part, even_steps // 4 + 1) for part in ((first, left), (right, last))]
    points = [load.at for load in loading.point_loads]
    steps = np.unique(np.r_[points, bar_steps, left, right, (left + right) / 2])
    corners = [*beam.profile_stations, *(x for s in loading.spread for x in (s.start, s.to))]
    x = np.concatenate([*even, steps - HAIR_MM, steps + HAIR_MM, corners, np.ravel(more)])
    x = np.unique(np.round(x[(x > first) & (x < last)], 5))
    on_a_step = np.abs(x[:, None] - steps).min(axis=1) < HAIR_MM / 2
    beside = (np.abs(x - left - HAIR_MM) < 1e-4) | (np.abs(x - right + HAIR_MM) < 1e-4)
    return np.unique(np.r_[first, left, x[~(on_a_step | beside)], right, last])


@dataclass(frozen=True)
class _Outline:
    beam: Beam
    concrete: Concrete
    loading: Loading
    x: Floats
    height: Floats
    top_width: Floats
    soffit_width: Floats

    def sagging(self, bars: Bars) -> tuple[Face, Section]:
        """The face, and its section with all the effective flange."""
        deepest = np.where(bars.working, bars.depth_mm, 0).max(axis=0)
        counted = bars.working & (bars.depth_mm >= np.minimum(self.height / 2 + 1, deepest))
        tension = lump(bars, bars.depth_mm, bars.slope, counted, exposed=self.concrete.exposed)
        web = np.minimum(self.top_width, self._width_at(tension.depth_mm / 4))
        left, right = self.loading.supports
        spread = _FLANGE_SPREAD * np.maximum(np.minimum(self.x - left, right - self.x), 0)
        working = np.minimum(self._flange_width, self.top_width + spread)
        gross, centroid = self._gross(tension, tension.depth_mm, working)
        cracking = stiffness.cracking_moment(self.concrete.strength, gross, self.height - centroid)
        face = Face(1, tension, self._section(tension, web, working), gross, cracking)
        return face, self._section(tension, web, self._flange_width)

    def hogging(self, bars: Bars) -> Face:
        up = self.height - bars.depth_mm
        soffit_slope = (self.beam.depth.at(self.x + 1) - self.beam.depth.at(self.x - 1)) / 2
        counted = bars.working & (up >= self.height / 2 + 1)
        up = np.where(counted.any(axis=0), up, 0.8 * self.height)
        tension = lump(bars, up, soffit_slope - bars.slope, counted, exposed=self.concrete.exposed)
        web = np.minimum(self.soffit_width, self._width_at(self.height - tension.depth_mm / 4))
        web = np.maximum(web, _NARROWEST_MM)
        gross, centroid = self._gross(tension, self.height - tension.depth_mm, self._flange_width)
        cracking = stiffness.cracking_moment(self.concrete.strength, gross, centroid)
        return Face(-1, tension, self._section(tension, web, None), gross, cracking)

    @property
    def _flange_depth(self) -> float:
        return self.beam.flange.depth if self.beam.flange else 0.0

    @cached_property
    def _flange_width(self) -> Floats:
        """ACI 318's effective width."""
        if not self.beam.flange:
            return self.top_width
        left, right = self.loading.supports
        most = min(self.beam.flange.width, (right - left) / 4)
        return np.maximum(
            np.minimum(most, self.top_width + 16 * self._flange_depth), self.top_width
        )

    def _width_at(self, depth: Floats) -> Floats:
        flange = self._flange_depth
        share = np.maximum(depth - flange, 0) / np.maximum(self.height - flange, 1)
        return np.asarray(self.top_width + share * (self.soffit_width - self.top_width))

    def _section(self, bars: Lump, web: Floats, flange_width: Floats | None) -> Section:
        outstand = 0.0 if flange_width is None or not self.beam.flange else flange_width - web
        sizes = bars.depth_mm, bars.area_mm2, bars.modulus_mpa, bars.strength_mpa
        return Section(web, *sizes, outstand, self._flange_depth)

    def _gross(self, bars: Lump, down: Floats, flange_width: Floats) -> tuple[Floats, Floats]:
        section = replace(self._section(bars, self.top_width, flange_width), depth_mm=down)
        modulus = stiffness.concrete_modulus(self.concrete.strength)
        narrowing = self.top_width - self.soffit_width
        return stiffness.gross_section(section, self.height, modulus, narrowing)
