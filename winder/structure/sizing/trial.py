"""A quick verdict on an outline and its bars, supposing that it gets all the links it can use."""

from dataclasses import dataclass

import numpy as np

from winder.design.schema import Design
from winder.geometry.cage import build_cage
from winder.geometry.concrete import side_slope, web_width_mm
from winder.structure import web
from winder.structure.check import judge
from winder.structure.end_force import ends
from winder.structure.requirements.every import requirements
from winder.structure.result import Requirement
from winder.structure.span import Span, build_span
from winder.structure.tension import BarLine
from winder.structure.verdict import design_envelope

_SPARE = 0.996  # the real bars lie a hair off the profile, and are checked at more sections
_STEPS = 80
# More depth does not mend these. Anchorage gains from a slope, and from deeper ends.
_NOT_BY_DEPTH = {
    "anchorage",
    "minimum_bars",
    "clear_spacing",
    "lateral_stability",
    "overturning",
    "bearing",
    "cover",
    "shear_governs",
    "slip_governs",
    "minimum_links",
}


@dataclass(frozen=True)
class Trial:
    design: Design
    span: Span
    requirements: tuple[Requirement, ...]

    @property
    def depth_use(self) -> float:
        """The greatest ratio among the rules that more depth would mend; 1 is just enough."""
        return max(r.ratio for r in self.requirements if r.kind not in _NOT_BY_DEPTH) / _SPARE

    @property
    def anchorage_use(self) -> float:
        return max(r.ratio for r in self.requirements if r.kind == "anchorage") / _SPARE

    @property
    def broken(self) -> tuple[Requirement, ...]:
        return tuple(r for r in self.requirements if not r.passed)

    @property
    def works(self) -> bool:
        return not self.broken and max(self.depth_use, self.anchorage_use) <= 1


def try_outline(design: Design) -> Trial:
    """With the design's own links, if it has any and they are worth trying.

    Raises InputError where those run off the bars.
    """
    span = build_span(design, _sketched_bars(design), even_steps=_STEPS)
    ample = np.array([web.aci_link_limit_n(span)] * 2)
    found, _ = requirements(span, design_envelope(span, ample), ends(span, ample))
    trial = Trial(design, span, tuple(found))
    if design.links and trial.depth_use <= 1:
        return Trial(design, span, judge(build_cage(design)).requirements)
    return trial


def _sketched_bars(design: Design) -> list[BarLine]:
    """Exactly on the profile, which is far quicker than bending them."""
    beam, rows, x = design.beam, design.bars, np.linspace(0, design.beam.length, 401)
    assert rows
    lines, square = [], np.hypot(1, side_slope(beam, x))
    for row, is_top in ((rows.bottom_row, False), (rows.top_row, True))[: 2 - rows.top_removed]:
        inset = beam.cover + row.diameter / 2
        depth = np.full_like(x, inset) if is_top else beam.depth.at(x) - inset
        reach = np.maximum(web_width_mm(beam, x, depth) / 2 - inset * square, 0) * (row.count > 1)
        lines += [
            BarLine(x, share * reach, depth, row.diameter, row.material, 0.0, beam.length)
            for share in np.linspace(-1, 1, row.count)
        ]
    return lines
