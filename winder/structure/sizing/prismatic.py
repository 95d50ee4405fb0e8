"""The beam that savings are measured against."""

import numpy as np

from winder.design.profile import Curve
from winder.design.schema import Design


def prismatic_equivalent(design: Design) -> Design:
    """As Yang has it: the greatest depth and the widest web, all along. It has no links yet."""
    beam = design.beam
    x = np.linspace(0, beam.length, 2001)
    deepest, widest = x[beam.depth.at(x).argmax()], x[beam.width.at(x).argmax()]

    def level(profile: Curve, station: float) -> Curve:
        return Curve(linear=((0.0, round(float(profile.at(station)), 1)),))

    outline = {"depth": level(beam.depth, deepest), "width": level(beam.width, widest)}
    if beam.bottom_width:
        outline["bottom_width"] = level(beam.bottom_width, widest)
    bars = tuple(
        bar.model_copy(update={"depth": level(bar.depth, deepest), "y": level(bar.y, widest)})
        for bar in design.bar
    )
    return design.model_copy(
        update={"beam": beam.model_copy(update=outline), "bar": bars, "links": ()}
    )
